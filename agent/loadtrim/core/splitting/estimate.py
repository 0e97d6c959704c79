"""What one kind of vehicle is likely to hold of an order. The planner has the last word.

The estimate counts weight and loading metres. In a round it counts both on each *peak*, which is a
leg that no other leg outdoes by carrying the same cargo and more.
"""

from collections.abc import Collection, Sequence
from math import ceil

import numpy as np
from numpy.typing import NDArray

from loadtrim_protocol.limits import MAX_ITEM_KG, MAX_ITEMS

from .. import costs
from ..ordering.budget import Budget
from ..planning.problem.load import Load
from ..planning.problem.statement import CLEAR, Problem, Ways
from ..planning.stacking.pool import pools_of
from ..units import KILOGRAM
from ..vehicle.rig import UNBOUNDED, Leeway, Rig
from .knapsack import Figures
from .loading_metres import fit_within, share_of

Lot = tuple[int, ...]

_MOST_PEAKS = 16  # more are counted together with their neighbours, which errs on the safe side
_NO_PAYLOAD = MAX_ITEMS * MAX_ITEM_KG * KILOGRAM  # for a vehicle with no limit: more than any order
_WORTH_A_TRY = 1.11  # of the floor, since sizes that suit each other leave no gaps
_PLENTY_OF_ROOM = 0.5  # of the payload and of the floor
_ROUNDING = 1e-6  # of a sum of the shares of a column


class Estimate:
    """`needs` has a row for each piece: its weight on each peak, and then its floor on each."""

    def __init__(self, load: Load, rig: Rig, budget: Budget) -> None:
        self.problem = problem = Problem(load, rig, None)
        self._budget, self._deck = budget, problem.deck_width or 1
        budget.spend(costs.estimating(len(load)))
        self.payload = rig.most_cargo(_NO_PAYLOAD)
        self.too_heavy = {i for i in problem.free if load.weights[i] > self.payload}
        self.too_large = {i for i in problem.free if self._is_too_large(i)}
        self.cannot_go = self.too_heavy | self.too_large
        # For each piece: the lowest of its column, the column's floor, and its share of that.
        self.base = list(range(len(load)))
        self.footings = [(-1, ways) for ways in problem.ways]
        self._shares = [float(index not in load.on) for index in range(len(load))]
        self._stack()
        metres = [
            share * share_of(ways, self._deck)
            for share, (_, ways) in zip(self._shares, self.footings, strict=True)
        ]
        self._on_peak = _peaks(load)
        self.peaks = self._on_peak.shape[1]
        self.needs: Figures = np.hstack(
            [self._on_peak * np.array(each, float)[:, None] for each in (load.weights, metres)]
        )
        self._length = rig.deck_length - (0 if problem.is_round else problem.voids)
        # At the very most that the axles allow, only one CG is legal, and few loads can meet it.
        clear = rig.most_cargo(self.payload, Leeway(spare=CLEAR // 2)) or self.payload
        self.room = np.repeat(np.array([self.payload, self._length], float), self.peaks)
        self.easy_room = np.repeat(np.array([clear, self._length], float), self.peaks)

    def needs_of(self, lots: Sequence[Lot]) -> Figures:
        """A row for each lot."""
        starts = np.cumsum([0, *map(len, lots[:-1])])
        pieces = [piece for lot in lots for piece in lot]
        self._budget.spend(costs.adding_up(len(pieces)))
        return np.add.reduceat(self.needs[pieces], starts) if pieces else self.needs[:0]

    def fullness(self, pieces: Collection[int]) -> tuple[float, float]:
        """The share of the payload and of the floor that they take, each on its fullest leg."""
        shares = self.needs[list(pieces)].sum(axis=0) / np.maximum(self.room, 1)
        return float(shares[: self.peaks].max()), float(shares[self.peaks :].max())

    def may_take(self, pieces: Collection[int]) -> bool:
        """Whether they are worth a try, all together."""
        weight, floor = self.fullness(pieces)
        return weight <= 1 and floor <= _WORTH_A_TRY and self.cannot_go.isdisjoint(pieces)

    def surely_takes(self, pieces: Collection[int]) -> bool:
        """Whether they leave so much room that a trial would be a waste."""
        return max(self.fullness(pieces)) < _PLENTY_OF_ROOM and self.cannot_go.isdisjoint(pieces)

    def is_likely_to_take(self, pieces: Collection[int]) -> bool:
        return self.may_take(pieces) and self.crowding(pieces) <= 1

    def crowding(self, pieces: Collection[int]) -> float:
        """As the floor's `fullness`, but in whole columns and rows. Up to 1, they should fit."""
        if self.peaks > 1:
            fullest = self.needs[list(pieces), self.peaks :].sum(axis=0).argmax()
            pieces = [piece for piece in pieces if self._on_peak[piece, fullest]]
        columns: dict[tuple[int, Ways], float] = {}
        for piece in pieces:
            footing = self.footings[piece]
            columns[footing] = columns.get(footing, 0) + self._shares[piece]
        sizes: dict[Ways, int] = {}
        for (_, ways), count in columns.items():
            sizes[ways] = sizes.get(ways, 0) + ceil(count - _ROUNDING)
        self._budget.spend(costs.two_lanes(len(pieces), len(sizes)))
        return fit_within(sizes, self._deck, self._length) / max(1, self._length)

    def _is_too_large(self, piece: int) -> bool:
        rig, (length, width) = self.problem.rig, self.problem.ways[piece][0]
        is_too_tall = self.problem.load.heights.get(piece, 0) > (rig.deck_height or UNBOUNDED)
        return length > rig.deck_length or width > self._deck or is_too_tall

    def _stack(self) -> None:
        """As densely as can be. Each piece then has the share of a column that its height has."""
        problem = self.problem
        stackable = [piece for piece in problem.free if piece not in self.cannot_go]
        for pool in pools_of(problem, stackable, self._budget):
            pool.pack_harder()
            for column in pool.densest:
                base, rise = column.pieces[0].item, sum([each.rise for each in column.pieces])
                for each in column.pieces:
                    self.base[each.item], self._shares[each.item] = base, each.rise / rise
                    self.footings[each.item] = pool.pieces[0].item, problem.ways[base]


def _peaks(load: Load) -> NDArray[np.bool_]:
    """For each piece and each peak, whether it is aboard there."""
    if load.is_nested:
        return np.ones((len(load), 1), bool)
    spans = [load.span(index) for index in range(len(load))]
    firsts, lasts = {span[0] for span in spans if span}, {span[-1] for span in spans if span}
    peaks, has_grown = [], False
    for leg in range(len(load.stops)):
        has_grown |= leg in firsts
        if has_grown and leg in lasts:
            peaks.append(leg)
            has_grown = False
    groups = np.array_split(peaks or [0], min(len(peaks) or 1, _MOST_PEAKS))
    ends = [(int(group[0]), int(group[-1])) for group in groups]
    return np.array([[s.start <= last and first < s.stop for first, last in ends] for s in spans])
