"""A plan on the terminal."""

from collections.abc import Mapping, Sequence

from loadtrim_protocol import Leg

from ..headline import has_vehicle
from ..plan import PlanReport
from ..sequence import SequenceLine, in_ranges, without_empty_columns
from ..stops import StopReport
from ..strapping import Strapping
from ..units import Units
from .console import print_table, say, show_choices, width
from .deck import deck_picture

_COLOURS = {"ok": "green", "waiting": "yellow", "off_target": "yellow"}
_WIDEST_PICTURE = 78  # characters, so that it survives being pasted into a mail


def show_plan(report: PlanReport, with_items: bool = True) -> None:
    show_verdict(report)
    show_choices(report.choices)
    _show_places(report, with_items and report.shows_its_sequence)
    if report.part and report.part_verdict:
        say()
        say("  ".join(report.part_verdict), "bold yellow")
        _show_figures(report.part)
        _show_places(report.part, with_items)
        say()
        whole = f"The verdict on the whole load stays {report.verdict[0]}."
        say(f"That plan is for a part load. {whole}", "bold red")


def show_here_and_next(report: PlanReport) -> None:
    """For a driver on the way: the work that is left at this stop, and that at the next."""
    show_verdict(report)
    show_choices(report.choices)
    for stop in report.stops[:2]:
        show_stop(report, stop)
    if report.straps.basis:
        say(report.straps.basis)


def show_verdict(report: PlanReport) -> None:
    """The verdict and its figures, without the plan."""
    say("  ".join(report.verdict), f"bold {_COLOURS.get(report.placement.status, 'red')}")
    for fault in report.faults:
        say(f"  {fault}", "red")
    _show_figures(report)


def figures_line(report: PlanReport) -> str:
    return ", ".join(f"{label} {figure}" for label, figure in report.figures)


def _show_figures(report: PlanReport) -> None:
    for warning in report.warnings:
        say(f"  Warning: {warning}", "yellow")
    if report.securing:
        say(f"  {report.securing}", "yellow")
    for line in filter(None, [report.slide_to_spare, figures_line(report), *report.changes]):
        say(line)


def _show_places(report: PlanReport, with_items: bool) -> None:
    placement = report.placement
    if not placement.items:
        return
    is_told_by_stop = report.is_a_round and with_items
    # A round has no `range_m`. Its pieces share places, which only its inputs can tell apart.
    can_be_shown = placement.range_m or report.stops or not placement.legs[1:]
    with_items = with_items and bool(can_be_shown)
    if placement.legs and can_be_shown and not is_told_by_stop:
        say()
        _show_deck(report, placement.legs[0])
    if placement.legs and (has_vehicle(placement) or placement.legs[1:]):
        say()
        _show_legs(report)
    if with_items and not is_told_by_stop:
        say()
        _show_items(report, report.lines)
    if not is_told_by_stop and report.shows_its_sequence and report.straps.on_leaving:
        say()
        _show_straps(report.straps.on_leaving, report.straps.on_mats_on_leaving)
    for stop in report.stops if is_told_by_stop else report.later_stops * with_items:
        show_stop(report, stop)
    if report.straps.basis:
        say()
        say(report.straps.basis)


def _show_deck(report: PlanReport, leg: Leg) -> None:
    characters = min(width(), _WIDEST_PICTURE)
    known = report.placement, report.items, report.vehicle
    for line in deck_picture(*known, characters, report.units, leg):
        say(line)


def show_stop(report: PlanReport, stop: StopReport) -> None:
    say()
    say(stop.title, "bold")
    for step in stop.steps:
        if step.lines:
            say(f"{step.what}:")
            _show_items(report, step.lines)
        else:
            say(f"{step.what}: {step.which}.", "yellow" * (step.deed != "unload"))
    if stop.blocking:
        say(stop.blocking, "yellow")
    _show_straps(stop.straps, stop.on_mats)
    if stop.leg is None:
        say("It leaves empty.")
        return
    units = report.units
    loads = [
        f"{each.name} {units.weight(each.planned_kg or 0)}" for each in report.gauges(stop.leg)
    ]
    say(f"It leaves with {units.weight(stop.leg.weight_kg)}{': ' * bool(loads)}{', '.join(loads)}.")
    _show_deck(report, stop.leg)


def _show_straps(on_deck: Strapping | None, on_mats: Strapping | None) -> None:
    if on_mats:
        say("With anti-slip mats under everything:", "bold")
        _show_straps(on_mats, None)
        say("Without mats:", "bold")
    for line in on_deck.said if on_deck else ():
        say(line, "cyan")


def _stop(stop: int, names: Mapping[int, str]) -> str:
    return f"{stop} {names[stop]}" if stop in names else str(stop)


def _show_legs(report: PlanReport) -> None:
    units, legs, limited = report.units, report.placement.legs, has_vehicle(report.placement)
    rows = [
        [
            _stop(leg.stop, report.stop_names),
            units.weight(leg.weight_kg),
            units.length(leg.cg_m),
            units.span(*leg.window_m) if leg.window_m else "none" * limited,
            *(units.weight(gauge.planned_kg or 0) for gauge in report.gauges(leg)),
            in_ranges(leg.set_aside or ()) * (not report.stops),
        ]
        for leg in legs
    ]
    gauges = [gauge.name for gauge in report.gauges(legs[0])]
    headers = [
        "to stop",
        "cargo",
        "CG",
        "legal CG" * limited,
        *gauges,
        "set aside there" * any(row[-1] for row in rows),
    ]
    print_table(headers, rows, left=["to stop"] * bool(report.stop_names) + ["set aside there"])


def _show_items(report: PlanReport, lines: Sequence[SequenceLine]) -> None:
    placement, names = report.placement, report.stop_names
    shared = any(line.pieces[1:] for line in lines)
    stops = names if placement.legs[1:] or report.is_a_round else None
    rows = without_empty_columns([_cells(line, report.units, stops) for line in lines])
    left = ["item", "stand", "label"] + ["stop"] * bool(names)
    print_table(
        ["each" if header == "weight" and shared else header for header in rows[0]],
        ([*row.values()] for row in rows),
        left,
    )


def _cells(
    line: SequenceLine, units: Units, stop_names: Mapping[int, str] | None
) -> dict[str, str]:
    """`stop_names` is None for a load with one stop."""
    first, last, item = line.first.placed, line.last.placed, line.first.item
    left = "" if first.left_m is None else units.length(first.left_m)
    if not item and first.left_m is not None and last.left_m and len(line.rows[0]) > 1:
        left = units.span(first.left_m, last.left_m)  # with no widths, they may not touch
    return {
        "#": "" if first.on else line.numbers,
        "item": line.ids,
        "stand": line.arrangement,
        "from": units.length(first.start_m),
        "to": units.length(last.end_m),
        "from left": left,
        "turned": "yes" if first.turned else "",
        "weight": units.weight(item.weight_kg) if item else "",
        "stop": _stop(item.stop, stop_names) if item and stop_names is not None else "",
        "aboard": "yes" if line.first.aboard else "",
        "new place": "yes" if line.first.displaced else "",
        "label": (item and item.label) or "",
    }
