"""What `solve`, `explain` and `send` share: a file and the options that complete it."""

import csv
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import click

from loadtrim_protocol import Request, Vehicle
from loadtrim_protocol.codec import validate
from loadtrim_protocol.limits import MAX_STOP
from loadtrim_protocol.text import excerpt, printable

from ..core.conversions import KILOGRAMS, METRES
from ..core.vehicle.presets import resolved
from ..reading.packing_list.options import ROLES, Options
from ..reading.packing_list.reader import SUFFIXES, parse_packing_list
from ..reading.packing_list.route import place_key
from ..reading.requests.documents import read_fields, read_vehicle
from ..reading.requests.plausibility import unusual_figures
from ..reading.requests.stacking import size_warnings, stacking_note, with_stacking
from ..reading.requests.turning import turning_note, with_turning
from ..reading.textfile import FileError, read_bytes
from ..report.instructions import Flags
from ..report.terminal.deck import DeckSize
from . import several
from .measures import LENGTH

file_argument = click.argument("file", type=click.Path(path_type=Path))
target_option = click.option(
    "--target",
    type=LENGTH,
    help="The CG to aim for, from the front wall: metres, or as in 24ft.",
)


def _columns(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    columns = {}
    for pair in pairs:
        role, equals, header = pair.partition("=")
        if not equals or role.lower() not in ROLES:
            raise click.BadParameter(f"write ROLE=HEADER, where ROLE is one of {', '.join(ROLES)}")
        columns[role.lower()] = header
    return columns


def _route(_: click.Context, __: click.Parameter, text: str | None) -> tuple[str, ...]:
    if text is None:
        return ()
    try:
        (cells,) = csv.reader([" ".join(text.split())], skipinitialspace=True)
    except csv.Error:
        cells = []
    names: dict[str, str] = {}
    for name in filter(place_key, cells):
        if place_key(name) in names:
            raise click.BadParameter(f'"{excerpt(name)}" stands twice; name each stop once')
        names[place_key(name)] = name.strip()
    if not 0 < len(names) <= MAX_STOP:
        raise click.BadParameter(f"write 1 to {MAX_STOP:,} destinations, as in Metz,Dijon,Lyon")
    return tuple(names.values())


planning_options = several(
    target_option,
    click.option("--tolerance", type=LENGTH, help="In metres, or as in 2in. By default, 0.001."),
    click.option("--method", type=click.Choice(["best", "bubble"]), help="By default, best."),
    click.option("--vehicle", metavar="PRESET_OR_FILE", help="See `loadtrim presets`."),
    click.option(
        "--turn",
        is_flag=True,
        help="Let items stand a quarter turned on the floor, unless the file says no.",
    ),
    click.option(
        "--stack",
        is_flag=True,
        help="Let items stand on each other, within the file's rules, unless it says no.",
    ),
    click.option(
        "--prefer-gap",
        is_flag=True,
        help="Keep the rows full and leave one gap to block, instead of thinning them.",
    ),
)
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
packing_list_options = several(
    click.option(
        "--length-unit", type=click.Choice(list(METRES)), help="Where the list gives none."
    ),
    click.option(
        "--weight-unit", type=click.Choice(list(KILOGRAMS)), help="Where the list gives none."
    ),
    click.option(
        "--decimal",
        type=click.Choice(list(_MARKS)),
        metavar="point|comma",
        help="The list's decimal mark.",
    ),
    click.option(
        "--column",
        multiple=True,
        metavar="ROLE=HEADER",
        callback=_columns,
        help=f"Which column holds what; ROLE= for none. Roles: {', '.join(ROLES)}.",
    ),
    click.option(
        "--route",
        metavar="A,B,C",
        callback=_route,
        help="The list's destinations in driving order, the first drop first.",
    ),
    click.option("--encoding", metavar="NAME", help="The list's code page, such as cp1250."),
    click.option("--worksheet", metavar="NAME", help="Where several in a workbook list cargo."),
)


@dataclass(frozen=True)
class Overrides:
    """Options that complete the file, or win over it."""

    target: dict[str, Any]
    vehicle: dict[str, Any] | None
    turn: bool
    stack: bool
    prefer_gap: bool

    @classmethod
    def of(cls, options: dict[str, Any]) -> "Overrides":
        names = {"cg_m": "target", "tolerance_m": "tolerance", "method": "method"}
        target = {key: options[n] for key, n in names.items() if options.get(n) is not None}
        vehicle = options.get("vehicle")
        return cls(
            target,
            None if vehicle is None else read_vehicle(vehicle),
            turn=options.get("turn", False),
            stack=options.get("stack", False),
            prefer_gap=options.get("prefer_gap", False),
        )

    def adding(self, flags: Flags) -> "Overrides":
        turn, stack = self.turn or "--turn" in flags, self.stack or "--stack" in flags
        return replace(self, turn=turn, stack=stack)

    def applied_to(self, fields: dict[str, Any]) -> dict[str, Any]:
        fields = fields | ({"vehicle": self.vehicle} if self.vehicle else {})
        own = fields.get("target") or {}
        if self.target and isinstance(own, dict):
            fields["target"] = own | self.target
        if self.prefer_gap and isinstance(fields.get("vehicle"), dict):
            fields["vehicle"] = fields["vehicle"] | {"prefer_gap": True}
        fields = with_stacking(fields) if self.stack else fields
        return with_turning(fields) if self.turn else fields


@dataclass(frozen=True)
class Source:
    """A request's fields, and what its file says that a request has no place for."""

    fields: dict[str, Any]
    fields_with: Callable[[Flags], dict[str, Any]]  # had these options been given too
    notes: Sequence[str] = ()  # what was assumed or left out
    warnings: Sequence[str] = ()  # shown with the verdict
    stop_names: Mapping[int, str] = field(default_factory=dict)
    destinations: Mapping[str, str] = field(default_factory=dict)  # by id


def read_source(file: Path, options: dict[str, Any], for_an_agent: bool = False) -> Source:
    """`for_an_agent`: with no vehicle given, the load may still meet one that is not known here."""
    if file.suffix.lower() in SUFFIXES:
        source = _list_source(file, options, for_an_agent)
    elif file.suffix.lower() in (".json", ".msgpack", ""):
        source = _request_source(file, options)
    else:
        raise FileError(
            f"{file}: give a packing list (.csv, .tsv, .xlsx) or a request (.json, .msgpack)"
        )
    return replace(source, notes=[*source.notes, *unusual_figures(source.fields)])


def _list_source(file: Path, options: dict[str, Any], for_an_agent: bool) -> Source:
    data, own = read_bytes(file), _list_options(options)
    read = parse_packing_list(data, file, own)
    # The reader applies --stack, under the rules of each row.
    overrides = replace(Overrides.of(options), stack=False)

    def fields_with(flags: Flags) -> dict[str, Any]:
        more = overrides.adding(flags)
        again = replace(own, turn=more.turn, stack=own.stack or more.stack)
        items = parse_packing_list(data, file, again).items
        return replace(more, stack=False).applied_to({"manifest": {"items": items}})

    given = {"manifest": {"items": read.items}}
    notes = [*read.notes, *[turning_note(given)] * overrides.turn]
    fields = completed(given, overrides)
    if read.if_per_piece:
        if for_an_agent and "vehicle" not in fields:
            raise FileError(read.if_per_piece.question)
        read.if_per_piece.settle(validate(fields, Request))
    return Source(fields, fields_with, notes, read.warnings, read.stop_names, read.destinations)


def _request_source(file: Path, options: dict[str, Any]) -> Source:
    refuse_route(options)
    given, overrides = read_fields(file), Overrides.of(options)
    return Source(
        completed(given, overrides),
        lambda flags: overrides.adding(flags).applied_to(given),
        [turning_note(given)] * overrides.turn + [stacking_note(given)] * overrides.stack,
        size_warnings(given) if overrides.stack else (),
    )


def completed(given: dict[str, Any], overrides: Overrides) -> dict[str, Any]:
    if overrides.target and "cg_m" not in overrides.target and not given.get("target"):
        raise FileError("--tolerance and --method need a target; add --target")
    fields = overrides.applied_to(given)
    if overrides.prefer_gap and not fields.get("vehicle"):
        raise FileError("--prefer-gap is a setting of the vehicle; add --vehicle")
    return fields


def refuse_route(options: dict[str, Any]) -> None:
    if options["route"]:
        raise FileError("--route is for a packing list; in a request, give each item its stop")


def _list_options(options: dict[str, Any]) -> Options:
    return Options(
        length_unit=options["length_unit"],
        weight_unit=options["weight_unit"],
        decimal=_MARKS.get(options["decimal"]),
        columns=options["column"],
        encoding=options["encoding"],
        worksheet=options["worksheet"],
        route=options["route"],
        turn=options.get("turn", False),
        stack=options.get("stack", False),
    )


def show_notes(notes: Sequence[str], as_json: bool, warnings: Sequence[str] = ()) -> None:
    """Below the answer for people; beside it, on standard error, for programs.

    People have seen the warnings with the verdict, so only programs get them here.
    """
    if as_json:
        notes = [*(f"Warning: {warning}" for warning in warnings), *notes]
    if notes and not as_json:
        click.echo()
    for note in notes:
        click.echo(printable(note), err=as_json)


def deck_of(vehicle: Vehicle | None) -> DeckSize:
    if vehicle is None:
        return DeckSize()
    vehicle = resolved(vehicle)
    return DeckSize(vehicle.deck_length_m, vehicle.deck_width_m, vehicle.deck_height_m)
