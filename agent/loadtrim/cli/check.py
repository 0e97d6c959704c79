import json
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import click

from loadtrim_protocol import (
    Error,
    Manifest,
    ProtocolError,
    Remedy,
    Request,
    Response,
    Vehicle,
    Weighing,
    encode,
)
from loadtrim_protocol.codec import validate
from loadtrim_protocol.text import excerpt, printable

from ..core.advice.carry_out import hole_after
from ..core.vehicle.presets import resolved
from ..mqtt.client import Client
from ..reading import ticket as typed
from ..reading.requests.plausibility import vehicle_notes
from ..reading.settings import load_settings
from ..reading.textfile import FileError
from ..reading.weighed_empty import as_toml, weighed_empty
from ..report.answers import respond
from ..report.check import means_go
from ..report.check_choices import hole_is_assumed
from ..report.instructions import how_to
from ..report.terminal.check import show_check
from ..report.units import METRIC, UNITS, Units
from . import Failure
from .connection import broker_options, reported, timeout_option, topic_id
from .held import held, weigh_at_agent
from .measures import SHARE
from .output import json_option, show_notes
from .source import (
    overrides_in,
    packing_list_options,
    planning_options,
    source_of,
)

_OF_AN_AGENT = ("timeout", "config", "broker", "prefix")


class _Asked(NamedTuple):
    """A request's fields with the ticket in them, and what to tell its author."""

    fields: dict[str, Any]
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


@click.command()
@click.argument("arguments", metavar="[FILE] GROUP=WEIGHT...", nargs=-1)
@click.option(
    "--error-share",
    type=SHARE,
    help="How far a reading may be out: 1% on a certified scale. By default, 2%.",
)
@click.option(
    "--slider-holes",
    type=int,
    metavar="N",
    help="The hole in which the trailer's axles stand now; negative is forward.",
)
@click.option(
    "--empty", is_flag=True, help="It was weighed empty: print its file with these empty weights."
)
@click.option(
    "--send",
    metavar="VEHICLE",
    callback=topic_id,
    help="Have the agent judge it, against what it holds for this vehicle id.",
)
@planning_options
@packing_list_options
@timeout_option
@broker_options
@click.option(
    "--units", type=click.Choice(list(UNITS)), help="For what is shown. By default, the ticket's."
)
@json_option
def check(arguments: tuple[str, ...], units: str | None, as_json: bool, **options: Any) -> None:
    """Judge a scale ticket, and say what to do about it.

    Give each axle group's weight, or gross=, in kg, t or lb; a bare number is kilograms. FILE is
    the load, as for `solve`. Exits with 0 for ok, 1 for any other verdict, and 2 for bad input or
    no answer.

    \b
    Examples:
      loadtrim check --vehicle us-53ft-van steer=11160lb drive=35000lb trailer=32900lb
      loadtrim check cargo.csv --vehicle rigid-18t front=6.2t rear=11.8t
      loadtrim check --send truck-7 steer=6900 drive=11100 trailer=19800
      loadtrim check --empty --vehicle rigid-18t front=4820 rear=3960 > my-truck.toml
    """
    try:
        file, ticket = _parsed(arguments)
        _refuse_idle_options(file, options)
        shown = UNITS[units] if units else typed.units_of(ticket)
        if options["empty"]:
            _print_vehicle(_asked(None, ticket, options), shown, as_json)
            return
        asked, response = _judged(file, ticket, options)
    except ProtocolError as refusal:
        asked, response = _Asked({}), Response(error=refusal.error)
    except FileError as refusal:
        asked, response = _Asked({}), Response(error=Error(code="invalid", message=str(refusal)))
    if as_json:
        click.echo(encode(response, "json"))
    if response.check is None:
        reason = response.error.message if response.error else ""
        raise Failure(reason.removeprefix("weighing.").removeprefix("axles_kg."))
    if not as_json:
        request = validate(asked.fields, Request)
        how = partial(_how_at_an_agent, options["send"]) if options["send"] else _how
        show_check(
            response.check, shown, request, response.placement, warnings=asked.warnings, how=how
        )
    show_notes(asked.notes, as_json, asked.warnings)
    raise SystemExit(int(not means_go(response.check)))


def _parsed(arguments: Sequence[str]) -> tuple[Path | None, typed.Ticket]:
    files, ticket = [], {}
    for argument in arguments:
        name, equals, text = argument.rpartition("=")
        suffix = Path(text).suffix.lower()
        if suffix[1:].isalpha() or (not equals and Path(argument[:200]).exists()):
            files.append(Path(argument))
        elif not name:
            advice = "write GROUP=WEIGHT with no spaces, as in drive=35000lb"
            raise FileError(f'"{excerpt(argument)}" is not a reading or a file; {advice}')
        elif name in ticket:
            raise FileError(f"{excerpt(name)} stands twice; give each reading once")
        else:
            try:
                ticket[name] = typed.reading(text)
            except ValueError as fault:
                raise FileError(f"{excerpt(name)}: {fault}") from None
    if files[1:]:
        raise FileError(f"{files[0]} and {files[1]} are two files; give one load")
    if not ticket and not files:
        raise FileError("give the ticket's readings, as in steer=5060 drive=11160 or gross=79060lb")
    return files[0] if files else None, ticket


