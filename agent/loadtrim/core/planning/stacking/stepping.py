"""Tall stacks ahead of low ones, so that in braking each top piece has something ahead of it."""

from ...ordering.budget import Budget
from ...vehicle.rig import JUST_LEGAL, Leeway
from ..balance.line import Line
from ..layout.across import balanced
from ..layout.kinds import kinds_of
from ..layout.merit import Appraisal, Merit
from ..problem.answer import Layout, Plan
from ..problem.statement import CLEAR, VOID, Problem
from .stacked import Stacked

_PARTS_OF_THE_WINDOW = 5  # the CG on leaving stays out of the foremost of these
_STEPS_TO_LEVEL = 20_000  # enough to level a container of cartons from side to side


def stepped_down(stacked: Stacked, plan: Plan, whole: Budget) -> Plan:
    """The plan for the columns, with those of each kind dealt tallest first.

    That moves the CG forward, so it is done only where the limits leave room for it.
    """
    problem = stacked.problem
    if plan.gap or problem.targeted or problem.is_round or problem.hurried:
        return plan
    layout, heights = plan.layout.copy(), stacked.heights()
    for kind in kinds_of(problem):
        tallest_first = sorted(kind.items, key=lambda i: (-heights[i], plan.layout.place(i)))
        places = sorted(map(plan.layout.place, kind.items))
        for index, place in zip(tallest_first, places, strict=True):
            layout.put(index, *place)
    if layout == plan.layout or (gap := _gap_for(problem, layout)) is None:
        return plan
    budget = Budget(_STEPS_TO_LEVEL, whole)
    layout = balanced(problem, layout, budget)
    merit = _merit(problem, layout, budget)
    is_no_worse = merit is not None and merit <= (_merit(problem, plan.layout, budget) or merit)
    return Line.of(problem, layout).plan(layout, gap, plan.proven) if is_no_worse else plan


def _gap_for(problem: Problem, layout: Layout) -> int | None:
    """The gap that keeps the CG well inside its window, if there is one that leaves nothing loose.

    A limit on the CG itself has no margin of its own, as an axle has.
    """
    (low, high), moments = problem.windows(JUST_LEGAL)[-1], problem.moments(layout)
    short_by = low + (high - low) // _PARTS_OF_THE_WINDOW - moments[-1]
    if short_by <= 0:
        return 0
    is_clear = not problem.gaps_within(moments, Leeway(CLEAR), problem.gaps(layout)).miss(VOID)
    is_enough = short_by <= VOID * problem.loads[-1]
    return VOID if is_clear and is_enough and not problem.load.aboard else None


def _merit(problem: Problem, layout: Layout, budget: Budget) -> Merit | None:
    """None unless it is legal against the front wall."""
    appraisal = Appraisal(problem, layout, budget)
    if appraisal.score.gap or appraisal.score.excess:
        return None
    return appraisal.merit(layout, None, budget)._replace(off_middle=0)
