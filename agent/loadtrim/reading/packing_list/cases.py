"""Cases whose contents take several lines. Each becomes one row, with all that its lines say."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .cells import Cell, Row
from .numbers import figures_in
from .options import Options
from .ranges import numbers_packages
from .rows import says_total
from .shared_cells import lines_of_cases
from .table import Table
from .values import Values
from .words import LOOSE, MEANINGS, words_of

_WEIGHTS = ("weight", "row weight")


class Cases(NamedTuple):
    body: list[Row]
    quantity_counts_contents: bool
    notes: list[str]
    warnings: list[str]


def gather_cases(table: Table, values: Values, options: Options) -> Cases:
    merged = lines_of_cases(table.grid.merges, table.header_row.columns)
    cases: list[list[Row]] = []
    for row in table.body:
        if cases and _continues(cases[-1], row, values, merged):
            cases[-1].append(row)
        else:
            cases.append([row])
    further = [line for _, *lines in cases for line in lines]
    if not further:
        return Cases(table.body, False, [], [])

    numbers = excerpt(", ".join(str(line.number) for line in further))
    notes, warnings = [f"Rows read as further contents of the case above: {numbers}."], []
    if any(values.text(line, "weight") for line in further):
        notes.append("The weights on a case's lines were added up.")
    counted = [line for line in further if values.text(line, "quantity")]
    if counts_contents := bool(counted) and "quantity" not in options.columns:
        column = values.columns["quantity"]
        if _counts_packages(column.name) or not _has_case_numbers(values):
            raise FileError(
                f"row {counted[0].number} has a quantity, but no size of its own; if it is cargo, "
                f"give it one, and if {column} counts contents throughout, use --column quantity="
            )
        warnings.append(f"{column} was taken to count contents, so each case is one piece.")
    return Cases([_as_one_row(lines, values) for lines in cases], counts_contents, notes, warnings)


def _has_case_numbers(values: Values) -> bool:
    return "id" in values.columns and numbers_packages(values.columns["id"])


def _counts_packages(text: str) -> bool:
    """As "No. of cases" and "Colli" do. Pieces and units may be what is inside."""
    return any(MEANINGS.get(word) == "pieces" and word not in LOOSE for word in words_of(text))


def _continues(case: Sequence[Row], row: Row, values: Values, merged: set[int]) -> bool:
    """Where in doubt it does not, and the row is refused later for its lack of a size."""
    if values.length_text(row) or not values.length_text(case[0]):
        return False
    weight, header = values.text(row, "weight"), values.columns["weight"].header
    if weight and header and header.basis == "piece":
        return False  # it may be the weight of each thing inside
    if not _has_case_numbers(values):
        return row.number in merged and not weight  # with a weight, it may be a pallet of its own
    if row.number in merged:
        return True
    if values.has_a_stand_in(row):
        return False
    if number := values.text(row, "id"):
        return number == values.text(case[0], "id")
    # With no number, it must be plain that it is neither cargo nor a total nor a remark.
    label, quantity = values.text(row, "label"), values.text(row, "quantity")
    is_a_caption = label.endswith(":") or _counts_packages(label)
    is_a_total = any(says_total(cell.text) for cell in row.cells)
    is_contents = (
        label and figures_in(Cell(quantity)) and not (weight or is_a_caption or is_a_total)
    )
    return bool(is_contents) and row.number == case[-1].number + 1


def _as_one_row(lines: Sequence[Row], values: Values) -> Row:
    """Cells that differ are joined. So a "yes / no" is refused later, and no rule is lost."""
    if len(lines) == 1:
        return lines[0]
    cells = []
    for place in range(max(len(line.cells) for line in lines)):
        said = list(dict.fromkeys(line.at(place) for line in lines if line.at(place).text))
        cells.append(said[0] if len(said) == 1 else Cell(" / ".join(cell.text for cell in said)))
    for role in _WEIGHTS:
        amounts = [amount for line in lines if (amount := values.amount(line, role))]
        if len(amounts) > 1:
            weight_kg = sum((amount.value for amount in amounts), Decimal(0))
            cells[values.columns[role].place] = Cell(f"{weight_kg} kg", weight_kg, "kg")
    return Row(lines[0].number, cells)
