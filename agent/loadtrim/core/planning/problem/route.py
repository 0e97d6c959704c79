"""The stops that are still to come, and which legs carry which cargo.

At a stop, first everything leaves and then everything comes aboard. So the leg to stop s carries
the items with pickup < s <= stop. There is a leg to each stop where cargo comes or goes, unless the
vehicle drives there empty.
"""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate
from types import MappingProxyType
from typing import NamedTuple

from loadtrim_protocol import Manifest
from loadtrim_protocol.inputs.fields import Door


class Route(NamedTuple):
    at: int = 0  # the stop where the vehicle stands
    doors: Mapping[int, frozenset[Door]] = MappingProxyType({})  # of the stops that name their own

    @classmethod
    def of(cls, manifest: Manifest) -> "Route":
        stops = enumerate(manifest.stops or (), 1)
        doors = {number: frozenset(stop.access) for number, stop in stops if stop.access}
        return cls(manifest.at or 0, doors) if manifest.at or doors else AT_THE_DEPOT


AT_THE_DEPOT = Route()


class Stay(NamedTuple):
    """Where an item comes aboard, and where it leaves."""

    pickup: int
    stop: int

    def depth(self) -> tuple[int, int]:
        """Sorts from the front wall to the door: last to leave, and then first to come."""
        return -self.stop, self.pickup


def legs_for(stays: Sequence[Stay], at: int) -> tuple[list[int], list[range]]:
    """The stop that each leg leads to, the last one first, and the legs that carry each stay."""
    calls = sorted({stop for stay in stays for stop in stay if stop > at})
    changes = [0] * (len(calls) + 1)
    for pickup, stop in stays:
        changes[bisect_right(calls, pickup)] += 1
        changes[bisect_right(calls, stop)] -= 1
    laden = [stop for stop, aboard in zip(calls, accumulate(changes), strict=False) if aboard]
    count = len(laden)
    spans = [
        range(count - bisect_right(laden, stop), count - bisect_right(laden, pickup))
        for pickup, stop in stays
    ]
    return laden[::-1], spans
