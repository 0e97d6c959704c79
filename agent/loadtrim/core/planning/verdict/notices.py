"""The warnings of a placement: at most one for each cause, and for each axle limit."""

from collections.abc import Iterator, Sequence
from itertools import islice

from loadtrim_protocol.facts import MOST_LISTED, Caution, Detail

from ...units import GRAM, METRE, ceil_div, round_div
from ...vehicle.rig import NO_VEHICLE
from ..problem.answer import Plan
from ..problem.handling import IN_REACH, buried, leg_tilts, most_tilt
from ..problem.load import stacks_of
from ..problem.statement import CLEAR, Problem
from .bedding import Stretch, overloaded
from .doors import Call
from .floor import Floor

_MOST_COUNTED = 1000  # details of one warning. A long round could have some on every leg


def notices(
    problem: Problem, plan: Plan, moments: Sequence[int], floor: Floor, calls: Sequence[Call]
) -> list[Caution]:
    # In a round, cargo in the way is part of the plan and no cause for a warning.
    ids, blocked = problem.load.ids, {} if problem.is_round else floor.blocked()
    by_code = {
        "void": _voids(problem, plan, floor, ids),
        "blocked": (Detail(items=[ids[item], ids[other]]) for item, other in blocked.items()),
        "deep_lane": _deep_lanes(problem, plan, blocked, calls, ids),
        "lateral": _lopsided(problem, plan),
        "floor_load": _floor_load(problem, plan),
        "height_unchecked": _unchecked_height(problem),
    }
    found = [Caution(code="near_limit", details=[each]) for each in _near_limits(problem, moments)]
    for code, each in by_code.items():
        if details := list(islice(each, _MOST_COUNTED)):
            found.append(Caution(code=code, details=details[:MOST_LISTED], count=len(details)))
    return found + method_ignored(problem)


def method_ignored(problem: Problem) -> list[Caution]:
    if problem.target is None or problem.target.method != "bubble":
        return []
    return [Caution(code="method_ignored")]


def _near_limits(problem: Problem, moments: Sequence[int]) -> Iterator[Detail]:
    """For each axle limit, the leg that comes nearest to it without breaking it."""
    load, rig = problem.load, problem.rig
    for name, axle, over, bound, of_axles, _ in rig.balance_limits + rig.weight_limits:
        if not of_axles:
            continue
        near = []
        for stop, weight, moment in zip(load.stops, load.leg_weights, moments, strict=True):
            # Both are multiplied by the two denominators, which keeps the comparison exact.
            spare = -over.numerator(weight, moment) * bound.denominator
            figure = bound.numerator(weight, moment) * over.denominator
            if 0 <= 1000 * spare <= CLEAR * figure:
                near.append((spare // (over.denominator * bound.denominator * GRAM), stop))
        if near:
            grams, stop = min(near)
            yield Detail(limit=name, axle=axle, stop=stop, weight_kg=grams / 1000)


def _voids(problem: Problem, plan: Plan, floor: Floor, ids: list[str]) -> Iterator[Detail]:
    """The loose items in driving order, gathered by how much free floor they have ahead."""
    load, loose = problem.load, dict[tuple[int, int], list[str]]()
    for item, leg, length in sorted(
        floor.voids(), key=lambda v: (-v.leg, plan.layout.place(v.item))
    ):
        loose.setdefault((leg, length), []).append(ids[item])
    for (leg, length), names in loose.items():
        is_on_leaving = leg == len(load.stops) - 1 and load.leaves_laden
        yield Detail(
            stop=None if is_on_leaving else load.stops[leg],
            items=names[:MOST_LISTED],
            count=len(names),
            length_m=length / METRE,
        )


def _deep_lanes(
    problem: Problem, plan: Plan, blocked: dict[int, int], calls: Sequence[Call], ids: list[str]
) -> Iterator[Detail]:
    if problem.is_round:
        lifts = [lift for call in calls for lift in (*call.off, *call.on) if lift.door == "rear"]
        lifts.sort(key=lambda lift: lift.depth)
        deep = {lift.item: lift.depth for lift in lifts if lift.depth > IN_REACH}
    else:
        depths = buried(problem, plan.layout).items()
        deep = {i: depth for i, depth in depths if i not in blocked and i not in plan.on}
    if deep:
        names = [ids[index] for index in sorted(deep, key=deep.__getitem__, reverse=True)]
        deepest_m = max(deep.values()) / METRE
        yield Detail(items=names[:MOST_LISTED], count=len(names), length_m=deepest_m)


def _lopsided(problem: Problem, plan: Plan) -> Iterator[Detail]:
    load, tilts = problem.load, leg_tilts(problem, plan.layout) if problem.deck_width else []
    for leg, tilt in reversed(list(enumerate(tilts))):
        if abs(tilt) > most_tilt(problem):
            to_the_right = round_div(tilt, 2 * load.leg_weights[leg])
            yield Detail(stop=load.stops[leg], length_m=to_the_right / METRE)


def _floor_load(problem: Problem, plan: Plan) -> Iterator[Detail]:
    """Each overloaded stretch, with the length of bedding that would spread its weight."""
    if (bears := problem.rig.floor_bears) is None:
        return
    weights = dict(enumerate(problem.load.weights))
    for base, items in stacks_of(plan.on).items():
        weights[base] += sum(weights.pop(item) for item in items[1:])
    load, layout, named = problem.load, plan.layout, set[Stretch]()
    # Only a leg that begins with a pickup can press harder than the one before it.
    legs = list(reversed(range(len(load.stops))))
    pickups = {load.span(index).stop - 1 for index in weights}
    for leg in (leg for leg in legs if leg in pickups):
        carried = [i for i in weights if leg in load.span(i)]
        on_floor = [(layout.starts[i], layout.lengths[i], weights[i]) for i in carried]
        for stretch in overloaded(on_floor, bears):
            if stretch not in named:
                named.add(stretch)
                yield Detail(
                    stop=None if leg == legs[0] else load.stops[leg],
                    weight_kg=ceil_div(stretch.weight, GRAM) / 1000,
                    start_m=stretch.start / METRE,
                    end_m=stretch.end / METRE,
                    length_m=ceil_div(stretch.weight * METRE, bears) / METRE,
                )


def _unchecked_height(problem: Problem) -> Iterator[Detail]:
    if problem.load.heights and problem.rig.deck_height is None and problem.rig is not NO_VEHICLE:
        yield Detail(length_m=max(problem.load.heights.values()) / METRE)
