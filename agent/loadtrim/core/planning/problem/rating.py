"""How well a set of moments meets a problem, and the gap at which it does so.

The moments are those of a layout with no gap. Each leg's moment grows in step with the gap, so the
gaps that suit all legs form one band. `rate` narrows that band by one priority after another: be
legal, need no gap, leave room to spare, come near the aim, and keep the gap short.
"""

from collections.abc import Sequence

from ... import costs
from ...ordering.band import Band
from ...ordering.budget import Budget
from ...units import GRAM, METRE, ceil_div, round_div
from ...vehicle.rig import JUST_LEGAL, UNBOUNDED, Leeway
from .answer import Layout
from .statement import CLEAR, VOID, Problem, Score

_SPARING = [Leeway(spare) for spare in range(CLEAR + 1)]  # made once, since rating is a hot loop
# A loader sets a gap out with a tape, so it is a multiple of the first of these that will do.
_ROUND_GAPS = METRE // 10, METRE // 20, METRE // 100, METRE // 1000


def rate(problem: Problem, moments: Sequence[int], gaps: Band, budget: Budget) -> Score:
    """The score at the best of the `gaps`, for legs that have these moments with no gap."""
    budget.spend(costs.rating(len(moments)))
    excess, cramped, legal = 0, 0, problem.gaps_within(moments, JUST_LEGAL, gaps)
    if legal.low > legal.high:
        excess = _least_excess(problem, moments, gaps, budget)
        legal = problem.gaps_within(moments, Leeway(excess=excess), gaps)
    stood_off = not problem.targeted and not excess and legal.low > 0
    if not problem.targeted and not excess:
        cramped, legal = _roomiest(problem, moments, legal if stood_off else Band(0, 0), budget)
    if problem.aim is None:
        return Score(excess, stood_off, cramped, 0, legal.low)
    weight, load, moment = problem.load.leg_weights[-1], problem.loads[-1], moments[-1]
    on_aim = (problem.aim * weight - moment) // load
    nearest = (min(max(gap, legal.low), legal.high) for gap in (on_aim, on_aim + 1))
    within = max(problem.tolerance, min(problem.deviation(moment + load * gap) for gap in nearest))
    gap = max(legal.low, ceil_div((problem.aim - within) * weight - moment, load))
    return Score(excess, stood_off, cramped, within - problem.tolerance, gap)


def gap_for(problem: Problem, layout: Layout, score: Score, earlier: int = 0) -> int:
    """The gap to leave. With no target the smallest is no aim, and may leave little to spare.

    So take the `earlier` gap if it leaves as much room, and otherwise the middle of the gaps
    that score the same, as round a figure as there is among them.
    """
    if not score.stood_off:
        return score.gap
    moments, leeway, allowed = (
        problem.moments(layout),
        problem.leeway_of(score),
        problem.gaps(layout),
    )
    if score.gap <= VOID and problem.deck_width and not problem.rig.prefer_gap:
        allowed = allowed.clipped(0, VOID)  # so that the wall still holds the load
    if earlier and not problem.gaps_within(moments, leeway, allowed).miss(earlier):
        return earlier
    goal = problem.goal(moments, leeway, score.deviation, allowed._replace(low=score.gap))
    gaps = goal.gaps_for([0] * len(moments))
    rounded = (round_div(gaps.middle, step) * step for step in _ROUND_GAPS)
    # Only the middle half of them will do, since their ends may lie right on a limit of the CG.
    near = (gap for gap in rounded if 4 * abs(gap - gaps.middle) <= gaps.high - gaps.low)
    return next(near, gaps.middle)


def _roomiest(
    problem: Problem, moments: Sequence[int], legal: Band, budget: Budget
) -> tuple[int, Band]:
    """How far short of clear the best of the legal gaps is, and the gaps that are as good."""
    has, lacks, spare, best = 0, CLEAR + 1, CLEAR, legal
    while lacks - has > 1:
        budget.spend(costs.legal_gaps(len(moments)))
        gaps = problem.gaps_within(moments, _SPARING[spare], legal)
        if gaps.low <= gaps.high:
            has, best = spare, gaps
        else:
            lacks = spare
        spare = (has + lacks) // 2
    return CLEAR - has, best


def _least_excess(problem: Problem, moments: Sequence[int], gaps: Band, budget: Budget) -> int:
    """The worst excess is convex in the gap: go against the slope of the worst limit."""
    weights = problem.load.leg_weights[problem.first_open_leg :]
    lines = [
        (over.numerator(weight, moment), over.per_moment * load, over.denominator * GRAM)
        for weight, moment, load in zip(weights, moments, problem.loads, strict=True)
        for _, _, over, *_ in problem.rig.balance_limits
    ]
    (low, high), least = gaps, UNBOUNDED
    gap = low
    while low <= high:
        budget.spend(costs.worst_excess(len(lines)))
        worst, slope = max((-(-(at + slope * gap) // per), slope) for at, slope, per in lines)
        least = min(least, worst)
        low, high = (low, gap - 1) if slope > 0 else (gap + 1, high)
        gap = high if gap == gaps.low else (low + high) // 2
    return least


def excesses_of_a_round(problem: Problem, moments: Sequence[int]) -> list[int]:
    """In grams, of each leg that the plan can change and that breaks a limit."""
    windows, weights = problem.windows(JUST_LEGAL), problem.load.leg_weights
    return [
        max(limit.excess(weights[leg], moments[leg]) for limit in problem.rig.balance_limits)
        for leg, to_load in enumerate(problem.loads)
        if to_load and windows[leg].miss(moments[leg])
    ]
