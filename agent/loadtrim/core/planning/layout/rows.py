"""Centred rows, thinned no more than the limits demand, each resting against the row ahead.

The items stand in a fixed sequence, and a *pattern* cuts it into rows: 1-1-2-3-3, say. Length,
loose items, items alone and each leg's moment all add up row by row. So a pattern is a path through
the sequence, and a best-first search finds the tidiest one whose moments can lie in the given
bands.

Items of one kind may later trade places. A path therefore has a range of moments, from `low` with
the heaviest of each kind first to `high` with the heaviest last. A path is cut when a leg that ends
in it misses its band, or when not even the best rest could bring the leg on leaving into its own.

That makes a pattern a promise and no proof, so floats will do here. The caller deals the items and
rates the result exactly.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import accumulate, count
from math import inf
from typing import NamedTuple

from ... import costs
from ...ordering.band import Band
from ...ordering.budget import Budget
from ..problem.answer import Layout
from ..problem.statement import Problem
from .kinds import Kind
from .shapes import Shape, Shapes

# The coarse search gives a path up once others have covered its range of moments. Where the band of
# the leg on leaving is narrow, that can skip the only hit. So a fine search follows, which cuts
# that band into so many parts and compares only paths in the same part.
_PARTS_OF_A_BAND = 2
# Each turned item is untidy, and so is a thinned row and each change in the size of a row. Changing
# between straight and turned rows is worth so many, so that a load of nearly all turned rows is
# turned throughout.
_A_TURN = 8
_NARROW = 2  # an item that is open-sided for want of a turn is worse than a turned one


class _Step(NamedTuple):
    """One row at one point of the sequence. Moments are about the row's front."""

    shape: Shape
    after: int  # how many items stand once it does
    low_weight: float  # with the heaviest of each kind first
    low_moment: float
    high_weight: float  # with the heaviest last
    high_moment: float
    # Each leg whose last item is in this row, with those four figures up to that item.
    legs: list[tuple[int, float, float, float, float]]


_Path = tuple[Shape, "_Path"] | None


