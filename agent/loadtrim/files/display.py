"""Figures and verdicts in people's words, for the terminal and the load sheet alike."""

import re
from dataclasses import dataclass

from loadtrim_protocol import Placement

FOOT_M = 0.3048
POUND_KG = 0.45359237

# A figure in one of the planner's messages. Quoted ids are matched only to be left alone.
_FIGURE = re.compile(r'"[^"]*"|(\d[\d,]*(?:\.\d+)?) (m|kg)\b')


@dataclass(frozen=True)
class Units:
    length_unit: str
    unit_m: float
    places: int
    weight_unit: str
    unit_kg: float

    def length(self, metres: float, more_places: int = 0) -> str:
        places = self.places + more_places
        return f"{round(metres / self.unit_m, places) + 0:,.{places}f} {self.length_unit}"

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


def verdict(placement: Placement, units: Units) -> tuple[str, str]:
    """The status in capitals, and what it means for this load."""
    headline = placement.status.replace("_", " ").upper()
    certain = "No arrangement does better." if placement.proven else "No better one was found."
    legs = placement.legs
    unchecked = "" if has_vehicle(placement) else " No vehicle was given, so no limit was checked."
    match placement.status:
        case "waiting":
            wanted = {
                "manifest": "a manifest",
                "target": "a target or a vehicle with axles or CG limits",
            }
            return headline, f"Needs {' and '.join(wanted.get(m, m) for m in placement.missing)}."
        case "does_not_fit":
            hope = "" if placement.proven else " No way to fit it was found, but one may exist."
            return headline, f"Do not load.{hope}"
        case "over_limit":
            hope = "No arrangement is legal." if placement.proven else "No legal one was found."
            return headline, f"Do not drive this arrangement. {hope}"
        case "off_target":
            missed = units.length(placement.deviation_m or 0, 1)
            return headline, f"The CG is {missed} from the target. {certain}{unchecked}"
    if not legs:
        return headline, "There is no cargo."
    if unchecked:
        return headline, f"On target.{unchecked}"
    return headline, f"Within every limit given{' on every leg' * (len(legs) > 1)}."


def has_vehicle(placement: Placement) -> bool:
    return bool(placement.violations) or any(leg.window_m or leg.axles_kg for leg in placement.legs)


def summary(placement: Placement, units: Units) -> list[tuple[str, str]]:
    """The headline figures that this placement has, each with its label."""
    figures = []
    if placement.weight_kg:
        figures.append(("cargo", units.weight(placement.weight_kg)))
    if placement.cg_m is not None:
        figures.append(("CG", units.length(placement.cg_m)))
    if placement.target_cg_m is not None and placement.deviation_m is not None:
        figures.append(("aim", units.length(placement.target_cg_m)))
        figures.append(("deviation", units.length(placement.deviation_m, 1)))
    if placement.gap_m >= 0.0005:
        figures.append(("gap to block", units.length(placement.gap_m)))
    if placement.lateral_cg_m and abs(placement.lateral_cg_m) >= 0.0005:
        side = "right" if placement.lateral_cg_m > 0 else "left"
        figures.append(("off centre", f"{units.length(abs(placement.lateral_cg_m))} {side}"))
    return figures
