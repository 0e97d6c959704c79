"""Lengths and weights as people read them, in metres and kilograms or in feet and pounds."""

from dataclasses import dataclass
from math import ceil

from ..core.conversions import KILOGRAMS, METRES, Marks

_FOOT_M, _INCH_M = float(METRES["ft"]), float(METRES["in"])


@dataclass(frozen=True)
class Units:
    length_unit: str
    unit_m: float
    places: int  # of a length, after the point
    weight_unit: str
    unit_kg: float

    @property
    def marks(self) -> Marks:
        return Marks(self.unit_m, self.unit_kg, slide_m=0.02 if self is METRIC else _INCH_M)

    def length(self, metres: float, more_places: int = 0) -> str:
        return f"{self.bare_length(metres, more_places)} {self.length_unit}"

    def bare_length(self, metres: float, more_places: int = 0) -> str:
        places = self.places + more_places
        return f"{round(metres / self.unit_m, places) + 0:,.{places}f}"  # adding 0 turns -0 into 0

    def length_up(self, metres: float) -> str:
        """Rounded up, so that a small shortfall never reads as none."""
        step_m = self.unit_m / 10**self.places
        return self.length(ceil(round(metres / step_m, 4)) * step_m)

    def span(self, low_m: float, high_m: float) -> str:
        return f"{self.bare_length(low_m)} to {self.length(high_m)}"

    def distance(self, metres: float) -> str:
        """As someone with a tape would say it: 26 ft, 11 in, 6.5 m or 28 cm."""
        small, unit = ("cm", 0.01) if self is METRIC else ("in", _INCH_M)
        if metres < (1 if self is METRIC else 3 * _FOOT_M):
            return f"{round(metres / unit) or round(metres / unit, 1):g} {small}"
        return f"{round(metres / self.unit_m, 1):g} {self.length_unit}"

    def weight(self, kilograms: float) -> str:
        return f"{self.bare_weight(kilograms)} {self.weight_unit}"

    def bare_weight(self, kilograms: float) -> str:
        value = kilograms / self.unit_kg
        return f"{value:{'.3g' if 0 < abs(value) < 10 else ',.0f'}}"

    def force(self, dan: float) -> str:
        """Rounded up. A pound of force is what a pound weighs."""
        return (
            f"{ceil(dan):,} daN"
            if self is METRIC
            else f"{ceil(dan / 0.980665 / self.unit_kg):,} lbf"
        )

    def weight_up(self, kilograms: float) -> str:
        """Rounded up, as for an excess. Less than one unit is given as it is."""
        # A weight is known to the gram, and that gram must not turn 1,000 lb into 1,001.
        value = round(kilograms / self.unit_kg, 3 if self is METRIC else 2)
        if value < 1:
            return f"{kilograms / self.unit_kg:.3g} {self.weight_unit}"
        return f"{ceil(value):,} {self.weight_unit}"


METRIC = Units("m", 1, 3, "kg", 1)
UNITS = {"metric": METRIC, "us": Units("ft", _FOOT_M, 2, "lb", float(KILOGRAMS["lb"]))}
