"""Two searches outward from a starting order, for one that meets a goal in few moves.

A move lifts one segment out and puts it elsewhere in its group. For a few segments `enumerate`
tries every order, and so finds truly the fewest moves. For more, `beam` makes one move in each
round: numpy works out what every possible move does to every leg, and the orders nearest the goal
go on.
"""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from .. import costs
from .budget import Budget
from .curve import Curve
from .goal import Goal
from .moves import NEW, lifted
from .neighbours import all_orders, inversions, move_shifts, swap_shifts, with_move
from .polish import Ordered
from .segments import Exact

_FREE_ROUNDS = 3  # in which a wide beam moves only new segments, before it may move any
_MAX_CELLS = 1_500_000  # over all legs, which bounds the memory
# Up to here moves are coarse, and the best first move is often not the right one.
_FEW = 20
_NEARLY = 8  # a move that gained so many times the miss that it left came close to being the last


class Start:
    """A whole chain as arrays. Orders returned are of its places, and keep to their groups."""

    def __init__(
        self, curves: Sequence[Curve], groups: Sequence[Ordered], ranks: list[int], goal: Goal
    ) -> None:
        kind = goal.array_kind(sum(curve.lowest + curve.highest for curve in curves))
        parts = [curve.sizes.take(g.order, 1) for curve, g in zip(curves, groups, strict=True)]
        self._sizes: Exact = np.concatenate(parts, axis=1, dtype=kind, casting="unsafe")
        self._counts = [len(curve) for curve in curves]
        self._place_ends = [0, *accumulate(self._counts)]
        self._move_ends = [0, *accumulate(count * (count + 1) for count in self._counts)]
        self._totals = list(accumulate(group.moment for group in groups))
        self._ranks, self._goal = ranks, goal

    def enumerate(self, ahead: Sequence[int], budget: Budget) -> list[int] | None:
        """The order that meets the goal with truly the fewest moves."""
        pairs, inverted = inversions(len(self._ranks))
        (front, rear), orders = pairs, all_orders(len(self._ranks))
        groups = np.arange(len(self._counts)).repeat(self._counts)
        if (crossing := groups[front] != groups[rear]).any():
            allowed = ~inverted[:, crossing].any(axis=1)
            orders, inverted = orders[allowed], inverted[allowed]
        swaps = swap_shifts(self._sizes, pairs)
        totals = [
            t + inverted @ (swaps * (groups[rear] <= leg)) for leg, t in enumerate(self._totals)
        ]
        budget.spend_on(totals[0], 40 * len(totals))
        misses = self._goal.misses(totals)
        hits = np.flatnonzero(misses <= 0)
        if not hits.size:
            return None
        staying = self._longest_runs(orders[hits], ahead)
        hits = hits[staying == staying.max()]
        order: list[int] = orders[hits[misses[hits].argmin()]].tolist()
        return order

    def _longest_runs(self, orders: Exact, ahead: Sequence[int]) -> Exact:
        """For each order, how many segments can stay put."""
        fixed = [[rank for rank in ahead if NEW < rank < own] for own in self._ranks]
        lead_in = np.array([len(ranks) - len(lifted(ranks)) for ranks in fixed], np.intp)
        ranks, runs = np.array(self._ranks, np.intp)[orders.T], lead_in[orders.T]
        for place in range(len(ranks)):
            before = (runs[:place] * (ranks[:place] < ranks[place])).max(axis=0, initial=0)
            runs[place] = (np.maximum(runs[place], before) + 1) * (ranks[place] != NEW)
        longest: Exact = runs.max(axis=0, initial=0)
        return longest

    def beam(self, width: int, most_moves: int, budget: Budget) -> tuple[list[int] | None, bool]:
        """Move by move, keep the `width` nearest orders until one meets the goal.

        New segments are placed first, which is free. Also tells whether a wider beam has a
        fair chance of saving a move.
        """
        count, passes = len(self._ranks), 6 + 5 * len(self._totals)
        orders, totals, trail = [list(range(count))], [[total] for total in self._totals], []
        new = self._ranks.count(NEW)
        # It gives up once so many rounds, its `patience`, have brought it no nearer.
        free_rounds, patience = (new, 1) if width == 1 else (min(new, _FREE_ROUNDS), 3)
        for round_ in range(free_rounds + most_moves):
            cells = len(orders) * self._move_ends[-1]
            if cells * len(totals) > _MAX_CELLS or not budget.affords(cells * passes, self._sizes):
                break
            shifts, after = self._all_moves(np.array(orders), totals, only_new=round_ < free_rounds)
            budget.spend_on(shifts, passes)
            budget.spend(costs.beam_round(len(totals), len(orders)))
            misses = self._goal.misses(after)
            chosen = _nearest(misses, width)
            orders = [self._moved(orders, choice, shifts.item(choice)) for choice in chosen]
            totals = [[total.item(choice) for choice in chosen] for total in after]
            trail.append(misses.item(chosen[0]))
            if trail[-1] <= 0:
                return orders[0], bool(new) or _close_call(trail, count)
            if round_ >= free_rounds + patience and trail[-1] >= trail[-1 - patience]:
                break
        return None, width == 1 or count <= _FEW or most_moves > len(trail)

    def _all_moves(
        self, orders: Exact, totals: list[list[int]], only_new: bool
    ) -> tuple[Exact, list[Exact]]:
        """For each order a row of moves, group by group: their shifts, and each leg's moment."""
        sizes, parts = self._sizes.take(orders, 1), []
        for first, end in pairwise(self._place_ends):
            part = move_shifts(sizes[..., first:end])
            if only_new:
                part *= (np.array(self._ranks) == NEW)[orders[:, first:end], None]
            parts.append(part.reshape(len(orders), -1))
        shifts = parts[0] if len(parts) == 1 else np.concatenate(parts, axis=1)
        after = []
        for total, end in zip(totals, self._move_ends[1:], strict=True):
            moments = np.array(total, shifts.dtype)[:, None]
            after.append(shifts + moments)
            after[-1][:, end:] = moments  # those groups have left by this leg
        return shifts, after

    def _moved(self, orders: list[list[int]], choice: int, shift: int) -> list[int]:
        """A move that shifts nothing, as a forbidden one does, leaves the order alone."""
        parent, move = divmod(choice, self._move_ends[-1])
        group = bisect_right(self._move_ends, move) - 1
        source, slot = divmod(move - self._move_ends[group], self._counts[group] + 1)
        first = self._place_ends[group]
        return with_move(orders[parent], first + source, first + slot) if shift else orders[parent]


def _close_call(trail: list[int], count: int) -> bool:
    """Whether the last move but one ended nearly on the goal, given the miss after each."""
    return len(trail) > 2 and (count <= _FEW or _NEARLY * trail[-2] < trail[-3] - trail[-2])


def _nearest(misses: Exact, width: int) -> list[int]:
    """The flat indices of up to `width` of the lowest distinct misses, lowest first."""
    lowest = int(misses.argmin())
    if width == 1 or misses.item(lowest) <= 0:
        return [lowest]
    # Choosing by value gives the same result on every processor; argpartition would not.
    misses = misses.ravel()
    enough = min(8 * width, len(misses) - 1)
    pool = np.flatnonzero(misses <= np.partition(misses, enough)[enough])
    chosen: list[int] = pool[np.unique(misses[pool], return_index=True)[1][:width]].tolist()
    return chosen
