"""Items one behind another on a vehicle: the order and the gap are all that there is to choose."""

from ...ordering.budget import Budget
from ..problem.answer import Misfit, Plan
from ..problem.previous import Previous
from ..problem.rating import gap_for, rate
from ..problem.statement import Problem
from .line import Line
from .optimise import keep, optimise
from .steady import reordered

_STEPS_TO_STEADY = 3000  # enough for a dozen machines. Among more, some are left to be blocked


def line_up(problem: Problem, previous: Previous | None, budget: Budget) -> Plan | Misfit:
    """With no deck width nothing is turned, so nothing is proven of a load that could be."""
    line = Line.single_file(problem)
    if (overhang := problem.overhang(line.layout)) > 0:
        return Misfit("deck_length_m", overhang, proven=not problem.load.turnable)
    if deck := problem.deck_width:
        for index in problem.free:
            line.layout.lefts[index] = (deck - line.layout.widths[index]) // 2
    if previous and (kept := keep(line, previous, budget)):
        return line.plan(line.arranged(kept.groups), kept.score.gap, proven=True)
    groups, score, proven = optimise(line, previous, budget)
    if problem.unlike_weights and previous is None and not problem.hurried:
        groups = reordered(line, groups, score, Budget(_STEPS_TO_STEADY, budget))
        score = rate(problem, line.moments(groups), line.gaps, budget)
    layout = line.arranged(groups)
    return line.plan(
        layout,
        gap_for(problem, layout, score, previous.gap if previous else 0),
        proven and not problem.load.turnable,
    )
