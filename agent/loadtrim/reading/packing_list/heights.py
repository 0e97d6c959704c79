"""Heights, from their own columns or from L x W x H.

A load can be planned without them, so a height that cannot be read is reported, not refused.
"""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ...core.conversions import METRES
from .cells import Cell, Row
from .header_row import ListColumn
from .numbers import Figure, figures_in
from .options import Options
from .values import Values
from .words import UNITS

_POSSIBLE_M = Decimal("0.001"), Decimal(1000)  # as a manifest takes them
_LIKELY_M = Decimal("0.01"), Decimal("9.99")  # too narrow to hold both 1.800 and 1,800
# Of "max. 180" and "160-180", the last figure counts.
_BEFORE_A_BOUND = re.compile(
    r"^(?:(?:ca|approx|about|max|up to)\.?|[~<\u2264\u2248]|[\d.,]+ ?(?:[-\u2013]|to)) ?(?=\d)",
    re.I,
)


class Heights(NamedTuple):
    metres: dict[int, float]  # by the row's number
    columns: list[ListColumn]
    notes: list[str]


class _Height(NamedTuple):
    metres: Decimal
    assumption: str | None


def read_heights(
    cargo: Sequence[Row], columns: Sequence[ListColumn], values: Values, options: Options
) -> Heights:
    """Where a row gives several, as with and without its pallet, the greatest counts."""
    sources = _sources(columns, values, options)
    metres: dict[int, float] = {}
    used: set[ListColumn] = set()
    assumptions: dict[str, None] = {}
    for row in cargo:
        found = {c: height for c in sources if (height := _height(row, c, values))}
        if found:
            used |= found.keys()
            greatest = max(found.values(), key=lambda height: height.metres)
            metres[row.number] = float(greatest.metres)
            assumptions |= {greatest.assumption: None} if greatest.assumption else {}
    notes = list(assumptions)
    expected = metres or any(
        c.role == "height" and r.at(c.place).text for c in sources for r in cargo
    )
    if expected and (without := [str(row.number) for row in cargo if row.number not in metres]):
        notes.append(
            f"Rows with no height that could be read and checked: {excerpt(', '.join(without))}."
        )
    return Heights(metres, [column for column in sources if column in used], notes)


def _sources(columns: Sequence[ListColumn], values: Values, options: Options) -> list[ListColumn]:
    own = [column for column in columns if column.role == "height"]
    if "height" in options.columns:
        return own
    if not own and "width" in values.columns:
        # As in L x W x D, a depth beside a length and a width is the height.
        depths = (c for c in columns if c.role == "length" and c.header and c.header.rank)
        own = [column for column in depths if column != values.columns.get("length")]
    return own + [column for column in columns if column.role == "dimensions"]


def _height(row: Row, column: ListColumn, values: Values) -> _Height | None:
    if not (figure := _figure(row.at(column.place), column)):
        return None
    beside = UNITS.get(row.at(column.place + 1).text.casefold())
    unit = (
        figure.unit
        or (column.header and column.header.unit)
        or (beside if beside in METRES else None)
    )
    assumption = None
    if column == values.columns.get("dimensions"):
        unit = figure.unit or values.unit_beside(row, "length") or unit
    if not unit and not (unit := values.unit_beside(row, "length") or values.length_option()):
        unit = values.length_unit(row)
        assumption = f"{column} has no unit, and was read in that of the lengths."
    if unit not in METRES:
        return None
    readings = [value * METRES[unit] for value in values.readings(column, figure)]
    if len(readings) > 1:
        assumption = assumption or f"In {column}, the decimal mark was judged by a likely height."
    least, most = _LIKELY_M if assumption else _POSSIBLE_M
    return next((_Height(m, assumption) for m in readings if least <= m <= most), None)


def _figure(cell: Cell, column: ListColumn) -> Figure | None:
    if column.role != "dimensions":
        return next((found[0] for found in _spellings(cell) if found and len(found) == 1), None)
    figures, sides = figures_in(cell) or [], column.header.sides if column.header else ()
    if sides in ((), ("length", "width")):
        sides = ("length", "width", "height")
    whole = "height" in sides and len(figures) == len(sides)
    return figures[sides.index("height")] if whole else None


def _spellings(cell: Cell) -> Iterator[list[Figure] | None]:
    yield figures_in(cell)
    yield figures_in(Cell(_BEFORE_A_BOUND.sub("", cell.text)))
