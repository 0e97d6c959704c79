"""Cargo as a strap meets it: each item on the floor, with all that stands on it."""

from dataclasses import dataclass, replace
from operator import attrgetter
from typing import NamedTuple

from ...units import KILOGRAM, METRE
from ..problem.answer import Plan
from ..problem.stack_rules import stacks_of
from ..problem.statement import LEVEL, Problem
from ..verdict.stacks import bottoms

DAN_A_KG = 0.981  # what a kilogram weighs

# What is taken where a size is missing. Each is the worse of the usual cases.
_WIDEST_DECK = METRE * 255 // 100  # the EU's limit, over which straps lie flattest
_NARROWEST = METRE * 8 // 10  # a EUR pallet, alone on the centre line
_LOWEST = METRE * 3 // 10  # a pallet with one layer, for the angle of its straps
_TALLEST = METRE * 27 // 10  # a trailer's roof, for tipping


class Layer(NamedTuple):
    """One piece of a stack."""

    weight_dan: float
    left: int
    right: int
    bottom: int
    top: int


@dataclass(slots=True, eq=False)
class Unit:
    start: int
    end: int
    left: int
    right: int
    low: int  # its height, or the least that it may have
    high: int  # the same, or the most
    weight_dan: float
    friction: float  # the lowest of its items
    # The size of its top piece, which is the shortest base that it can tip over.
    base_along: int
    base_across: int
    legs: range
    has_width: bool = True
    off_middle: int = 0  # how far its CG is from its middle, along the deck
    layers: tuple[Layer, ...] = ()  # of a stack, from the floor up

    @property
    def blocked_from(self) -> int:
        """What stands against it keeps it from sliding only if it is at least so high."""
        return min(self.low, LEVEL + (self.layers[-1].bottom if self.layers else 0))

    @property
    def rise(self) -> int:
        """Twice the height of its CG, or in a stack of the top piece's."""
        return self.layers[-1].bottom + self.high if self.layers else self.high


def deck_width(problem: Problem) -> int:
    return problem.rig.deck_width or max(_WIDEST_DECK, *problem.load.widths)


def units_of(problem: Problem, plan: Plan, deck_friction: float) -> list[Unit]:
    """From the front wall to the door."""
    load, deck, tallest = problem.load, deck_width(problem), problem.rig.deck_height or _TALLEST
    offsets, units = load.offsets, []
    for index, (start, left, length, width) in enumerate(zip(*plan.layout, strict=True)):
        height, weight = load.heights.get(index), load.weights[index]
        has_width = load.widths[index] > 0
        if not (has_width and problem.deck_width):
            width = load.widths[index] or min(_NARROWEST, deck)
            left = (deck - width) // 2
        units.append(
            Unit(
                start,
                start + length,
                left,
                left + width,
                low=height or _LOWEST,
                high=height or tallest,
                weight_dan=weight * DAN_A_KG / KILOGRAM,
                friction=load.frictions.get(index, deck_friction),
                base_along=length,
                base_across=width,
                legs=load.span(index),
                has_width=has_width,
                off_middle=abs(offsets[index]) // weight if index in offsets else 0,
            )
        )
    bottom = bottoms(load, plan.on)
    for base, items in stacks_of(plan.on).items():
        units[base] = _stacked([units[i] for i in items], [bottom.get(i, 0) for i in items])
    return sorted((u for i, u in enumerate(units) if i not in plan.on), key=attrgetter("start"))


def _stacked(pieces: list[Unit], bottoms: list[int]) -> Unit:
    """From the floor up."""
    base, top = pieces[0], pieces[-1]
    return replace(
        base,
        low=bottoms[-1] + top.high,
        high=bottoms[-1] + top.high,
        weight_dan=sum(piece.weight_dan for piece in pieces),
        friction=min(piece.friction for piece in pieces),
        base_along=top.base_along,
        base_across=top.base_across,
        off_middle=max(piece.off_middle for piece in pieces),
        layers=tuple(
            Layer(piece.weight_dan, piece.left, piece.right, bottom, bottom + piece.high)
            for piece, bottom in zip(pieces, bottoms, strict=True)
        ),
    )
