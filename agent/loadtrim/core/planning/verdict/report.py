"""A plan as a Placement. Every figure and the verdict are worked out afresh from the positions."""

from ...ordering.moves import NEW, lifted
from ...units import KILOGRAM, METRE, round_div
from ...vehicle.rig import NO_VEHICLE
from ..problem.answer import Layout, Misfit, Plan
from ..problem.handling import IN_REACH, leg_tilts
from ..problem.planned import MAX_VIOLATIONS, Placed, Planned, PlannedLeg
from ..problem.previous import Previous
from ..problem.stack_rules import stacks_of
from ..problem.statement import Problem
from .doors import Call, Doors
from .floor import Floor
from .notices import method_ignored, notices
from .stacks import bottoms
from .violations import broken_limits, misfit_breach, too_heavy


def placement(
    problem: Problem,
    plan: Plan,
    previous: Previous | None,
    floor: Floor | None = None,
) -> Planned:
    load, ids = problem.load, problem.load.ids
    moments = load.moments(plan.layout.starts, plan.layout.lengths)
    violations = broken_limits(problem, moments, plan, floor)
    order, calls = _by_the_rear(problem, plan, previous), list[Call]()
    if floor and problem.is_round:
        order, calls = _by_pickup(problem, plan.layout, floor, order, previous)
    elif floor and load.aboard and floor.blocked():
        calls = list(Doors(problem, plan.layout, floor).calls())
    if plan.on:
        stacks = stacks_of(plan.on)
        order = [index for base in order for index in stacks.get(base, (base,))]
    moved = lifted([previous.ranks[index] for index in order]) if previous else []
    planned = Planned(
        "over_limit" if violations else "ok",
        plan.proven,
        items=_items(problem, plan, order, ids),
        weight_kg=0.0,
        gap_m=plan.gap / METRE,
        moved=[ids[order[place]] for place in moved],
        legs=[_leg(problem, leg, moments[leg]) for leg in reversed(range(len(moments)))],
        violations=violations,
    )
    aside = {call.stop: [ids[index] for index in call.aside] for call in calls if call.aside}
    planned.set_aside = aside.pop(load.route.at, None)
    for leg in planned.legs if aside else ():
        if leg["stop"] in aside:
            leg["set_aside"] = aside[leg["stop"]]
    if previous:
        planned.displaced = previous.displaced(planned.items)
    if planned.legs:
        _add_the_first_leg(planned, problem, plan, moments[-1])
        if floor:
            planned.warnings = notices(problem, plan, moments, floor, calls)
    planned.proven |= planned.status == "ok"
    return planned


def _add_the_first_leg(planned: Planned, problem: Problem, plan: Plan, moment: int) -> None:
    """Its figures stand for the whole load, and its CG is the one that a target is for."""
    load, weight = problem.load, problem.load.leg_weights[-1]
    planned.weight_kg, planned.cg_m = weight / KILOGRAM, round_div(moment, weight) / METRE
    if plan.reach:
        planned.range_m = [round_div(each, weight) / METRE for each in plan.reach]
    if problem.aim is not None:
        deviation = problem.deviation(moment)
        planned.target_cg_m, planned.deviation_m = problem.aim / METRE, deviation / METRE
        if problem.targeted and deviation > problem.tolerance and not planned.violations:
            planned.status = "off_target"
    if load.heights and all(i in load.heights for i in load.on_leg(len(load.stops) - 1)):
        bottom, weights = bottoms(load, plan.on), enumerate(load.weights)
        twice = load.per_leg(
            [w * (2 * bottom.get(i, 0) + load.heights.get(i, 0)) for i, w in weights]
        )
        planned.cg_height_m = round_div(twice[-1], 2 * weight) / METRE
    if problem.deck_width:
        tilts = zip(leg_tilts(problem, plan.layout), load.leg_weights, strict=True)
        for leg, (tilt, carried) in zip(reversed(planned.legs), tilts, strict=True):
            leg["lateral_cg_m"] = round_div(tilt, 2 * carried) / METRE
        planned.lateral_cg_m = planned.legs[0]["lateral_cg_m"]


