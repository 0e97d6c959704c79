"""Finding the header among title rows, and what each of its columns is."""

from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from .bilingual import headers_of, in_two_scripts
from .cells import Row
from .numbers import figures_in
from .options import SECOND_ROLES
from .pallets import is_counted_in
from .roles import PLAIN, Basis, Header, header_of, second_role_of, unit_in
from .words import MEANINGS, UNITS, UP_TO, words_of

HEADER_WITHIN_ROWS = 60  # room for a letterhead and addresses above it
_ROWS_LOOKED_AT = 20  # below a header whose meaning depends on its cells
STAND_INS = ("loading-metres", "pallet-type")  # for a length, where a row has none
_BASES: dict[str, Basis] = {"piece-weight": "piece", "row-weight": "row"}


class ListColumn(NamedTuple):
    place: int
    name: str
    header: Header | None

    def __str__(self) -> str:
        return f'"{excerpt(" ".join(self.name.split()))}"'

    @property
    def role(self) -> str | None:
        return self.header and self.header.role


class Sizes(IntEnum):
    """What a header row has to size the cargo by. Without a weight, it counts as having nothing."""

    NONE = 0
    ASSUMED = 1  # loading metres, or a pallet's type
    MEASURED = 2


class HeaderRow(NamedTuple):
    columns: list[ListColumn]
    row: Row
    body: int  # the index of the first row below it
    sizes: Sizes

    @property
    def score(self) -> tuple[Sizes, int]:
        return self.sizes, sum(column.role is not None for column in self.columns)


def columns_about(
    role: str, columns: Sequence[ListColumn], named: Mapping[str, str]
) -> list[ListColumn]:
    """For one of SECOND_ROLES: the column that --column names, or else those that are so headed."""
    if role in named:
        return [c for c in columns if named[role] and words_of(c.name) == words_of(named[role])]
    headed = [column for column in columns if second_role_of(column.name) == role]
    # A count may name its pallets: in its header, as "Euro pallets" does, or in a cell, as "6 EP".
    counts = [column for column in columns if column.role == "quantity"]
    return headed + counts if role == "pallet-type" else headed


def find_header_row(rows: Sequence[Row], named: Mapping[str, str]) -> HeaderRow | None:
    """The first row that names a length and a weight, or failing that the one that names most."""
    best = None
    for index in range(min(len(rows), HEADER_WITHIN_ROWS)):
        header_row = _header_row_at(rows, index, named)
        if best and best.sizes == Sizes.MEASURED:
            # It may have been the upper of two rows, with "L", "W" and "H" under "Dimensions".
            lower = index == best.body and not _has_numbers(rows[index])
            return header_row if lower and header_row.score >= best.score else best
        if best is None or header_row.score > best.score:
            best = header_row
    return best


def _has_numbers(row: Row) -> bool:
    return any(figures_in(cell) for cell in row.cells)


def _header_row_at(rows: Sequence[Row], index: int, named: Mapping[str, str]) -> HeaderRow:
    row, nothing = rows[index], Row(0, [])
    adjoins = index and rows[index - 1].number == row.number - 1
    above = rows[index - 1] if adjoins and not _has_numbers(rows[index - 1]) else nothing
    if not any(cell.text for cell in above.cells[1:]):
        above = nothing  # a title, not a row of groups
    below = rows[index + 1] if index + 1 < len(rows) and _only_units(rows[index + 1]) else nothing
    names = [
        f"{row.at(place).text or above.at(place).text} {below.at(place).text}".strip(" -")
        for place in range(max(len(row.cells), len(above.cells)))
    ]
    columns, group = [], ""
    for place, (name, own) in enumerate(zip(names, headers_of(names), strict=True)):
        group = above.at(place).text or group  # a merged cell is saved only in its first column
        both = f"{group} {name}"
        joint = header_of(both) or (own and in_two_scripts(both))
        if row.at(place).text and joint:
            # The group may add a unit or a basis, but "Weight" above "Stop" is another column's.
            own = joint if own is None or own.role == joint.role else own
        if _heads_places(name, place, rows[index + 1 : index + 1 + _ROWS_LOOKED_AT]):
            own = Header("destination")
        columns.append(_as_named(ListColumn(place, name, own), named))
    if "quantity" not in named:
        columns = _with_counted_pallets(columns)
    return HeaderRow(columns, row, index + 1 + (below is not nothing), _sizes(columns, named))


def _with_counted_pallets(columns: list[ListColumn]) -> list[ListColumn]:
    """A column headed "Euro pallets" may be all that a list says of its quantities and sizes."""
    counts = [c for c in columns if is_counted_in(c.name)]
    if len(counts) != 1 or {c.role for c in columns} & {"quantity", "length", "dimensions"}:
        return columns
    return [c._replace(header=Header("quantity")) if c in counts else c for c in columns]


def _sizes(columns: Sequence[ListColumn], named: Mapping[str, str]) -> Sizes:
    roles = {column.role for column in columns}
    if "weight" not in roles:
        return Sizes.NONE
    if roles & {"length", "dimensions"}:
        return Sizes.MEASURED
    assumed = any(columns_about(role, columns, named) for role in STAND_INS)
    return Sizes.ASSUMED if assumed else Sizes.NONE


def _heads_places(name: str, place: int, below: Sequence[Row]) -> bool:
    """Over figures, "To" is short for tonnes or ends a range. Over words it is a destination."""
    if len(words := words_of(name)) != 1 or words[0] not in UP_TO:
        return False
    texts = [text for row in below if (text := row.at(place).text)]
    return 2 * sum(not any(map(str.isdecimal, text)) for text in texts) > len(texts)


def _only_units(row: Row) -> bool:
    words = [word for cell in row.cells for word in words_of(cell.text)]
    known = all(w in UNITS or w == "/" or MEANINGS.get(w) in ("pieces", "each") for w in words)
    return known and (len(words) != 1 or not row.cells[0].text)


def _as_named(column: ListColumn, named: Mapping[str, str]) -> ListColumn:
    """With --column, the named column has that role and no other does."""
    for role, name in named.items():
        if role not in SECOND_ROLES and name and words_of(name) == words_of(column.name):
            plain = "weight" if role in _BASES else role
            own = column.header if column.header and column.role == plain else Header(plain)
            header = Header(
                plain, PLAIN, unit_in(column.name), _BASES.get(role, own.basis), own.sides
            )
            return column._replace(header=header)
    taken = {"weight" if role in _BASES else role for role in named}
    return column._replace(header=None) if column.role in taken else column
