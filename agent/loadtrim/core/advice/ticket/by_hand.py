"""Cargo to move or to take off, where a ticket is all there is and no slide is enough.

With no manifest there are no items to name, so the answer is a weight and a distance. Both are
round figures in the driver's units, and it is those figures that are tried.
"""

from bisect import bisect_left
from math import ceil
from typing import NamedTuple

from ...conversions import Marks
from .truck import CLEAR_SHARE, Loads, Truck

_MOST_MOVES, _MOST_UNLOADS, _PLACES = 10_000, 200, 24  # bound the search on any vehicle
# To take off many times the excess is to pull on the wrong lever, as for a tractor's steer axle.
_WORTH_TAKING_OFF = 4


class Move(NamedTuple):
    weight_kg: float
    by_m: float  # negative is forward
    axles_kg: Loads


class Unload(NamedTuple):
    weight_kg: float
    at_m: float  # from the front wall
    axles_kg: Loads


def by_hand(truck: Truck, marks: Marks, excess_kg: float) -> Move | Unload | None:
    """`excess_kg` is the most by which the truck is over any limit."""
    return _move(truck, marks) or _unload(truck, marks, excess_kg)


def _move(truck: Truck, marks: Marks) -> Move | None:
    """The least that leaves every limit clear, or else what leaves the most room."""
    far = max(1, int(truck.deck_m / 2 / marks.length_m)) * marks.length_m
    weights, found = _weights(truck.cargo_kg, 10 * marks.weight_kg, _MOST_MOVES), []
    for by in (far, -far):
        # Room is the least of linear terms, so it rises to one peak.
        def is_enough(index: int, by: float = by) -> bool:
            here, further = (truck.room(0, by * kg) for kg in weights[index : index + 2])
            return here >= CLEAR_SHARE or further < here

        if weights:
            weight = weights[bisect_left(range(len(weights) - 1), True, key=is_enough)]
            found.append((truck.room(0, by * weight), weight, by))
    for _, weight, by in sorted(found, reverse=True):
        if loads := truck.tried(0, by * weight):
            return Move(weight, by, loads)
    return None


def _unload(truck: Truck, marks: Marks, excess_kg: float) -> Unload | None:
    """The least weight, from the place that leaves the most room."""
    # Cargo is taken to reach equally far either side of its CG.
    reach = 0.9 * min(truck.cg_m, truck.deck_m - truck.cg_m)
    every = (truck.cg_m + reach * (2 * n / _PLACES - 1) for n in range(_PLACES + 1))
    grid = marks.length_m if marks.length_m < 0.5 else 0.5
    places = sorted({round(place / grid) * grid for place in every})
    most = min(0.9 * truck.cargo_kg, _WORTH_TAKING_OFF * excess_kg + CLEAR_SHARE * truck.cargo_kg)
    for weight in _weights(most, 50 * marks.weight_kg, _MOST_UNLOADS):
        room, place = max((truck.room(-weight, -weight * place), place) for place in places)
        if room >= 0 and (loads := truck.tried(-weight, -weight * place)):
            return Unload(weight, place, loads)
    return None


def _weights(most_kg: float, step_kg: float, count: int) -> list[float]:
    """At most `count` multiples of the step."""
    step_kg *= max(1, ceil(most_kg / step_kg / count))
    return [step_kg * n for n in range(1, int(most_kg / step_kg) + 1)]
