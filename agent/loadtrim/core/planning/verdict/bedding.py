"""Where cargo presses harder on the floor than it bears, each item evenly along its length."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from ...units import METRE, round_div

# Pressures are rounded down at this scale, so that one exactly at the limit is not over it.
_FINE = 10**9


class Stretch(NamedTuple):
    start: int
    end: int
    weight: int


def overloaded(on_floor: Iterable[tuple[int, int, int]], bears: int) -> list[Stretch]:
    """From starts, lengths and weights, each unbroken stretch with more than `bears` a metre."""
    changes: Counter[int] = Counter()
    for start, length, weight in on_floor:
        changes[start] += (pressure := weight * METRE * _FINE // length)
        changes[start + length] -= pressure
    found: list[Stretch] = []
    pressure = 0
    for start, end in pairwise(sorted(changes)):
        pressure += changes[start]
        if pressure > bears * _FINE:
            ahead = found.pop() if found and found[-1].end == start else Stretch(start, start, 0)
            found.append(Stretch(ahead.start, end, ahead.weight + pressure * (end - start)))
    return [each._replace(weight=round_div(each.weight, METRE * _FINE)) for each in found]
