"""The cells of a stacking rule's column, by the row's number. What is not understood is refused."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from loadtrim_protocol.limits import MAX_ITEMS
from loadtrim_protocol.text import excerpt

from ...core.conversions import KILOGRAMS
from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .numbers import Figure, figures_in
from .roles import unit_in
from .stack_phrases import flag_in
from .values import Values
from .words import STACKING, UNITS, words_of
from .yes_no import answers, is_blank

_MOST_KG = Decimal(10**9)  # as a manifest takes it


def filled(cargo: Sequence[Row], column: ListColumn) -> list[Row]:
    return [row for row in cargo if not is_blank(row.at(column.place).text)]


def read_flags(rule: str, cargo: Sequence[Row], column: ListColumn) -> dict[int, bool]:
    rows = filled(cargo, column)
    meant = answers({row.at(column.place).text for row in rows})
    flags = {}
    for row in rows:
        text = row.at(column.place).text
        if (flag := meant.get(text, flag_in(rule, text))) is None:
            raise _refusal(rule, row, column, "is not understood; write yes or no")
        flags[row.number] = flag
    return flags


def read_layers(cargo: Sequence[Row], column: ListColumn, values: Values) -> dict[int, int]:
    said = answers({row.at(column.place).text for row in cargo}, words_only=True)
    layers = {row.number: 1 for row in cargo if said.get(row.at(column.place).text) is False}
    counted = [row for row in cargo if row.number not in layers]
    advice = "is not a number of layers; write a whole number, the lowest layer included"
    for row, figure, value in _figures("max-layers", counted, column, values, advice):
        kinds = {STACKING.get(word) for word in words_of(figure.unit or "") if word != "x"}
        if value != int(value) or value > MAX_ITEMS or not kinds <= {"layers", "high"}:
            raise _refusal("max-layers", row, column, advice)
        layers[row.number] = int(value)
    return layers


def read_top_loads(
    cargo: Sequence[Row], column: ListColumn, values: Values
) -> tuple[dict[int, float], list[str]]:
    """In kilograms, with a note if their unit was assumed."""
    loads, notes = {}, []
    advice = "is not a weight; write the most that one piece may carry, or 0"
    for row, figure, value in _figures("top-load", cargo, column, values, advice):
        unit = _stated_unit(row, column, figure, values)
        if not unit and value:
            # Tonnes are not assumed: a figure in kilograms would be read as no limit at all.
            unit = values.weight_option() or values.weight_unit(row)
            unit = unit if unit in ("kg", "lb") else None
            notes = [f"{column} has no unit, and was read in {unit}."]
        if unit not in KILOGRAMS and value:
            fault = "has no certain unit; write kg, t or lb in the header"
            raise _refusal("top-load", row, column, fault)
        loads[row.number] = float(min(value * KILOGRAMS[unit], _MOST_KG)) if unit and value else 0.0
    return loads, notes


def _stated_unit(row: Row, column: ListColumn, figure: Figure, values: Values) -> str | None:
    """The cell's own, else that of the cell beside it, else the header's."""
    beside = UNITS.get(row.at(column.place + 1).text.casefold())
    unit = figure.unit or (beside if beside in KILOGRAMS else None) or unit_in(column.name)
    return "t" if unit == "ton" and values.weight_option() == "t" else unit


def _figures(
    rule: str, cargo: Sequence[Row], column: ListColumn, values: Values, advice: str
) -> Iterator[tuple[Row, Figure, Decimal]]:
    values = values.with_marks_of(column, cargo)
    for row in filled(cargo, column):
        figures = figures_in(row.at(column.place)) or []
        readings = values.readings(column, figures[0]) if len(figures) == 1 else []
        if not readings or readings[0] < 0:
            raise _refusal(rule, row, column, advice)
        if len(readings) > 1:
            low, high = (f"{value.normalize():f}" for value in readings)
            fault = f"may be {low} or {high}; give --decimal point or --decimal comma"
            raise _refusal(rule, row, column, fault)
        yield row, figures[0], readings[0]


def _refusal(rule: str, row: Row, column: ListColumn, fault: str) -> FileError:
    return FileError(
        f'row {row.number}, column {column}: "{excerpt(row.at(column.place).text, 40)}" {fault}, '
        f"or do without the column with --column {rule}="
    )
