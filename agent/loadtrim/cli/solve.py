import sys
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import click

from loadtrim_protocol import Check, Error, Placement, ProtocolError, Request, Response, encode
from loadtrim_protocol.codec import unpack, validate
from loadtrim_protocol.text import printable

from ..core.advice.part_load import must_leave, part_load
from ..core.advice.ways_out import working_permits
from ..reading.requests.documents import read_batch
from ..reading.requests.source import Overrides, refuse_route, request_or_none
from ..reading.requests.stacking import roof_warnings, size_warnings
from ..reading.textfile import FileError
from ..report.answers import respond
from ..report.check import check_report, means_go
from ..report.plan import PlanReport
from ..report.terminal.check import show_check
from ..report.terminal.console import say
from ..report.terminal.plan import figures_line, show_plan
from ..report.units import Units
from . import Failure, left_over
from .output import json_option, show_notes, units_option
from .source import (
    file_argument,
    list_options_in,
    overrides_in,
    packing_list_options,
    planning_options,
    source_of,
)

_LONG_BATCH = 20  # requests, from which progress is worth showing


@click.command()
@file_argument
@planning_options
@click.option(
    "--sheet", type=click.Path(path_type=Path), metavar="OUT.html", help="Also write a load sheet."
)
@click.option(
    "--left-over",
    "left_path",
    type=click.Path(path_type=Path),
    metavar="OUT.csv",
    help="Write the cargo that is left behind as a packing list: .csv or .xlsx.",
)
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

    FILE is a packing list (.csv, .tsv, .xlsx), a request (.json, .msgpack), or one request a
    line (.jsonl). Exits with 0 for ok, 1 for any other status, and 2 for bad input. A request's
    weighing is checked too, and must be ok as well.

    \b
    Examples:
      loadtrim solve cargo.csv --vehicle eu-semi-trailer --sheet plan.html
      loadtrim solve pallets.csv --vehicle container-40ft --turn --stack
      loadtrim solve orders.xlsx --vehicle rigid-18t --route Metz,Dijon,Lyon
      loadtrim solve orders.csv --vehicle rigid-18t --left-over next.csv
      loadtrim solve request.json --target 6.5 --json
    """
    if sheet and sheet.suffix.lower() not in (".html", ".htm"):
        raise Failure(
            "--sheet names the page to write, which must end in .html; "
            "a workbook's sheet is chosen with --worksheet"
        )
    if left_path:
        left_over.check_path(left_path, file, Path(options["vehicle"] or file))
    if file.suffix.lower() == ".jsonl":
        if left_path:
            raise Failure("--left-over is for one load, and a .jsonl file holds many")
        if sheet:
            raise Failure("--sheet shows one load, and a .jsonl file holds many")
        refuse_route(list_options_in(options))
        raise SystemExit(_solve_batch(file, overrides_in(options), units, as_json))
    try:
        source = source_of(file, options)
        response = respond(source.fields, unaimed=True)
    except ProtocolError as refusal:
        response = Response(error=refusal.error)
    except FileError as refusal:
        if not as_json:
            raise
        response = Response(error=Error(code="invalid", message=str(refusal)))
    if as_json:
        click.echo(encode(response, "json"))
    if response.placement is None:
        raise Failure(response.error and response.error.message)
    request, notes = validate(source.fields, Request), source.notes
    warnings = [*source.warnings, *roof_warnings(request, response.placement)]
    if response.placement.status == "waiting":
        notes = [*notes, "Add --target or --vehicle."]
    placement, for_people = response.placement, bool(sheet) or not as_json
    with_permit = partial(request_or_none, source.fields_with)
    permits = working_permits(request, placement, with_permit) if for_people else []
    wants_part = left_path or (for_people and must_leave(placement))
    part = part_load(request, placement) if wants_part else None
    report = PlanReport(placement, units, request, warnings, permits, part)
    if left_path:
        notes = [*notes, *left_over.write(left_path, placement, part, source.destinations)]
    if sheet:
        alerts = [*_scale_says(response, units, request), *warnings]
        _write_sheet(sheet, request.id or file.name, replace(report, more_warnings=alerts), notes)
        notes = [*notes, f"Wrote the load sheet to {sheet}."]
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
    raise SystemExit(_exit_code(response))


def _write_sheet(path: Path, title: str, report: PlanReport, notes: Sequence[str]) -> None:
    from ..report.sheet.page import sheet_html  # most runs need no templates, which load slowly

    try:
        path.write_text(sheet_html(title, report, notes), encoding="utf-8")
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None


def _solve_batch(file: Path, overrides: Overrides, units: Units, as_json: bool) -> int:
    codes = []
    for number, payload in enumerate(_with_progress(read_batch(file)), 1):
        fields: dict[str, Any] = {}
        try:
            fields = overrides.applied_to(unpack(payload))
            response = respond(fields, unaimed=True)
        except ProtocolError as refusal:
            response = Response(error=refusal.error)
        codes.append(_exit_code(response))
        name = response.id or f"request {number}"
        if as_json:
            click.echo(encode(response, "json"))
        else:
            say(f"{name}: {_one_line(response, units, fields, overrides)}")
        if overrides.stack and response.placement:
            roof = roof_warnings(validate(fields, Request), response.placement)
            for warning in (*size_warnings(fields), *roof):
                click.echo(printable(f"{name}: Warning: {warning}"), err=True)
    if refused := codes.count(2):
        raise Failure(f"{refused} of {len(codes)} requests were refused; their answers say why")
    return max(codes)


def _with_progress(payloads: list[bytes]) -> Iterable[bytes]:
    if len(payloads) < _LONG_BATCH or not sys.stderr.isatty():
        yield from payloads
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(
        console=Console(stderr=True), transient=True, redirect_stdout=sys.stdout.isatty()
    ) as progress:
        yield from progress.track(payloads, description="Solving")


def _one_line(
    response: Response, units: Units, fields: dict[str, Any], overrides: Overrides
) -> str:
    if response.placement is None:
        return f"REFUSED  {response.error and response.error.message}"
    request, placement = validate(fields, Request), response.placement
    if response.check and not (request.manifest.items and means_go(response.check)):
        return _check_line(response.check, units, request, placement)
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


def _exit_code(response: Response) -> int:
    if response.placement is None:
        return 2
    stopped = response.check is not None and not means_go(response.check)
    return int(response.placement.status != "ok" or stopped)
