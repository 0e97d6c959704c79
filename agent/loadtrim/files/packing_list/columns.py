"""Finding the header among title rows, and choosing a column for each role."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ..text import FileError
from .cells import Row
from .headers import PLAIN, Basis, Header, header_of, unit_in
from .numbers import figures_in
from .words import MEANINGS, UNITS, words_of

HEADER_WITHIN_ROWS = 60
_BASES: dict[str, Basis] = {"piece-weight": "piece", "row-weight": "row"}


class Column(NamedTuple):
    place: int
    name: str
    header: Header | None

    def __str__(self) -> str:
        return f'"{excerpt(" ".join(self.name.split()))}"'

    @property
    def role(self) -> str | None:
        return self.header and self.header.role


class Heading(NamedTuple):
    columns: list[Column]
    row: Row
    body: int  # the index of the first row below it

    @property
    def complete(self) -> bool:
        roles = {column.role for column in self.columns}
        return "weight" in roles and bool(roles & {"length", "dimensions"})

    @property
    def score(self) -> tuple[bool, int]:
        return self.complete, sum(column.role is not None for column in self.columns)


def find_heading(rows: Sequence[Row], named: Mapping[str, str]) -> Heading | None:
    """The first row that names a length and a weight, or failing that the one that names most."""
    best = None
    for index in range(min(len(rows), HEADER_WITHIN_ROWS)):
        heading = _heading_at(rows, index, named)
        if best and best.complete:
            # It may have been the upper of two rows, with "L", "W" and "H" under "Dimensions".
            lower = index == best.body and not _has_numbers(rows[index]) and heading.complete
            return heading if lower and heading.score >= best.score else best
        if best is None or heading.score > best.score:
            best = heading
    return best


def _has_numbers(row: Row) -> bool:
    return any(figures_in(cell) for cell in row.cells)


def _heading_at(rows: Sequence[Row], index: int, named: Mapping[str, str]) -> Heading:
    row, nothing = rows[index], Row(0, [])
    adjoins = index and rows[index - 1].number == row.number - 1
    above = rows[index - 1] if adjoins and not _has_numbers(rows[index - 1]) else nothing
    below = rows[index + 1] if index + 1 < len(rows) and _only_units(rows[index + 1]) else nothing
    columns, group = [], ""
    for place in range(max(len(row.cells), len(above.cells))):
        group = above.at(place).text or group  # a merged cell is saved only in its first column
        name = f"{row.at(place).text or above.at(place).text} {below.at(place).text}".strip(" -")
        own = header_of(name)
        if row.at(place).text and (joint := header_of(f"{group} {name}")):
            # The group may add a unit or a basis, but "Weight" above "Stop" is another column's.
            own = joint if own is None or own.role == joint.role else own
        columns.append(_as_named(Column(place, name, own), named))
    return Heading(columns, row, index + 1 + (below is not nothing))


def _only_units(row: Row) -> bool:
    words = [word for cell in row.cells for word in words_of(cell.text)]
    known = all(w in UNITS or w == "/" or MEANINGS.get(w) in ("pieces", "each") for w in words)
    return known and (len(words) != 1 or not row.cells[0].text)


def _as_named(column: Column, named: Mapping[str, str]) -> Column:
    """With --column, the named column has that role and no other does."""
    for role, name in named.items():
        if name and words_of(name) == words_of(column.name):
            plain = "weight" if role in _BASES else role
            own = column.header if column.header and column.role == plain else Header(plain)
            header = Header(
                plain, PLAIN, unit_in(column.name), _BASES.get(role, own.basis), own.sides
            )
            return column._replace(header=header)
    taken = {"weight" if role in _BASES else role for role in named}
    return column._replace(header=None) if column.role in taken else column


def choose(heading: Heading, body: Sequence[Row], named: Mapping[str, str]) -> dict[str, Column]:
    """A column for each role that has one. Two that are equally good are refused."""
    names = ", ".join(str(column) for column in heading.columns[:30] if column.name)
    for role, name in named.items():
        if name and not any(words_of(name) == words_of(c.name) for c in heading.columns):
            raise FileError(
                f'--column {role}: no column is called "{excerpt(name)}"; there are {names}'
            )
    if not heading.complete:
        role = "length" if any(column.role == "weight" for column in heading.columns) else "weight"
        advice = f"name it with --column {role}=HEADER"
        raise FileError(f"row {heading.row.number} has no {role} column among {names}; {advice}")
    by_role: dict[str, list[Column]] = {}
    for column in heading.columns:
        if column.role and any(row.at(column.place).text for row in body):
            by_role.setdefault(column.role, []).append(column)
    chosen = {role: _best(role, columns) for role, columns in by_role.items()}
    if "length" in chosen and "dimensions" in named:
        del chosen["length"]
    elif "length" in chosen:
        chosen.pop("dimensions", None)
    if weight := chosen.get("weight"):
        # Where there is a weight for the piece and one for the row, each checks the other.
        for column in by_role["weight"]:
            if column is not weight and _order(column) == (_order(weight)[0], 2) != _order(weight):
                chosen.setdefault("row weight", column)
    for column in by_role.get("id", []):
        if column is not chosen["id"] and column.header == Header("id", 2):
            chosen.setdefault("label", column)
    return chosen


def _order(column: Column) -> tuple[int, int]:
    assert column.header is not None
    return column.header.rank, ("piece", None, "row").index(column.header.basis)


def _best(role: str, columns: list[Column]) -> Column:
    best, *others = sorted(columns, key=_order)
    for other in others:
        # The same figure in two units is no conflict, and any name will do for an item.
        if other.header == best.header and role not in ("id", "label", "height"):
            advice = f"choose with --column {role}=HEADER"
            raise FileError(f"columns {best} and {other} could both be the {role}; {advice}")
    return best
