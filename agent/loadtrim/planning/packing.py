"""Ways to stand items side by side: plain rows, or lanes that stagger."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from ..ordering.budget import Budget
from ..ordering.moves import NEW
from .line import Layout
from .plan import Previous
from .problem import Problem

# Past this many steps across the deck the two most alike are merged, which bounds the work.
_MAX_LANES = 12


class Recipe(NamedTuple):
    """Items go in one by one, each as far forward as its lane allows."""

    sequence: list[int]  # by tier, so that none blocks one that leaves earlier
    new_rows: frozenset[int]  # these wait behind everything before them
    front: int  # nothing is put ahead of this, beside the cargo aboard


class Packer:
    def __init__(self, problem: Problem) -> None:
        assert problem.deck_width is not None
        self._problem, self._deck = problem, problem.deck_width
        self._widths, self._lengths = problem.widths(), problem.load.lengths.tolist()
        self._fixed = Layout(*problem.fixed_places())
        self._lanes = [(0, self._deck, 0)]
        for index in sorted(problem.load.aboard, key=self._fixed.starts.__getitem__):
            start, left = self._fixed.starts[index], self._fixed.lefts[index]
            rear = start + self._lengths[index]
            self._lanes = _covered(self._lanes, left, left + self._widths[index], rear)

    def fronts(self) -> list[int]:
        """Where loading may begin: level with the cargo aboard, at the wall, or behind it all."""
        aboard = self._problem.load.aboard
        foremost = min((start for start, _ in aboard.values()), default=0)
        return list(dict.fromkeys([foremost, 0, self._problem.held]))

    def pack(self, recipe: Recipe, budget: Budget) -> Layout:
        starts, lefts = self._fixed.starts.copy(), self._fixed.lefts.copy()
        lanes = [(left, right, max(depth, recipe.front)) for left, right, depth in self._lanes]
        rear = max(recipe.front, self._problem.held)
        for index in recipe.sequence:
            if index in recipe.new_rows:
                lanes = [(0, self._deck, rear)]
            width = self._widths[index]
            starts[index], lefts[index] = start, left = _foremost(lanes, width, self._deck)
            end = start + self._lengths[index]
            lanes = _covered(lanes, left, left + width, end)
            rear = max(rear, end)
        budget.spend(5 + len(recipe.sequence) * (2 + len(lanes) // 2))
        return Layout(starts, lefts)

    def rows(self, front: int, share: bool, alone: Collection[int] = ()) -> Recipe:
        """Like lengths and like weights abreast, which keeps rows tight and balanced.

        With `share`, a stop's cargo first fills the row that the stop before it left open.
        """
        weights, lengths, widths = self._problem.load.weights, self._lengths, self._widths
        rows: list[list[int]] = []
        # The open floor beside the cargo aboard counts as a row that has been begun.
        free = sum(right - left for left, right, depth in self._lanes if depth < self._problem.held)
        begun = front < self._problem.held
        rooms = [free] * begun
        rows += [[]] * begun
        for group in self._problem.load.to_load():
            first = max(0, len(rows) - 1) if share or not any(rows) else len(rows)
            fresh = len(rows)
            for index in sorted(group, key=lambda i: (-lengths[i], -widths[i], -weights[i])):
                width = self._deck if index in alone else widths[index]
                row = next((r for r in range(first, len(rows)) if rooms[r] >= width), len(rows))
                if row == len(rows):
                    rows.append([])
                    rooms.append(self._deck)
                rows[row].append(index)
                rooms[row] -= width
            if len(rows) > fresh:
                roomiest = max(range(fresh, len(rows)), key=lambda r: (rooms[r], r))
                rows.append(rows.pop(roomiest))
                rooms.append(rooms.pop(roomiest))
        sequence = [index for row in rows for index in row]
        return Recipe(sequence, frozenset(row[0] for row in rows[begun:]), front)

    def like(self, previous: Previous) -> Recipe:
        """The previous order and rows, with new items last among those of their stop."""
        ranks, sequence, new_rows = previous.ranks, [], set()
        reach = max(
            (previous.place_of(i)[1] for i in self._problem.load.aboard if ranks[i] != NEW),
            default=0,
        )
        for group in self._problem.load.to_load():
            old = sorted((i for i in group if ranks[i] != NEW), key=ranks.__getitem__)
            for index in old:
                start, end, _ = previous.place_of(index)
                if start >= reach:
                    new_rows.add(index)
                reach = max(reach, end)
            sequence += old + [index for index in group if ranks[index] == NEW]
        return Recipe(sequence, frozenset(new_rows), self.fronts()[0])

    def by_density(self, front: int, densest_first: bool) -> Recipe:
        weights, sign = self._problem.load.weights, -1 if densest_first else 1

        def density(index: int) -> float:
            return sign * weights[index] / (self._lengths[index] * self._widths[index])

        groups = self._problem.load.to_load()
        return Recipe([i for g in groups for i in sorted(g, key=density)], frozenset(), front)


Lanes = Sequence[tuple[int, int, int]]  # left, right, and how far back that strip is taken


def _foremost(lanes: Lanes, width: int, deck: int) -> tuple[int, int]:
    """The start and left edge of the place furthest forward, against a wall if possible."""
    best, best_left = -1, 0
    for left in (0, deck - width, *(lane[0] for lane in lanes[1:])):
        right = left + width
        if right <= deck:
            start = 0
            for lane_left, lane_right, depth in lanes:
                if depth > start and lane_left < right and lane_right > left:
                    start = depth
            if best < 0 or start < best:
                best, best_left = start, left
    return best, best_left


def _covered(lanes: Lanes, left: int, right: int, rear: int) -> list[tuple[int, int, int]]:
    """The lanes with the strip from `left` to `right` taken as far back as `rear`."""
    result = [(a, b if b < left else left, depth) for a, b, depth in lanes if a < left]
    result.append((left, right, rear))
    result += [(a if a > right else right, b, depth) for a, b, depth in lanes if b > right]
    while len(result) > _MAX_LANES:
        waste = [abs(a[2] - b[2]) * (b[1] - a[0]) for a, b in pairwise(result)]
        at = waste.index(min(waste))
        a, b = result[at : at + 2]
        result[at : at + 2] = [(a[0], b[1], max(a[2], b[2]))]
    return result
