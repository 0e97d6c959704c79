import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from threading import Timer
from typing import Any, NamedTuple

import click

from loadtrim_protocol import Request, Response
from loadtrim_protocol.codec import validate

from ..core.splitting.answer import Progress
from ..reading.requests.documents import read_vehicle
from ..reading.requests.source import Overrides, refuse_route
from ..reading.requests.stacking import roof_warnings
from ..report.answers import respond
from ..report.sequence import counted
from ..report.split import SplitReport
from ..report.terminal.console import say
from ..report.terminal.split import show_split
from ..report.units import Units
from . import Failure, files
from .answering import Fields, answer_batch, answer_file
from .connection import broker_options, timeout_option, topic_id
from .output import json_option, show_notes, units_option
from .source import (
    file_argument,
    list_options_in,
    overrides_in,
    packing_list_options,
    stowing_options,
)

_KIND = re.compile(r"(?P<vehicle>.+?)(?::(?P<count>\d{1,6}))?(?:@(?P<cost>\d{1,9}(?:\.\d+)?))?")
_LONG_S = 1  # from which progress is worth showing


class _Kind(NamedTuple):
    preset_or_file: str
    how_many: str | None
    cost: str | None

    def fields(self) -> Fields:
        count, cost = self.how_many and int(self.how_many), self.cost and float(self.cost)
        return {"vehicle": read_vehicle(self.preset_or_file), "count": count, "cost": cost}


def _kinds(_: click.Context, __: click.Parameter, texts: tuple[str, ...]) -> list[_Kind]:
    kinds = [_Kind(*match.groups()) for match in map(_KIND.fullmatch, texts) if match]
    if len(kinds) < len(texts) or any(re.search(r"[:@][^/\\.]*$", k.preset_or_file) for k in kinds):
        raise click.BadParameter("write VEHICLE, VEHICLE:COUNT, VEHICLE@COST or VEHICLE:COUNT@COST")
    if len({kind.cost is None for kind in kinds}) > 1:
        raise click.BadParameter("give every kind a cost, or none")
    return kinds


def _names(ctx: click.Context, option: click.Parameter, text: str | None) -> list[str]:
    names = [] if text is None else [name.strip() for name in text.split(",")]
    for name in names:
        topic_id(ctx, option, name)
    if len(set(names)) < len(names):
        raise click.BadParameter("a vehicle is named twice, and would keep only its second load")
    return names


