"""What a chain of groups must meet. The groups stand one behind another and may share a gap.

Leg j carries groups 0 to j. Its moment is the sum of their own moments plus `loads[j]` times
the gap, and must lie in `bands[j]`. One line with no gap is the chain of one group.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .band import Band
from .segments import Exact


class Goal(NamedTuple):
    bands: Sequence[Band]
    loads: Sequence[int]  # positive, and never falling from one leg to the next
    gaps: Band

    def gaps_for(self, totals: Iterable[int]) -> Band:
        """The gaps with which legs of these moments meet the goal; empty if there are none."""
        least, most = self.gaps
        for total, (low, high), load in zip(totals, self.bands, self.loads, strict=True):
            # Every rating comes here, and comparing is quicker than calling `min` and `max`.
            if (needed := -((total - low) // load)) > least:
                least = needed
            if (allowed := (high - total) // load) < most:
                most = allowed
        return Band(least, most)

    def array_kind(self, largest_moment: int) -> type:
        """The dtype in which `misses` cannot overflow, for moments up to that size."""
        bounds = max(abs(bound) for band in self.bands for bound in band)
        largest = max(largest_moment, bounds, self.loads[-1] * self.gaps.high)
        return np.int64 if largest * len(self.bands) < 2**59 else object

    def misses(self, totals: Sequence[Exact]) -> Exact:
        """For arrays of each leg's moment: how far off the goal is; at most 0 where it is met."""
        legs = zip(totals, self.bands, self.loads, strict=True)
        if self.gaps.low == self.gaps.high:
            gap = self.gaps.low
            each = [
                np.maximum(low - load * gap - total, total - (high - load * gap))
                for total, (low, high), load in legs
            ]
            worst: Exact = each[0] if len(each) == 1 else np.maximum(each, 0).sum(axis=0)
            return worst
        least, most = np.array(self.gaps.low), np.array(self.gaps.high)
        for total, (low, high), load in legs:
            least = np.maximum(least, -((total - low) // load))
            most = np.minimum(most, (high - total) // load)
        return np.asarray(least - most)
