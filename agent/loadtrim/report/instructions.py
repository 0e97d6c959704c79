"""What to do, in a dispatcher's words: remedies, changes of place, and the slider.

All of it is plain text that holds users' ids, so whoever shows it must escape it.
"""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from loadtrim_protocol import Placement, Remedy, Request, Vehicle
from loadtrim_protocol.facts import Action

from ..core.advice.carry_out import hole_after
from ..core.advice.part_load import PartLoad
from ..core.advice.ways_out import BOTH, STACK, TURN, Permit
from ..core.vehicle.presets import resolved
from .sequence import counted, in_ranges, in_turn
from .units import Units

_LEAST_WORK_FIRST = {"slide": 0, "turn": 1, "stack": 2, "turn and stack": 3}
_BY_PERMIT: dict[Permit, tuple[str, str]] = {
    TURN: ("turn", "Let the cargo stand a quarter turned."),
    STACK: ("stack", "Let the cargo be stacked, if the goods bear it."),
    BOTH: (
        "turn and stack",
        "Let the cargo be turned and stacked, if the goods bear it; neither is enough alone.",
    ),
}


class Instruction(NamedTuple):
    action: str
    what: str  # on the dock
    how: str = ""  # on the command line, to get the new plan


def remedy_in_words(
    remedy: Remedy, units: Units, request: Request | None = None, is_all_aboard: bool = False
) -> str:
    """The request adds the slider's place, which a remedy does not carry.

    `is_all_aboard` says that the cargo was on a scale, though none of it is marked as aboard.
    """
    ids = remedy.items or []
    match remedy.action:
        case "slide" if remedy.holes:
            return _slide(remedy, units, request.vehicle if request else None)
        case "turn":
            return f"Let {_count(ids)} stand a quarter turned: {in_ranges(ids)}."
        case "stack":
            return f"Let {_count(ids)} be stacked, if the goods bear it: {in_ranges(ids)}."
        case "restow" if remedy.take_off:
            again = f"Load {'them' if remedy.take_off[1:] else 'it'} again to a new plan."
            return f"{_take_off(remedy.take_off)} {again}{_new_target(remedy, units)}"
        case "restow" if is_all_aboard:
            return f"Stow the cargo again, to a new plan.{_new_target(remedy, units)}"
        case "restow":
            return f"Load the rest to a new plan.{_new_target(remedy, units)}"
        case "leave":
            return _leave(remedy, units) + _new_target(remedy, units)
    return remedy.message


def instructions(
    remedies: Sequence[Remedy],
    units: Units,
    request: Request | None = None,
    working: Collection[Permit] | None = None,
) -> list[Instruction]:
    """Any one of them is enough.

    `working` has the options with which the load was solved and found ok; no other is named.
    It is None where there is no command line to add them to.
    """
    found = [
        Instruction(
            remedy.action,
            remedy_in_words(remedy, units, request),
            "" if working is None else how_to(remedy, request, working),
        )
        for remedy in remedies
    ]
    for permit in working or ():
        action, what = _BY_PERMIT[permit]
        flags = ["--turn"] * permit.turn + ["--stack"] * permit.stack
        if all(remedy.action != action for remedy in remedies):
            found.append(Instruction(action, what, f"Add {' '.join(flags)}."))
    return sorted(found, key=lambda each: _LEAST_WORK_FIRST.get(each.action, 4))


def heading(choices: Sequence[Instruction]) -> str:
    return "What to do: any one of these is enough" if choices[1:] else "What to do"


def part_load_verdict(part: PartLoad, units: Units) -> tuple[str, str]:
    """Like `verdict`, but never with the word that means go for the whole load."""
    going = len(part.request.manifest.items)
    share = f"{going} of {going + len(part.left)} items"
    first = _leave(part.remedy, units) + _new_target(part.remedy, units)
    return "PART LOAD", f"The plan for what goes: only {share}. {first}"


def changes(placement: Placement) -> list[str]:
    """What differs from the previous placement. `moved` alone would understate the work."""
    said = []
    if ids := placement.displaced:
        share = f"{len(ids)} of {_count(placement.items)}"
        said.append(f"New place for {share}: {in_ranges(ids)}.")
    if placement.moved:
        said.append(f"The loading order changes for {in_ranges(placement.moved)}.")
    return said


