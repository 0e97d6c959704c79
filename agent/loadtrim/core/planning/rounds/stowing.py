"""Putting items in one at a time, each where it is least in the way.

The cost of a place is only a guess at what it will lead to, and a `Habit` varies it. What a layout
is really worth is for `appraisal` to say.
"""

from bisect import insort
from collections.abc import Iterable, Iterator, Mapping
from random import Random
from typing import NamedTuple

from ... import costs
from ...ordering.budget import Budget
from ...units import METRE
from ..problem.answer import Rectangle
from ..problem.statement import VOID, Problem
from .calls import Calls

# Costs are counted in items set aside. Nothing is worth a place beyond the door.
_OFF_THE_DECK = 100
_LOOSE = 0.3
_MOST_LANES = 12  # that are tried for one item, which bounds the work among small cartons


class Habit(NamedTuple):
    """What one pass of stowing favours, beside keeping out of the way."""

    front: int = 0  # nothing is put ahead of this
    depth: float = 0.05  # the cost of each metre from the front wall
    apart: float = (
        0.0  # the cost of each leg for which the item ahead is aboard and this one is not
    )
    side: float = 0.0  # the cost of each metre from the left wall
    noise: float = 0.0  # the most that is added to each cost at random


class _Standing(NamedTuple):
    """An item in its place. The last five are sets of legs or calls; see `Calls`."""

    start: int
    end: int
    left: int
    right: int
    legs: int
    stays: int
    # The calls at which it moves, by the door that it is taken to use there.
    by_rear: int
    by_left: int
    by_right: int


class Stower:
    def __init__(self, problem: Problem, calls: Calls, random: Random) -> None:
        self._problem, self._calls, self._random = problem, calls, random
        self._deck = problem.deck_width or 1
        # An item is taken to use a side wherever one is open, and the nearer of two. Nothing is
        # in the way of a crane.
        no_crane = ~calls.open_at("top")
        self._left, self._right = (calls.open_at(side) & no_crane for side in ("left", "right"))
        self._rear = no_crane & ~(self._left | self._right)

    def completed(
        self, places: Mapping[int, Rectangle], items: Iterable[int], habit: Habit, budget: Budget
    ) -> dict[int, Rectangle]:
        """With those items put in too, in that order. Any that finds no room goes past the door.

        Once the budget is spent, each goes beside the one before it or else along the left wall.
        """
        found, last_right = dict(places), 0
        cargo = sorted(self._standing(index, place) for index, place in places.items())
        budget.spend(costs.taking_stock(len(cargo)))
        for index in items:
            legs = self._calls.legs[index]
            others = [each for each in cargo if each.legs & legs]
            options: list[tuple[float, Rectangle]] = []
            for length, width in self._problem.ways[index]:
                lefts = [last_right, 0] if budget.spent else self._lanes(width, others)
                for left in lefts:
                    if left + width <= self._deck:
                        options += self._in_lane(index, (0, left, length, width), others, habit)
                budget.spend(costs.stowing(len(cargo), len(lefts), len(others)))
            _, found[index] = min(options)
            insort(cargo, standing := self._standing(index, found[index]))
            last_right = standing.right
        return found

    def _lanes(self, width: int, others: list[_Standing]) -> list[int]:
        """Left edges: those of a centred row of its like, and those that touch other cargo."""
        abreast, last = self._deck // width, self._deck - width
        first = (self._deck - abreast * width) // 2
        row = range(first, last + 1, width)[:_MOST_LANES]
        taken = {each[2:4] for each in others}
        if all(right - left == width and left in row for left, right in taken):
            return list(row)
        edges = {edge for left, right in taken for edge in (right, left - width)}
        lefts = sorted(left for left in edges.union(row, (0, last)) if 0 <= left <= last)
        return lefts if len(lefts) <= _MOST_LANES else self._random.sample(lefts, _MOST_LANES)

    def _in_lane(
        self, index: int, size: Rectangle, others: list[_Standing], habit: Habit
    ) -> Iterator[tuple[float, Rectangle]]:
        """The front of each free stretch of this lane that is long enough, with its cost."""
        _, left, length, width = size
        right, legs, stays = left + width, self._calls.legs[index], self._calls.stays[index]
        by_rear, by_left, by_right = self._by_door(index, left, width)
        lane = [each for each in others if each.left < right and each.right > left]
        for count, start in _free_stretches(lane, habit.front, length):
            end, moving, holding, idle = start + length, 0, 0, 0
            for each in lane[:count]:
                moving |= each.by_rear
                if each.end >= start - VOID:
                    holding |= each.legs
            in_the_way: float = 0
            for each in lane[count:]:
                in_the_way += (by_rear & each.stays).bit_count()
            if self._left or self._right:
                for each in others:
                    if each.start < end and each.end > start:
                        is_left = each.left < left
                        moving |= each.by_right if is_left else each.by_left
                        in_the_way += ((by_left if is_left else by_right) & each.stays).bit_count()
            if start > habit.front + VOID:
                idle = (holding & ~legs).bit_count()
                in_the_way += _LOOSE * bool(legs & ~holding)
            past_the_door = max(0, end - self._problem.rig.deck_length)
            cost = (
                in_the_way
                + (moving & stays).bit_count()
                + _OFF_THE_DECK * (bool(past_the_door) + past_the_door / METRE)
                + (habit.depth * end + habit.side * left) / METRE
                + habit.apart * idle
                + habit.noise * self._random.random()
            )
            yield cost, (start, left, length, width)

    def _standing(self, index: int, place: Rectangle) -> _Standing:
        start, left, length, width = place
        legs, stays = self._calls.legs[index], self._calls.stays[index]
        by_door = self._by_door(index, left, width)
        return _Standing(start, start + length, left, left + width, legs, stays, *by_door)

    def _by_door(self, index: int, left: int, width: int) -> tuple[int, int, int]:
        """The calls at which an item in this lane moves by the rear, the left and the right."""
        moves = self._calls.moves[index]
        by_left, by_right = moves & self._left, moves & self._right
        if 2 * left + width < self._deck:
            return moves & self._rear, by_left, by_right & ~by_left
        return moves & self._rear, by_left & ~by_right, by_right


def _free_stretches(lane: list[_Standing], front: int, length: int) -> list[tuple[int, int]]:
    """How many of the lane stand ahead of each, and where it begins. Of many, the outer ones."""
    found, start = [], front
    for count, each in enumerate(lane):
        if each.start - start >= length:
            found.append((count, start))
        if each.end > start:
            start = each.end
    del found[1:-1]
    found.append((len(lane), start))
    return found


def meet(a: Rectangle, b: Rectangle) -> bool:
    return -b[2] < b[0] - a[0] < a[2] and -b[3] < b[1] - a[1] < a[3]


def without_clashes(
    problem: Problem, calls: Calls, places: Mapping[int, Rectangle], budget: Budget
) -> dict[int, Rectangle]:
    """The cargo aboard, and those other places that meet none before them on any leg."""
    blank, legs = problem.blank(), calls.legs
    kept = {index: blank.place(index) for index in problem.load.aboard}
    budget.spend(costs.pairs_of_places(len(places)))
    for index, place in places.items():
        own, (start, _, length, _) = legs[index], place
        near = [i for i, there in kept.items() if -there[2] < there[0] - start < length]
        if index not in kept and not any(own & legs[i] and meet(place, kept[i]) for i in near):
            kept[index] = place
    return kept
