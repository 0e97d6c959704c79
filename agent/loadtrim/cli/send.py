from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from loadtrim_protocol import (
    Error,
    Manifest,
    Placement,
    Request,
    Response,
    State,
    Summary,
    encode,
)
from loadtrim_protocol.codec import validate

from ..core.advice.part_load import must_leave, part_load
from ..core.advice.remedies import REFUSALS
from ..core.advice.ways_out import working_permits
from ..core.edits import edited
from ..mqtt.client import Client
from ..reading.requests.source import Source, completed, request_or_none
from ..reading.requests.stacking import roof_warnings
from ..reading.settings import load_settings
from ..report.check import means_go
from ..report.plan import PlanReport
from ..report.terminal.check import show_check
from ..report.terminal.console import say
from ..report.terminal.plan import show_here_and_next, show_plan
from ..report.terminal.summary import show_summary
from ..report.units import Units
from . import Failure
from .connection import broker_options, reported, timeout_option, topic_id
from .delivery import Given, deliver
from .held import IS_IT_SERVED, held, overload_held, weigh_at_agent, whole_request
from .output import json_option, show_notes, units_option
from .progress import Progress, progress_options
from .source import (
    overrides_in,
    packing_list_options,
    planning_options,
    source_of,
)


@click.command()
@click.argument("name", metavar="VEHICLE", callback=topic_id)
@click.argument("file", type=click.Path(path_type=Path), required=False)
@progress_options
@planning_options
@packing_list_options
@timeout_option
@broker_options
@units_option
@json_option
def send(
    name: str,
    file: Path | None,
    timeout: float,
    config: Path | None,
    broker: str | None,
    prefix: str | None,
    units: Units,
    as_json: bool,
    **options: Any,
) -> None:
    """Publish a vehicle's load, or how its trip goes, and print the agent's placement.

    FILE is a packing list or a request. Revisions are set for you. A target or vehicle that you
    do not give stays as the agent holds it, and with no FILE so does the load. Exits with 0 for
    ok, 1 for any other status, and 2 for bad input or no answer.

    \b
    Examples:
      loadtrim send truck-7 cargo.csv --vehicle eu-semi-trailer
      loadtrim send truck-7 --target 6.9 --tolerance 0.1
      loadtrim send truck-7 --loaded all
      loadtrim send truck-7 --at Metz --delivered all --refused tiles-3
    """
    progress = Progress.taken_from(options)
    if file is None:
        request = _without_a_load(options, progress)
        with reported(), Client(load_settings(config, broker=broker, prefix=prefix)) as client:
            answer = _deliver_a_change(client, name, request, progress, timeout)
            state = None if as_json else held(client, name)[0]
            overload = None if as_json or progress else overload_held(client, name)
        code = _show_as_held(answer, state, units, as_json, is_on_its_way=bool(progress))
        if progress and state and state.summary:
            say()
            show_summary(name, state.summary)
        _show_overload(name, overload, answer)
        raise SystemExit(code)
    if progress:
        raise Failure("a FILE starts a trip afresh; send it first, and then say how the trip goes")
    source = source_of(file, options, for_an_agent=True)
    request = validate(source.fields, Request)
    if source.fields.get("manifest") is None:
        # Its empty manifest would replace the load that the agent holds.
        raise Failure(f"{file} has no manifest; `loadtrim check --send` sends a weighing alone")
    with reported(), Client(load_settings(config, broker=broker, prefix=prefix)) as client:
        given: Given = {
            "vehicle": request.vehicle,
            "target": request.target,
            "manifest": request.manifest,
        }
        answer = deliver(client, name, given, timeout)
        whole = check = None
        if request.weighing and isinstance(answer, Placement):
            weighed = weigh_at_agent(client, name, request.weighing, timeout)
            answer, check = (weighed, None) if isinstance(weighed, Error) else (answer, weighed)
        # The directions depend on the vehicle's doors, and the advice on its limits and target.
        if (
            isinstance(answer, Placement)
            and not as_json
            and (check or answer.status in REFUSALS or not request.vehicle)
        ):
            whole = whole_request(client, name, request, answer)
        overload = None if as_json or check else overload_held(client, name)
    answer = _accepted(answer, as_json, id=request.id, check=check)
    warnings = [*source.warnings, *roof_warnings(request, answer)]
    notes = list(source.notes)
    if not as_json:
        report = PlanReport(answer, units, whole or request, warnings, permits=[])
        report = _with_ways_out(report, source) if whole and answer.status in REFUSALS else report
        if report.part_load:
            notes.append("The agent holds the whole load. Send what goes, and load to its answer.")
        if answer.remedies and not whole:
            notes.append("The agent's inputs could not be read, so no option was tried.")
        if check:
            show_check(check, units, whole, answer)
            say()
            say("The plan, by the papers:", "bold")
        show_plan(report)
    show_notes(notes, as_json, warnings)
    _show_overload(name, overload, answer)
    raise SystemExit(int(answer.status != "ok" or bool(check and not means_go(check))))


