"""What a scale reads, and what that comes to on each leg of the trip.

A scale cannot tell which item is heavier than its papers say. So whatever a group carries beyond
its share of the cargo aboard is taken to stay on that group: once the rest is loaded, and after
every drop and pickup.
"""

from typing import NamedTuple

from loadtrim_protocol import ProtocolError, Weighing
from loadtrim_protocol.text import excerpt

from ..units import from_kg
from ..vehicle.scale import Cargo, Margin, Scale
from .papers import Papers


class Readings(NamedTuple):
    """In the planner's units. None is a group, or a gross weight, that was not weighed."""

    groups: list[int | None]  # a vehicle with no axles is one group, which the gross weight reads
    gross: int | None

    @property
    def complete(self) -> bool:
        return None not in self.groups

    def cargo(self, scale: Scale) -> Cargo | None:
        """The cargo that gives these readings. It takes every group to tell."""
        known = [load for load in self.groups if load is not None]
        return scale.cargo(known) if self.complete else None


class WeighedLeg(NamedTuple):
    """One leg, as the scale would find it. With no plan there is one, of which `stop` is None."""

    stop: int | None
    planned: Cargo | None
    readings: Readings
    margins: list[Margin]


def readings_of(weighing: Weighing, scale: Scale) -> Readings:
    """Raises ProtocolError, naming a field of the weighing or `vehicle`."""
    told, names = weighing.axles_kg or {}, list(scale.rig.axles)
    gross = None if weighing.gross_kg is None else from_kg(weighing.gross_kg)
    for name in told:
        if name not in names:
            field = f"axles_kg.{excerpt(name)}"
            advice = "it has no axles, so give gross_kg"
            if names:
                advice = f"use {', '.join(map(excerpt, names))}"
            message = f"{field} is not a group of this vehicle; {advice}"
            raise ProtocolError("invalid", message, field)
    if names:
        return Readings([from_kg(told[name]) if name in told else None for name in names], gross)
    if scale.vehicle.tare_kg is None:
        advice = "vehicle has no axles and no tare_kg, so no reading can be judged; add one"
        raise ProtocolError("invalid", advice, "vehicle")
    return Readings([gross], gross)


def on_every_leg(now: Readings, papers: Papers) -> list[WeighedLeg]:
    """In driving order."""
    scale, aboard = papers.scale, papers.aboard
    if aboard is None:
        return [WeighedLeg(None, None, now, list(scale.margins(*now)))]
    expected, legs = scale.loads(aboard), []
    for stop, cargo in papers.legs.items():
        each = zip(now.groups, expected, scale.loads(cargo), strict=True)
        then = Readings(
            [None if read is None else read - due + planned for read, due, planned in each],
            None if now.gross is None else now.gross - aboard.weight + cargo.weight,
        )
        margins = list(scale.margins(*then))
        if aboard.weight and not cargo.weight:  # what the scale misses comes off with the cargo
            margins = [margin for margin in margins if not margin.rule.is_minimum]
        legs.append(WeighedLeg(stop, cargo, then, margins))
    return legs
