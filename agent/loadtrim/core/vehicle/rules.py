"""A vehicle's limits on weight, as a scale would judge them: from the load on each axle group."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from loadtrim_protocol import Vehicle

from ..units import from_kg
from . import bridge
from .statics import centres

# The limits on the whole vehicle, which hold wherever its cargo stands.
ON_THE_WHOLE = ("max_gross_kg", "max_payload_kg")


class Rule(NamedTuple):
    """What is limited is the sum of `shares` of the groups' loads. `name` is the input field.

    A vehicle with no axles is one group.
    """

    name: str
    shares: tuple[Fraction, ...]
    figure: Fraction
    axle: str | None = None
    of_gross: Fraction = Fraction(0)  # is added to the figure
    run: tuple[int, int] | None = None  # the first and last axle, for the bridge formula

    @property
    def is_minimum(self) -> bool:
        return self.name.startswith("min_")


def empty_loads(vehicle: Vehicle) -> list[int]:
    """At `slider_holes` 0."""
    return [from_kg(axle.empty_kg) for axle in vehicle.axles or []] or [
        from_kg(vehicle.tare_kg or 0)
    ]


def rules_of(vehicle: Vehicle) -> Iterator[Rule]:
    """The vehicle has no preset left to fill in."""
    empty = empty_loads(vehicle)

    def groups(*numbers: int) -> tuple[Fraction, ...]:
        return tuple(Fraction(number in numbers) for number in range(len(empty)))

    def figure(kilograms: float) -> Fraction:
        return Fraction(from_kg(kilograms))

    if vehicle.max_payload_kg is not None:
        yield Rule("max_payload_kg", groups(0, 1, 2), figure(vehicle.max_payload_kg) + sum(empty))
    if vehicle.max_gross_kg is not None:
        yield Rule("max_gross_kg", groups(0, 1, 2), figure(vehicle.max_gross_kg))
    for number, axle in enumerate(vehicle.axles or []):
        if axle.max_kg is not None:
            yield Rule("max_kg", groups(number), figure(axle.max_kg), axle.id)
        yield Rule("min_kg", groups(number), figure(axle.min_kg or 0), axle.id)
        if axle.min_share:
            # The decimal that was written, not the binary float nearest to it.
            yield Rule(
                "min_share", groups(number), figure(0), axle.id, Fraction(repr(axle.min_share))
            )
    if vehicle.max_tractor_kg is not None:
        yield Rule("max_tractor_kg", groups(0, 1), figure(vehicle.max_tractor_kg))
    if vehicle.bridge_formula and vehicle.axles:
        for first, last, shares, allowed in bridge.runs(vehicle.axles, centres(vehicle)):
            yield Rule("bridge_formula", tuple(shares), allowed, run=(first, last))


def has_limits(vehicle: Vehicle) -> bool:
    """Any on weight or on the CG, beyond that no axle may lift off the road."""
    on_weight = any(
        not rule.is_minimum or rule.figure or rule.of_gross for rule in rules_of(vehicle)
    )
    return on_weight or vehicle.cg_min_m is not None or vehicle.cg_max_m is not None