def _show_overload(name: str, overload: Summary | None, answer: Placement | Error) -> None:
    """The exit code speaks of the plan, but an OK must not be the last word on such a truck."""
    if overload and isinstance(answer, Placement) and not answer.violations:
        say()
        show_summary(name, overload)


def _without_a_load(options: dict[str, Any], progress: Progress | None) -> Request:
    """The target and the vehicle alone, beside an empty manifest that is not sent."""
    own = ("target", "tolerance", "method", "vehicle", "prefer_gap", "body", "friction")
    for option in (name for name, value in options.items() if value and name not in own):
        raise Failure(f"--{option.replace('_', '-')} needs a FILE")
    fields = completed({"manifest": {"items": []}}, overrides_in(options))
    if len(fields) == 1 and not progress:
        raise Failure("there is nothing to send; give a FILE, --target, --vehicle or --at")
    return validate(fields, Request)


def _deliver_a_change(
    client: Client, name: str, request: Request, progress: Progress | None, timeout_s: float
) -> Placement | Error:
    given: Given = {"vehicle": request.vehicle, "target": request.target}
    state, placement = held(client, name) if progress or request.target else (None, None)
    manifest = state and state.manifest
    if progress:
        if not (state and manifest):
            why = f"holds no load for {name}" if state else f"did not answer; {IS_IT_SERVED}"
            raise Failure(f"nothing was sent, as the agent {why}")
        edit = progress.edit_of(manifest)
        # It is tried here first, since an edit that the agent refuses leaves the truck in doubt.
        manifest = edited(manifest, edit, encode(placement) if placement else b"")
        given["edit"] = edit.model_copy(update={"base_rev": state.revs.get("manifest")})
    if request.target and manifest:  # a target that is typed is meant for here and now
        given["target"] = request.target.model_copy(update={"at": manifest.at})
    return deliver(client, name, given, timeout_s)


def _show_as_held(
    answer: Placement | Error, state: State | None, units: Units, as_json: bool, is_on_its_way: bool
) -> int:
    placement = _accepted(answer, as_json)
    if not as_json:
        state = state if state and state.revs == placement.revs else State(revs={}, seq=0)
        manifest = state.manifest or Manifest(items=[])
        known = Request(manifest=manifest, target=state.target, vehicle=state.vehicle)
        (show_here_and_next if is_on_its_way else show_plan)(PlanReport(placement, units, known))
    return int(placement.status != "ok")


def _accepted(answer: Placement | Error, as_json: bool, **more: object) -> Placement:
    """Prints the Response if JSON is wanted, and fails if the agent refused."""
    if as_json:
        part = "error" if isinstance(answer, Error) else "placement"
        click.echo(encode(Response.model_validate({part: answer, **more}), "json"))
    if isinstance(answer, Error):
        raise Failure(f"the agent refused it ({answer.code}): {answer.message}")
    return answer


def _with_ways_out(report: PlanReport, source: Source) -> PlanReport:
    """These can be tried only with the whole request that the agent answered."""
    whole, answer = report.request, report.placement
    permits = working_permits(whole, answer, partial(request_or_none, source.fields_with))
    part = part_load(whole, answer) if must_leave(answer) else None
    return replace(report, permits=permits, part_load=part)
