"""A check on the terminal."""

from collections.abc import Callable, Sequence

from loadtrim_protocol import Check, Placement, Remedy, Request

from ..report.check import Row, report
from ..report.display import Units
from ..report.instructions import how_to
from . import view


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
    said = report(check, units, request, placement)
    colour = "green" if said.go else "red" if check.status == "over_limit" else "yellow"
    view.say(f"{said.headline}  {said.meaning}", f"bold {colour}")
    for fault in said.faults:
        view.say(f"  {fault}", "red")
    for warning in (*said.warnings, *warnings):
        view.say(f"  Warning: {warning}", "yellow")
    choices = said.choices
    if how and check.remedies:
        pairs = zip(choices, check.remedies, strict=True)
        choices = [choice._replace(how=how(remedy, request)) for choice, remedy in pairs]
    view.show_choices(choices)
    view.say()
    _show_rows(said.rows, units)
    if said.slider:
        view.say(said.slider)


def _show_rows(rows: Sequence[Row], units: Units) -> None:
    columns = {
        "weighed": [row.measured_kg for row in rows],
        "expected": [row.expected_kg for row in rows],
        "on leaving": [row.departure_kg for row in rows],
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
    view.print_table(["", *cells], zip(names, *cells.values(), strict=True), left=[""])
