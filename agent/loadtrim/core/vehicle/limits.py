"""Every limit of a vehicle, as something linear in the cargo's weight and moment."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from loadtrim_protocol import Vehicle

from ..units import GRAM, METRE, ceil_div, round_div
from .rules import rules_of
from .statics import CARGO, Linear, fixed, moment_about

# The limits that plans keep clear of, since an axle scale reads them.
_OF_AXLES = ("max_kg", "min_kg", "min_share", "max_tractor_kg")


class Weight(NamedTuple):
    """A `Linear` in integers, which are many times faster than fractions."""

    per_moment: int
    per_weight: int
    constant: int
    denominator: int

    @classmethod
    def of(cls, linear: Linear) -> "Weight":
        return cls(*linear.over_one_denominator())

    def numerator(self, weight: int, moment: int) -> int:
        return self.per_moment * moment + self.per_weight * weight + self.constant

    def plus(self, weight: int) -> "Weight":
        return self._replace(constant=self.constant + weight * self.denominator)

    def grams(self, weight: int, moment: int) -> int:
        return round_div(self.numerator(weight, moment), self.denominator * GRAM)


class Limit(NamedTuple):
    """`name` is the input field. The limit is broken where `over` is positive."""

    name: str
    axle: str | None
    over: Weight
    figure: Weight  # the limit itself, where it is a weight
    of_axles: bool
    run: tuple[int, int] | None = None  # the first and last axle, for the bridge formula

    def excess(self, weight: int, moment: int) -> int:
        """In grams, rounded up, so that it is positive exactly when the limit is broken."""
        return ceil_div(self.over.numerator(weight, moment), self.over.denominator * GRAM)

    @property
    def of_the_cg(self) -> bool:
        """It bounds a position, where the others bound a weight."""
        return self.name in ("cg_min_m", "cg_max_m")

    def distance(self, weight: int, moment: int) -> int:
        """How far the CG lies beyond a limit of the CG, rounded up as `excess` is."""
        return ceil_div(self.over.numerator(weight, moment), abs(self.over.per_moment) * weight)


def limits_of(vehicle: Vehicle, loads: Sequence[Linear]) -> Iterator[Limit]:
    """For these loads on its groups, if it has any. The vehicle has no preset left to fill in."""
    loads = loads or [CARGO + fixed(vehicle.tare_kg or 0)]
    gross = sum(loads, Linear())
    for rule in rules_of(vehicle):
        shares = zip(loads, rule.shares, strict=True)
        carried = sum((load * share for load, share in shares if share), Linear())
        figure = Linear(constant=rule.figure) + gross * rule.of_gross
        over = figure - carried if rule.is_minimum else carried - figure
        yield Limit(
            rule.name,
            rule.axle,
            Weight.of(over),
            Weight.of(figure),
            rule.name in _OF_AXLES,
            rule.run,
        )
    # A CG limit's excess is metres times cargo weight, so that it ranks beside an axle's.
    for name, x_m, way in (("cg_min_m", vehicle.cg_min_m, -1), ("cg_max_m", vehicle.cg_max_m, 1)):
        if x_m is not None:
            yield Limit(
                name,
                None,
                Weight.of(moment_about(x_m) * Fraction(way, METRE)),
                Weight.of(Linear()),
                False,
            )
