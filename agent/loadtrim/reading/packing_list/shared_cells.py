"""Cells that speak for more than their own place: merged ones, and ditto marks.

A workbook saves a merged cell in its first place only. Left so, a "fragile" that spans five rows
would protect the first of them.
"""

from bisect import bisect_left
from collections.abc import Sequence

from .cells import Cell, Merge, Row
from .header_row import ListColumn

_DITTO = frozenset(
    ['"', "''", "\u3003", "\u201d", "\u201e", "ditto", "dito", "dto", "idem", "do", "s.o", "同上"]
) | {"same", "as above", "same as above", "see above", "wie oben"}


def spread(
    body: Sequence[Row], merges: Sequence[Merge], columns: Sequence[ListColumn]
) -> list[Row]:
    """The rows with each such cell written out, in every row that has a weight of its own.

    A weight itself is never repeated. It may be that of each row or of all together, so the rows
    that lack one are refused later.
    """
    weights = [column.place for column in columns if column.role == "weight"]
    places = {column.place: column for column in columns if column.place not in weights}
    numbers = [row.number for row in body]
    weighed = {row.number for row in body if any(row.at(place).text for place in weights)}
    cells = {row.number: dict(enumerate(row.cells)) for row in body}

    # A number or a quantity that spans rows is of one case with several lines of contents. Its
    # size is not repeated either, or each line would be loaded as a case of its own.
    counting = [column.place for column in columns if column.role in ("id", "quantity")]
    cases = {(merge.top, merge.bottom) for merge in merges if merge.left in counting}
    sizes = [column.place for column in columns if column.role in ("length", "dimensions")]

    for merge in merges:
        if merge.left in sizes and (merge.top, merge.bottom) in cases:
            continue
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


def _is_ditto(cell: Cell) -> bool:
    return cell.text.casefold().strip("-. ") in _DITTO
