"""A vehicle as the planner sees it: a deck, and limits that give each weight a legal window."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from loadtrim_protocol import Securing, Vehicle
from loadtrim_protocol.inputs.fields import Door

from ..units import GRAM, ceil_div, from_kg, from_m
from .limits import Limit, Weight, limits_of
from .presets import resolved
from .statics import axle_loads

# Beyond any moment or length that the protocol's limits allow.
UNBOUNDED = 2**100
BY_THE_REAR: frozenset[Door] = frozenset(["rear"])


class Leeway(NamedTuple):
    """How strictly the balance limits are held. At most one of the two is above 0."""

    spare: int = 0  # thousandths of each axle limit that must stay unused
    excess: int = 0  # grams by which each limit may be broken

    def is_as_strict_as(self, other: "Leeway") -> bool:
        return (-self.excess, self.spare) >= (-other.excess, other.spare)


JUST_LEGAL = Leeway()


@dataclass(frozen=True)
class Rig:
    """Lengths and weights are in the integers of `units`."""

    deck_length: int
    deck_width: int | None
    max_gap: int
    axles: dict[str, Weight]
    weight_limits: tuple[Limit, ...]  # which no arrangement can change
    balance_limits: tuple[Limit, ...]
    deck_height: int | None = None
    floor_bears: int | None = None  # for each metre of deck
    prefer_gap: bool = False
    position_error: int = 0
    doors: frozenset[Door] = BY_THE_REAR
    securing: Securing | None = None

    def moments(self, weight: int, leeway: Leeway = JUST_LEGAL) -> tuple[int, int]:
        """The least and greatest moment that keep to the balance limits, at this weight."""
        low, high, (spare, excess) = -UNBOUNDED, UNBOUNDED, leeway
        for _, _, over, figure, of_axles, _ in self.balance_limits:
            per_moment, per_weight, constant, denominator = over
            allowed = -per_weight * weight - constant  # for `per_moment` times the moment
            if excess:
                allowed += excess * GRAM * denominator
            elif spare and of_axles:
                kept = spare * figure.numerator(weight, 0) * denominator
                allowed -= ceil_div(kept, 1000 * figure.denominator)
            if per_moment > 0:
                if (most := allowed // per_moment) < high:
                    high = most
            elif (least := -(allowed // -per_moment)) > low:
                low = least
        return low, high

    def overweight(self, weight: int) -> bool:
        return any(limit.excess(weight, 0) > 0 for limit in self.weight_limits)

    def window(self, weight: int, leeway: Leeway = JUST_LEGAL) -> tuple[int, int] | None:
        """The legal positions of the CG on the deck, rounded inward."""
        low, high = self.moments(weight, leeway)
        front, rear = max(0, ceil_div(low, weight)), min(self.deck_length, high // weight)
        return None if front > rear or self.overweight(weight) else (front, rear)

    def heaviest(self, below: int) -> int | None:
        """The greatest weight under `below` that has a legal window, if a light load has one."""
        # Limits are linear, so the weights that have a window form one interval.
        weights = range(GRAM, below, GRAM)
        legal = bisect_left(weights, True, key=lambda weight: self.window(weight) is None)
        return weights[legal - 1] if legal else None

    def most_cargo(self, up_to: int, leeway: Leeway = JUST_LEGAL) -> int:
        """A weight that no legal load passes, or else `up_to`."""

        def balances(weight: int) -> bool:
            low, high = self.moments(weight, leeway)
            return max(0, low) <= min(high, self.deck_length * weight)

        # If a light load has no window, the weights that have one cannot be found by bisection.
        needs_ballast = not balances(GRAM)

        def is_too_much(weight: int) -> bool:
            return self.overweight(weight) or not (needs_ballast or balances(weight))

        return GRAM * bisect_left(range(GRAM, up_to + 1, GRAM), True, key=is_too_much)

    def payloads(self, cg: int) -> tuple[int, int]:
        """The least and greatest legal weight with its CG here: the load distribution curve."""
        least, most = 0, UNBOUNDED
        for limit in self.weight_limits + self.balance_limits:
            slope, room = limit.over.per_moment * cg + limit.over.per_weight, -limit.over.constant
            if slope > 0:
                most = min(most, room // slope)
            elif slope < 0:
                least = max(least, -(room // -slope))
            elif room < 0:
                most = -1
        return least, most


NO_VEHICLE = Rig(UNBOUNDED, None, 0, {}, (), ())


def rig_of(vehicle: Vehicle | None) -> Rig:
    """Raises ProtocolError if a preset is unknown, or makes no sense with its overrides."""
    if vehicle is None:
        return NO_VEHICLE
    return _rig_of(vehicle.model_dump_json(exclude={"rev"}, exclude_none=True))


@lru_cache(maxsize=256)
def _rig_of(text: str) -> Rig:
    vehicle = resolved(Vehicle.model_validate_json(text))
    assert vehicle.deck_length_m is not None
    deck_length, loads = from_m(vehicle.deck_length_m), axle_loads(vehicle)
    limits = list(limits_of(vehicle, loads))
    return Rig(
        deck_length=deck_length,
        deck_width=None if vehicle.deck_width_m is None else from_m(vehicle.deck_width_m),
        max_gap=deck_length if vehicle.max_gap_m is None else from_m(vehicle.max_gap_m),
        axles={a.id: Weight.of(load) for a, load in zip(vehicle.axles or [], loads, strict=True)},
        weight_limits=tuple(limit for limit in limits if not limit.over.per_moment),
        balance_limits=tuple(limit for limit in limits if limit.over.per_moment),
        deck_height=None if vehicle.deck_height_m is None else from_m(vehicle.deck_height_m),
        floor_bears=None if vehicle.max_floor_kg_m is None else from_kg(vehicle.max_floor_kg_m),
        prefer_gap=bool(vehicle.prefer_gap),
        position_error=from_m(vehicle.position_error_m or 0),
        doors=frozenset(vehicle.access or BY_THE_REAR),
        securing=vehicle.securing,
    )
