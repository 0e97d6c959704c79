"""Sliding a few large pieces along beside each other, which reaches CGs that no packing has.

A move slides a set of pieces together. It may not pass another piece, leave the deck, or open a
stretch of bare floor right across it. The distance from the goal is convex along such a move.
"""

from collections.abc import Iterator
from itertools import product

from ... import costs
from ...ordering.budget import Budget
from ...vehicle.rig import JUST_LEGAL, Leeway
from ..problem.answer import Layout
from ..problem.statement import CLEAR, Problem

MOST_PIECES = 10  # among more, reordering and swapping reach nearly any CG
_ROUNDS = 4  # over all the moves
_NEGLIGIBLE = 20  # micrometres of gain that are worth no further round


def slid(problem: Problem, layout: Layout, budget: Budget) -> Layout:
    """Make each move in turn as far as it helps, until the load is ok and clear, or no nearer."""
    pieces = _Pieces(problem, layout)
    sets, miss = pieces.sets(), pieces.miss(frozenset(), 0)
    budget.spend(costs.sets_to_slide(len(problem.free)))
    for _ in range(_ROUNDS):
        before = miss
        for moving in sets:
            if not any(miss) or budget.spent:
                break
            miss = pieces.move(moving, miss, budget)
        if all(old - new < _NEGLIGIBLE for old, new in zip(before, miss, strict=True)):
            break
    return layout._replace(starts=pieces.starts)


class _Pieces:
    def __init__(self, problem: Problem, layout: Layout) -> None:
        self._problem, self._free, self._lengths = problem, problem.free, layout.lengths
        self.starts, lefts, widths = layout.starts.copy(), layout.lefts, layout.widths
        self._ahead = {  # of each piece, those in its lane
            b: [
                a
                for a, start in enumerate(self.starts)
                if start < self.starts[b] and -widths[b] < lefts[b] - lefts[a] < widths[a]
            ]
            for b in self._free
        }
        self._moments = problem.moments(layout)
        self._weights: dict[frozenset[int], list[int]] = {}
        self._wanted = (
            problem.bands(JUST_LEGAL, 0) if problem.targeted else problem.windows(Leeway(CLEAR))
        )

    def sets(self) -> list[frozenset[int]]:
        """Each piece alone, with those it would push either way, or with all that start later."""
        order, everything = sorted(self._free, key=self.starts.__getitem__), frozenset(self._free)
        pushes: dict[int, frozenset[int]] = {}
        for a in reversed(order):
            pushes[a] = frozenset([a]).union(*(pushes[b] for b in pushes if a in self._ahead[b]))
        found = [frozenset([piece]) for piece in order] + list(pushes.values())
        found += [frozenset(a for a in order if b in pushes[a]) for b in order]
        found += [frozenset(order[cut:]) for cut in range(1, len(order))]
        found += [everything - each for each in found]
        return [each for each in dict.fromkeys(found) if each]

    def miss(self, moving: frozenset[int], by: int) -> tuple[int, int]:
        """After that move, how far the load is from legal, and from on target or clear."""
        problem, starts = self._problem, self.starts
        front, rear = problem.held, 0
        for piece in self._free:
            start = starts[piece] + by if piece in moving else starts[piece]
            front, rear = min(front, start), max(rear, start + self._lengths[piece])
        most = min(problem.max_gap, problem.rig.deck_length - rear) if front == problem.held else 0
        legal_low = wanted_low = 0
        legal_high = wanted_high = most
        legs = (
            self._moments,
            self._carried(moving),
            problem.loads,
            problem.windows(JUST_LEGAL),
            self._wanted,
        )
        for moment, moved, load, legal, wanted in zip(*legs, strict=True):
            moment += moved * by
            legal_low = max(legal_low, -((moment - legal.low) // load))
            legal_high = min(legal_high, (legal.high - moment) // load)
            wanted_low = max(wanted_low, -((moment - wanted.low) // load))
            wanted_high = min(wanted_high, (wanted.high - moment) // load)
        return max(0, legal_low - legal_high), max(0, wanted_low - wanted_high)

    def move(
        self, moving: frozenset[int], miss: tuple[int, int], budget: Budget
    ) -> tuple[int, int]:
        """Slide the set to its best place, and return the miss there."""
        cost = costs.miss_after_a_slide(len(self._free), len(self._moments))
        budget.spend(3 * cost)
        for way, room in zip((-1, 1), self._room(moving), strict=True):
            # Rounding makes the miss flat over a few micrometres, so its slope is taken over more.
            step = min(room, _NEGLIGIBLE)
            if not room or self.miss(moving, way * step) >= miss:
                continue
            near, far = step, self._unbroken(moving, way, room)
            by = far
            while far - near > step:
                budget.spend(2 * cost)
                falling = self.miss(moving, way * by) < self.miss(moving, way * (by - step))
                near, far = (by, far) if falling else (near, by)
                by = max(step, (near + far) // 2)
            budget.spend(3 * cost)
            if (after := self.miss(moving, way * far)) < miss:
                for piece in moving:
                    self.starts[piece] += way * far
                changes = zip(self._moments, self._carried(moving), strict=True)
                self._moments = [moment + moved * way * far for moment, moved in changes]
                return after
        return miss

    def _carried(self, moving: frozenset[int]) -> list[int]:
        if moving not in self._weights:
            load = self._problem.load
            per_leg = load.per_leg([w * (i in moving) for i, w in enumerate(load.weights)])
            self._weights[moving] = per_leg[self._problem.first_open_leg :]
        return self._weights[moving]

    def _room(self, moving: frozenset[int]) -> tuple[int, int]:
        """How far the set can go forward, and rearward, before it meets something."""
        starts, lengths = self.starts, self._lengths
        forward = min(starts[piece] for piece in moving)
        rearward = self._problem.rig.deck_length - max(starts[p] + lengths[p] for p in moving)
        for b, ahead in self._ahead.items():
            for a in ahead:
                if b in moving and a not in moving:
                    forward = min(forward, starts[b] - starts[a] - lengths[a])
                elif a in moving and b not in moving:
                    rearward = min(rearward, starts[b] - starts[a] - lengths[a])
        return forward, rearward

    def _unbroken(self, moving: frozenset[int], way: int, room: int) -> int:
        """As much of `room` as leaves no bare floor between the pieces, or ahead of them."""
        for by in sorted({by for by in self._partings(moving, way) if 0 <= by < room}):
            shifted = sorted(
                (self.starts[p] + way * (by + 1) * (p in moving), self._lengths[p])
                for p in self._free
            )
            reach = self._problem.held
            for start, length in shifted:
                if start > reach:
                    return by
                reach = max(reach, start + length)
        return room

    def _partings(self, moving: frozenset[int], way: int) -> Iterator[int]:
        """The distances at which one piece's front draws level with another's rear."""
        staying = [piece for piece in self._free if piece not in moving]
        front, rear = (staying, list(moving)) if way > 0 else (list(moving), staying)
        ends = [self.starts[p] + self._lengths[p] for p in front] + [self._problem.held] * (way > 0)
        return (end - self.starts[piece] for end, piece in product(ends, rear))
