"""Trading places between items of one size, which leaves the layout's shape alone."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ... import costs
from ...ordering.budget import Budget
from ...ordering.goal import Goal
from ...ordering.segments import Exact, Indices
from ..problem.answer import Layout
from ..problem.statement import Problem


def swapped_towards(
    problem: Problem, layout: Layout, alike: list[list[int]], goal: Goal, budget: Budget
) -> Layout:
    """Make the best swap until the goal, on what the swaps add to each leg, is met or no nearer.

    Items within one list of `alike` may trade. Those for two stops do so only where no lane then
    has cargo behind an item that leaves before it.
    """
    load = problem.load
    uneven = [
        items for items in alike if len({(load.weights[i], load.tiers[i]) for i in items}) > 1
    ]
    count, passes = sum(len(items) ** 2 // 2 for items in uneven), 12 + 10 * len(goal.bands)
    if not count:
        return layout
    middles = [start + size // 2 for start, size in zip(layout.starts, layout.lengths, strict=True)]
    dtype = goal.array_kind(load.leg_weights[-1] * max(middles))
    weights: Exact = np.array(load.weights, dtype)
    centres: Exact = np.array(middles, dtype)
    if not budget.affords(count * passes, centres):
        return layout
    first, second = np.concatenate([np.array(items)[_pairs(len(items))] for items in uneven], 1)
    tiers, result = np.array(load.tiers), layout.copy()
    mingling = bool((tiers[first] != tiers[second]).any())
    carried = (weights * (tiers <= leg) for leg in range(problem.first_open_leg, len(load.stops)))
    heavier = [each[first] - each[second] for each in carried]
    totals: list[Exact] = [np.zeros(1, dtype) for _ in goal.bands]
    budget.spend(costs.pairs_to_swap(len(uneven)))
    budget.spend_on(heavier[0], passes)
    miss = goal.misses(totals).item()
    while miss > 0 and not budget.spent:
        apart = centres[second] - centres[first]
        if mingling:
            apart = apart * _unblocked(result, tiers, first, second)
            budget.spend(costs.lanes_in_order(len(tiers)))
        after = [total + each * apart for total, each in zip(totals, heavier, strict=True)]
        budget.spend_on(apart, passes)
        misses = goal.misses(after)
        best = int(misses.argmin())
        if misses.item(best) >= miss:
            break
        if mingling and misses.item(best) <= 0:
            enough = np.flatnonzero(misses <= 0)
            best = enough.item(abs(apart[enough]).argmin())
        miss, totals = misses.item(best), [total[best : best + 1] for total in after]
        a, b = first.item(best), second.item(best)
        centres[a], centres[b] = centres[b], centres[a]
        for column in result:
            column[a], column[b] = column[b], column[a]
    return result


def _unblocked(layout: Layout, tiers: Exact, first: Indices, second: Indices) -> NDArray[np.bool_]:
    """Whether each pair can trade places and leave every lane's stops in order."""
    starts, lefts, _, widths = np.array(layout)
    in_lane = (lefts[:, None] < lefts + widths) & ((lefts + widths)[:, None] > lefts)
    ahead = in_lane & (starts[:, None] < starts)
    least = (ahead * tiers[:, None]).max(axis=0)
    most = np.where(ahead, tiers, tiers.max()).min(axis=1)
    a, b = tiers[first], tiers[second]
    fit = (least[first] <= b) & (b <= most[first]) & (least[second] <= a) & (a <= most[second])
    allowed: NDArray[np.bool_] = (a == b) | (fit & ~in_lane[first, second])
    return allowed


@lru_cache(maxsize=8)
def _pairs(count: int) -> Indices:
    return np.array(np.triu_indices(count, 1))