@click.command()
@file_argument
@click.option(
    "--vehicle",
    "kinds",
    multiple=True,
    callback=_kinds,
    metavar="PRESET_OR_FILE[:COUNT][@COST]",
    help="Once for each kind. By default there are as many as it takes, and each costs the same.",
)
@stowing_options
@files.sheet_option
@click.option(
    "--lists",
    type=click.Path(path_type=Path),
    metavar="OUT.csv",
    help="Write each load as a packing list: OUT-1.csv, OUT-2.csv and so on, or .xlsx.",
)
@files.left_over_option
@click.option(
    "--send",
    "names",
    callback=_names,
    metavar="A,B,C",
    help="Publish the loads to these vehicles, in the order shown.",
)
@packing_list_options
@timeout_option
@broker_options
@units_option
@json_option
def split(
    file: Path,
    kinds: list[_Kind],
    sheet: Path | None,
    lists: Path | None,
    left_path: Path | None,
    names: list[str],
    units: Units,
    as_json: bool,
    **options: Any,
) -> None:
    """Share an order out over the fewest or cheapest vehicles.

    FILE is a packing list, a request, or one request a line (.jsonl). Every load is ok. Exits
    with 0 if all the cargo goes, 1 if some is left, and 2 for bad input.

    \b
    Examples:
      loadtrim split order.csv --vehicle eu-semi-trailer --sheet loads.html
      loadtrim split order.csv --vehicle eu-semi-trailer --vehicle rigid-18t:2
      loadtrim split order.xlsx --vehicle uk-44t-artic@900 --vehicle my-van.toml:3@250
      loadtrim split order.csv --vehicle rigid-26t --turn --send truck-1,truck-2
    """
    inputs = [file, *(Path(kind.preset_or_file) for kind in kinds)]
    files.check_sheet_path(sheet)
    if lists:
        files.check_list_path("--lists", lists)
    if left_path:
        files.check_list_path("--left-over", left_path, *inputs)
    options["fleet"] = [kind.fields() for kind in kinds]
    if file.suffix.lower() == ".jsonl":
        if sheet or lists or left_path or names:
            raise Failure("--sheet, --lists, --left-over and --send are for one order, not .jsonl")
        refuse_route(list_options_in(options))
        raise SystemExit(_split_batch(file, overrides_in(options), units, as_json))
    source, request, response = answer_file(file, options, as_json, _respond_with_progress)
    assert response.split is not None
    kind_names = [Path(kind.preset_or_file).name for kind in kinds]
    report = SplitReport(response.split, units, request, kind_names, source.warnings)
    roofs = (roof_warnings(each.request, each.placement) for each in report.plans)
    report = report.warning_of(warning for each in roofs for warning in each)
    if not as_json:
        show_split(report)

    notes = list(source.notes)
    if lists:
        notes += _write_lists(lists, report, source.destinations, inputs, left_path)
    if left_path:
        notes += files.write_left_over(left_path, report.left, source.destinations, all_goes=True)
    if sheet:
        from ..report.sheet.page import split_html  # most runs need no templates, which load slowly

        html = split_html(request.id or file.name, report, source.notes)
        notes.append(files.write_sheet(sheet, html))
    elif report.plans and not (as_json or names):
        notes.append("Load by each vehicle's plan and its warnings: --sheet FILE.html writes them.")
    show_notes(notes, as_json, report.more_warnings)
    if names:
        from .send_split import send_split  # nor do they need MQTT

        if not send_split(names, report, options, as_json):
            raise SystemExit(1)
    raise SystemExit(int(bool(report.left)))


def _respond_with_progress(fields: Fields) -> Response:
    if not sys.stderr.isatty():
        return respond(fields)
    from rich.console import Console

    status = Console(stderr=True).status("Splitting")

    def watcher(progress: Progress) -> None:
        vehicles = counted(progress.vehicles, "vehicle")
        if progress.planned is None:
            status.update(f"Splitting: {vehicles} so far")
        else:
            status.update(f"Planning {vehicles}: {progress.planned} done")

    delay = Timer(_LONG_S, status.start)
    delay.start()
    try:
        return respond(fields, watcher=watcher)
    finally:
        delay.cancel()
        delay.join()
        status.stop()


def _split_batch(file: Path, overrides: Overrides, units: Units, as_json: bool) -> int:
    is_any_left = False
    for name, fields, response in answer_batch(file, overrides, as_json):
        assert response.split is not None
        is_any_left |= bool(response.split.left)
        if not as_json:
            report = SplitReport(response.split, units, validate(fields, Request))
            say(f"{name}: {'  '.join(report.verdict)}")
    return int(is_any_left)


def _write_lists(
    path: Path,
    report: SplitReport,
    destinations: Mapping[str, str],
    inputs: Sequence[Path],
    left_path: Path | None,
) -> list[str]:
    """Returns notes on what was done."""
    numbers = range(1, len(report.plans) + 2)
    *paths, one_more = (path.with_stem(f"{path.stem}-{number}") for number in numbers)
    for each in paths:
        files.check_list_path("--lists", each, *inputs)
        if left_path and each.resolve() == left_path.resolve():
            raise Failure(f"--lists and --left-over would both write {each}; give another name")
    notes = [f"Wrote the loads to {', '.join(map(str, paths))}."] if paths else []
    for each, plan in zip(paths, report.plans, strict=True):
        notes += files.write_list(each, plan.request.manifest.items, destinations)
    return notes + [f"{one_more} is from before, and no part of this split."] * files.exists(
        one_more
    )
