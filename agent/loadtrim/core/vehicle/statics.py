"""Axle loads by the lever rule. Each is linear in the cargo's weight and moment."""

from dataclasses import dataclass
from fractions import Fraction
from math import lcm

from loadtrim_protocol import Vehicle

from ..units import from_kg, from_m


@dataclass(frozen=True)
class Linear:
    """The weight `per_moment * moment + per_weight * weight + constant`."""

    per_moment: Fraction = Fraction(0)
    per_weight: Fraction = Fraction(0)
    constant: Fraction = Fraction(0)

    def __add__(self, other: "Linear") -> "Linear":
        return Linear(
            self.per_moment + other.per_moment,
            self.per_weight + other.per_weight,
            self.constant + other.constant,
        )

    def __sub__(self, other: "Linear") -> "Linear":
        return self + other * Fraction(-1)

    def __mul__(self, factor: Fraction) -> "Linear":
        return Linear(self.per_moment * factor, self.per_weight * factor, self.constant * factor)

    def over_one_denominator(self) -> tuple[int, int, int, int]:
        terms = self.per_moment, self.per_weight, self.constant
        denominator = lcm(*(term.denominator for term in terms))
        per_moment, per_weight, constant = (int(term * denominator) for term in terms)
        return per_moment, per_weight, constant, denominator


CARGO = Linear(per_weight=Fraction(1))


def fixed(kilograms: float) -> Linear:
    return Linear(constant=Fraction(from_kg(kilograms)))


def moment_about(x_m: float) -> Linear:
    return Linear(per_moment=Fraction(1), per_weight=Fraction(-from_m(x_m)))


def axle_loads(vehicle: Vehicle) -> list[Linear]:
    """The whole load on each axle group, front to rear."""
    if not vehicle.axles:
        return []
    x, kingpin = [axle.x_m for axle in vehicle.axles], vehicle.kingpin_x_m
    support = x[0] if kingpin is None else kingpin
    on_rear = moment_about(support) * Fraction(1, from_m(x[-1]) - from_m(support))
    on_support = CARGO - on_rear
    if kingpin is None:
        shares = [on_support, on_rear]
    else:
        steer, drive = from_m(x[0]), from_m(x[1])
        on_drive = on_support * Fraction(from_m(kingpin) - steer, drive - steer)
        shares = [on_support - on_drive, on_drive, on_rear]
    loads = [share + fixed(a.empty_kg) for share, a in zip(shares, vehicle.axles, strict=True)]
    if vehicle.slider_holes:
        return slid(vehicle.model_copy(update={"slider_holes": 0}), loads, vehicle.slider_holes)
    return loads


def centres(vehicle: Vehicle) -> list[int]:
    """Of the axle groups, with the slider where it now is."""
    x = [from_m(axle.x_m) for axle in vehicle.axles or []]
    if vehicle.slider and vehicle.slider_holes:
        x[-1] += vehicle.slider_holes * from_m(vehicle.slider.step_m)
    return x


def holes_on_the_rail(vehicle: Vehicle) -> list[int]:
    """The values that `slider_holes` may take."""
    if vehicle.slider is None or vehicle.axles is None or vehicle.kingpin_x_m is None:
        return []
    slider, (_, drive, trailer) = vehicle.slider, vehicle.axles
    room = trailer.x_m - max(vehicle.kingpin_x_m, drive.x_m) - 0.001
    every = range(slider.min_holes, slider.max_holes + 1)
    return [holes for holes in every if room + holes * slider.step_m > 0]


def slid(vehicle: Vehicle, loads: list[Linear], holes: int) -> list[Linear]:
    """The loads once the trailer's group has moved so many holes further back.

    All that it carries but its own weight keeps its moment about the kingpin, which takes the rest.
    """
    assert vehicle.slider is not None
    assert vehicle.kingpin_x_m is not None
    (steer, drive, trailer), kingpin = centres(vehicle), from_m(vehicle.kingpin_x_m)
    distance = holes * from_m(vehicle.slider.step_m)
    carried = loads[2] - fixed(vehicle.slider.own_kg or 0)
    shed = carried * Fraction(distance, trailer + distance - kingpin)
    on_drive = shed * Fraction(kingpin - steer, drive - steer)
    return [loads[0] + shed - on_drive, loads[1] + on_drive, loads[2] - shed]
