"""Cargo as a strap meets it: units, the bundles that one strap presses, and rows."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import hypot, inf
from operator import attrgetter
from typing import NamedTuple

from ...units import KILOGRAM, METRE
from ..problem.answer import Plan
from ..problem.load import stacks_of
from ..problem.statement import HOLDS, VOID, Problem
from ..verdict.stacks import bottoms

_DAN_A_KG = 0.981
# Tops within this of each other are one height to a strap, since packing gives that much. A face
# must also reach so far up a piece to block it.
_LEVEL = METRE // 20

# What is taken where a size is missing. Each is the worse of the usual cases.
_WIDEST_DECK = METRE * 255 // 100  # the EU's limit, over which straps lie flattest
_NARROWEST = METRE * 8 // 10  # a EUR pallet, alone on the centre line
_LOWEST = METRE * 3 // 10  # a pallet with one layer, for the angle of its straps
_TALLEST = METRE * 27 // 10  # a trailer's roof, for tipping


class Unit(NamedTuple):
    """An item on the floor, with all that stands on it."""

    start: int
    end: int
    left: int
    right: int
    low: int  # its height, or the least that it may have
    high: int  # the same, or the most
    weight_dan: float
    friction: float  # the lowest of its items
    # The shortest base that it can tip over, along the deck and across it.
    base_along: int
    base_across: int
    legs: range
    has_width: bool
    # Only for a stack: each piece's weight and twice the height of its CG, and the least height of
    # a face that blocks them all. Nothing blocks a piece that is much smaller than the one below.
    pieces: tuple[tuple[float, int], ...] = ()
    blocked_from: float = 0


def deck_width(problem: Problem) -> int:
    return problem.rig.deck_width or max(_WIDEST_DECK, *problem.load.widths)


def units_of(problem: Problem, plan: Plan, deck_friction: float) -> list[Unit]:
    """From the front wall to the door."""
    load, deck, tallest = problem.load, deck_width(problem), problem.rig.deck_height or _TALLEST
    offsets, units = load.offsets, []
    for index, (start, left, length, width) in enumerate(zip(*plan.layout, strict=True)):
        has_width, height, weight = (
            load.widths[index] > 0,
            load.heights.get(index),
            load.weights[index],
        )
        if not (has_width and problem.deck_width):
            width = load.widths[index] or min(_NARROWEST, deck)
            left = (deck - width) // 2
        # Where an item's CG is off its middle, it tips over the nearer edge.
        base_along = (
            max(1, length - 2 * abs(offsets[index]) // weight) if index in offsets else length
        )
        units.append(
            Unit(
                start,
                start + length,
                left,
                left + width,
                height or _LOWEST,
                height or tallest,
                weight * _DAN_A_KG / KILOGRAM,
                load.frictions.get(index, deck_friction),
                base_along,
                width,
                load.span(index),
                has_width,
            )
        )
    bottom = bottoms(load, plan.on)
    for base, items in stacks_of(plan.on).items():
        units[base] = _stacked([units[i] for i in items], [bottom.get(i, 0) for i in items])
    return sorted((u for i, u in enumerate(units) if i not in plan.on), key=attrgetter("start"))


def _stacked(pieces: list[Unit], bottoms: list[int]) -> Unit:
    """From the floor up."""
    base, top = pieces[0], pieces[-1]
    shorter = (base.end - base.start) - (top.end - top.start)
    is_flush = max(shorter, base.base_across - top.base_across) <= VOID
    return base._replace(
        low=bottoms[-1] + top.high,
        high=bottoms[-1] + top.high,
        weight_dan=sum(piece.weight_dan for piece in pieces),
        friction=min(piece.friction for piece in pieces),
        base_along=min(piece.base_along for piece in pieces),
        base_across=top.base_across,
        pieces=tuple((p.weight_dan, 2 * z + p.high) for p, z in zip(pieces, bottoms, strict=True)),
        blocked_from=bottoms[-1] + _LEVEL if is_flush else inf,
    )


class Bundle(NamedTuple):
    """Units of one height that stand abreast, so that one strap presses them all."""

    units: list[Unit]
    weight_dan: float
    sine_low: float  # of the straps' angle on the flatter side, at the least height
    sine_high: float


class Row:
    """A stretch of deck that no unit crosses.

    Where its units are staggered, it takes several lines of straps to cross them all. And a strap
    presses only the tallest that it crosses, so each height on each line is a bundle of its own.
    """

    def __init__(self, units: Sequence[Unit], deck: int) -> None:
        self.units, self.start, self.end = units, units[0].start, max([unit.end for unit in units])
        self.weight_dan = sum([unit.weight_dan for unit in units])
        self.friction = min([unit.friction for unit in units])
        self.lines = [list(_bundles(line, deck)) for line in _lines(units)]
        lowest = min([unit.low for unit in units])
        self.is_tight = all(
            unit.has_width
            and unit.blocked_from <= lowest
            and _free_beside(unit, units, deck) <= VOID
            for unit in units
        )


def cut_into_rows(units: Sequence[Unit], carried: Sequence[int]) -> Iterator[tuple[int, ...]]:
    """Of the units with those numbers, which are in order, the numbers in each row."""
    row: list[int] = []
    reach = 0
    for number in carried:
        start, end = units[number][:2]
        if row and start >= reach:
            yield tuple(row)
            row = []
        row.append(number)
        reach = max(reach, end)
    yield tuple(row)


def _lines(units: Sequence[Unit]) -> list[list[Unit]]:
    """Those that a strap can cross together: each has the others' middles within its length."""
    lines: list[list[Unit]] = []
    for unit in sorted(units, key=lambda unit: unit.start + unit.end):
        first = lines[-1][0] if lines else None
        apart = first and unit.start + unit.end - first.start - first.end
        if first and (apart or 0) < min(unit.end - unit.start, first.end - first.start):
            lines[-1].append(unit)
        else:
            lines.append([unit])
    return lines


