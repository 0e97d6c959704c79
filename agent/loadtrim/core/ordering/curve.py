"""Algorithms 2 and 3: the moment after each step of the bubble path, and the step for a target."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from .band import Band
from .neighbours import swap_shifts
from .segments import Exact, densest_first, exact_kind, moment_of
from .tables import TABLES


class Curve:
    """One set of segments, sorted, with the paper's S (`moments`). It serves every target.

    D and S are kept multiplied by the total weight, which makes them integers.
    """

    __slots__ = ("_rows", "highest", "lowest", "moments")
    built: ClassVar[int] = 0

    def __init__(self, lengths: Sequence[int], weights: Sequence[int]) -> None:
        densest = densest_first(lengths, weights)
        # One array rather than three, since an agent keeps a curve for every vehicle.
        self._rows: Exact = np.array([lengths, weights, densest], exact_kind(lengths, weights))
        # The first step pairs a segment with itself, which shifts nothing.
        pairs = TABLES.get(len(densest)).pairs
        shifts = (
            swap_shifts(self.sizes.take(densest, 1), pairs) if densest else np.zeros(1, np.int64)
        )
        shifts[0] = self.lowest = moment_of(densest, lengths, weights)
        self.moments: Exact = shifts.cumsum()
        self.highest: int = self.moments.item(-1)
        Curve.built += 1

    def __len__(self) -> int:
        return len(self._rows[0])

    @property
    def sizes(self) -> Exact:
        """The lengths, above the weights."""
        return self._rows[:2]

    @property
    def densest(self) -> list[int]:
        order: list[int] = self._rows[2].tolist()
        return order

    @property
    def shifts(self) -> Exact:
        """The paper's D. By theorem 1 none is negative, so `moments` is sorted."""
        return np.diff(self.moments, prepend=self.moments[:1])

    def step_for(self, band: Band) -> int:
        """The step nearest the band's middle, the earlier one on a tie."""
        twice = band.low + band.high
        if twice <= 2 * self.lowest:
            return 0
        if twice > 2 * self.highest:
            return len(self.moments) - 1
        above = int(self.moments.searchsorted((twice + 1) // 2))
        earlier_is_as_near = twice <= self.moments.item(above - 1) + self.moments.item(above)
        return above - 1 if earlier_is_as_near else above

    def order_at(self, step: int) -> list[int]:
        densest = self.densest
        return [densest[place] for place in TABLES.get(len(densest)).order_at(step)]

    def moment_of(self, order: Sequence[int]) -> int:
        return moment_of(order, *self.sizes.tolist())
