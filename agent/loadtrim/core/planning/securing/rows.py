"""Rows, the lines in a row that one strap can cross, and the bundles that it presses there."""

from collections.abc import Iterator, Sequence
from math import hypot
from typing import NamedTuple

from ..problem.statement import LEVEL
from .units import Unit

FLATTEST = 0.5  # the sine of 30 degrees. A strap that lies flatter presses too little


class Bundle(NamedTuple):
    """Units of one height that stand abreast, so that one strap presses them all."""

    units: list[Unit]
    weight_dan: float
    # Of the straps' angle on the flatter side. The two differ only where the height is not known,
    # since low cargo is the worse for sliding, and only tall cargo tips.
    sine_sliding: float
    sine_tipping: float


class Line:
    """Units that stand abreast. A strap between `start` and `end` crosses them all.

    It presses only the tallest, so each height is a bundle of its own.
    """

    def __init__(self, units: list[Unit], deck: int) -> None:
        self.units = units
        self.start, self.end = max([u.start for u in units]), min([u.end for u in units])
        self.weight_dan = sum([unit.weight_dan for unit in units])
        self.bundles = [_bundle(level, deck) for level in _by_height(units)]
        # Up to so many g, along the deck and across it, none of them tips even with no help.
        self.stands_along = min([(u.base_along - 2 * u.off_middle) / u.rise for u in units])
        self.stands_across = min([unit.base_across / unit.rise for unit in units])


class Row:
    """A stretch of deck that no unit crosses. It has several lines where units are staggered."""

    def __init__(self, units: Sequence[Unit], deck: int) -> None:
        self.units, self.start, self.end = units, units[0].start, max([unit.end for unit in units])
        self.weight_dan = sum([unit.weight_dan for unit in units])
        self.friction = min([unit.friction for unit in units])
        self.lowest = min([unit.low for unit in units])
        self.lines = [Line(abreast, deck) for abreast in _abreast(units)]


def cut_into_rows(
    units: Sequence[Unit], carried: Sequence[int], overlap: int
) -> Iterator[tuple[int, ...]]:
    """Of the units with those numbers, which are in order, the numbers in each row.

    Measured places may seem to `overlap` by so much where they only touch.
    """
    row: list[int] = []
    reach = next_row_from = 0
    for number in carried:
        unit = units[number]
        # No more than half of a very short piece may be put down to that.
        allowed = overlap and min(overlap, (unit.end - unit.start) // 2)
        if row and unit.start >= max(next_row_from, reach - allowed):
            yield tuple(row)
            row = []
        row.append(number)
        reach, next_row_from = max(reach, unit.end), max(next_row_from, unit.end - allowed)
    yield tuple(row)


def _abreast(units: Sequence[Unit]) -> list[list[Unit]]:
    """Each unit joins the last line, if its middle and that of the line's first lie within both."""
    first, *others = sorted(units, key=_middle)
    lines = [[first]]
    for unit in others:
        first = lines[-1][0]
        if unit.start < _middle(first) and _middle(unit) < first.end:
            lines[-1].append(unit)
        else:
            lines.append([unit])
    return lines


def _middle(unit: Unit) -> float:
    return (unit.start + unit.end) / 2


def _by_height(units: list[Unit]) -> list[list[Unit]]:
    first, *others = sorted(units, key=lambda unit: (unit.low, unit.high))
    levels = [[first]]
    for unit in others:
        first = levels[-1][0]
        if unit.low - first.low <= LEVEL and abs(unit.high - first.high) <= LEVEL:
            levels[-1].append(unit)
        else:
            levels.append([unit])
    return levels


def _bundle(units: list[Unit], deck: int) -> Bundle:
    tops = [unit.layers[-1] if unit.layers else unit for unit in units]
    left, right = min([top.left for top in tops]), max([top.right for top in tops])
    low, high, to_the_edge = units[0].low, units[0].high, max(left, deck - right)
    sine = _sine(high, to_the_edge)
    # Where a lower piece of a stack juts out, the strap leaves the top for that piece's edge.
    for layer in [layer for unit in units for layer in unit.layers[:-1]]:
        sine = min(sine, _sine(high - layer.top, max(left - layer.left, layer.right - right)))
    # With no height, the straps are taken to lie as flat as is allowed.
    flattest = sine if low == high else min(sine, max(FLATTEST, _sine(low, to_the_edge)))
    return Bundle(units, sum([unit.weight_dan for unit in units]), flattest, sine)


def _sine(fall: int, aside: int) -> float:
    return max(1, fall) / hypot(max(1, fall), max(0, aside))
