"""Saying which limit is broken, by how much, and what would help."""

from collections.abc import Sequence
from functools import cache

from loadtrim_protocol import Violation

from ...ordering.band import Band
from ...units import GRAM, METRE, ceil_div
from ...vehicle.limits import Limit
from ..problem.answer import Misfit, Plan
from ..problem.bounds import is_single_file
from ..problem.statement import Problem
from .wording import kilograms, metres

# The worst so many are listed, which keeps a placement small enough to publish.
MAX_VIOLATIONS = 100

_FAULTS = {
    "max_payload_kg": "the cargo is {by} over the payload limit",
    "max_gross_kg": "the vehicle is {by} over its gross weight limit",
    "cg_min_m": "the CG is {by} ahead of its forward limit",
    "cg_max_m": "the CG is {by} behind its rear limit",
    "max_tractor_kg": "the tractor is {by} over its limit",
    "bridge_formula": "axles {run} are {by} over the bridge formula's limit",
    "max_kg": "axle {axle} is {by} over its limit",
    "min_kg": "axle {axle} is {by} under its minimum",
    "min_share": "axle {axle} is {by} under its share of the gross weight",
}
_STACK_FAULTS = {
    "on": "{0} overhangs {1} by {by}",
    "stop": "{0} stands on {1}, which is for another stop",
    "group": "{0} stands on {1}, which is of another group",
    "max_count": "{0} is in a stack of more items than it allows",
    "max_above_kg": "{0} carries {by} more than it may",
    "floor_only": "{0} must stand on the floor",
}


def broken_limits(problem: Problem, moments: Sequence[int], plan: Plan) -> list[Violation]:
    """In driving order."""
    load, rig = problem.load, problem.rig
    broken = [
        (excess, leg, limit)
        for leg in reversed(range(len(moments)))
        for limit in rig.weight_limits + rig.balance_limits
        if (excess := limit.excess(load.leg_weights[leg], moments[leg])) > 0
    ]
    found = [_stands_off(problem)] if problem.stands_off else []
    if not broken:
        return found
    worst = sorted(broken, key=lambda entry: -entry[0])[: MAX_VIOLATIONS - len(found)]
    cure = cache(lambda leg: _cure(problem, leg, moments[leg], plan))
    return found + [
        _violation(problem, leg, moments[leg], limit, cure(leg))
        for _, leg, limit in sorted(worst, key=lambda entry: -entry[1])
    ]


def too_heavy(problem: Problem) -> list[Violation]:
    """The limits that the whole cargo breaks wherever it stands."""
    leg, weight = len(problem.load.stops) - 1, problem.load.leg_weights[-1]
    return [
        _violation(problem, leg, 0, limit, _lighten(problem, weight))
        for limit in problem.rig.weight_limits
        if limit.excess(weight, 0) > 0
    ]


def _stands_off(problem: Problem) -> Violation:
    message = (
        f"The free floor ahead of the cargo aboard is {metres(problem.stands_off)} longer than "
        "max_gap_m allows. Move that cargo forward."
    )
    return Violation(limit="max_gap_m", by_m=problem.stands_off / METRE, message=message)


def _violation(problem: Problem, leg: int, moment: int, limit: Limit, cure: str) -> Violation:
    stop, weight = problem.load.stops[leg], problem.load.leg_weights[leg]
    by_kg = by_m = None
    if limit.of_the_cg:
        distance = limit.distance(weight, moment)
        by_m, by = distance / METRE, metres(distance)
    else:
        excess = limit.excess(weight, moment)
        by_kg, by = excess / 1000, kilograms(excess)
    fault = fault_of(limit.name, limit.axle, limit.run, by)
    message = f"On the way to stop {stop}, {fault}. {cure}"
    return Violation(
        limit=limit.name, axle=limit.axle, stop=stop, by_kg=by_kg, by_m=by_m, message=message
    )


def fault_of(limit: str, axle: str | None, run: tuple[int, int] | None, by: str) -> str:
    return _FAULTS[limit].format(by=by, axle=f'"{axle}"', run=" to ".join(map(str, run or ())))


def _cure(problem: Problem, leg: int, moment: int, plan: Plan) -> str:
    rig, weight = problem.rig, problem.load.leg_weights[leg]
    if rig.window(weight) is None:
        return _lighten(problem, weight)
    low, high = rig.moments(weight)
    rearward = moment < low
    short = low - moment if rearward else moment - high
    way = "rearward" if rearward else "forward"
    need = f"The CG must move {metres(ceil_div(short, weight))} {way}"
    if leg >= problem.first_leg and rearward and (gap := _gap_that_helps(problem, plan)):
        return f"{need}: allow a gap of {metres(gap)} (max_gap_m)."
    return f"{need}."


def _lighten(problem: Problem, weight: int) -> str:
    if (heaviest := problem.rig.heaviest(below=weight)) is None:
        return "No position is legal at this weight: change the load, or check the limits."
    return f"No position is legal: take off at least {kilograms((weight - heaviest) // GRAM)}."


def _gap_that_helps(problem: Problem, plan: Plan) -> int | None:
    """The max_gap_m with which this very order would be legal on every leg, if there is one."""
    room = -problem.overhang(plan.layout)
    further = problem.gaps_within(problem.moments(plan.layout), 0, Band(0, room))
    if further.low > further.high or plan.gap + further.low <= problem.max_gap:
        return None
    return problem.voids + plan.gap + further.low


def misfit_violation(problem: Problem, misfit: Misfit) -> Violation:
    ids = problem.load.ids
    names, by = [f'"{ids[index]}"' for index in misfit.items], metres(misfit.by)
    if misfit.limit in _STACK_FAULTS:
        heavy = misfit.limit == "max_above_kg"
        grams = ceil_div(misfit.by, GRAM)
        fault = _STACK_FAULTS[misfit.limit].format(*names, by=kilograms(grams) if heavy else by)
        return Violation(
            limit=misfit.limit,
            by_kg=grams / 1000 if heavy else None,
            by_m=misfit.by / METRE if misfit.limit == "on" else None,
            message=f"{fault}. Take that stack down.",
        )
    if misfit.limit == "deck_height_m" and not misfit.by:
        message = f"{names[0]} stands on other cargo, and stacks need the vehicle's deck_height_m."
        return Violation(limit=misfit.limit, message=message)
    if misfit.limit == "deck_height_m" and names[1:]:
        message = f"The stack on {names[1]} is {by} too tall for the roof or the door. Lower it."
    elif misfit.limit == "overlap":
        message = f"{names[0]} and {names[1]} overlap by {by}. Check where they stand."
    elif misfit.limit == "deck_height_m":
        message = f"{names[0]} is {by} too tall for the roof or the door."
    elif not names:
        found = "The load" if is_single_file(problem) else "The shortest arrangement found"
        behind = ", with the cargo aboard where it stands" if problem.load.aboard else ""
        message = f"{found} is {by} too long for the deck{behind}."
    elif misfit.items[0] in problem.load.aboard:
        message = f"{names[0]} overhangs the deck by {by}. Check where it stands."
    else:
        message = f"{names[0]} is {by} wider than the deck."
    return Violation(limit=misfit.limit, by_m=misfit.by / METRE, message=message)
