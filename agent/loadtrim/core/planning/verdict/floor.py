"""Which items stand in each other's way: the rules that every arrangement must keep."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from loadtrim_protocol.inputs.fields import Door

from ..problem.answer import Layout, Misfit
from ..problem.planned import MAX_VIOLATIONS
from ..problem.stack_rules import stacks_of
from ..problem.statement import HOLDS, VOID, Problem
from .stacks import bottoms, broken_stacks


def misfits(problem: Problem) -> list[Misfit]:
    """What is wrong before anything is planned."""
    load, deck, roof = problem.load, problem.deck_width, problem.rig.deck_height
    found: list[Misfit] = []
    if load.aboard:
        found += islice(Floor(problem, problem.blank(), load.on).misfits_aboard(), MAX_VIOLATIONS)
    if deck:
        for index in problem.free:
            _, width = problem.ways[index][0]
            if width > deck:
                found.append(Misfit("deck_width_m", width - deck, (index,)))
    for index, height in load.heights.items():
        if roof and height > roof:
            found.append(Misfit("deck_height_m", height - roof, (index,)))
    return found


_Whole = NDArray[np.int64]


class Void(NamedTuple):
    """From this leg on, nothing holds the item, and it could slide so far.

    A length of 0 means that the cargo just ahead is there, but too light.
    """

    item: int
    leg: int
    length: int


class Floor:
    """An arrangement seen from above. In each matrix, [a, b] is about two items on the floor."""

    def __init__(self, problem: Problem, layout: Layout, on: Mapping[int, int]) -> None:
        load, self._problem, self._layout, self._on = problem.load, problem, layout, on
        self.items = [index for index in range(len(load)) if index not in on]
        columns = np.array([*layout, load.tiers], np.int64)
        self._starts, self._lefts, lengths, widths, self._tiers = (
            columns[:, self.items] if on else columns
        )
        self._ends, self._rights = self._starts + lengths, self._lefts + widths
        self._aboard = np.array([index in load.aboard for index in self.items])
        # Two measured places may each be out by the error, and so seem to overlap.
        error = problem.rig.position_error
        slack = 2 * error * (self._aboard & self._aboard[:, None]) if error and load.aboard else 0
        reaches = self._rights[:, None] - slack > self._lefts
        in_lane = reaches & reaches.T if problem.deck_width else np.ones_like(reaches)
        np.fill_diagonal(in_lane, False)
        self._in_lane, self._slack = in_lane, slack
        # Each item is on the legs from its lowest number up to, but not including, its highest.
        self._lowest, self._highest = self._tiers, np.full_like(self._tiers, len(load.stops))
        if not load.is_nested:
            spans = map(load.span, self.items)
            self._lowest, self._highest = np.array([(s.start, s.stop) for s in spans]).T
            shared = np.minimum(self._highest[:, None], self._highest) > self._lowest
            in_lane = in_lane & shared & shared.T
        self._ahead = in_lane & (self._ends[:, None] - slack <= self._starts)
        if error:
            self._ahead &= self._starts[:, None] <= self._starts
        self._overlap = in_lane & ~self._ahead & ~self._ahead.T

    def misfits_aboard(self) -> Iterator[Misfit]:
        """Items aboard that overhang, overlap or break a rule of their stack."""
        aboard, deck_width = self._aboard, self._problem.deck_width or 1
        error = self._problem.rig.position_error
        for at in np.flatnonzero(aboard).tolist():
            along = self._ends.item(at) - self._problem.rig.deck_length
            if (by := max(along, -self._starts.item(at))) > error:
                yield Misfit("deck_length_m", by, (self.items[at],))
            if (by := max(self._rights.item(at) - deck_width, -self._lefts.item(at))) > error:
                yield Misfit("deck_width_m", by, (self.items[at],))
        for pair in np.argwhere(np.triu(self._overlap & aboard & aboard[:, None])):
            by = int(self._ends[pair].min() - self._starts[pair].max())
            if self._problem.deck_width:
                by = min(by, int(self._rights[pair].min() - self._lefts[pair].max()))
            yield Misfit("overlap", by, tuple(self.items[at] for at in pair.tolist()))
        yield from broken_stacks(self._problem, self._layout, self._problem.load.on)

    def gap(self) -> int:
        load = self._problem.load
        due = ~self._aboard & (self._highest == len(load.stops)) & load.leaves_laden
        return max(0, int(self._starts[due].min()) - self._problem.held) if due.any() else 0

    def keeps_the_rules(self) -> bool:
        """For the items still to load. `misfits_aboard` judges the others."""
        problem, free = self._problem, ~self._aboard
        if not self._as_given() or (self._on and not self._stacks_stand()):
            return False
        starts, ends = self._starts[free], self._ends[free]
        if not starts.size:
            return True
        on_deck = (
            min(starts.min(), self._lefts[free].min()) >= 0
            and int(ends.max()) <= problem.rig.deck_length
            and self._rights[free].max() <= (problem.deck_width or 1)
        )
        if not on_deck or self._overlap[free].any():
            return False
        if problem.is_round:  # what is in the way is set aside, and free floor is judged by leg
            return True
        in_the_way = self._aboard | (self._tiers[:, None] > self._tiers)
        if (self._ahead & in_the_way)[free].any():
            return False
        order = starts.argsort()
        reach = np.maximum.accumulate(np.maximum(ends[order], problem.held))
        return self.gap() <= problem.max_gap and bool((starts[order][1:] <= reach[:-1]).all())

    def _as_given(self) -> bool:
        """Cargo aboard has not moved, and each item has its own size, turned only if it may be."""
        layout, blank, load = self._layout, self._problem.blank(), self._problem.load
        for index in load.turnable:
            if layout.lengths[index] != blank.lengths[index]:
                blank.put(index, 0, 0, blank.widths[index], blank.lengths[index])
        return (layout.lengths, layout.widths) == (blank.lengths, blank.widths) and all(
            layout.place(i) == blank.place(i) and self._on.get(i) == load.on.get(i)
            for i in load.aboard
        )

    def _stacks_stand(self) -> bool:
        """They keep their rules, and one that is still to be finished can be reached."""
        if next(broken_stacks(self._problem, self._layout, self._on), None):
            return False
        # In a round, what is in the way of one is set aside.
        begun = [] if self._problem.is_round else list(map(self.items.index, self.begun))
        return not begun or not self._ahead[begun][:, self._aboard].any()

    def voids(self) -> list[Void]:
        """Each item that is loose, on each leg on which it becomes so.

        It is held by the wall, or by cargo that ends within a void ahead of it, covers a quarter of
        its width, and is heavy enough.
        """
        lefts, rights, starts, ends = self._lefts, self._rights, self._starts, self._ends
        carried, weights = self._carried, self.weights
        ahead, behind = np.nonzero(self._ahead & (ends[:, None] >= starts - VOID))
        across = np.minimum(rights[ahead], rights[behind]) - np.maximum(lefts[ahead], lefts[behind])
        covered = self._by_leg(behind, ahead, across)
        holding = self._by_leg(behind, ahead, weights[ahead])
        is_bare = 4 * covered < (rights - lefts)[:, None]
        loose = (
            carried & (is_bare | (HOLDS * holding < weights[:, None])) & (starts > VOID)[:, None]
        )
        voids = []
        for index, leg in _becoming(loose & is_bare):
            others = np.flatnonzero(self._ahead[:, index] & carried[:, leg])
            others = others[np.argsort(-ends[others])]
            across = np.minimum(rights[others], rights[index])
            across -= np.maximum(lefts[others], lefts[index])
            reached = others[4 * across.cumsum() >= rights[index] - lefts[index]]
            held_at = ends.item(reached[0]) if reached.size else 0
            voids.append(Void(self.items[index], leg, starts.item(index) - held_at))
        for index, leg in _becoming(loose & ~is_bare):
            voids.append(Void(self.items[index], leg, 0))
        return voids

    def side_voids(self, wider_than: int) -> list[Void]:
        """Each item with so much free floor across the deck at its middle, as it comes to have.

        For one that would topple, any more than a void is too much.
        """
        starts, ends, carried = self._starts, self._ends, self._carried
        middles = (starts + ends) // 2
        item, beside = np.nonzero((starts <= middles[:, None]) & (middles[:, None] < ends))
        filled = self._by_leg(item, beside, (self._rights - self._lefts)[beside])
        free = (self._problem.deck_width or 1) - filled
        found = _becoming(carried & (free > np.where(self._topples(), VOID, wider_than)[:, None]))
        return [Void(self.items[index], leg, free.item(index, leg)) for index, leg in found]

    def _topples(self) -> NDArray[np.bool_]:
        """Whether each, or a piece on it, is over twice as high as wide, and so tips at 0.5 g.

        A piece's height is taken to the top of its stack.
        """
        load, widths = self._problem.load, self._layout.widths
        tall = {index for index, height in load.heights.items() if height > 2 * widths[index]}
        bottom = bottoms(load, self._on)
        for base, items in stacks_of(self._on).items():
            top = bottom[items[-1]] + load.heights[items[-1]]
            if any(top - bottom.get(index, 0) > 2 * widths[index] for index in items):
                tall.add(base)
        return np.array([index in tall for index in self.items])

    def _by_leg(self, items: _Whole, others: _Whole, values: _Whole) -> _Whole:
        """By item and leg: the sum of its pairs' values, where that leg carries the other one.

        A value is added at the other's first leg and taken away after its last. A row for each pair
        would take a gigabyte with a thousand stops.
        """
        changes = np.zeros((len(self.items), len(self._problem.load.stops) + 1), np.int64)
        np.add.at(changes, (items, self._lowest[others]), values)
        np.subtract.at(changes, (items, self._highest[others]), values)
        return changes.cumsum(1)[:, :-1]

    @property
    def begun(self) -> list[int]:
        """The items aboard whose stacks are still to be finished."""
        aboard, stacks = self._problem.load.aboard, stacks_of(self._on).items()
        return [base for base, items in stacks if base in aboard and items[-1] not in aboard]

    @cached_property
    def weights(self) -> NDArray[np.int64]:
        """Of each item, with what stands on it."""
        weights = np.array(self._problem.load.weights, np.int64)
        for base, items in stacks_of(self._on).items():
            weights[base] = weights[items].sum()
        return weights[self.items] if self._on else weights

    @cached_property
    def weight_by_item(self) -> dict[int, int]:
        return dict(zip(self.items, self.weights.tolist(), strict=True))

    @cached_property
    def _carried(self) -> NDArray[np.bool_]:
        """By item and leg."""
        legs = np.arange(len(self._problem.load.stops))
        carried: NDArray[np.bool_] = (self._lowest[:, None] <= legs) & (
            legs < self._highest[:, None]
        )
        return carried

    def bare(self, leg: int) -> int:
        """How much floor is free right across the deck, ahead of the rear of this leg's cargo."""
        carried = np.flatnonzero((self._lowest <= leg) & (leg < self._highest))
        order = carried[self._starts[carried].argsort()]
        reach = np.maximum.accumulate(np.append(0, self._ends[order]))
        return int((self._starts[order] - reach[:-1]).clip(0).sum())

    def ways_out(self, order: Sequence[int]) -> dict[Door, list[int]]:
        """For each door and item, the items between the two, as bits. Both are in that order."""
        starts, lefts = self._starts, self._lefts
        reaches = self._ends[:, None] - self._slack > starts
        abreast = reaches & reaches.T
        between = {
            "rear": self._in_lane & (starts[:, None] < starts),
            "left": abreast & (lefts[:, None] > lefts),
            "right": abreast & (lefts[:, None] < lefts),
            "top": np.zeros_like(abreast),
        }
        rows = np.searchsorted(self.items, order)
        return {
            cast(Door, door): [
                int.from_bytes(row, "little")
                for row in np.packbits(matrix[rows][:, rows], axis=1, bitorder="little")
            ]
            for door, matrix in between.items()
        }

    def blocked(self) -> dict[int, int]:
        """Each item that cannot reach the door at its stop, with one that is in its way."""
        blocking = self._ahead & (self._tiers[:, None] > self._tiers)
        found = np.flatnonzero(blocking.any(1)).tolist()
        return {self.items[at]: self.items[blocking[at].argmax()] for at in found}


def _becoming(is_so: NDArray[np.bool_]) -> list[list[int]]:
    """Each item and leg of which it is true, and was not on the leg before."""
    if not is_so.any():
        return []
    is_so[:, :-1] &= ~is_so[:, 1:]
    found: list[list[int]] = np.argwhere(is_so).tolist()
    return found
