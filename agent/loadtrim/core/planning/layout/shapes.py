"""The rows that can be made of the next few items in a sequence, and how each holds the next."""

from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from ... import costs
from ...ordering.budget import Budget
from ..problem.answer import Rectangle
from ..problem.holding import loose
from ..problem.statement import VOID, Problem, Ways
from .skyline import covered, foremost, skyline_of, spots

_MOST_BESIDE_ABOARD = 12  # items that may finish a row which is partly aboard
_SIZES = 6  # at most so many sizes of row are offered at one point, which bounds the search


class Shape(NamedTuple):
    """One row. Equal rows share a `number`; the negative ones are for the start of the load."""

    number: int
    places: tuple[Rectangle, ...]  # their starts are from the row's front
    length: int
    face: list[tuple[int, int]]  # the stretches across the deck that hold the next row
    alone: int = 0
    turned: int = 0
    narrow: int = 0  # its items, if it is open-sided and would fill the deck the other way round
    thinned: int = 0  # the square of how many it lacks, where a row of its like would fill the deck
    # The first row may instead fill the floor beside the cargo aboard. It counts its own loose.
    beside_aboard: bool = False
    loose: int = 0


class Shapes:
    """`at[n]` lists the rows that can follow the first n items, if a row can end there."""

    def __init__(self, problem: Problem, sequence: list[int], budget: Budget) -> None:
        self._problem, self._sequence, self._deck = problem, sequence, problem.deck_width or 1
        self._ways = [problem.ways[index] for index in sequence]
        self._known: dict[tuple[tuple[tuple[int, int], ...], int, int, bool], Shape] = {}
        self._loose: dict[tuple[int, int], int] = {}
        self.at: list[list[Shape]] = [[] for _ in sequence]
        opening = list(self._beside_aboard(budget)) if problem.load.aboard else []
        reached = {0, *(len(shape.places) for shape in opening)}
        # For each way round, where the next of an unbroken run of full rows would begin.
        tight, run_end, same_until = [0, 0], 0, 0
        for done, ways in enumerate(self._ways):
            if done >= run_end:
                run_end = next(
                    (p for p in range(done, len(sequence)) if self._ways[p] != ways), len(sequence)
                )
            if done < same_until:
                self.at[done] = self.at[done - 1]
            elif done in reached:
                rows = [self._fullest(done, way[0]) for way in ways]
                found = {}
                for way, row in enumerate(rows):
                    for count in _counts(done, len(row), exact=tight[way] <= done):
                        shape = self._shape(done, row[:count])
                        found[shape.number] = shape
                    if tight[way] <= done:
                        tight[way] = done + len(row)
                self.at[done], most = list(found.values()), max(map(len, rows))
                budget.spend(costs.row_shapes(len(rows), most))
                # Equal items have the same rows at each point, until near the end of their run.
                same_until = run_end - most if most < 2 * _SIZES else 0
            reached.update([done + len(shape.places) for shape in self.at[done]])
        self.at[0] = opening + self.at[0]

    def start(self, gap: int) -> Shape:
        """What the first row rests against: the wall, the cargo aboard, or nothing."""
        problem, blank = self._problem, self._problem.blank()
        face = _face([blank.place(index) for index in problem.load.aboard], problem.held)
        if gap:
            return Shape(-2, (), 0, [])
        return Shape(-1, (), 0, face if problem.held > VOID else [(0, self._deck)])

    def loose(self, ahead: Shape, shape: Shape, budget: Budget) -> int:
        key = ahead.number, shape.number
        if key not in self._loose:
            contacts = (
                (sum(max(0, min(b, left + width) - max(a, left)) for a, b in ahead.face), width)
                for _, left, _, width in shape.places
            )
            count = shape.loose if shape.beside_aboard else sum(4 * c < w for c, w in contacts)
            self._loose[key] = count
            budget.spend(costs.row_against_row(len(shape.places), len(ahead.face)))
        return self._loose[key]

    def _fullest(self, done: int, length: int) -> list[tuple[int, int]]:
        """As many items as fit abreast, each the way round that is nearest to this length."""
        row, room = [], self._deck
        for at in range(done, len(self._ways)):
            way = _nearest(self._ways[at], length)
            if (room := room - way[1]) < 0:
                break
            row.append(way)
        return row

    def _shape(self, done: int, row: list[tuple[int, int]]) -> Shape:
        lengths, items = self._problem.load.lengths, self._sequence[done : done + len(row)]
        turned = sum([way[0] != lengths[index] for way, index in zip(row, items, strict=True)])
        alone = len(row) == 1 and any(2 * width <= self._deck for _, width in self._ways[done])
        may_turn = all(len(ways) > 1 for ways in self._ways[done : done + len(row)])
        key = tuple(row), alone, turned, may_turn
        if key not in self._known:
            widths = [width for _, width in row]
            lefts = accumulate(widths, initial=(self._deck - sum(widths)) // 2)
            places = tuple((0, left, *way) for left, way in zip(lefts, row, strict=False))
            length = max(row)[0]
            face = _face(list(places), length)
            is_thin = self._deck % widths[0] <= VOID < self._deck - sum(widths)
            thinned = is_thin * (self._deck // widths[0] - len(row)) ** 2
            would_fill = 0 <= self._deck - sum(along for along, _ in row) <= VOID
            narrow = len(row) * (may_turn and would_fill and self._deck - sum(widths) > VOID)
            self._known[key] = Shape(
                len(self._known), places, length, face, alone, turned, narrow, thinned
            )
        return self._known[key]

    def _beside_aboard(self, budget: Budget) -> Iterator[Shape]:
        """The rest of a row that is being loaded lines up with the part of it that is aboard."""
        problem, number = self._problem, -2
        held, aboard = problem.held, list(problem.load.aboard)
        for length, _ in self._ways[0]:
            layout = problem.blank()
            skyline = skyline_of(problem, layout, max(layout.starts[i] for i in aboard))
            for count, index in enumerate(self._sequence[:_MOST_BESIDE_ABOARD], 1):
                along, width = _nearest(problem.ways[index], length)
                start, left = foremost(spots(skyline, width))
                if start >= held:
                    break
                skyline = covered(skyline, left, left + width, start + along)
                layout.put(index, start, left, along, width)
                items = self._sequence[:count]
                rear = max(held, *(layout.starts[i] + layout.lengths[i] for i in items))
                yield Shape(
                    number := number - 1,
                    tuple((layout.starts[i] - held, *layout.place(i)[1:]) for i in items),
                    rear - held,
                    _face([layout.place(i) for i in aboard + items], rear),
                    turned=sum(layout.lengths[i] != problem.load.lengths[i] for i in items),
                    beside_aboard=True,
                    loose=loose(layout, items, aboard + items, budget),
                )


def _nearest(ways: Ways, length: int) -> tuple[int, int]:
    return ways[-1] if abs(ways[-1][0] - length) < abs(ways[0][0] - length) else ways[0]


def _counts(done: int, most: int, exact: bool) -> list[int]:
    """Of many small items, a few sizes of row are enough to taper with.

    Those end only at every few items, which bounds the work. With `exact`, the fullest row is
    offered too, so that the tightest pattern is never lost.
    """
    if most <= _SIZES:
        return list(range(most, 0, -1))
    grain = most // _SIZES
    counts = (most, most - 1, most * 2 // 3, most // 2, most // 4, 1)
    rounded = {count - (done + count) % grain for count in counts} | ({most} if exact else set())
    return sorted((count for count in rounded if count > 0), reverse=True)


def _face(places: list[Rectangle], rear: int) -> list[tuple[int, int]]:
    face: list[tuple[int, int]] = []
    for start, left, length, width in places:
        if start + length >= rear - VOID:
            face.append((face.pop()[0] if face and face[-1][1] == left else left, left + width))
    return face