def _bundles(line: list[Unit], deck: int) -> Iterator[Bundle]:
    levels: list[list[Unit]] = []
    for unit in sorted(line, key=lambda unit: (unit.low, unit.high)):
        first = levels[-1][0] if levels else None
        if first and unit.low - first.low <= _LEVEL and abs(unit.high - first.high) <= _LEVEL:
            levels[-1].append(unit)
        else:
            levels.append([unit])
    for units in levels:
        low, high = units[0].low, units[0].high
        aside = max(0, min([u.left for u in units]), deck - max([u.right for u in units]))
        weight = sum([unit.weight_dan for unit in units])
        yield Bundle(units, weight, low / hypot(low, aside), high / hypot(high, aside))


def _free_beside(unit: Unit, row: Sequence[Unit], deck: int) -> int:
    middle = (unit.start + unit.end) // 2
    return deck - sum([each.right - each.left for each in row if each.start <= middle < each.end])


@dataclass(eq=False)
class Face:
    """What a row that is blocked, or a wall, offers the next row to push on."""

    units: Sequence[Unit]  # none for the wall
    slack: Mapping[tuple[int, int], int]  # by each one's corner: the voids between it and the wall


WALL = Face((), {})


def pushing_on(face: Face, row: Row, wall_at: int, is_forward: bool) -> tuple[Face, int] | None:
    """The row's own face, and its width at the wall, if all of it is blocked that way.

    So it is if each unit is held, and the voids from there to the wall add up to no more than one.
    """
    way = 1 if is_forward else -1
    slack, ahead, at_the_wall = dict(face.slack), list(face.units), 0
    if ahead and HOLDS * sum([unit.weight_dan for unit in ahead]) < row.weight_dan:
        return None
    for unit in row.units if is_forward else sorted(row.units, key=lambda unit: -unit.end):
        edge = unit.start if is_forward else unit.end
        voids = way * (edge - wall_at)
        if voids <= VOID:
            at_the_wall += unit.right - unit.left
        else:
            voids, covered, holding_dan = 0, 0, 0.0
            for other in ahead:
                gap = way * (edge - (other.end if is_forward else other.start))
                across = min(unit.right, other.right) - max(unit.left, other.left)
                if 0 <= gap <= VOID and across > 0 and other.low >= unit.blocked_from:
                    voids = max(voids, gap + slack[other.start, other.left])
                    covered, holding_dan = covered + across, holding_dan + other.weight_dan
            is_held = (
                4 * covered >= unit.right - unit.left and HOLDS * holding_dan >= unit.weight_dan
            )
            if not is_held or voids > VOID:
                return None
        if unit.blocked_from == inf:
            return None
        slack[unit.start, unit.left] = max(0, voids)
        ahead.append(unit)
    return Face(
        row.units, {(u.start, u.left): slack[u.start, u.left] for u in row.units}
    ), at_the_wall
