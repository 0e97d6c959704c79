"""What all of the sheet's pictures share: their width, and round marks along an axis."""

from math import floor, log10
from typing import NamedTuple

WIDTH = 720  # of every drawing, in its own units


class Tick(NamedTuple):
    at: float
    text: str


def ticks(end: float, most: int) -> list[float]:
    """Round values from 0 up to `end`."""
    power = 10.0 ** floor(log10(end / most))
    step = next(factor * power for factor in (1, 2, 5, 10) if end / (factor * power) <= most)
    return [step * number for number in range(floor(end / step + 1e-9) + 1)]
