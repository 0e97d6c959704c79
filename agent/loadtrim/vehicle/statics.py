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
    return [share + fixed(a.empty_kg) for share, a in zip(shares, vehicle.axles, strict=True)]
