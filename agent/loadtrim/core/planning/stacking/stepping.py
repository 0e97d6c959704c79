"""Tall stacks ahead of low ones, so that in braking each top piece has something ahead of it."""

from ...ordering.budget import Budget
from ...vehicle.rig import JUST_LEGAL
from ..balance.line import Line
from ..layout.across import balanced
from ..layout.kinds import kinds_of
from ..layout.merit import Appraisal, Merit
from ..problem.answer import Layout, Plan
from ..problem.statement import Problem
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
    if layout == plan.layout or not _is_well_inside_its_window(problem, layout):
        return plan
    budget = Budget(_STEPS_TO_LEVEL, whole)
    layout = balanced(problem, layout, budget)
    merit = _merit(problem, layout, budget)
    is_no_worse = merit is not None and merit <= (_merit(problem, plan.layout, budget) or merit)
    return Line.of(problem, layout).plan(layout, 0, plan.proven) if is_no_worse else plan


def _is_well_inside_its_window(problem: Problem, layout: Layout) -> bool:
    """A limit on the CG itself has no margin of its own, as an axle has."""
    low, high = problem.windows(JUST_LEGAL)[-1]
    return problem.moments(layout)[-1] >= low + (high - low) // _PARTS_OF_THE_WINDOW


def _merit(problem: Problem, layout: Layout, budget: Budget) -> Merit | None:
    """None unless it is legal against the front wall."""
    appraisal = Appraisal(problem, layout, budget)
    if appraisal.score.gap or appraisal.score.excess:
        return None
    return appraisal.merit(layout, None, budget)._replace(off_middle=0)