class Rows:
    def __init__(
        self, problem: Problem, kinds: Sequence[Kind], sequence: list[int], budget: Budget
    ) -> None:
        """`sequence` is the items still to load, with the tiers in order."""
        self._problem, self._sequence, self._kinds = problem, sequence, kinds
        self._shapes = Shapes(problem, sequence, budget)
        # From each point to the end: the least length, and the fewest items alone.
        self._shortest, self._fewest = [0] * (len(sequence) + 1), [0] * (len(sequence) + 1)
        for done in reversed(range(len(sequence))):
            options = [(shape, done + len(shape.places)) for shape in self._shapes.at[done]]
            self._shortest[done] = min(
                [s.length + self._shortest[to] for s, to in options], default=0
            )
            self._fewest[done] = min([s.alone + self._fewest[to] for s, to in options], default=0)
        # Among mixed sizes the rows change anyway, and counting that would only slow the search.
        self._uniform = len({kind.ways for kind in kinds}) == 1
        budget.spend(costs.shortest_patterns(sum(map(len, self._shapes.at)), len(sequence)))

    @property
    def overhang(self) -> int:
        """Of the shortest pattern."""
        return self._problem.held + self._shortest[0] - self._problem.rig.deck_length

    def tightest(self, budget: Budget) -> Layout:
        """The tidiest pattern that fits, whatever its moments; failing that, the shortest."""
        if self.overhang <= 0:
            for layout in self._search(None, [0], len(self._sequence), False, budget):
                return layout
        done = 0
        path: _Path = None
        while done < len(self._sequence):
            step = min(self._bare(done), key=lambda s: s.shape.length + self._shortest[s.after])
            done, path = step.after, (step.shape, path)
        return self._laid(path)

    def within(
        self, bands: Sequence[Band], gaps: Sequence[int], most_loose: int, budget: Budget
    ) -> Iterator[Layout]:
        """Patterns that may meet each open leg's band behind one of the gaps, tidiest first."""
        if any(low > high for low, high in bands):
            return
        if "_steps" not in self.__dict__:  # not built yet, so still to be paid for
            budget.spend(
                sum(costs.row_moments(len(s.places)) for shapes in self._shapes.at for s in shapes)
            )
        # For the rounding of floats: the moment of moving all this cargo by a micrometre.
        slack = self._problem.loads[-1]
        own = [
            (float(low - base - slack), float(high - base + slack))
            for (low, high), base in zip(bands, self._base, strict=True)
        ]
        for fine in (False, True):
            yield from self._search(own, gaps, most_loose, fine, budget)

    def _search(
        self,
        bands: list[tuple[float, float]] | None,
        gaps: Sequence[int],
        most_loose: int,
        fine: bool,
        budget: Budget,
    ) -> Iterator[Layout]:
        """Patterns, the tidiest first. With no `bands` their moments do not matter.

        This is the planner's hottest loop, hence the bare tuples. In the names, `w` is a weight and
        `m` a moment about the row's front, which stands at `x`.
        """
        shapes, end = self._shapes, len(self._sequence)
        shortest, fewest = self._shortest, self._fewest
        deck, held, serial = self._problem.rig.deck_length, self._problem.held, count()
        least_wanted, most_wanted = bands[-1] if bands else (-inf, inf)
        # With inf, all paths are in one part.
        grain = (most_wanted - least_wanted) / _PARTS_OF_A_BAND if fine else inf
        reach = self._reach if bands else None
        # An entry sorts by its loose items, the fewest alone that it can end with, and its
        # untidiness. Among equals, the one with most items placed and then the shortest comes
        # first. The rest is its last row, its range of moments, and its path.
        heap: list[tuple[int, int, int, int, int, int, Shape, float, float, _Path]] = [
            (0, fewest[0], 0, 0, held + gap, next(serial), shapes.start(gap), 0.0, 0.0, None)
            for gap in gaps
        ]
        # For paths that end in the same row at the same place, the range of moments already
        # covered.
        seen: dict[tuple[int, int, int, float], tuple[float, float]] = {}
        while heap and not budget.spent:
            loose, alone, untidy, done, x, _, ahead, low, high, path = heappop(heap)
            done = -done
            key = done, ahead.number, x, (low + high) // grain
            lowest, highest = seen.get(key, (inf, -inf))
            if lowest <= low and high <= highest:
                budget.spend(costs.PATH_SEEN_BEFORE)
                continue
            seen[key] = min(low, lowest), max(high, highest)
            if done == end:
                yield self._laid(path)
                continue
            steps = self._steps[done] if bands else self._bare(done)
            budget.spend(costs.extending_a_path(len(steps)))
            for shape, after, low_weight, low_moment, high_weight, high_moment, legs in steps:
                rear = x + shape.length
                if rear + shortest[after] > deck or (shape.beside_aboard and x > held):
                    continue
                least, most = low, high
                if bands and reach:
                    # The last stop's cargo comes first, so each leg carries a beginning of the
                    # sequence. Where a leg's last item is in this row, its moment lies between `a`
                    # and `b`. Only what is within its band can go on, so the path's range is cut to
                    # that.
                    for leg, w_low, m_low, w_high, m_high in legs:
                        a, b = least + x * w_low + m_low, most + x * w_high + m_high
                        front, back = bands[leg]
                        if max(a, b) < front or min(a, b) > back:
                            least = inf
                            break
                        least, most = least + max(0, front - a), most - max(0, b - back)
                    least += x * low_weight + low_moment
                    most += x * high_weight + high_moment
                    w_low, m_low, w_high, m_high, at_door = reach[after]
                    if least + rear * w_low + m_low > most_wanted:
                        continue
                    if (
                        most + rear * w_high + m_high < least_wanted
                        or most + at_door < least_wanted
                    ):
                        continue
                if (now_loose := loose + shapes.loose(ahead, shape, budget)) <= most_loose:
                    now_alone = alone - fewest[done] + shape.alone + fewest[after]
                    now_untidy = untidy + shape.turned + _NARROW * shape.narrow
                    if self._uniform and ahead.places:
                        thins = bool(bands) and len(shape.places) != len(ahead.places)
                        now_untidy += shape.thinned * bool(bands)
                        now_untidy += thins + _A_TURN * (bool(shape.turned) != bool(ahead.turned))
                    cost = now_loose, now_alone, now_untidy, -after, rear, next(serial)
                    heappush(heap, (*cost, shape, least, most, (shape, path)))

    def _bare(self, done: int) -> list[_Step]:
        """The rows that can follow so many items, with their moments left at 0."""
        return [_Step(s, done + len(s.places), 0, 0, 0, 0, []) for s in self._shapes.at[done]]

    def _laid(self, path: _Path) -> Layout:
        shapes = []
        while path:
            shape, path = path
            shapes.append(shape)
        layout, items, x = self._problem.blank(), iter(self._sequence), self._problem.held
        for shape in reversed(shapes):
            for start, left, length, width in shape.places:
                layout.put(next(items), x + start, left, length, width)
            x += shape.length
        return layout

    @cached_property
    def _base(self) -> list[int]:
        """Each open leg's moment, less that of the middles of the items still to load."""
        problem, blank = self._problem, self._problem.blank()
        for index in self._sequence:
            blank.starts[index] = -(blank.lengths[index] // 2)
        return problem.moments(blank)

    @cached_property
    def _weights(self) -> tuple[list[float], list[float]]:
        """Along the sequence: with the heaviest of each kind first, and with the heaviest last."""
        weights, at = self._problem.load.weights, {i: p for p, i in enumerate(self._sequence)}
        first, last = [0.0] * len(at), [0.0] * len(at)
        for kind in self._kinds:
            places = sorted(at[index] for index in kind.items)
            for place, mirrored, index in zip(places, places[::-1], kind.items, strict=True):
                last[place] = first[mirrored] = float(weights[index])
        return first, last

    @cached_property
    def _steps(self) -> list[list[_Step]]:
        """At each point of the sequence, the rows that can follow, with their moments."""
        problem, (first, last) = self._problem, self._weights
        tiers = [problem.load.tiers[index] - problem.first_open_leg for index in self._sequence]
        ending = [range(a, b) for a, b in zip(tiers, [*tiers[1:], len(problem.loads)], strict=True)]
        steps: list[list[_Step]] = [[] for _ in tiers]
        for done, shapes in enumerate(self._shapes.at):
            for shape in shapes:
                w_low = m_low = w_high = m_high = 0.0
                legs = []
                for at, (start, _, length, _) in enumerate(shape.places, done):
                    centre = start + length / 2
                    w_low, m_low = w_low + first[at], m_low + first[at] * centre
                    w_high, m_high = w_high + last[at], m_high + last[at] * centre
                    for leg in ending[at]:
                        legs.append((leg, w_low, m_low, w_high, m_high))
                after = done + len(shape.places)
                steps[done].append(_Step(shape, after, w_low, m_low, w_high, m_high, legs))
        return steps

    @cached_property
    def _reach(self) -> list[tuple[float, float, float, float, float]]:
        """What the items from each point on can add, about where they begin.

        Their weight and least moment; their weight and greatest moment; and their greatest moment
        about the front wall, which they have when packed against the door.
        """
        first, last = (list(accumulate(w[::-1], initial=0.0))[::-1] for w in self._weights)
        deck, size = self._problem.rig.deck_length, len(first)
        least, most, at_door = [0.0] * size, [0.0] * size, [0.0] * size
        for done in reversed(range(size - 1)):
            low, high, door = inf, -inf, -inf
            for shape, to, _, m_low, w_high, m_high, _ in self._steps[done]:
                low = min(low, m_low + shape.length * first[to] + least[to])
                high = max(high, m_high + shape.length * last[to] + most[to])
                front = deck - self._shortest[to] - shape.length
                door = max(door, m_high + front * w_high + at_door[to])
            least[done], most[done], at_door[done] = low, high, door
        return list(zip(first, least, last, most, at_door, strict=True))
