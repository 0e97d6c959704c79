from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from loadtrim_protocol import Check, Placement, Request, Response
from loadtrim_protocol.codec import validate
from loadtrim_protocol.text import printable

from ..core.advice.part_load import PartLoad, must_leave, part_load
from ..core.advice.ways_out import working_permits
from ..core.planning.problem.manifests import with_items
from ..core.splitting.answer import least_like
from ..reading.requests.source import Overrides, refuse_route, request_or_none
from ..reading.requests.stacking import roof_warnings, size_warnings
from ..report.answers import respond
from ..report.check import check_report, means_go
from ..report.plan import PlanReport
from ..report.terminal.check import show_check
from ..report.terminal.console import say
from ..report.terminal.plan import figures_line, show_plan
from ..report.units import Units
from . import Failure, files
from .answering import Fields, answer_batch, answer_file
from .output import json_option, show_notes, units_option
from .source import (
    file_argument,
    list_options_in,
    overrides_in,
    packing_list_options,
    planning_options,
)


@click.command()
@file_argument
@planning_options
@files.sheet_option
@files.left_over_option
@packing_list_options
@units_option
@json_option
def solve(
    file: Path,
    sheet: Path | None,
    left_path: Path | None,
    units: Units,
    as_json: bool,
    **options: Any,
) -> None:
    """Plan a load from a file, with no broker.

    FILE is a packing list (.csv, .tsv, .xlsx, .xls, .ods), a request (.json, .msgpack), or one
    request a line (.jsonl). Exits with 0 for ok, 1 for any other status, and 2 for bad input. A
    request's weighing is checked too, and must be ok as well.

    \b
    Examples:
      loadtrim solve cargo.csv --vehicle eu-semi-trailer --sheet plan.html
      loadtrim solve pallets.csv --vehicle container-40ft --turn --stack
      loadtrim solve orders.xlsx --vehicle rigid-18t --route Metz,Dijon,Lyon
      loadtrim solve orders.csv --vehicle rigid-18t --left-over next.csv
      loadtrim solve request.json --target 6.5 --json
    """
    files.check_sheet_path(sheet)
    if left_path:
        files.check_list_path("--left-over", left_path, file, Path(options["vehicle"] or file))
    if file.suffix.lower() == ".jsonl":
        if left_path:
            raise Failure("--left-over is for one load, and a .jsonl file holds many")
        if sheet:
            raise Failure("--sheet shows one load, and a .jsonl file holds many")
        refuse_route(list_options_in(options))
        raise SystemExit(_solve_batch(file, overrides_in(options), units, as_json))
    source, request, response = answer_file(file, options, as_json, partial(respond, unaimed=True))
    assert response.placement is not None
    notes = source.notes
    warnings = [*source.warnings, *roof_warnings(request, response.placement)]
    if response.placement.status == "waiting":
        notes = [*notes, "Add --target or --vehicle."]
    placement, for_people = response.placement, bool(sheet) or not as_json
    with_permit = partial(request_or_none, source.fields_with)
    permits = working_permits(request, placement, with_permit) if for_people else []
    wants_part = left_path or (for_people and must_leave(placement))
    part = part_load(request, placement) if wants_part else None
    report = PlanReport(placement, units, request, warnings, permits, part)
    if part and for_people:
        notes = [*notes, *_on_splitting(request, part)]
    if left_path:
        left, all_goes = part.left if part else [], placement.status == "ok"
        notes = [*notes, *files.write_left_over(left_path, left, source.destinations, all_goes)]
    if sheet:
        from ..report.sheet.page import sheet_html  # most runs need no templates, which load slowly

        with_alerts = replace(
            report, more_warnings=[*_scale_says(response, units, request), *warnings]
        )
        html = sheet_html(request.id or file.name, with_alerts, notes)
        notes = [*notes, files.write_sheet(sheet, html)]
    only_a_ticket = response.check is not None and not request.manifest.items
    if response.check and not as_json:
        show_check(response.check, units, request, placement)
        if not only_a_ticket:
            say()
            say("The plan, by the papers:", "bold")
    if not as_json and not only_a_ticket:
        show_plan(report)
        if part and not left_path:
            notes = [*notes, "--left-over FILE.csv writes what is left as a packing list."]
    show_notes(notes, as_json, warnings)
    raise SystemExit(_exit_code(placement, response.check))


def _on_splitting(request: Request, part: PartLoad) -> list[str]:
    """Only for an order that is still on the dock, and of which another such vehicle takes more."""
    manifest = request.manifest
    has_begun = manifest.at or any(item.start_m is not None for item in manifest.items)
    if request.vehicle is None or has_begun:
        return []
    if not least_like(request.vehicle, with_items(manifest, part.left)):
        return []
    least = least_like(request.vehicle, manifest)
    needs = f"It needs at least {least} such vehicles" if least > 1 else "It may need two vehicles"
    return [f"{needs}. `loadtrim split`, with the same file and options, shares it out."]


def _solve_batch(file: Path, overrides: Overrides, units: Units, as_json: bool) -> int:
    worst = 0
    for name, fields, response in answer_batch(file, overrides, as_json):
        assert response.placement is not None
        worst = max(worst, _exit_code(response.placement, response.check))
        if not as_json:
            say(
                f"{name}: {_one_line(response.placement, response.check, units, fields, overrides)}"
            )
        if overrides.stack:
            roof = roof_warnings(validate(fields, Request), response.placement)
            for warning in (*size_warnings(fields), *roof):
                click.echo(printable(f"{name}: Warning: {warning}"), err=True)
    return worst


def _one_line(
    placement: Placement, check: Check | None, units: Units, fields: Fields, overrides: Overrides
) -> str:
    request = validate(fields, Request)
    if check and not (request.manifest.items and means_go(check)):
        return _check_line(check, units, request, placement)
    with_permit = partial(request_or_none, lambda more: overrides.adding(more).applied_to(fields))
    permits = working_permits(request, placement, with_permit)
    report = PlanReport(placement, units, request, permits=permits)
    (headline, meaning), figures = report.verdict, figures_line(report)
    advice = " Or: ".join(f"{each.what} {each.how}".rstrip() for each in report.choices)
    advice = advice and f" What to do: {advice}"
    return f"{headline}  {figures}{'. ' * bool(figures)}{meaning}{advice}"


def _check_line(check: Check, units: Units, request: Request, placement: Placement | None) -> str:
    said = check_report(check, units, request, placement)
    advice = " Or: ".join(choice.what for choice in said.choices)
    sentences = [said.meaning, *said.faults, *said.warnings, advice and f"What to do: {advice}"]
    return f"{said.headline}  By the scale: {' '.join(sentences).rstrip()}"


def _scale_says(response: Response, units: Units, request: Request) -> list[str]:
    """For the sheet, whose verdict is the plan's."""
    if response.check is None or means_go(response.check):
        return []
    return [_check_line(response.check, units, request, response.placement)]


def _exit_code(placement: Placement, check: Check | None) -> int:
    return int(placement.status != "ok" or (check is not None and not means_go(check)))
