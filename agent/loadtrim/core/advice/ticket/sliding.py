"""Sliding the fifth wheel and the trailer's axles, where a ticket is all there is.

Sliding the trailer's axles shifts weight between them and the kingpin. Sliding the fifth wheel
forward shifts the kingpin's load from the drive axles to the steer axle, and leaves the trailer's
axles as they were. It also brings the trailer nearer, which shortens the bridge formula's spans.
"""

from dataclasses import replace
from typing import NamedTuple

from loadtrim_protocol import Axle

from ...conversions import Marks
from ...units import KILOGRAM
from ...vehicle.scale import Scale, scale_of
from ...vehicle.statics import fixed, holes_on_the_rail, slid
from .truck import CLEAR_SHARE, Loads, Truck

# No vehicle file says how far its fifth wheel slides. This is 2 ft, which we take for a short rail.
_RAIL_M = 0.61
_NOTCH_M = 0.05  # half of the usual 4 in between the places where one locks
# Nor does it say what the empty trailer puts on the kingpin. As a share of what it puts on its own
# axles, this is our estimate, and then the least and the most. A slide must work for all three.
_EMPTY_KINGPIN_SHARES = (0.4, 0.2, 0.6)
# Slides are ranked by the axles' own limits, and so many of the best are tried against all limits.
_MOST_TRIED = 40


class Slide(NamedTuple):
    holes: int  # of the trailer's axles; negative is forward
    fifth_wheel_m: float  # negative is forward
    truck: Truck  # afterwards


def with_the_fifth_wheel(truck: Truck, marks: Marks) -> Slide | None:
    """The least sliding of both that leaves every limit clear, or else what leaves most room."""
    travels = _travels(truck, marks)
    return _best(truck, travels) if travels else None


def relieving_the_steer_axle(truck: Truck, marks: Marks) -> Slide | None:
    """The least slide of the fifth wheel that mends an overloaded steer axle, whatever the rest.

    Cargo hardly reaches that axle, so this comes before any is moved or taken off.
    """
    travels = [travel for travel in _travels(truck, marks) if travel > 0]
    if not travels:
        return None
    steer, *_ = _axles(truck)
    if steer.max_kg is None or truck.possible[0][steer.id] <= steer.max_kg:
        return None
    for travel in travels:
        possible = _with_the_fifth_wheel_slid(truck, truck.possible[0], travel)
        if all(loads[steer.id] <= steer.max_kg for loads in possible):
            return _carried_out(truck, 0, travel)
    return None


def from_another_hole(truck: Truck) -> tuple[int, Slide] | None:
    """The nearest hole from which sliding the trailer's axles would be enough, and that slide."""
    vehicle = truck.scale.vehicle
    assumed = vehicle.slider_holes or 0
    for hole in sorted(holes_on_the_rail(vehicle), key=lambda hole: abs(hole - assumed)):
        there = replace(truck.scale, vehicle=vehicle.model_copy(update={"slider_holes": hole}))
        if slide := _best(replace(truck, scale=there), [0]):
            return hole, slide
    return None


def _axles(truck: Truck) -> list[Axle]:
    return truck.scale.vehicle.axles or []


def _travels(truck: Truck, marks: Marks) -> list[float]:
    """In steps that a driver can measure, the shortest first. None without a fifth wheel."""
    vehicle = truck.scale.vehicle
    if vehicle.kingpin_x_m is None:
        return []
    step_m = marks.slide_m
    steer, drive, trailer = _axles(truck)
    most_m = min(_RAIL_M, (vehicle.kingpin_x_m - steer.x_m) / 2, (trailer.x_m - drive.x_m) / 2)
    return [way * n * step_m for n in range(1, int(most_m / step_m) + 1) for way in (-1, 1)]


def _best(truck: Truck, travels: list[float]) -> Slide | None:
    vehicle, promising = truck.scale.vehicle, []
    if truck.is_too_heavy():
        return None
    now = vehicle.slider_holes or 0
    for holes in [hole - now for hole in holes_on_the_rail(vehicle)] or [0]:
        loads = _with_the_axles_slid(truck, holes)
        for travel in travels:
            possible = _with_the_fifth_wheel_slid(truck, loads, travel)
            if (room := min(_room_on_the_axles(truck, each) for each in possible)) >= 0:
                promising.append((-room, abs(holes), abs(travel), holes, travel))
    for *_, holes, travel in sorted(promising)[:_MOST_TRIED]:
        if (slide := _carried_out(truck, holes, travel)).truck.tried():
            return slide
    return None


def _room_on_the_axles(truck: Truck, loads: Loads) -> float:
    """A quick measure to rank slides by. Any room beyond clear counts for nothing."""
    rooms = (1 - loads[axle.id] / axle.max_kg for axle in _axles(truck) if axle.max_kg)
    return min([CLEAR_SHARE, *rooms])


def _with_the_axles_slid(truck: Truck, holes: int) -> Loads:
    names, loads = list(truck.scale.rig.axles), truck.possible[0]
    if not holes:
        return loads
    after = slid(truck.scale.vehicle, [fixed(loads[name]) for name in names], holes)
    return {name: float(load.constant / KILOGRAM) for name, load in zip(names, after, strict=True)}


def _carried_out(truck: Truck, holes: int, back_m: float) -> Slide:
    vehicle, (steer, drive, trailer) = truck.scale.vehicle, _axles(truck)

    def scale_after(travel_m: float) -> Scale:
        # Positions count from the trailer's front wall, so it is the tractor's axles that move.
        moved = [axle.model_copy(update={"x_m": axle.x_m - travel_m}) for axle in (steer, drive)]
        changes = {"axles": [*moved, trailer], "slider_holes": (vehicle.slider_holes or 0) + holes}
        return scale_of(vehicle.model_copy(update=changes))

    # The next ticket is checked against the vehicle's figures, which know nothing of this slide.
    # And a fifth wheel that locks a notch further forward must not break the bridge formula.
    others = [scale_after(0), scale_after(back_m - _NOTCH_M)] if back_m else []
    possible = _with_the_fifth_wheel_slid(truck, _with_the_axles_slid(truck, holes), back_m)
    after = replace(truck, scale=scale_after(back_m), possible=possible, other_scales=others)
    return Slide(holes, back_m, after)


def _with_the_fifth_wheel_slid(truck: Truck, loads: Loads, back_m: float) -> list[Loads]:
    """For each estimate of what the empty trailer puts on the kingpin."""
    steer, drive, trailer = _axles(truck)
    laden_kg = loads[steer.id] + loads[drive.id] - steer.empty_kg - drive.empty_kg
    shifts = (
        (laden_kg + share * trailer.empty_kg) * back_m / (drive.x_m - steer.x_m)
        for share in _EMPTY_KINGPIN_SHARES
    )
    return [
        loads | {steer.id: loads[steer.id] - kg, drive.id: loads[drive.id] + kg} for kg in shifts
    ]
