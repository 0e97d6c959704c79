"""The warnings of a placement: at most one for each cause, and for each axle limit."""

from collections.abc import Iterator, Sequence
from itertools import islice

from loadtrim_protocol.facts import MOST_LISTED, Caution, Detail

from ...units import GRAM, KILOGRAM, METRE, ceil_div, round_div
from ...vehicle.rig import NO_VEHICLE
from ..problem.answer import Layout, Plan
from ..problem.handling import IN_REACH, buried, leg_tilts, most_tilt
from ..problem.planned import listing
from ..problem.stack_rules import is_much_lighter
from ..problem.statement import CLEAR, VOID, Problem
from .bedding import Stretch, overloaded
from .doors import Call
from .floor import Floor, Void
from .violations import bare_legs

_MOST_COUNTED = 1000  # details of one warning. A long round could have some on every leg
# Two US pallets abreast in a van leave 0.47 m free, which is everyday practice. Two EUR pallets in
# a trailer leave 0.88 m, which is not.
_WIDE_VOID = METRE * 6 // 10
_A_TRIFLE = 100 * KILOGRAM  # a stretch of lighter cargo does no harm by sliding


def notices(
    problem: Problem, plan: Plan, moments: Sequence[int], floor: Floor, calls: Sequence[Call]
) -> list[Caution]:
    # In a round, cargo in the way is part of the plan and no cause for a warning.
    ids, blocked = problem.load.ids, {} if problem.is_round else floor.blocked()
    by_code = {
        "void": _voids(problem, plan, floor, ids),
        "gap_later": _gaps_later(problem, floor),
        "side_void": _side_voids(problem, plan, floor, ids),
        "heavy_on_light": _heavy_on_light(problem, plan, ids),
        "blocked": (Detail(items=[ids[item], ids[other]]) for item, other in blocked.items()),
        "deep_lane": _deep_lanes(problem, plan, blocked, calls, ids),
        "lateral": _lopsided(problem, plan),
        "floor_load": _floor_load(problem, plan, floor),
        "height_unchecked": _unchecked_height(problem),
    }
    found = [Caution(code="near_limit", details=[each]) for each in _near_limits(problem, moments)]
    for code, each in by_code.items():
        if details := list(islice(each, _MOST_COUNTED)):
            found.append(listing(code, details))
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
    """The loose items in driving order, gathered by the free floor or light cargo ahead of them."""
    loose: dict[tuple[int, int], list[str]] = {}
    for item, leg, length in sorted(
        floor.voids(), key=lambda v: (-v.leg, plan.layout.place(v.item))
    ):
        loose.setdefault((leg, length), []).append(ids[item])
    behind_free_floor = "strapped" if problem.rig.securing else None
    for (leg, length), names in loose.items():
        yield Detail(
            cause=behind_free_floor if length else "light",
            stop=_stop_of(problem, leg),
            items=names[:MOST_LISTED],
            count=len(names),
            length_m=length / METRE,
        )


def _gaps_later(problem: Problem, floor: Floor) -> Iterator[Detail]:
    """At the depot only the first leg is held to `max_gap_m`. Once under way, every leg is."""
    for stop, beyond in () if problem.is_round else bare_legs(problem, floor):
        if stop != problem.load.stops[-1]:
            yield Detail(stop=stop, length_m=beyond / METRE)


def open_stretches(problem: Problem, layout: Layout, floor: Floor) -> list[list[Void]]:
    """In driving order, each stretch of cargo that comes to have much free floor beside it."""
    if not (voids := floor.side_voids(_WIDE_VOID) if problem.deck_width else []):
        return []
    starts, stretches, reach = layout.starts, list[list[Void]](), 0
    for void in sorted(voids, key=lambda void: (-void.leg, starts[void.item])):
        if not stretches or stretches[-1][0].leg != void.leg or starts[void.item] > reach + VOID:
            stretches.append([])
            reach = 0
        stretches[-1].append(void)
        reach = max(reach, starts[void.item] + layout.lengths[void.item])
    weights = floor.weight_by_item
    return [each for each in stretches if sum(weights[void.item] for void in each) >= _A_TRIFLE]


def _side_voids(problem: Problem, plan: Plan, floor: Floor, ids: list[str]) -> Iterator[Detail]:
    starts, lengths = plan.layout.starts, plan.layout.lengths
    for stretch in open_stretches(problem, plan.layout, floor):
        yield Detail(
            stop=_stop_of(problem, stretch[0].leg),
            items=[ids[void.item] for void in stretch[:MOST_LISTED]],
            count=len(stretch),
            start_m=starts[stretch[0].item] / METRE,
            end_m=max(starts[void.item] + lengths[void.item] for void in stretch) / METRE,
            length_m=max(void.length for void in stretch) / METRE,
        )


def _stop_of(problem: Problem, leg: int) -> int | None:
    """None for the leg on leaving."""
    load = problem.load
    return None if leg == len(load.stops) - 1 and load.leaves_laden else load.stops[leg]


def _heavy_on_light(problem: Problem, plan: Plan, ids: list[str]) -> Iterator[Detail]:
    """An item that says what it bears has been held to that instead."""
    weights, rules = problem.load.weights, problem.load.stacks
    for item, below in sorted(plan.on.items(), key=lambda pair: -weights[pair[0]]):
        if is_much_lighter(weights[below], weights[item]) and not rules[below].says_what_it_bears:
            yield Detail(items=[ids[item], ids[below]], weight_kg=weights[item] / KILOGRAM)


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


def _floor_load(problem: Problem, plan: Plan, floor: Floor) -> Iterator[Detail]:
    """Each overloaded stretch, with the length of bedding that would spread its weight."""
    if (bears := problem.rig.floor_bears) is None:
        return
    weights = floor.weight_by_item
    load, layout, named = problem.load, plan.layout, set[Stretch]()
    # Only a leg that begins with a pickup can press harder than the one before it.
    legs = list(reversed(range(len(load.stops))))
    pickups = {load.span(index).stop - 1 for index in weights}
    for leg in (leg for leg in legs if leg in pickups):
        if len(named) >= MOST_LISTED:
            return
        carried = [i for i in weights if leg in load.span(i)]
        on_floor = [(layout.starts[i], layout.lengths[i], weights[i]) for i in carried]
        for stretch in overloaded(on_floor, bears):
            # Within a scale's error of the limit, the bedding would be no longer than the cargo.
            allowed = bears * (stretch.end - stretch.start) * (1000 + CLEAR)
            if stretch not in named and 1000 * stretch.weight * METRE > allowed:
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
