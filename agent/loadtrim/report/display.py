"""Figures and verdicts in people's words, for the terminal and the load sheet alike."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from loadtrim_protocol import Item, PlacedItem, Placement

from ..core.advice.ticket.truck import Marks
from ..core.conversions import KILOGRAMS, METRES
from ..core.vehicle.rules import ON_THE_WHOLE

FOOT_M = float(METRES["ft"])
POUND_KG = float(KILOGRAMS["lb"])

SECURING = "Stacks need securing, which this plan does not cover."

_GIVEN = {
    True: " with the cargo aboard where it stands",
    None: " with any cargo aboard where it stands",
    False: "",
}

# A figure in one of the planner's messages. Quoted ids are matched only to be left alone.
_FIGURE = re.compile(r'"[^"]*"|(\d[\d,]*(?:\.\d+)?) (m|kg)\b')


@dataclass(frozen=True)
class Units:
    length_unit: str
    unit_m: float
    places: int
    weight_unit: str
    unit_kg: float

    @property
    def marks(self) -> Marks:
        return Marks(self.unit_m, self.unit_kg, 0.02 if self is METRIC else float(METRES["in"]))

    def length(self, metres: float, more_places: int = 0) -> str:
        places = self.places + more_places
        return f"{round(metres / self.unit_m, places) + 0:,.{places}f} {self.length_unit}"

    def distance(self, metres: float) -> str:
        """As someone with a tape would say it: 26 ft, 11 in, 6.5 m or 28 cm."""
        small, unit = ("cm", 0.01) if self is METRIC else ("in", float(METRES["in"]))
        if metres < (1 if self is METRIC else 3 * FOOT_M):
            return f"{round(metres / unit) or round(metres / unit, 1):g} {small}"
        return f"{round(metres / self.unit_m, 1):g} {self.length_unit}"

    def weight(self, kilograms: float) -> str:
        value = kilograms / self.unit_kg
        return f"{value:{'.3g' if 0 < abs(value) < 10 else ',.0f'}} {self.weight_unit}"

    def span(self, low_m: float, high_m: float) -> str:
        return f"{self.length(low_m).split()[0]} to {self.length(high_m)}"

    def sentence(self, message: str) -> str:
        """A violation's or a warning's message, in these units."""

        def convert(match: re.Match[str]) -> str:
            if match[1] is None or self is METRIC:
                return match[0]
            value = float(match[1].replace(",", ""))
            return self.length(value) if match[2] == "m" else self.weight(value)

        return _FIGURE.sub(convert, message)


METRIC = Units("m", 1, 3, "kg", 1)
UNITS = {"metric": METRIC, "us": Units("ft", FOOT_M, 2, "lb", POUND_KG)}


def verdict(placement: Placement, units: Units, manifest: Sequence[Item] = ()) -> tuple[str, str]:
    """The status in capitals, and what it means for this load.

    What is proven holds only with the cargo aboard where it stands, and the manifest shows that.
    """
    aboard: bool | None = any(item.start_m is not None for item in manifest)
    if not manifest:
        aboard = any(remedy.take_off for remedy in placement.remedies) or None
    headline = placement.status.replace("_", " ").upper()
    no_axles = " Fit and weight were checked, but no axle was." * _axles_unchecked(placement)
    return headline, _meaning(placement, units, aboard) + no_axles


def _meaning(placement: Placement, units: Units, aboard: bool | None) -> str:
    """`aboard` is None where it is not known whether any cargo is."""
    given = _GIVEN[aboard]
    certain = "No arrangement does better" if placement.proven else "No better one was found"
    legs = placement.legs
    unchecked = "" if has_vehicle(placement) else " No vehicle was given, so no limit was checked."
    match placement.status:
        case "waiting":
            wanted = {
                "manifest": "a manifest",
                "target": "a target or a vehicle with axles or CG limits",
            }
            needs = " and ".join(wanted.get(m, m) for m in placement.missing)
            if placement.violations:
                return f"Do not load: it breaks a limit. A plan also needs {needs}."
            return f"Needs {needs}."
        case "does_not_fit":
            heavy = any(v.limit in ON_THE_WHOLE for v in placement.violations)
            hope = "" if placement.proven else " No way to fit it was found, but one may exist."
            if aboard:
                found = "It does not fit" if placement.proven else "No way to fit it was found"
                hope = f" {found}{given}."
            return f"Do not load.{hope}{' It is also too heavy.' * heavy}"
        case "over_limit":
            return f"Do not drive this arrangement. {_prospect(placement, aboard)}"
        case "off_target":
            missed = units.length(placement.deviation_m or 0, 1)
            return f"The CG is {missed} from the target. {certain}{given}.{unchecked}"
    if not legs:
        return "There is no cargo."
    if unchecked:
        return f"On target.{unchecked}"
    return f"Within every limit given{' on every leg' * (len(legs) > 1)}."


def _prospect(placement: Placement, aboard: bool | None) -> str:
    if not placement.proven:
        return f"No legal one was found{_GIVEN[aboard]}."
    if aboard:
        return "It is not legal as loaded."
    if aboard is None:
        return f"There is no legal one{_GIVEN[aboard]}."
    slides = any(remedy.action == "slide" for remedy in placement.remedies)
    return f"No arrangement is legal{' with the axles where they are' * slides}."


def has_vehicle(placement: Placement) -> bool:
    limited = any(leg.window_m or leg.axles_kg for leg in placement.legs)
    return limited or bool(placement.violations) or _axles_unchecked(placement)


def _axles_unchecked(placement: Placement) -> bool:
    return any(notice.code == "axles_unchecked" for notice in placement.warnings)


def width_across(item: Item, placed: PlacedItem) -> float | None:
    """How much of the deck's width the item takes, as it stands."""
    return item.length_m if placed.turned else item.width_m


def is_stacked(placement: Placement) -> bool:
    return any(placed.on for placed in placement.items)


def summary(placement: Placement, units: Units, targeted: bool) -> list[tuple[str, str]]:
    """The headline figures that this placement has, each with its label."""
    figures = []
    if placement.weight_kg:
        figures.append(("cargo", units.weight(placement.weight_kg)))
    if placement.cg_m is not None:
        figures.append(("CG", units.length(placement.cg_m)))
    if placement.target_cg_m is not None and placement.deviation_m is not None:
        figures.append(("aim", units.length(placement.target_cg_m)))
        if targeted:  # with no target, to be far from the aim is no fault
            figures.append(("deviation", units.length(placement.deviation_m, 1)))
    if placement.cg_height_m is not None:
        figures.append(("CG height", units.length(placement.cg_height_m)))
    if placement.gap_m >= 0.0005:
        figures.append(("gap to block", units.length(placement.gap_m)))
    if turned := sum(bool(item.turned) for item in placement.items):
        figures.append(("turned", f"{turned} of {len(placement.items)}"))
    if upper := sum(bool(item.on) for item in placement.items):
        figures.append(("on top of others", f"{upper} of {len(placement.items)}"))
    if placement.lateral_cg_m and abs(placement.lateral_cg_m) >= 0.0005:
        side = "right" if placement.lateral_cg_m > 0 else "left"
        figures.append(("off centre", f"{units.length(abs(placement.lateral_cg_m))} {side}"))
    return figures
