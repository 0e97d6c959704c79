"""Algorithm 1: the swaps by which a bubble sort reverses n segments. They depend on n alone."""

from dataclasses import dataclass
from threading import Lock

import numpy as np
from cachetools import LRUCache
from numpy.typing import NDArray


@dataclass(frozen=True, slots=True)
class SwapTable:
    """The paper's T (`places`) and E (`pairs`), counted from 0, with one column a step."""

    count: int
    places: NDArray[np.int16]
    pairs: NDArray[np.int16]

    @classmethod
    def build(cls, count: int) -> "SwapTable":
        # Pass r carries segment r past each later one: the upper triangle, row by row.
        carried, passed = np.triu_indices(count, 1)
        places, pairs = np.zeros((2, 2, len(carried) + 1), np.int16)
        pairs[:, 1:] = carried, passed
        places[:, 1:] = passed - carried - 1, passed - carried
        places.flags.writeable = pairs.flags.writeable = False
        return cls(count, places, pairs)

    def order_at(self, step: int) -> list[int]:
        """The order after `step`, read off that step alone instead of replaying the swaps."""
        if step == 0:
            return list(range(self.count))
        carried = self.pairs.item(0, step)
        order = list(range(carried + 1, self.count))
        order.insert(self.places.item(1, step), carried)
        order.extend(range(carried - 1, -1, -1))
        return order


class Tables:
    """One table for each item count, within a bound in bytes. Safe to share between threads."""

    def __init__(self, max_bytes: int) -> None:
        self.built = 0
        self._lock = Lock()
        self._cache: LRUCache[int, SwapTable] = LRUCache(max_bytes, _size)

    def get(self, count: int) -> SwapTable:
        with self._lock:
            try:
                return self._cache[count]
            except KeyError:
                table = SwapTable.build(count)
                self.built += 1
                if _size(table) <= self._cache.maxsize:
                    self._cache[count] = table
                return table


def _size(table: SwapTable) -> int:
    return table.places.nbytes + table.pairs.nbytes


TABLES = Tables(max_bytes=16 * 2**20)
