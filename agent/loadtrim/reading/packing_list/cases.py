"""Cases whose contents take several lines. Each becomes one row, with all that its lines say."""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .cells import Cell, Row
from .options import Options
from .ranges import numbers_packages
from .rows import says_total
from .shared_cells import lines_of_cases
from .table import Table
from .values import Values

_WEIGHTS = ("weight", "row weight")


class Cases(NamedTuple):
    body: list[Row]
    quantity_counts_contents: bool
    notes: list[str]


def gather_cases(table: Table, values: Values, options: Options) -> Cases:
    merged = lines_of_cases(table.grid.merges, table.header_row.columns)
    cases: list[list[Row]] = []
    for row in table.body:
        if cases and _continues(cases[-1][0], row, values, merged):
            cases[-1].append(row)
        else:
            cases.append([row])
    further = [line for _, *lines in cases for line in lines]
    if not further:
        return Cases(table.body, False, [])

    numbers = excerpt(", ".join(str(line.number) for line in further))
    notes = [f"Rows read as further contents of the case above: {numbers}."]
    if any(values.text(line, "weight") for line in further):
        notes.append("The weights on a case's lines were added up.")
    counts_contents = "quantity" not in options.columns and any(
        values.text(line, "quantity") for line in further
    )
    if counts_contents:
        column = values.columns["quantity"]
        if not _has_case_numbers(values):
            raise FileError(
                f"column {column} counts the contents of some cases, and may count the pieces of "
                "others; if each size is that of one piece, use --column quantity="
            )
        notes.append(f"{column} was taken to count contents, so each case is one piece.")
    return Cases([_as_one_row(lines, values) for lines in cases], counts_contents, notes)


def _has_case_numbers(values: Values) -> bool:
    return "id" in values.columns and numbers_packages(values.columns["id"])


def _continues(first: Row, row: Row, values: Values, merged: set[int]) -> bool:
    """Where in doubt it does not, and the row is refused later for its lack of a size."""
    if values.length_text(row) or not values.length_text(first):
        return False
    weight, header = values.text(row, "weight"), values.columns["weight"].header
    if weight and header and header.basis == "piece":
        return False  # it may be the weight of each thing inside
    if row.number in merged:
        return True
    if not _has_case_numbers(values):
        return False
    if number := values.text(row, "id"):
        return number == values.text(first, "id")
    # With no number, only a count of something that has a name is surely neither cargo nor a total.
    is_contents = values.text(row, "label") and values.text(row, "quantity") and not weight
    is_a_total = any(says_total(cell.text) for cell in row.cells)
    return bool(is_contents) and not is_a_total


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
