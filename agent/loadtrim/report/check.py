"""A check in a driver's words, for the terminal and any other screen.

All of it is plain text that holds users' ids, so whoever shows it must escape it.
"""

from typing import NamedTuple

from loadtrim_protocol import Check, Placement, Request, Vehicle

from ..core.units import KILOGRAM, from_kg
from ..core.vehicle.presets import resolved
from ..core.vehicle.rules import Rule
from ..core.vehicle.scale import scale_of
from .check_choices import choices, hole_is_assumed, warns
from .gauges import Gauge, gauges_of
from .instructions import Instruction, slider_position
from .sentences import by_the_scale, warning
from .units import Units

_SAME_KG = 0.01  # each figure of a check is rounded to the gram


class CheckReport(NamedTuple):
    go: bool
    headline: str
    meaning: str
    faults: list[str]
    warnings: list[str]
    gauges: list[Gauge]
    choices: list[Instruction]  # any one is enough; the least work first
    slider: str | None


def means_go(check: Check) -> bool:
    """An agent of release 0.2.0 may give `ok` with the last two of these warnings."""
    return check.status == "ok" and not warns(check, "over_now", "implausible", "plan_refused")


def check_report(
    check: Check, units: Units, request: Request | None = None, placement: Placement | None = None
) -> CheckReport:
    """The request and the placement that were judged add what a check does not carry."""
    given = request.vehicle if request else None
    vehicle = resolved(given) if given else None
    slider = slider_position(vehicle, units)
    if given and hole_is_assumed(given):
        slider = f"{slider} That hole is only assumed, since none was given."
        if vehicle and vehicle.bridge_formula:
            slider += " The bridge formula's limits depend on it."
    return CheckReport(
        means_go(check),
        *verdict_of(check, units, vehicle, placement),
        [by_the_scale(violation, units, is_part_loaded(check)) for violation in check.violations],
        [warning(notice, units) for notice in check.warnings],
        gauges_of(vehicle, None, check, check.violations),
        choices(check, units, request, placement),
        slider,
    )


def is_part_loaded(check: Check) -> bool:
    """Whether cargo is still to go on or come off here."""
    return not check.measured_kg.items() <= check.departure_kg.items()


def verdict_of(
    check: Check, units: Units, vehicle: Vehicle | None, placement: Placement | None
) -> tuple[str, str]:
    """A headline, and what it means. The vehicle has no preset left to fill in."""
    headline, part_loaded = check.status.replace("_", " ").upper(), is_part_loaded(check)
    if check.status == "over_limit":
        return (
            headline,
            "Loaded as planned, it will not be legal." if part_loaded else "Do not drive.",
        )
    if warns(check, "over_now"):
        return "OVER FOR NOW", "Go on loading, but do not drive: the part load is over a limit."
    if warns(check, "implausible"):
        return "DOUBTFUL", "These readings break no limit, but they cannot all be right."
    if check.cargo_kg is None:
        return headline, "No limit is broken so far, but not every axle group was weighed."
    if warns(check, "plan_refused"):
        return "PLAN NOT OK", "These readings break no limit, but the plan does."
    within = "Loaded as planned, it will be within" if part_loaded else "Within"
    if check.status == "near_limit":
        closest = _closest(check, units, vehicle, placement) if vehicle else ""
        return headline, f"{within} every limit, but by less than the scale's error.{closest}"
    no_axles = " No axle was checked." * (not check.measured_kg)
    return headline, f"{within} every limit given.{no_axles}"


def _closest(check: Check, units: Units, vehicle: Vehicle, placement: Placement | None) -> str:
    """The limit with the least to spare on any leg, as a sentence with a space before it."""
    scale, leaving = scale_of(vehicle), check.departure_kg
    if not leaving or set(scale.rig.axles) != set(leaving) or (check.expected_kg and not placement):
        return ""
    legs, planned = {"": leaving}, placement.legs if placement else []
    expected = check.expected_kg or {}
    beyond = {name: kg - expected[name] for name, kg in check.measured_kg.items() if expected}
    for leg in planned:
        then = {name: kg + beyond.get(name, 0) for name, kg in leg.axles_kg.items()}
        if any(abs(kg - leaving[name]) > _SAME_KG for name, kg in then.items()):
            legs[f" on the way to stop {leg.stop}"] = then
    unplaced = from_kg((check.gross_kg or 0) - sum(check.measured_kg.values()))
    found = []
    for when, kilograms in legs.items():
        loads = [from_kg(kilograms[name]) for name in scale.rig.axles]
        found += [(m, when) for m in scale.margins(loads, sum(loads) + unplaced) if m.figure]
    if not found:
        return ""
    (rule, room, _), when = min(found, key=lambda each: each[0].room / each[0].figure)
    spare = round(room / KILOGRAM / units.unit_kg) * units.unit_kg
    return (
        f" {_limited(rule)} has {units.weight(spare) if spare > 0 else 'nothing'} to spare{when}."
    )


def _limited(rule: Rule) -> str:
    if rule.axle:
        return f'Axle "{rule.axle}"'
    if rule.run:
        return f"The bridge formula for axles {rule.run[0]} to {rule.run[1]}"
    return {"max_tractor_kg": "The tractor", "max_payload_kg": "The payload"}.get(
        rule.name, "The gross weight"
    )
