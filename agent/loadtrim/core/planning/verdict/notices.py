"""The warnings of a placement: at most one for each cause."""

from collections.abc import Iterator, Sequence

from loadtrim_protocol import Notice

from ...units import GRAM, METRE, ceil_div, round_div
from ...vehicle.rig import NO_VEHICLE
from ..problem.answer import Plan
from ..problem.handling import buried, leg_tilts, most_tilt
from ..problem.load import stacks_of
from ..problem.statement import CLEAR, Problem
from .bedding import overloaded
from .floor import Floor
from .wording import kilograms, metres

_NAMED = 5

AXLES_UNCHECKED = Notice(
    code="axles_unchecked",
    message="No axle load was checked, since the vehicle has no axles or CG limits.",
)


def notices(problem: Problem, plan: Plan, moments: Sequence[int], floor: Floor) -> list[Notice]:
    ids = [f'"{name}"' for name in problem.load.ids]
    found = list(_near_limits(problem, moments))
    loose: dict[int, list[str]] = {}
    for index, void in sorted(floor.voids().items(), key=lambda pair: plan.layout.place(pair[0])):
        loose.setdefault(void, []).append(ids[index])
    if loose:
        voids = [f"{metres(void)} ahead of {_some(names)}" for void, names in loose.items()]
        found.append(Notice(code="void", message=f"Block the free floor: {_some(voids, '; ')}."))
    blocked = floor.blocked()
    if blocked:
        each = [f"{ids[item]} (behind it: {ids[other]})" for item, other in blocked.items()]
        message = f"Cargo aboard cannot reach the door at its stop: {_some(each)}."
        found.append(Notice(code="blocked", message=message))
    depths = buried(problem, plan.layout).items()
    if deep := {i: depth for i, depth in depths if i not in blocked and i not in plan.on}:
        names = [ids[index] for index in sorted(deep, key=deep.__getitem__, reverse=True)]
        message = (
            f"Check that {_some(names)} can be unloaded: along a lane up to "
            f"{metres(max(deep.values()))} deep, beside cargo that stays aboard."
        )
        found.append(Notice(code="deep_lane", message=message))
    found += _lopsided(problem, plan)
    found += _floor_load(problem, plan)
    if problem.load.heights and problem.rig.deck_height is None and problem.rig is not NO_VEHICLE:
        tallest = metres(max(problem.load.heights.values()))
        message = f"The vehicle has no deck_height_m, so check that {tallest} clears roof and door."
        found.append(Notice(code="height_unchecked", message=message))
    return found + method_ignored(problem)


def method_ignored(problem: Problem) -> list[Notice]:
    if problem.target is None or problem.target.method != "bubble":
        return []
    message = "bubble knows no stops, cargo aboard or vehicle, so best was used."
    return [Notice(code="method_ignored", message=message)]


def _near_limits(problem: Problem, moments: Sequence[int]) -> Iterator[Notice]:
    """For each axle limit, the leg that comes nearest to it without breaking it."""
    load, rig = problem.load, problem.rig
    for name, axle, over, bound, of_axles, _ in rig.balance_limits + rig.weight_limits:
        if not of_axles:
            continue
        near = []
        for stop, weight, moment in zip(load.stops, load.leg_weights, moments, strict=True):
            # Both are multiplied by the two denominators, which keeps the comparison exact.
            room = -over.numerator(weight, moment) * bound.denominator
            figure = bound.numerator(weight, moment) * over.denominator
            if 0 <= 1000 * room <= CLEAR * figure:
                near.append((room // (over.denominator * bound.denominator * GRAM), stop))
        if near:
            room, stop = min(near)
            what = "the tractor" if axle is None else f'axle "{axle}"'
            which = "limit" if name.startswith("max") else "minimum"
            yield Notice(
                code="near_limit",
                message=f"On the way to stop {stop}, {what} is {kilograms(room)} "
                f"from its {which}, which is within a scale's error. Weigh before leaving.",
            )


def _lopsided(problem: Problem, plan: Plan) -> Iterator[Notice]:
    load, tilts = problem.load, leg_tilts(problem, plan.layout) if problem.deck_width else []
    legs = [
        f"{metres(round_div(abs(tilt), 2 * load.leg_weights[leg]))} to the "
        f"{'right' if tilt > 0 else 'left'} on the way to stop {load.stops[leg]}"
        for leg, tilt in reversed(list(enumerate(tilts)))
        if abs(tilt) > most_tilt(problem)
    ]
    if legs:
        yield Notice(code="lateral", message=f"The CG is off the centre line: {_some(legs)}.")


def _floor_load(problem: Problem, plan: Plan) -> Iterator[Notice]:
    if (bears := problem.rig.floor_bears) is None:
        return
    weights = dict(enumerate(problem.load.weights))
    for base, items in stacks_of(plan.on).items():
        weights[base] += sum(weights.pop(item) for item in items[1:])
    on_floor = [(plan.layout.starts[i], plan.layout.lengths[i], w) for i, w in weights.items()]
    stretches = [
        f"{kilograms(ceil_div(weight, GRAM))} from {metres(start)} to {metres(end)} "
        f"needs bedding at least {metres(ceil_div(weight * METRE, bears))} long"
        for start, end, weight in overloaded(on_floor, bears)
    ]
    if stretches:
        message = f"The floor is overloaded, so spread the weight: {_some(stretches)}."
        yield Notice(code="floor_load", message=message)


def _some(entries: list[str], between: str = ", ") -> str:
    more = len(entries) - _NAMED
    return between.join(entries[:_NAMED]) + (f" and {more} more" if more > 0 else "")