def no_fit(problem: Problem, misfits: list[Misfit]) -> Planned:
    heavy = too_heavy(problem)
    listed = misfits[: MAX_VIOLATIONS - len(heavy)]
    return Planned(
        "does_not_fit",
        any(misfit.proven for misfit in misfits),
        weight_kg=sum(problem.load.leg_weights[-1:]) / KILOGRAM,
        violations=[misfit_breach(problem, misfit) for misfit in listed] + heavy,
        warnings=method_ignored(problem),
    )


def _by_the_rear(problem: Problem, plan: Plan, previous: Previous | None) -> list[int]:
    """The items on the floor, front to rear.

    Within a row: as before, else what is aboard first, then long goods, and then from the left.
    """
    starts, lefts, aboard = plan.layout.starts, plan.layout.lefts, problem.load.aboard
    order, lengths = list(range(len(starts))), plan.layout.lengths
    if plan.on:
        order = [index for index in order if index not in plan.on]
    if problem.deck_width:
        order.sort(
            key=lambda index: (index not in aboard, lengths[index] <= IN_REACH, lefts[index])
        )
        if previous:
            order.sort(key=lambda index: previous.ranks[index] % 2**32)  # new items last
    order.sort(key=starts.__getitem__)
    return order


def _by_pickup(
    problem: Problem,
    layout: Layout,
    floor: Floor,
    by_the_rear: list[int],
    previous: Previous | None,
) -> tuple[list[int], list[Call]]:
    """A round's loading order, and its calls.

    Each pickup has first what is aboard already, and then the rest as the doors allow. The previous
    order is kept where no item has changed its place.
    """
    load, earlier = problem.load, None
    if previous and NEW not in previous.ranks and not previous.elsewhere(layout):
        earlier = sorted(by_the_rear, key=previous.ranks.__getitem__)
    calls = list(Doors(problem, layout, floor).calls(loading_order=earlier))
    aboard = [index for index in earlier or by_the_rear if index in load.aboard]
    lifts = ((call.stop, lift.item) for call in calls for lift in call.on)
    to_load = [i for stop, i in lifts if i not in load.aboard and load.stay(i).pickup == stop]
    return sorted(aboard + to_load, key=lambda index: load.stay(index).pickup), calls


def _items(problem: Problem, plan: Plan, order: list[int], ids: list[str]) -> list[Placed]:
    load, starts, lengths = problem.load, plan.layout.starts, plan.layout.lengths
    items: list[Placed] = [
        {"id": ids[i], "start_m": starts[i] / METRE, "end_m": (starts[i] + lengths[i]) / METRE}
        for i in order
    ]
    if problem.deck_width or load.aboard:
        for item, index in zip(items, order, strict=True):
            if problem.deck_width and load.widths[index]:
                item["left_m"] = plan.layout.lefts[index] / METRE
            elif index in load.aboard and (left := load.aboard[index][1]) is not None:
                item["left_m"] = left / METRE
            if index in load.turned or lengths[index] != load.lengths[index]:
                item["turned"] = True
    if plan.on:
        bottom = bottoms(load, plan.on)
        for item, index in zip(items, order, strict=True):
            if index in plan.on:
                item["on"], item["bottom_m"] = ids[plan.on[index]], bottom[index] / METRE
    return items


def _leg(problem: Problem, leg: int, moment: int) -> PlannedLeg:
    rig, weight = problem.rig, problem.load.leg_weights[leg]
    window = None if rig is NO_VEHICLE else rig.window(weight)
    figures: PlannedLeg = {
        "stop": problem.load.stops[leg],
        "weight_kg": weight / KILOGRAM,
        "cg_m": round_div(moment, weight) / METRE,
        "axles_kg": {name: axle.grams(weight, moment) / 1000 for name, axle in rig.axles.items()},
    }
    if window:
        figures["window_m"] = [edge / METRE for edge in window]
    return figures