def slider_position(vehicle: Vehicle | None, units: Units) -> str | None:
    """Where the trailer's axles are taken to stand, if they can slide."""
    vehicle = vehicle and resolved(vehicle)
    if not (vehicle and vehicle.slider and vehicle.axles and vehicle.kingpin_x_m is not None):
        return None
    slider, hole = vehicle.slider, vehicle.slider_holes or 0
    centre = vehicle.axles[-1].x_m + hole * slider.step_m - vehicle.kingpin_x_m
    return (
        f"The trailer's axles stand in {_hole(hole, slider.max_holes)}, with their centre "
        f"{units.length(centre)} behind the kingpin."
    )


def slide_for_room(slide: Action, units: Units, vehicle: Vehicle) -> str:
    lead = "For room to spare on every axle, if your route's kingpin limits allow it"
    return f"{lead}: {_slide(slide, units, vehicle)}"


def axles_after(
    axles_kg: Mapping[str, float], units: Units, lead: str = "The axles then carry"
) -> str:
    """A sentence with a space before it, or nothing."""
    loads = ", ".join(f"{name} {units.weight(kg)}" for name, kg in axles_kg.items())
    return f" {lead}: {loads}." if loads else ""


def _count(items: Sequence[object]) -> str:
    return counted(len(items), "item")


def _hole(hole: int, rearmost: int) -> str:
    ahead = f"{rearmost - hole} forward of the rearmost" if hole < rearmost else "the rearmost"
    return f"hole {hole} ({ahead})"


def _slide(remedy: Action, units: Units, vehicle: Vehicle | None) -> str:
    holes = remedy.holes or 0
    way = "back, towards the door" if holes > 0 else "forward, towards the cab"
    far = counted(abs(holes), "hole")
    if vehicle and (slider := (vehicle := resolved(vehicle)).slider):
        far += f" ({units.length(abs(holes) * slider.step_m)})"
        way += f", to {_hole(hole_after(vehicle, remedy), slider.max_holes)}"
    after = axles_after(remedy.axles_kg or {}, units)
    return f"Slide the trailer's axles {far} {way}. No cargo moves.{after}"


def _take_off(ids: Sequence[str]) -> str:
    return f"Take off {_count(ids)}{', in this order' * (len(ids) > 1)}: {in_turn(ids)}."


def _leave(remedy: Remedy, units: Units) -> str:
    ids, off = remedy.items or [], remedy.take_off or []
    weight = "" if remedy.weight_kg is None else f" ({units.weight(remedy.weight_kg)})"
    leave = f"Leave {_count(ids)} behind{weight}: {in_ranges(ids)}."
    if not off:
        return leave
    again = set(off).difference(ids)
    return f"{_take_off(off)} {leave}" + f" Load the other {len(again)} again." * bool(again)


def _new_target(remedy: Remedy, units: Units) -> str:
    return f" The target CG becomes {units.length(remedy.target.cg_m)}." if remedy.target else ""


def how_to(remedy: Remedy, request: Request | None, working: Collection[Permit] = ()) -> str:
    """What carries the remedy out on the command line."""
    if remedy.action in ("turn", "stack"):
        if (TURN if remedy.action == "turn" else STACK) in working:
            return f"Add --{remedy.action}, which allows it wherever the file does not say no."
        return "Allow it in the file, for these items only."
    if remedy.action == "slide":
        if not (request and request.vehicle):
            return f"Add {remedy.holes} to the vehicle's slider_holes."
        return f"Set the vehicle's slider_holes to {hole_after(request.vehicle, remedy)}."
    steps = ["In the file, clear start_m, left_m, turned and on for what comes off."] * bool(
        remedy.take_off
    )
    if remedy.take_off and request and request.manifest.at:
        steps.append(f"Set its pickup to {request.manifest.at}.")
    if target := remedy.target:
        # In metres whatever the units shown, since a rounded target is not the one that was tried.
        bubble = bool(request and request.target and request.target.method != "best")
        options = f"--target {target.cg_m} --tolerance {target.tolerance_m}"
        steps.append(f"Use {options}{' --method best' * bubble}.")
    return " ".join(steps)
