"""The warnings of a placement: at most one for each cause, and for each axle limit."""

from collections.abc import Iterator, Sequence

from loadtrim_protocol.facts import MOST_LISTED, Caution, Detail

from ...units import GRAM, METRE, ceil_div, round_div
from ...vehicle.rig import NO_VEHICLE
from ..problem.answer import Plan
from ..problem.handling import buried, leg_tilts, most_tilt
from ..problem.load import stacks_of
from ..problem.statement import CLEAR, Problem
from .bedding import overloaded
from .floor import Floor


def notices(problem: Problem, plan: Plan, moments: Sequence[int], floor: Floor) -> list[Caution]:
    ids, blocked = problem.load.ids, floor.blocked()
    by_code = {
        "void": _voids(plan, floor, ids),
        "blocked": (Detail(items=[ids[item], ids[other]]) for item, other in blocked.items()),
        "deep_lane": _deep_lanes(problem, plan, blocked, ids),
        "lateral": _lopsided(problem, plan),
        "floor_load": _floor_load(problem, plan),
        "height_unchecked": _unchecked_height(problem),
    }
    found = [Caution(code="near_limit", details=[each]) for each in _near_limits(problem, moments)]
    for code, each in by_code.items():
        if details := list(each):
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


def _voids(plan: Plan, floor: Floor, ids: list[str]) -> Iterator[Detail]:
    """The loose items, gathered by how much free floor they have ahead."""
    loose: dict[int, list[str]] = {}
    for index, void in sorted(floor.voids().items(), key=lambda pair: plan.layout.place(pair[0])):
        loose.setdefault(void, []).append(ids[index])
    for void, names in loose.items():
        yield Detail(items=names[:MOST_LISTED], count=len(names), length_m=void / METRE)


def _deep_lanes(
    problem: Problem, plan: Plan, blocked: dict[int, int], ids: list[str]
) -> Iterator[Detail]:
    depths = buried(problem, plan.layout).items()
    if deep := {i: depth for i, depth in depths if i not in blocked and i not in plan.on}:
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
    on_floor = [(plan.layout.starts[i], plan.layout.lengths[i], w) for i, w in weights.items()]
    for start, end, weight in overloaded(on_floor, bears):
        yield Detail(
            weight_kg=ceil_div(weight, GRAM) / 1000,
            start_m=start / METRE,
            end_m=end / METRE,
            length_m=ceil_div(weight * METRE, bears) / METRE,
        )


def _unchecked_height(problem: Problem) -> Iterator[Detail]:
    if problem.load.heights and problem.rig.deck_height is None and problem.rig is not NO_VEHICLE:
        yield Detail(length_m=max(problem.load.heights.values()) / METRE)
