"""Cells that speak for more than their own place: merged ones, and ditto marks.

A workbook saves a merged cell in its first place only. Left so, a "fragile" that spans five rows
would protect the first of them.
"""

from bisect import bisect_left
from collections.abc import Sequence

from .cells import MAX_ROWS, Cell, Merge, Row
from .header_row import ListColumn
from .roles import second_role_of

_DITTO = frozenset(
    ['"', "''", "\u3003", "\u201d", "\u201e", "ditto", "dito", "dto", "idem", "do", "s.o", "同上"]
) | {"same", "as above", "same as above", "see above", "wie oben"}


def spread(
    body: Sequence[Row], merges: Sequence[Merge], columns: Sequence[ListColumn]
) -> list[Row]:
    """The rows with each such cell written out, in every row that has a weight of its own.

    A weight itself is never repeated, nor are loading metres. They may be those of each row or of
    all together, so the rows that lack them are refused later.
    """
    weights = [column.place for column in columns if column.role == "weight"]
    sums = weights + [c.place for c in columns if second_role_of(c.name) == "loading-metres"]
    places = {column.place: column for column in columns if column.place not in sums}
    numbers = [row.number for row in body]
    weighed = {row.number for row in body if any(row.at(place).text for place in weights)}
    cells = {row.number: dict(enumerate(row.cells)) for row in body}

    # The size of a case is not repeated, or each of its lines would be loaded as a case.
    of_cases = _sizes_of_cases(merges, columns)
    for merge in (merge for merge in merges if merge not in of_cases):
        shared = cells.get(merge.top, {}).get(merge.left, Cell())
        # Sideways it reaches only other columns of rules and remarks. A figure has one meaning.
        is_text = shared.number is None and not shared.text[:1].isdecimal()
        beside = [
            p
            for p, c in places.items()
            if merge.left < p <= merge.right and is_text and c.name and not c.role
        ]
        below = numbers[bisect_left(numbers, merge.top) : bisect_left(numbers, merge.bottom + 1)]
        for number in (number for number in below if number in weighed and shared.text):
            for place in (merge.left, *beside):
                if place in places and not cells[number].get(place, Cell()).text:
                    cells[number][place] = shared

    above: dict[int, Cell] = {}
    for number in (number for number in numbers if number in weighed):
        for place, cell in cells[number].items():
            if _is_ditto(cell) and place in places and above.get(place, Cell()).text:
                cells[number][place] = above[place]
        above = cells[number]
    return [
        Row(number, [row.get(place, Cell()) for place in range(max(row) + 1)])
        for number, row in cells.items()
    ]


def lines_of_cases(merges: Sequence[Merge], columns: Sequence[ListColumn]) -> set[int]:
    """The numbers of the rows that go on with the case above them."""
    spans = ((each.top + 1, each.bottom + 1) for each in _sizes_of_cases(merges, columns))
    return {number for top, end in spans for number in range(top, min(end, top + MAX_ROWS))}


def _sizes_of_cases(merges: Sequence[Merge], columns: Sequence[ListColumn]) -> set[Merge]:
    """A size that spans the same rows as a number or a quantity is that of one case."""
    counting = [column.place for column in columns if column.role in ("id", "quantity")]
    cases = {(merge.top, merge.bottom) for merge in merges if merge.left in counting}
    sizes = [column.place for column in columns if column.role in ("length", "dimensions")]
    sizes = sizes or [c.place for c in columns if second_role_of(c.name) == "pallet-type"]
    return {each for each in merges if each.left in sizes and (each.top, each.bottom) in cases}


def _is_ditto(cell: Cell) -> bool:
    return cell.text.casefold().strip("-. ") in _DITTO
