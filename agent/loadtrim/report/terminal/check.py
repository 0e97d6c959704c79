"""A check on the terminal."""

from collections.abc import Callable, Sequence

from loadtrim_protocol import Check, Placement, Remedy, Request

from ..check import check_report
from ..gauges import Gauge
from ..instructions import how_to
from ..units import Units
from .console import print_table, say, show_choices


def show_check(
    check: Check,
    units: Units,
    request: Request | None = None,
    placement: Placement | None = None,
    *,
    warnings: Sequence[str] = (),
    how: Callable[[Remedy, Request | None], str] | None = how_to,
) -> None:
    """`how` says what carries a remedy out on the command line."""
    said = check_report(check, units, request, placement)
    colour = "green" if said.go else "red" if check.status == "over_limit" else "yellow"
    say(f"{said.headline}  {said.meaning}", f"bold {colour}")
    for fault in said.faults:
        say(f"  {fault}", "red")
    for warning in (*said.warnings, *warnings):
        say(f"  Warning: {warning}", "yellow")
    choices = said.choices
    if how and check.remedies:
        pairs = zip(choices, check.remedies, strict=True)
        choices = [choice._replace(how=how(remedy, request)) for choice, remedy in pairs]
    show_choices(choices)
    say()
    _show_gauges(said.gauges, units)
    if said.slider:
        say(said.slider)


def _show_gauges(gauges: Sequence[Gauge], units: Units) -> None:
    rows = [gauge for gauge in gauges if gauge.limit_kg or gauge.measured_kg or gauge.leaving_kg]
    columns = {
        "weighed": [row.measured_kg for row in rows],
        "expected": [row.expected_kg for row in rows],
        "on leaving": [row.leaving_kg for row in rows],
        "limit": [row.limit_kg for row in rows],
    }
    cells = {
        header: ["" if kg is None else units.weight(kg) for kg in column]
        for header, column in columns.items()
    }
    pairs = zip(cells["on leaving"], cells["weighed"], strict=True)
    if all(leaving in ("", weighed) for leaving, weighed in pairs):
        del cells["on leaving"]
    cells = {header: column for header, column in cells.items() if any(column)}
    names = [row.name for row in rows]
    print_table(["", *cells], zip(names, *cells.values(), strict=True), left=[""])
