"""Meeting a goal by lifting as few segments as possible out of an earlier order."""

from collections.abc import Sequence
from itertools import accumulate, chain

import numpy as np

from .budget import Budget
from .curve import Curve
from .goal import Goal
from .moves import NEW, lifted
from .neighbours import all_orders, inversions, move_shifts
from .polish import Ordered
from .segments import Exact, Indices

EXACT_UP_TO = 8
_BEAM_CELLS = 60_000


class Replanner:
    """Searches outward from the earlier order of a chain of groups.

    `ranks` gives each group's segments their earlier places, and `ahead` those of whatever
    stands fixed in front of the chain. Inside, an order covers the whole chain and refers to
    places in `start`, which is the earlier order with new segments last in their groups.
    """

    def __init__(
        self, curves: Sequence[Curve], ranks: Sequence[list[int]], ahead: Sequence[int] = ()
    ) -> None:
        self._curves, self._ranks, self._ahead = curves, ranks, ahead
        self.start: list[Ordered] = []
        for curve, rank in zip(curves, ranks, strict=True):
            order = sorted(range(len(rank)), key=rank.__getitem__)
            new = rank.count(NEW)
            order = order[new:] + order[:new]
            self.start.append(Ordered(order, curve.moment_of(order)))

    def moves(self, groups: Sequence[Ordered]) -> int:
        return len(lifted([*self._ahead, *self._flat_ranks(groups)]))

    def unmoved(self, goal: Goal, budget: Budget) -> list[Ordered] | None:
        """The earlier order, with new segments put anywhere, if that can meet the goal."""
        ranks = self._flat_ranks(self.start)
        if lifted(ranks):
            return None
        if _meets(goal, self.start):
            return self.start
        if NEW not in ranks:
            return None
        found = self._search(goal, self.moves(self.start) + 1, budget)
        return found if found and not lifted(self._flat_ranks(found)) else None

    def fewest(self, goal: Goal, known: list[Ordered], budget: Budget) -> list[Ordered]:
        """An order that meets the goal, as `known` does, with the fewest moves found."""
        if self.moves(self.start) == 0 and _meets(goal, self.start):
            return self.start
        known = self._relabelled(known)
        return self._search(goal, self.moves(known), budget) or known

    def quick(self, goal: Goal, budget: Budget) -> list[Ordered] | None:
        """Like `fewest`, where no order is known yet to meet the goal."""
        if self.moves(self.start) == 0 and _meets(goal, self.start):
            return self.start
        return self._search(goal, sum(map(len, self._ranks)), budget)

    def _search(self, goal: Goal, to_beat: int, budget: Budget) -> list[Ordered] | None:
        line = _Line(self._curves, self.start, self._flat_ranks(self.start), goal)
        count = len(line.ranks)
        if count <= EXACT_UP_TO:
            found = self._grouped(line.enumerate(self._ahead, budget))
            return found if found and self.moves(found) < to_beat else None
        best = None
        # Always taking the best move is quick and usually right; a beam checks the close calls.
        for width in (1, max(2, _BEAM_CELLS // count**2)):
            if to_beat == 0:
                break
            order, close_call = line.beam(width, to_beat - 1, budget)
            found = self._grouped(order)
            if found and (moves := self.moves(found)) < to_beat:
                best, to_beat = found, moves
            if not close_call:
                break
        return best

    def _flat_ranks(self, groups: Sequence[Ordered]) -> list[int]:
        return [rank[i] for rank, g in zip(self._ranks, groups, strict=True) for i in g.order]

    def _grouped(self, places: list[int] | None) -> list[Ordered] | None:
        if places is None:
            return None
        segments = list(chain.from_iterable(group.order for group in self.start))
        groups, first = [], 0
        for curve in self._curves:
            order = [segments[place] for place in places[first : first + len(curve)]]
            groups.append(Ordered(order, curve.moment_of(order)))
            first += len(curve)
        return groups

    def _relabelled(self, groups: list[Ordered]) -> list[Ordered]:
        """The same line, with equal segments in their earlier order."""
        result = []
        for curve, start, group in zip(self._curves, self.start, groups, strict=True):
            kinds = list(zip(curve.lengths.tolist(), curve.weights.tolist(), strict=True))
            waiting: dict[tuple[int, int], list[int]] = {}
            for index in reversed(start.order):
                waiting.setdefault(kinds[index], []).append(index)
            result.append(Ordered([waiting[kinds[i]].pop() for i in group.order], group.moment))
        return min(result, groups, key=self.moves)


def _meets(goal: Goal, groups: Sequence[Ordered]) -> bool:
    least, most = goal.gaps_for([group.moment for group in groups])
    return least <= most


class _Line:
    """The starting order of the whole chain as arrays, and the two searches over it."""

    def __init__(
        self, curves: Sequence[Curve], start: Sequence[Ordered], ranks: list[int], goal: Goal
    ) -> None:
        kind = goal.array_kind(sum(curve.lowest + curve.highest for curve in curves))
        pairs = list(zip(curves, start, strict=True))
        self.lengths: Exact = np.concatenate([c.lengths[g.order] for c, g in pairs]).astype(kind)
        self.weights: Exact = np.concatenate([c.weights[g.order] for c, g in pairs]).astype(kind)
        self.groups = np.arange(len(curves)).repeat([len(curve) for curve in curves])
        self.totals = list(accumulate(group.moment for group in start))
        self.ranks, self.goal = ranks, goal

    def enumerate(self, ahead: Sequence[int], budget: Budget) -> list[int] | None:
        """The order with truly the fewest moves."""
        front, rear, inverted = inversions(len(self.ranks))
        orders = all_orders(len(self.ranks))
        crossing = self.groups[front] != self.groups[rear]
        if crossing.any():
            allowed = ~inverted[:, crossing].any(axis=1)
            orders, inverted = orders[allowed], inverted[allowed]
        swaps = self.weights[front] * self.lengths[rear] - self.weights[rear] * self.lengths[front]
        totals = [
            total + inverted @ (swaps * (self.groups[rear] <= leg))
            for leg, total in enumerate(self.totals)
        ]
        budget.spend_on(totals[0], 40 * len(totals))
        misses = self.goal.misses(totals)
        hits = np.flatnonzero(misses <= 0)
        if not hits.size:
            return None
        staying = self._longest_runs(orders[hits], ahead)
        hits = hits[staying == staying.max()]
        order: list[int] = orders[hits[misses[hits].argmin()]].tolist()
        return order

    def _longest_runs(self, orders: Exact, ahead: Sequence[int]) -> Exact:
        """For each order, how many segments can stay put."""
        fixed = [[rank for rank in ahead if NEW < rank < own] for own in self.ranks]
        lead_in = np.array([len(ranks) - len(lifted(ranks)) for ranks in fixed], np.intp)
        ranks, runs = np.array(self.ranks, np.intp)[orders.T], lead_in[orders.T]
        for place in range(len(ranks)):
            before = (runs[:place] * (ranks[:place] < ranks[place])).max(axis=0, initial=0)
            runs[place] = (np.maximum(runs[place], before) + 1) * (ranks[place] != NEW)
        longest: Exact = runs.max(axis=0, initial=0)
        return longest

    def beam(self, width: int, most_moves: int, budget: Budget) -> tuple[list[int] | None, bool]:
        """Move by move, keep the `width` nearest orders until one hits.

        New segments are placed first, which is free. Also tells whether a wider beam has a
        fair chance of saving a move.
        """
        count, legs = len(self.ranks), len(self.totals)
        orders = np.arange(count)[None]
        totals = [np.array([total], self.lengths.dtype) for total in self.totals]
        trail = [self.goal.misses(totals).item()]
        if trail[0] <= 0:
            return orders[0].tolist(), False
        free_rounds = min(self.ranks.count(NEW), count if width == 1 else 3)
        is_new = np.array(self.ranks) == NEW if free_rounds else None
        for round_ in range(free_rounds + most_moves):
            if not budget.affords(len(orders) * count**2 * (10 + 6 * legs), self.lengths):
                break
            shifts = move_shifts(self.lengths[orders], self.weights[orders])
            budget.spend_on(shifts, 10 + 6 * legs)
            if legs > 1:
                shifts *= self.groups[:, None] == self.groups
            if is_new is not None and round_ < free_rounds:
                shifts *= is_new[orders][:, :, None]
            after = [
                total[:, None, None]
                + (shifts if leg == legs - 1 else shifts * (self.groups <= leg)[:, None])
                for leg, total in enumerate(totals)
            ]
            misses = self.goal.misses(after).ravel()
            chosen = _nearest(misses, width)
            orders = _moved(orders, chosen, shifts.ravel()[chosen] != 0)
            totals = [total.ravel()[chosen] for total in after]
            trail.append(misses.item(chosen[0]))
            if trail[-1] <= 0:
                return orders[0].tolist(), bool(free_rounds) or _close_call(trail, count)
            patience = 1 if width == 1 else 3
            if round_ >= free_rounds + patience - 1 and trail[-1] >= trail[-1 - patience]:
                break
        return None, True


def _close_call(trail: list[int], count: int) -> bool:
    """Whether the last move but one ended nearly on the goal, given the misses after each."""
    if len(trail) <= 2:
        return False
    return count <= 20 or 8 * trail[-2] < trail[-3] - trail[-2]


def _nearest(misses: Exact, width: int) -> Indices:
    """The indices of up to `width` of the lowest distinct misses, lowest first."""
    if width == 1:
        return np.array([misses.argmin()])
    # Sorting by value keeps the choice the same on every processor; argpartition would not.
    enough = min(8 * width, len(misses) - 1)
    pool = np.flatnonzero(misses <= np.partition(misses, enough)[enough])
    return pool[np.unique(misses[pool], return_index=True)[1][:width]]


def _moved(orders: Indices, chosen: Indices, wanted: Exact) -> Indices:
    """Carry out the chosen moves. One that shifts nothing stands for leaving the order alone."""
    count = orders.shape[1]
    result = []
    for choice, real in zip(chosen.tolist(), wanted.tolist(), strict=True):
        parent, move = divmod(choice, count * count)
        order = orders[parent].tolist()
        if real:
            order.insert(move % count, order.pop(move // count))
        result.append(order)
    return np.array(result)
