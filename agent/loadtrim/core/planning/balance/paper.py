"""The paper's problem: one stop, nothing aboard, no vehicle, and so no gap."""

from loadtrim_protocol import Target

from ...ordering.band import Band
from ...ordering.budget import Budget
from ...ordering.goal import Goal
from ...ordering.polish import Ordered, bubble
from ...ordering.replan import Replanner
from ...ordering.search import nearest
from ...units import from_m
from ..problem.answer import Layout, Plan
from ..problem.load import Load
from ..problem.previous import Previous

# Finding the fewest moves gets a third of a request, which leaves the rest for hitting the target.
_MOVES_STEPS = 300_000


def band_of(load: Load, target: Target) -> Band:
    weight = load.leg_weights[-1]
    aim = from_m(target.cg_m) * weight - load.leg_own_moments[-1]
    return Band(aim, aim).widened(from_m(target.tolerance_m) * weight)


def plan_line(load: Load, target: Target, previous: Previous | None, budget: Budget) -> Plan:
    (curve,), band = load.curves, band_of(load, target)
    if target.method == "bubble":
        best = bubble(curve, band)
        proven = len(curve) <= 2 or not curve.lowest < band.middle < curve.highest
    elif previous:
        best, proven = _replan(load, band, previous, budget)
    else:
        best, proven = nearest(curve, band, budget)
    starts, start, lengths = [0] * len(load), 0, list(load.lengths)
    for index in best.order:
        starts[index] = start
        start += lengths[index]
    own = load.leg_own_moments[-1]
    layout = Layout(starts, [0] * len(starts), lengths, [1] * len(starts))
    return Plan(layout, 0, (own + curve.lowest, own + curve.highest), proven and not load.turnable)


def _replan(load: Load, band: Band, previous: Previous, budget: Budget) -> tuple[Ordered, bool]:
    (curve,) = load.curves
    replanner = Replanner(load.curves, [previous.ranks])
    goal = Goal([band], load.leg_weights, Band(0, 0))
    moving = budget.part(_MOVES_STEPS)
    in_reach = band.low <= curve.highest and band.high >= curve.lowest
    if in_reach and (found := replanner.fewest(goal, None, moving)):
        return found[0], True
    best, proven = nearest(curve, band, budget.part(budget.left - moving.left // 3))
    best = min(replanner.start[0], best, key=lambda group: band.miss(group.moment))
    goal = goal._replace(bands=[band.widened(band.miss(best.moment))])
    found = replanner.fewest(goal, [best], budget.part(_MOVES_STEPS))
    return found[0] if found else best, proven
