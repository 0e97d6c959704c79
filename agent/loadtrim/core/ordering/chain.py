"""Finding orders for a chain of groups that meet a goal, or showing that there are none.

The groups stand one behind another, and segments change places only within their group. Leg j
carries groups 0 to j, and its moment must lie in a band. One gap ahead of them all may be chosen
too.

Suppose that each group could have any moment between its lowest and its highest. That *relaxed*
problem has a closed form, which bounds the gap, cuts branches, and says where each group should
aim. The search then goes group by group, depth first, through the moments that really exist. Each
choice narrows the gaps that are left. If the search ends before its budget does, it has missed
nothing.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from .. import costs
from .band import Band
from .branch import TAIL, Sieve, Tree, Walk
from .budget import Budget
from .curve import Curve
from .goal import Goal
from .polish import Ordered, bubble, polish
from .search import QUICK_STEPS

# Looking further would prune more, but is never needed: each leg is checked when it is complete.
_LOOK_AHEAD = 12


class Found(NamedTuple):
    groups: list[Ordered] | None
    complete: bool  # with no groups: none exist


class Chain:
    def __init__(self, curves: Sequence[Curve]) -> None:
        self.curves = curves
        self._lowest = [0, *accumulate(curve.lowest for curve in curves)]
        self._highest = [0, *accumulate(curve.highest for curve in curves)]

    @cached_property
    def _trees(self) -> list[Tree]:
        return [Tree(curve) for curve in self.curves]

    def relaxed_gaps(self, goal: Goal, budget: Budget) -> Band | None:
        """The gaps that are not ruled out, or None if the goal is out of reach."""
        count = len(self.curves)
        budget.spend(costs.relaxed_chain(count, min(count, _LOOK_AHEAD)))
        if any(low > high for low, high in goal.bands):
            return None
        gaps = self._narrowed(goal, goal.gaps, -1, Band(0, 0), 0, range(count))
        for leg in range(count - 1):
            if gaps is None:
                break
            later = self._legs_from(leg + 1)
            gaps = self._narrowed(goal, gaps, leg, goal.bands[leg], goal.loads[leg], later)
        return gaps

    def find(self, goal: Goal, budget: Budget) -> Found:
        gaps = self.relaxed_gaps(goal, budget)
        if gaps is None:
            return Found(None, complete=True)
        chosen: list[Ordered] = []
        seen: set[tuple[int, int, Band]] = set()
        stack = [(self._options(goal, 0, 0, gaps, budget), 0, gaps)]
        while stack and not budget.spent:
            options, total, gaps = stack[-1]
            leg = len(stack) - 1
            option = next(options, None)
            if option is None:
                stack.pop()
                continue
            total += option.moment
            legs = self._legs_from(leg)
            budget.spend(costs.narrowing_the_gaps(len(legs)))
            left = self._narrowed(goal, gaps, leg, Band(total, total), 0, legs)
            if left is None or (leg, total, left) in seen:
                continue
            seen.add((leg, total, left))
            chosen[leg:] = [option]
            if leg == len(self.curves) - 1:
                return Found(chosen, complete=True)
            stack.append((self._options(goal, leg + 1, total, left, budget), total, left))
        return Found(None, complete=not budget.spent)

    def _legs_from(self, first: int) -> list[int]:
        """The next few legs, and always the last, which holds the target."""
        last = len(self.curves) - 1
        return [*range(first, min(last, first + _LOOK_AHEAD)), last]

    def _narrowed(
        self, goal: Goal, gaps: Band, leg: int, band: Band, load: int, later: Sequence[int]
    ) -> Band | None:
        """The gaps with which the `later` legs can still be met, or None if there are none.

        It is given that the moment of `leg`, plus `load` times the gap, lies in `band`. Leg -1 is
        the empty one before the first.
        """
        least, most = gaps
        for other in later:
            low = goal.bands[other].low - band.high
            low -= self._highest[other + 1] - self._highest[leg + 1]
            high = goal.bands[other].high - band.low
            high -= self._lowest[other + 1] - self._lowest[leg + 1]
            if slope := goal.loads[other] - load:
                least, most = max(least, -(-low // slope)), min(most, high // slope)
            elif not low <= 0 <= high:
                return None
        return Band(least, most) if least <= most else None

    def _admissible(self, goal: Goal, leg: int, total: int, gaps: Band) -> Band:
        """The moments of one group that leave the legs from it onward within reach."""
        low, high = self.curves[leg].lowest, self.curves[leg].highest
        for other in self._legs_from(leg):
            band, load = goal.bands[other], goal.loads[other]
            most_after = self._highest[other + 1] - self._highest[leg + 1]
            least_after = self._lowest[other + 1] - self._lowest[leg + 1]
            low = max(low, band.low - total - load * gaps.high - most_after)
            high = min(high, band.high - total - load * gaps.low - least_after)
        return Band(low, high)

    def _options(
        self, goal: Goal, leg: int, total: int, gaps: Band, budget: Budget
    ) -> Iterator[Ordered]:
        """Every admissible moment of one group, the most promising first."""
        curve = self.curves[leg]
        band = self._admissible(goal, leg, total, gaps)
        budget.spend(costs.admissible_band(len(self._legs_from(leg))))
        if band.low > band.high:
            return
        if curve.lowest == curve.highest:
            yield Ordered(curve.order_at(0), curve.lowest)
            return
        best = self._admissible(goal, leg, total, Band(gaps.middle, gaps.middle))
        aim = min(max(best.middle, band.low), band.high)
        if len(curve) > TAIL:
            near = Band(aim, aim).widened(max(0, best.high - best.low) // 4)
            budget.spend(costs.bubble_order(len(curve)))
            quick = polish(curve, bubble(curve, near), near, budget.part(QUICK_STEPS // 2))
            if not band.miss(quick.moment):
                yield quick
        yield from Walk(self._trees[leg], band, aim, budget, _sieve(goal, leg, total))


def _sieve(goal: Goal, leg: int, total: int) -> Sieve | None:
    """A test for the moments that some gap brings into the band, or None if all pass.

    Gaps are whole numbers, so one step of the gap can jump over a very narrow band.
    """
    (low, high), load = goal.bands[leg], goal.loads[leg]
    if high - low + 1 >= load:
        return None
    offset = (high - total) % load
    return lambda moments: (offset - moments) % load <= high - low
