"""What to do about a check, in a driver's words. Any one choice is enough."""

from loadtrim_protocol import Check, Placement, Remedy, Request, Vehicle

from ..core.advice.ticket.by_hand import Move, Unload, by_hand
from ..core.advice.ticket.sliding import (
    Slide,
    from_another_hole,
    relieving_the_steer_axle,
    with_the_fifth_wheel,
)
from ..core.advice.ticket.truck import Loads, Truck, changed_loads
from ..core.planning.problem.manifests import is_carried_to
from ..core.vehicle.presets import resolved
from ..core.vehicle.rules import ON_THE_WHOLE
from ..core.vehicle.scale import scale_of
from .instructions import Instruction, axles_after, remedy_in_words
from .sentences import cure_by_the_scale
from .sequence import counted
from .units import Units

_AGAIN = "Then weigh again."
_IF_IT_SLIDES = "Not every fifth wheel slides, or slides that far."
_GIVE_THE_HOLE = "Give the true hole with --slider-holes, or as the vehicle's slider_holes."


def choices(
    check: Check, units: Units, request: Request | None, placement: Placement | None
) -> list[Instruction]:
    """The least work first. Where the check has remedies, these are they, in their order."""
    vehicle = request.vehicle if request else None
    if check.remedies:
        return [
            Instruction(remedy.action, _remedy(remedy, check, units, request, placement))
            for remedy in check.remedies
        ]
    if check.status == "over_limit":
        truck = Truck.of(check, vehicle) if vehicle and check.expected_kg is None else None
        found = _tried_on_a_ticket(truck, check, units) if truck else []
        if truck and vehicle and hole_is_assumed(vehicle) and (other := from_another_hole(truck)):
            return [_if_in_another_hole(*other, truck, units), *found]
        if truck and truck.scale.vehicle.slider and found and found[0].action != "fifth wheel":
            no_slide = "No slide of the trailer's axles is enough."
            return [found[0]._replace(what=f"{no_slide} {found[0].what}")]
        return found or [_untried(check, vehicle, units)]
    if warns(check, "implausible"):
        return [Instruction("weigh", "Check the figures and their units, or weigh again.")]
    if check.cargo_kg is None:
        return [Instruction("weigh", _weigh_the_rest(check, vehicle))]
    if check.status == "near_limit":
        what = "To be sure, weigh on a more exact scale, or leave more room."
        return [Instruction("weigh", what)]
    return []


def warns(check: Check, *codes: str) -> bool:
    return any(notice.code in codes for notice in check.warnings)


def hole_is_assumed(vehicle: Vehicle) -> bool:
    """A preset names a hole, but only the vehicle's own figures can say where its axles stand."""
    return vehicle.slider_holes is None and resolved(vehicle).slider is not None


def _remedy(
    remedy: Remedy, check: Check, units: Units, request: Request | None, placement: Placement | None
) -> str:
    items = request.manifest.items if request else []
    is_all_aboard = bool(items) and all(item.start_m is None for item in items)
    what = remedy_in_words(remedy, units, request, is_all_aboard)
    if not (request and request.vehicle and remedy.target):
        return f"{what} {_AGAIN}"
    if placement and placement.legs and check.departure_kg:
        leg, left = placement.legs[0], set(remedy.items or ())
        carried = (item for item in items if is_carried_to(item, leg.stop))
        off = sum(item.weight_kg for item in carried if item.id in left)
        moment = (leg.weight_kg - off) * remedy.target.cg_m - leg.weight_kg * leg.cg_m
        loads = changed_loads(scale_of(request.vehicle), check.departure_kg, -off, moment)
        what += axles_after(loads, units, "At that CG the axles carry")
    return f"{what} {_AGAIN}"


def _tried_on_a_ticket(truck: Truck, check: Check, units: Units) -> list[Instruction]:
    """Ways that name no items, for an overload that the trailer's slider alone cannot mend."""

    def by_the_fifth_wheel(what: str, loads: Loads) -> Instruction:
        after = axles_after(loads, units, "The axles then carry about")
        return Instruction("fifth wheel", f"{what}{after} {_IF_IT_SLIDES} {_AGAIN}")

    found, excess_kg = [], max(violation.by_kg or 0 for violation in check.violations)
    if slide := with_the_fifth_wheel(truck, units.marks):
        what = f"{_sliding(slide, units)} No cargo moves."
        found.append(by_the_fifth_wheel(what, slide.truck.possible[0]))
    if way := by_hand(truck, units.marks, excess_kg):
        what = f"{_handling(way, truck, units)}{axles_after(way.axles_kg, units)} {_AGAIN}"
        found.append(Instruction("move" if isinstance(way, Move) else "unload", what))
    relief = None if found else relieving_the_steer_axle(truck, units.marks)
    if relief and (way := by_hand(relief.truck, units.marks, excess_kg)):
        both = f"{_sliding(relief, units)} {_handling(way, truck, units)} Both are needed."
        found.append(by_the_fifth_wheel(both, way.axles_kg))
    return found


