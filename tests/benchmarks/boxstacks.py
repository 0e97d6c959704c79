"""A request for a semi-trailer as packingsolver's boxstacks takes it, in millimetres."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

import packingsolver3d as ps

from ..reference import excesses


class Loaded(NamedTuple):
    whole: bool
    legal: bool  # of a whole load: its axles on every leg, and the order of its stops
    seconds: float  # on the solver's own clock


class Shared(NamedTuple):
    vehicles: int | None  # None unless they carry the whole order
    legal: bool
    seconds: float


def load(request, limit_s):
    """It is stopped at its first whole load, and timed up to that moment."""
    items, vehicle = request["manifest"]["items"], request["vehicle"]
    kinds, found = _kinds(items), []

    def goes_on(event):
        if event.number_of_items == len(items):
            found.append(event.time)
        return not found

    result = ps.boxstacks.solve(
        ps.Instance([_trailer(vehicle)], kinds, ps.Objective.FEASIBILITY),
        time_limit=limit_s,
        optimization_mode=ps.OptimizationMode.ANYTIME,
        unloading_constraint=_door_rule(items),
        progress_callback=goes_on,
    )
    if len(result.placements) < len(items):
        return Loaded(False, False, result.solve_time)
    return Loaded(True, _is_legal(vehicle, kinds, result.placements), found[0])


def split(items, vehicle, limit_s):
    """It is timed up to its first split with as few vehicles as it has in the end."""
    kinds, found = _kinds(items), {}

    def goes_on(event):
        if event.number_of_items == len(items):
            found.setdefault(event.number_of_bins, event.time)

    result = ps.boxstacks.solve(
        ps.Instance([_trailer(vehicle, len(items))], kinds, ps.Objective.BIN_PACKING),
        time_limit=limit_s,
        optimization_mode=ps.OptimizationMode.ANYTIME,
        unloading_constraint=_door_rule(items),
        progress_callback=goes_on,
    )
    # Equal trucks are listed once.
    if sum(len(each.placements) * each.copies for each in result.bins) < len(items):
        return Shared(None, False, result.solve_time)
    vehicles = sum(each.copies for each in result.bins)
    legal = all(_is_legal(vehicle, kinds, each.placements) for each in result.bins)
    return Shared(vehicles, legal, found[vehicles])


def _kinds(items):
    stops, pools = sorted({item.get("stop", 1) for item in items}), {}
    copies = Counter(_kind(item, stops, pools) for item in items)
    return [ps.ItemType(**dict(kind), copies=count) for kind, count in copies.items()]


def _door_rule(items):
    """Its other one, ONLY_X_MOVEMENTS, is slower and loads fewer trucks."""
    has_stops = len({item.get("stop", 1) for item in items}) > 1
    return ps.UnloadingConstraint.INCREASING_X if has_stops else None


def _mm(metres):
    return round(metres * 1000)


def _kind(item, stops, pools):
    """It stacks only equal footprints, and has no `floor_only`."""
    rule, size = item["stack"], (_mm(item["length_m"]), _mm(item["width_m"]))
    assert not rule.get("floor_only")
    fields = {
        "x": size[0],
        "y": size[1],
        "z": _mm(item["height_m"]),
        "weight": item["weight_kg"],
        "rotations": (ps.Rotation.XYZ, ps.Rotation.YXZ)[: 2 if item.get("turnable") else 1],
        # Its highest group goes in first.
        "group_id": stops.index(item.get("stop", 1)),
        "stackability_id": pools.setdefault((rule.get("group"), size), len(pools)),
        "nesting_height": _mm(rule.get("nest_m", 0)),
        "maximum_stackability": rule.get("max_count"),
        "maximum_weight_above": rule.get("max_above_kg"),
    }
    return tuple(fields.items())


def _trailer(vehicle, copies=1):
    """Each empty weight sits right on its axle. It has no limit for the steer axle."""
    steer, drive, rear = vehicle["axles"]
    pin, wheelbase = vehicle["kingpin_x_m"], _mm(drive["x_m"] - steer["x_m"])
    return ps.BinType(
        *(_mm(vehicle[f"deck_{side}_m"]) for side in ("length", "width", "height")),
        copies=copies,
        maximum_weight=vehicle["max_payload_kg"],
        semi_trailer_truck=ps.SemiTrailerTruck(
            tractor_weight=drive["empty_kg"],
            front_axle_middle_axle_distance=wheelbase,
            front_axle_tractor_gravity_center_distance=wheelbase,
            front_axle_harness_distance=_mm(pin - steer["x_m"]),
            empty_trailer_weight=rear["empty_kg"],
            harness_rear_axle_distance=_mm(rear["x_m"] - pin),
            trailer_gravity_center_rear_axle_distance=0,
            trailer_start_harness_distance=_mm(pin),
            middle_axle_maximum_weight=drive["max_kg"],
            rear_axle_maximum_weight=rear["max_kg"],
        ),
    )


def _is_legal(vehicle, kinds, places):
    placed = [(kinds[at.item_type_id], at) for at in places]
    items = [
        {"length_m": Fraction(at.lx, 1000), "weight_kg": kind.weight, "stop": kind.group_id}
        for kind, at in placed
    ]
    floor = [(kind.group_id, at) for kind, at in placed if not at.z]
    blocked = any(
        stop < later and a.x < b.x and a.y < b.y + b.ly and b.y < a.y + a.ly
        for stop, a in floor
        for later, b in floor
    )
    starts = [Fraction(at.x, 1000) for at in places]
    return not blocked and max(excesses(vehicle, items, starts)) <= 0
