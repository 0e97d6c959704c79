"""A plan as a Placement. Every figure and the verdict are worked out afresh from the positions."""

from loadtrim_protocol.outputs import Verdict

from ...ordering.moves import lifted
from ...units import KILOGRAM, METRE, round_div
from ...vehicle.rig import NO_VEHICLE
from ..problem.answer import Misfit, Plan
from ..problem.handling import leg_tilts
from ..problem.load import stacks_of
from ..problem.planned import Placed, Planned, PlannedLeg
from ..problem.previous import Previous
from ..problem.statement import Problem
from .floor import Floor
from .notices import method_ignored, notices
from .stacks import bottoms
from .violations import MAX_VIOLATIONS, broken_limits, misfit_breach, too_heavy


def placement(
    problem: Problem,
    plan: Plan,
    previous: Previous | None,
    floor: Floor | None = None,
) -> Planned:
    load, weight = problem.load, problem.load.leg_weights[-1]
    moments = load.moments(plan.layout.starts, plan.layout.lengths)
    deviation = problem.deviation(moments[-1])
    violations = broken_limits(problem, moments, plan)
    off_target = problem.targeted and deviation > problem.tolerance
    status: Verdict = "over_limit" if violations else "off_target" if off_target else "ok"
    order = _loading_order(problem, plan, previous)
    moved = lifted([previous.ranks[index] for index in order]) if previous else []
    ids = load.ids
    planned = Planned(
        status,
        status == "ok" or plan.proven,
        items=_items(problem, plan, order, ids),
        weight_kg=weight / KILOGRAM,
        cg_m=round_div(moments[-1], weight) / METRE,
        range_m=[round_div(moment, weight) / METRE for moment in plan.reach],
        gap_m=plan.gap / METRE,
        moved=[ids[order[place]] for place in moved],
        legs=[_leg(problem, leg, moments[leg]) for leg in reversed(range(len(moments)))],
        violations=violations,
    )
    if previous:
        planned.displaced = previous.displaced(planned.items)
    if floor:
        planned.warnings = notices(problem, plan, moments, floor)
    if problem.aim is not None:
        planned.target_cg_m, planned.deviation_m = problem.aim / METRE, deviation / METRE
    if len(load.heights) == len(load):
        bottom = bottoms(load, plan.on)
        twice = sum([load.weights[i] * (2 * bottom.get(i, 0) + h) for i, h in load.heights.items()])
        planned.cg_height_m = round_div(twice, 2 * weight) / METRE
    if problem.deck_width:
        tilts = zip(leg_tilts(problem, plan.layout), load.leg_weights, strict=True)
        for leg, (tilt, carried) in zip(reversed(planned.legs), tilts, strict=True):
            leg["lateral_cg_m"] = round_div(tilt, 2 * carried) / METRE
        planned.lateral_cg_m = planned.legs[0]["lateral_cg_m"]
    return planned


def no_fit(problem: Problem, misfits: list[Misfit]) -> Planned:
    heavy = too_heavy(problem)
    listed = misfits[: MAX_VIOLATIONS - len(heavy)]
    return Planned(
        "does_not_fit",
        any(misfit.proven for misfit in misfits),
        weight_kg=problem.load.leg_weights[-1] / KILOGRAM,
        violations=[misfit_breach(problem, misfit) for misfit in listed] + heavy,
        warnings=method_ignored(problem),
    )


def _loading_order(problem: Problem, plan: Plan, previous: Previous | None) -> list[int]:
    """Front to rear, and each stack from the floor up.

    Within a row: as before, else what is aboard first and then from the left.
    """
    starts, lefts, aboard = plan.layout.starts, plan.layout.lefts, problem.load.aboard
    order = list(range(len(starts)))
    if plan.on:
        order = [index for index in order if index not in plan.on]
    if problem.deck_width:
        order.sort(key=lambda index: (index not in aboard, lefts[index]))
        if previous:
            order.sort(key=lambda index: previous.ranks[index] % 2**32)  # new items last
    order.sort(key=starts.__getitem__)
    if plan.on:
        stacks = stacks_of(plan.on)
        return [index for base in order for index in stacks.get(base, (base,))]
    return order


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
