"""Three ways to make columns of pieces that come in an order, those for the floor first."""

from heapq import heappop, heappush
from itertools import groupby

from ... import costs
from ...ordering.budget import Budget
from ...units import ceil_div
from ..problem.statement import Ways
from .column import Column, Stackable, way_on

# A column is offered no more pieces at a time, nor a piece more columns. This bounds the work.
_MOST_TRIES = 40


def filled(pieces: list[Stackable], roof: int, budget: Budget) -> list[Column]:
    """One column at a time, each with the first pieces that it takes."""
    runs, columns = _runs(pieces), []
    while runs:
        columns.append(column := Column(runs[0].pop()))
        # The first runs, for as long as they give something; then a few from among the rest.
        for stride in (1, ceil_div(len(runs), _MOST_TRIES)):
            count = 0
            while count < len(column.pieces):
                count, offered = len(column.pieces), runs[::stride][:_MOST_TRIES]
                for run in offered:
                    while run and column.takes(run[-1], roof):
                        run.pop()
                budget.spend(costs.filling_a_column(len(offered), len(runs)))
                all_offered, runs = len(offered) == len(runs), [run for run in runs if run]
                if all_offered:
                    break
            if all_offered:
                break
    budget.spend(len(pieces))
    return columns


def filled_to_the_roof(pieces: list[Stackable], roof: int, budget: Budget) -> list[Column] | None:
    """One column at a time, each the tallest of those tried. None if the steps run out."""
    runs, columns = _runs(pieces), []
    while runs:
        best = Column(runs[0].pop())
        runs = [run for run in runs if run]
        # Each a column, and the runs that its uppers are from.
        growing: list[tuple[Column, tuple[int, ...]]] = [(best, ())]
        taken: tuple[int, ...] = ()
        for _ in range(_MOST_TRIES):
            column, used = growing.pop()
            if column.height > best.height:
                best, taken = column, used
            first = used[-1] if used else 0
            budget.spend(costs.growing_a_column(min(len(runs) - first, _MOST_TRIES)))
            for number in reversed(range(first, min(len(runs), first + _MOST_TRIES))):
                if (depth := used.count(number) + 1) <= len(runs[number]):
                    taller = column.copy()
                    if taller.takes(runs[number][-depth], roof):
                        growing.append((taller, (*used, number)))
            if not growing or best.height == roof:
                break
        if budget.spent:
            return None
        for number in taken:
            runs[number].pop()
        columns.append(best)
        runs = [run for run in runs if run]
    return columns


def dealt(
    bases: list[Stackable], uppers: list[Stackable], roof: int, budget: Budget
) -> list[Column] | None:
    """Each upper on the lowest column that takes it, of its own size if there is one."""
    columns = [Column(base) for base in bases]
    heaps: dict[Ways, list[tuple[int, int]]] = {}
    for number, column in enumerate(columns):
        heappush(heaps.setdefault(column.tops, []), (column.height, number))
    budget.spend(costs.dealing(len(bases), len(uppers)))

    def put(piece: Stackable, heap: list[tuple[int, int]]) -> bool:
        refused: list[tuple[int, int]] = []
        taken = False
        while heap and not taken and heap[0][0] + piece.rise <= roof and len(refused) < _MOST_TRIES:
            entry = heappop(heap)
            if taken := (column := columns[entry[1]]).takes(piece, roof):
                heappush(heaps.setdefault(column.tops, []), (column.height, entry[1]))
            else:
                refused.append(entry)
        for each in refused:
            budget.spend(costs.COLUMN_THAT_REFUSES)
            heappush(heap, each)
        return taken

    for piece in uppers:
        if not put(piece, heaps.get(piece.ways, [])):
            budget.spend(costs.finding_a_larger_top(len(heaps)))
            if budget.spent:
                return None
            larger = [heap for tops, heap in heaps.items() if heap and way_on(tops[0], piece.ways)]
            larger.sort(key=lambda heap: heap[0])
            if not any(put(piece, heap) for heap in larger[:_MOST_TRIES]):
                return None
    return columns


def _runs(pieces: list[Stackable]) -> list[list[Stackable]]:
    """Of equal pieces, each with its first at the end."""
    return [list(run)[::-1] for _, run in groupby(pieces, lambda piece: piece[1:])]
