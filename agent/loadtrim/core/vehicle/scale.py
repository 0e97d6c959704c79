"""What readings of a vehicle's axle groups say: which limits they break, and what is aboard."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from math import lcm
from operator import mul
from typing import NamedTuple

from loadtrim_protocol import Vehicle

from ..units import round_div
from .limits import Weight
from .presets import resolved
from .rig import Rig, rig_of
from .rules import Rule, empty_loads, rules_of

# A ticket in pounds and a limit in kilograms may each have been rounded. So a maximum is broken
# only by more than one part in so many, which is under a pound on a tandem. Scales show 20 lb.
_CONVERSION = 35_000
# Cargo lighter than one part in so many of the empty vehicle has a CG that is only a scale's error.
_NEXT_TO_NOTHING = 50


class Cargo(NamedTuple):
    """All that axle loads depend on."""

    weight: int
    moment: int


class Margin(NamedTuple):
    rule: Rule
    room: float  # negative where the limit is broken
    figure: float

    @property
    def is_broken(self) -> bool:
        return self.room < (0 if self.rule.is_minimum else -self.figure / _CONVERSION)


class _Scaled(NamedTuple):
    """A rule in integers, all times `denominator`."""

    rule: Rule
    shares: list[int]
    figure: int
    of_gross: int
    denominator: int


@dataclass(frozen=True)
class Scale:
    vehicle: Vehicle  # with its preset filled in
    rig: Rig
    groups: tuple[Weight, ...]  # one for a vehicle with no axles
    empty: int
    _rules: tuple[_Scaled, ...]

    def margins(self, loads: Sequence[int | None], gross: int | None) -> Iterator[Margin]:
        """Of the limits that these loads decide. None is a group, or a gross, that is not known.

        Where a part alone is over a maximum, the whole is too.
        """
        known, complete = [load or 0 for load in loads], None not in loads
        for rule, shares, figure, of_gross, denominator in self._rules:
            carried = sum(map(mul, shares, known))
            whole = complete or all(
                load is not None for load, share in zip(loads, shares, strict=True) if share
            )
            if gross is not None and min(shares) == denominator and not rule.axle:
                carried, whole = max(carried, gross * denominator), True
            if of_gross:
                figure += of_gross * (sum(known) if gross is None or complete else gross)
            room = carried - figure if rule.is_minimum else figure - carried
            margin = Margin(rule, room / denominator, figure / denominator)
            if whole or (margin.is_broken and not rule.is_minimum):
                yield margin

    def cargo(self, loads: Sequence[int]) -> Cargo:
        """What gives this gross, and this load on the last group."""
        weight, last = sum(loads) - self.empty, self.groups[-1]
        from_moment = loads[-1] * last.denominator - last.numerator(weight, 0)
        return Cargo(weight, from_moment // (last.per_moment or 1))

    def loads(self, cargo: Cargo) -> list[int]:
        """What each group should read with that cargo aboard."""
        return [round_div(group.numerator(*cargo), group.denominator) for group in self.groups]

    def shows_the_cg(self, cargo: Cargo) -> bool:
        return bool(self.rig.axles) and _NEXT_TO_NOTHING * cargo.weight > self.empty


def scale_of(vehicle: Vehicle) -> Scale:
    """Raises ProtocolError as `rig_of` does."""
    return _scale_of(vehicle.model_dump_json(exclude={"rev"}, exclude_none=True))


@lru_cache(maxsize=256)
def _scale_of(text: str) -> Scale:
    vehicle = resolved(Vehicle.model_validate_json(text))
    rig, empty = rig_of(vehicle), sum(empty_loads(vehicle))
    groups = tuple(rig.axles.values()) or (Weight(0, 1, empty, 1),)
    return Scale(vehicle, rig, groups, empty, tuple(map(_scaled, rules_of(vehicle))))


def _scaled(rule: Rule) -> _Scaled:
    terms: list[Fraction] = [*rule.shares, rule.figure, rule.of_gross]
    denominator = lcm(*(term.denominator for term in terms))
    *shares, figure, of_gross = (int(term * denominator) for term in terms)
    return _Scaled(rule, shares, figure, of_gross, denominator)
