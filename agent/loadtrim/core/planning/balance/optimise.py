"""The best order and gap for one line of blocks, priority by priority.

A `Score` has several *levels* to push down, each more important than the next: the excess over a
limit, the need to stand off the front wall, the lack of room to spare, the deviation from the aim,
and the gap. Any level can be put to the `Chain` as a question: is there an order that keeps to this
level, and to those above it?

For each level, the chain's relaxation first gives a *floor* that no order can get below. The search
asks for the floor itself. Failing that, it keeps asking for anything better than it has. An ask
that runs to its end without an answer raises the floor, and a level that stands on its floor is
proven.
"""

from collections.abc import Callable
from typing import NamedTuple

from ... import costs
from ...ordering.band import Band
from ...ordering.budget import Budget
from ...ordering.chain import Chain
from ...ordering.goal import Goal
from ...ordering.polish import Ordered
from ...vehicle.rig import JUST_LEGAL, Leeway
from ..problem.previous import Previous
from ..problem.rating import rate
from ..problem.statement import CLEAR, IDEAL, Score
from . import amidships
from .line import Line

# Longer lines cannot be searched to the end, so what only refines a verdict gets few steps.
_SMALL_LINE = 10
_REFINING_STEPS, _REFINING_STEPS_A_LEG = 4000, 100


class BestOrder(NamedTuple):
    groups: list[Ordered]
    score: Score
    proven: bool = False  # for this line's blocks only


def keep(line: Line, previous: Previous, budget: Budget) -> BestOrder | None:
    """The previous order and gap, with new items put in, if that is still ok."""
    problem, gaps = line.problem, Band(previous.gap, previous.gap)
    if line.gaps.miss(previous.gap):
        return None
    goal = problem.ok_goal(line.base, gaps)
    groups = line.replanner(previous).unmoved(goal, budget.part(budget.left // 8))
    if groups is None:
        return None
    return BestOrder(groups, rate(problem, line.moments(groups), gaps, budget))


def optimise(
    line: Line, previous: Previous | None, budget: Budget, centre: bool = True
) -> BestOrder:
    """With no target and `centre`, it goes on to the window's middle once the rest is settled."""
    problem = line.problem
    replanner = previous and line.replanner(previous)
    if replanner:
        start = replanner.start
    else:
        start = line.as_laid if problem.targeted or not centre else amidships.ordered(line, budget)
    search = _Search(line, start, problem.targeted or (centre and not replanner), budget)
    proven = search.run()
    groups, score = search.groups, search.score
    if replanner:
        # With no target, the size of a gap and the middle of the window give way to fewer moves.
        gaps = line.gaps if score.gap and not problem.targeted else Band(score.gap, score.gap)
        deviation = score.deviation if problem.targeted else None
        goal = problem.goal(line.base, problem.leeway_of(score), deviation, gaps)
        groups = replanner.fewest(goal, groups, budget.part(budget.left // 2)) or groups
        score = rate(problem, line.moments(groups), line.gaps, budget)
    return BestOrder(groups, score, proven)


class _Search:
    def __init__(self, line: Line, start: list[Ordered], aimed: bool, budget: Budget) -> None:
        self._line, self._problem, self._aimed, self._budget = line, line.problem, aimed, budget
        self._chain = Chain(line.curves)
        self._small = sum(map(len, line.curves)) <= _SMALL_LINE
        self.groups = start
        self.score = rate(self._problem, line.moments(start), line.gaps, budget)

    def run(self) -> bool:
        """Improve `groups`. True if no order has a better status or, off target, comes closer."""
        problem, any_gap, no_gap = self._problem, self._line.gaps, Band(0, 0)
        if self.score != IDEAL and self._aimed and (any_gap != no_gap or not problem.targeted):
            self._try(self._goal(problem.leeway_of(IDEAL), 0, no_gap), self._refining())
        if self.score == IDEAL:
            return True
        least_excess = self._lower(
            lambda: self.score.excess,
            lambda level: self._goal(Leeway(excess=level), None, any_gap),
            decides=True,
        )
        if self.score.stood_off:
            self._try(self._goal(JUST_LEGAL, None, no_gap), self._deciding())
        excess = self.score.excess
        against_wall = not problem.targeted and not excess and not self.score.stood_off
        gaps = no_gap if against_wall else any_gap
        self._lower(
            lambda: self.score.cramped,
            lambda level: self._goal(Leeway(spare=CLEAR - level), None, gaps),
            decides=False,
        )
        if not self._aimed:
            return not excess or least_excess > 0  # it is legal, or no order is
        leeway = problem.leeway_of(self.score)
        least_deviation = self._lower(
            lambda: self.score.deviation,
            lambda level: self._goal(leeway, level, gaps),
            decides=problem.targeted and not excess,
        )
        deviation = self.score.deviation
        self._lower(
            lambda: self.score.gap,
            lambda level: self._goal(leeway, deviation, Band(0, level)),
            decides=False,
        )
        if self.score.excess:
            return least_excess > 0
        return not problem.targeted or self.score.deviation <= least_deviation

    def _goal(self, leeway: Leeway, deviation: int | None, gaps: Band) -> Goal:
        self._budget.spend(costs.goal(len(self._line.base)))
        return self._problem.goal(self._line.base, leeway, deviation, gaps)

    def _deciding(self) -> Budget:
        """For an ask that could change the status. Two more of those may follow."""
        return self._budget.part(self._budget.left // 3)

    def _refining(self) -> Budget:
        """For an ask that could only better the figures."""
        if self._small:
            return self._budget.part(self._budget.left // 2)
        return self._budget.part(_REFINING_STEPS + _REFINING_STEPS_A_LEG * len(self._line.base))

    def _try(self, goal: Goal, budget: Budget) -> bool | None:
        """True if an order was found, False if there is none, None if the budget ran out."""
        groups, complete = self._chain.find(goal, budget)
        if groups is None:
            return False if complete else None
        score = rate(self._problem, self._line.moments(groups), self._line.gaps, budget)
        if score < self.score:
            self.groups, self.score = groups, score
        return True

    def _lower(
        self, level: Callable[[], int], goal_at: Callable[[int], Goal], decides: bool
    ) -> int:
        """Push one level down, and return a floor under it.

        If the level `decides` the status when it reaches 0, that ask gets a large share of the
        budget.
        """
        floor = self._relaxed_floor(level(), goal_at)
        if level() <= floor:
            return floor
        budget = self._deciding() if decides and floor == 0 else self._refining()
        if self._try(goal_at(floor), budget) is False:
            floor += 1
        budget = self._refining()
        while level() > floor:
            before = level()
            found = self._try(goal_at(before - 1), budget)
            if not found:
                return before if found is False else floor
        return floor

    def _relaxed_floor(self, known: int, goal_at: Callable[[int], Goal]) -> int:
        """The lowest level that the relaxation allows, by bisection up to one that is `known`."""
        low, high, level = 0, known, 0
        budget = self._budget.part(self._budget.left // 4)
        while low < high and (level == 0 or not budget.spent):
            if self._chain.relaxed_gaps(goal_at(level), budget):
                high = level
            else:
                low = level + 1
            level = (low + high) // 2
        return low
