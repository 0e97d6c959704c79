"""Which limits a plan breaks, by how much, and what would help."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

from loadtrim_protocol.facts import Breach, Cure

from ...ordering.band import Band
from ...units import GRAM, KILOGRAM, METRE, ceil_div
from ...vehicle.limits import Limit
from ...vehicle.rig import JUST_LEGAL, Rig
from ..problem.answer import Misfit, Plan
from ..problem.planned import MAX_VIOLATIONS
from ..problem.statement import VOID, Problem
from .floor import Floor


def broken_limits(
    problem: Problem, moments: Sequence[int], plan: Plan, floor: Floor | None
) -> list[Breach]:
    """In driving order."""
    load, rig = problem.load, problem.rig
    broken = [
        (excess, leg, limit)
        for leg in reversed(range(len(moments)))
        for limit in rig.weight_limits + rig.balance_limits
        if (excess := limit.excess(load.leg_weights[leg], moments[leg])) > 0
    ]
    found = list(islice(too_much_free_floor(problem, floor), MAX_VIOLATIONS // 2))
    if not broken:
        return found
    worst = sorted(broken, key=lambda entry: -entry[0])[: MAX_VIOLATIONS - len(found)]
    cure = cache(lambda leg: _cure(problem, leg, moments[leg], plan))
    return found + [
        _breach(problem, leg, moments[leg], limit, cure(leg))
        for _, leg, limit in sorted(worst, key=lambda entry: -entry[1])
    ]


def too_heavy(problem: Problem) -> list[Breach]:
    """The limits that the heaviest leg breaks wherever its cargo stands."""
    weight, leg = max(((w, leg) for leg, w in enumerate(problem.load.leg_weights)), default=(0, 0))
    return [
        _breach(problem, leg, 0, limit, cure_for(problem.rig, weight, 0))
        for limit in problem.rig.weight_limits
        if limit.excess(weight, 0) > 0
    ]


def too_much_free_floor(problem: Problem, floor: Floor | None) -> Iterator[Breach]:
    if problem.stands_off:
        yield Breach(limit="max_gap_m", by_m=problem.stands_off / METRE)
    for stop, beyond in bare_legs(problem, floor) if floor and problem.is_round else ():
        yield Breach(limit="max_gap_m", stop=stop, by_m=beyond / METRE)


def bare_legs(problem: Problem, floor: Floor) -> Iterator[tuple[int, int]]:
    """The stop of each leg that has more free floor than `max_gap_m`, and how much more."""
    stops = problem.load.stops
    for leg in reversed(range(len(stops))) if problem.limits_the_gap else ():
        if (beyond := floor.bare(leg) - problem.rig.max_gap) > VOID:
            yield stops[leg], beyond


def _breach(problem: Problem, leg: int, moment: int, limit: Limit, cure: Cure) -> Breach:
    weight, of_the_cg = problem.load.leg_weights[leg], limit.of_the_cg
    return Breach(
        limit=limit.name,
        axle=limit.axle,
        stop=problem.load.stops[leg],
        by_kg=None if of_the_cg else limit.excess(weight, moment) / 1000,
        by_m=limit.distance(weight, moment) / METRE if of_the_cg else None,
        run=list(limit.run) if limit.run else None,
        cure=cure,
    )


def cure_for(rig: Rig, weight: int, moment: int) -> Cure:
    """What cargo of this weight and moment must do to be legal: move, or else be lighter."""
    if rig.window(weight) is None:
        heaviest = rig.heaviest(below=weight)
        return Cure(take_off_kg=None if heaviest is None else (weight - heaviest) / KILOGRAM)
    low, high = rig.moments(weight)
    if moment < low:
        return Cure(shift_m=ceil_div(low - moment, weight) / METRE)
    return Cure(shift_m=-ceil_div(moment - high, weight) / METRE if moment > high else None)


def _cure(problem: Problem, leg: int, moment: int, plan: Plan) -> Cure:
    cure = cure_for(problem.rig, problem.load.leg_weights[leg], moment)
    could_stand_back = leg >= problem.first_open_leg and (cure.shift_m or 0) > 0
    if could_stand_back and not problem.is_round and (gap := _gap_that_helps(problem, plan)):
        return Cure(shift_m=cure.shift_m, gap_m=gap / METRE)
    return cure


def _gap_that_helps(problem: Problem, plan: Plan) -> int | None:
    """The max_gap_m with which this very order would be legal on every leg, if there is one."""
    room = -problem.overhang(plan.layout)
    further = problem.gaps_within(problem.moments(plan.layout), JUST_LEGAL, Band(0, room))
    if further.low > further.high or plan.gap + further.low <= problem.max_gap:
        return None
    return problem.voids + plan.gap + further.low


def misfit_breach(problem: Problem, misfit: Misfit) -> Breach:
    load, ids, limit = problem.load, problem.load.ids, misfit.limit
    is_a_length = limit not in ("max_above_kg", "max_count") and misfit.by > 0
    is_aboard = misfit.items[0] in load.aboard if misfit.items else bool(load.aboard)
    return Breach(
        limit=limit,
        by_kg=ceil_div(misfit.by, GRAM) / 1000 if limit == "max_above_kg" else None,
        by_m=misfit.by / METRE if is_a_length else None,
        items=[ids[index] for index in misfit.items],
        aboard=is_aboard or None,
    )
