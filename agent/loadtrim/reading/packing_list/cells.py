"""A packing list as rows of cells, before anything is known of what they mean."""

from decimal import Decimal
from typing import NamedTuple

MAX_ROWS = 10_000  # ten for each item that a load may have
MAX_COLUMNS = 256  # far more than any real list has


class Cell(NamedTuple):
    text: str = ""
    number: Decimal | None = None  # where a spreadsheet holds it as one
    unit: str | None = None  # from that number's format


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[Cell]

    def at(self, index: int) -> Cell:
        return self.cells[index] if index < len(self.cells) else Cell()


class Merge(NamedTuple):
    """Merged cells, from one row's number to another, and from one place in them to another."""

    top: int
    bottom: int
    left: int
    right: int


class Grid(NamedTuple):
    """One way to read the file: a worksheet, or text with one encoding and separator."""

    rows: list[Row]  # without the empty ones
    separator: str | None = None
    notes: tuple[str, ...] = ()
    worksheet: str | None = None
    fault: str | None = None  # why the rows stop short of the end
    merges: tuple[Merge, ...] = ()


TOO_MANY_ROWS = f"it has more than {MAX_ROWS:,} rows, the most that is read"