def _if_in_another_hole(hole: int, slide: Slide, truck: Truck, units: Units) -> Instruction:
    assumed = truck.scale.vehicle.slider_holes or 0
    what = (
        f"The trailer's axles were only assumed to stand in hole {assumed}, from which no slide is "
        f"enough. If they stand in hole {hole}, sliding them {_by_holes(slide, units)} would do."
    )
    return Instruction("hole", what, _GIVE_THE_HOLE)


def _sliding(slide: Slide, units: Units) -> str:
    way = "back" if slide.fifth_wheel_m > 0 else "forward"
    fifth_wheel = f"the fifth wheel {units.distance(abs(slide.fifth_wheel_m))} {way}"
    if slide.holes:
        return f"Slide the trailer's axles {_by_holes(slide, units)}, and {fifth_wheel}."
    return f"Slide {fifth_wheel}."


def _by_holes(slide: Slide, units: Units) -> str:
    slider, count = slide.truck.scale.vehicle.slider, abs(slide.holes)
    far = units.distance(count * slider.step_m if slider else 0)
    return f"{counted(count, 'hole')} ({far}) {'back' if slide.holes > 0 else 'forward'}"


def _handling(way: Move | Unload, truck: Truck, units: Units) -> str:
    weight = units.weight(way.weight_kg)
    if isinstance(way, Unload):
        place = f"from about {units.distance(way.at_m)} behind the front wall"
        return f"Take off {weight} of cargo, {place}."
    where = "back, towards the door" if way.by_m > 0 else "forward, towards the cab"
    whole = units.distance(abs(way.by_m) * way.weight_kg / truck.cargo_kg)
    far = units.distance(abs(way.by_m))
    return f"Move {weight} of cargo {far} {where}, or the whole load about {whole}."


def _untried(check: Check, vehicle: Vehicle | None, units: Units) -> Instruction:
    """This says only what must happen, for each excess, and promises no weights."""
    broken = check.violations
    axles = (resolved(vehicle).axles or []) if vehicle else []
    whole = max((each.by_kg or 0 for each in broken if each.limit in ON_THE_WHOLE), default=0)
    over: dict[str, float] = {}  # each group's excess, on its worst leg
    for each in broken:
        if each.limit == "max_kg" and each.axle:
            over[each.axle] = max(over.get(each.axle, 0), each.by_kg or 0)
    cures = {each.cure for each in broken if each.cure}
    steps = [f"Take off at least {units.weight(whole)}."] if whole else []
    if len(axles) == 3 and (steer_kg := over.pop(axles[0].id, 0)):
        steps.append(
            f"The steer axle must lose {units.weight(steer_kg)}, and cargo changes its load very "
            "little: slide the fifth wheel back, which moves that weight to the drive axles."
        )
        drive = axles[1]
        drive_kg = check.departure_kg.get(drive.id, 0) + steer_kg
        if drive.max_kg is not None and drive_kg > drive.max_kg:
            over[drive.id] = max(over.get(drive.id, 0), drive_kg - drive.max_kg)
    elif len(cures) == 1:  # if legs ask for different things, no one of them is the cure
        steps, over = [cure_by_the_scale(cures.pop(), units, bool(check.departure_kg))], {}
    steps += [
        f'Axle "{name}" must lose at least {units.weight(kg)}: move cargo away from it, or take '
        "some off above it."
        for name, kg in over.items()
    ]
    if axles and check.cargo_kg is None:
        steps.append(f"{_weigh_the_rest(check, vehicle)} That shows how to mend it.")
    else:
        steps = [*(steps or ["Move or take off cargo to mend what is listed above."]), _AGAIN]
    return Instruction("rework", " ".join(steps))


def _weigh_the_rest(check: Check, vehicle: Vehicle | None) -> str:
    groups = [axle.id for axle in resolved(vehicle).axles or []] if vehicle else check.departure_kg
    names = [name for name in groups if name not in check.measured_kg]
    return f"Weigh every axle group{'; not yet weighed: ' * bool(names)}{', '.join(names)}."