def _refuse_idle_options(file: Path | None, options: dict[str, Any]) -> None:
    """An option that changed nothing would leave its user believing that it had."""
    if file and (options["send"] or options["empty"]):
        why = "`loadtrim send` gives the agent its load" if options["send"] else "it has no load"
        raise FileError(f"--{'send' if options['send'] else 'empty'} takes no file: {why}")
    context = click.get_current_context()
    for name in options:
        source = context.get_parameter_source(name)
        if name == "error_share" or source is click.core.ParameterSource.DEFAULT:
            continue
        flag = f"--{name.replace('_', '-')}"
        if options["send"]:
            if name not in ("send", *_OF_AN_AGENT):
                raise FileError(f"{flag} cannot go with --send: the agent uses what it holds")
        elif name in _OF_AN_AGENT:
            raise FileError(f"{flag} is for an agent; add --send VEHICLE")
        elif not file and name not in ("vehicle", "slider_holes", "empty"):
            raise FileError(f"{flag} is for a load; give its file")


def _judged(
    file: Path | None, ticket: typed.Ticket, options: dict[str, Any]
) -> tuple[_Asked, Response]:
    if options["send"]:
        return _sent(options["send"], ticket, options)
    asked = _asked(file, ticket, options)
    response = respond(asked.fields, unaimed=True)
    return asked, response if file else response.model_copy(update={"placement": None})


def _asked(file: Path | None, ticket: typed.Ticket, options: dict[str, Any]) -> _Asked:
    source = source_of(file, options) if file else None
    fields = dict(source.fields) if source else overrides_in(options).applied_to({})
    if not isinstance(fields.get("vehicle"), dict):
        raise FileError("add --vehicle, whose limits judge the ticket; see `loadtrim presets`")
    if options["slider_holes"] is not None:
        fields["vehicle"] = fields["vehicle"] | {"slider_holes": options["slider_holes"]}
    vehicle = resolved(validate(fields["vehicle"], Vehicle))
    own = fields.get("weighing")
    if not ticket and not isinstance(own, dict):
        raise FileError(f"{file} has no weighing; give the readings, as in drive=11160")
    fields["weighing"], doubts = _weighing(ticket, vehicle, options, own)
    if source:
        return _Asked(fields, source.notes, [*source.warnings, *doubts])
    return _Asked(fields, vehicle_notes(vehicle), doubts)


def _weighing(
    ticket: typed.Ticket, vehicle: Vehicle | None, options: dict[str, Any], own: Any = None
) -> tuple[dict[str, Any], list[str]]:
    """Its fields, and warnings. Bare numbers that make no sense as kilograms are refused."""
    bare = {name: each for name, each in ticket.items() if each.unit is None}
    if vehicle and (question := typed.doubt(bare, vehicle)):
        raise FileError(f"{question} If kilograms are meant, write kg after each figure.")
    fields = typed.weighing_fields(ticket, vehicle) if ticket else own
    if options["error_share"] is not None:
        fields = fields | {"error_share": options["error_share"]}
    question = typed.doubt(ticket, vehicle) if vehicle else None
    return fields, [question] if question else []


def _sent(name: str, ticket: typed.Ticket, options: dict[str, Any]) -> tuple[_Asked, Response]:
    flags = {flag: options[flag] for flag in ("broker", "prefix")}
    with reported(), Client(load_settings(options["config"], **flags)) as client:
        state, placement = held(client, name, options["timeout"])
        fields, doubts = _weighing(ticket, state.vehicle if state else None, options)
        answer = weigh_at_agent(client, name, validate(fields, Weighing), options["timeout"])
    if isinstance(answer, Error):
        return _Asked({}), Response(error=answer)
    known: dict[str, Any] = {"manifest": Manifest(items=[])}
    if state and state.seq == answer.seq:
        known |= state.model_dump(include={"manifest", "target", "vehicle"}, exclude_none=True)
    judged = placement if placement and placement.seq == answer.seq else None
    return _Asked(known, (), doubts), Response(placement=judged, check=answer)


def _print_vehicle(asked: _Asked, units: Units, as_json: bool) -> None:
    vehicle = resolved(validate(asked.fields["vehicle"], Vehicle))
    weighing = validate(asked.fields["weighing"], Weighing)
    fields = weighed_empty(vehicle, weighing, METRIC if as_json else units)
    # As bytes, since a TOML file is UTF-8 whatever the terminal is.
    click.echo(json.dumps(fields) if as_json else as_toml(fields).rstrip().encode())
    before = vehicle.tare_kg or sum(axle.empty_kg for axle in vehicle.axles or [])
    now = sum((weighing.axles_kg or {}).values()) or weighing.gross_kg or 0
    change = f"Empty, it weighs {units.weight(now)}; its figures had {units.weight(before)}."
    if before and now > 1.25 * before:
        change += " Was it empty?"
    for note in (*(f"Warning: {each}" for each in asked.warnings), change):
        click.echo(printable(note), err=True)


def _how_at_an_agent(name: str, remedy: Remedy, request: Request | None) -> str:
    if remedy.action == "slide":
        return how_to(remedy, request)
    steps = ["Say what comes off on the page, or with an edit."] * bool(
        remedy.take_off or remedy.items
    )
    if target := remedy.target:
        steps.append(
            f"Run: loadtrim send {name} --target {target.cg_m} --tolerance {target.tolerance_m}"
        )
    return " ".join(steps)


def _how(remedy: Remedy, request: Request | None) -> str:
    if remedy.action == "slide" and request and request.vehicle:
        if hole_is_assumed(request.vehicle):
            return "Check the new ticket with --slider-holes, and the hole that they are really in."
        return f"Check the new ticket with --slider-holes {hole_after(request.vehicle, remedy)}."
    return how_to(remedy, request)
