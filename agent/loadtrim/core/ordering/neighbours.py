"""What reordering does to the moment, for many orders at once.

Everything here rests on theorem 2: when y ahead of z becomes z ahead of y, the moment grows by
weight(y) * length(z) - weight(z) * length(y), whatever else stands in the line.
`sizes` holds the lengths of the segments in their present order, above their weights.
"""

from functools import cache
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from .segments import Exact, Indices


def move_shifts(sizes: Exact) -> Exact:
    """At [..., i, j]: the shift from lifting out the segment at place i and putting it in slot j.

    Slot j lies just ahead of place j, and the last slot behind them all. Summing theorem 2 over
    the segments passed leaves only the length and the weight ahead of the two slots.
    """
    ahead = np.zeros((*sizes.shape[:-1], 1, sizes.shape[-1] + 1), sizes.dtype)
    np.add.accumulate(sizes, -1, out=ahead[..., 0, 1:])
    crossed = sizes[::-1, ..., None] * ahead
    shifts: Exact = crossed[0] - crossed[1]
    shifts -= shifts.diagonal(0, -2, -1)[..., None].copy()
    return shifts


def with_move(order: list[int], source: int, slot: int) -> list[int]:
    moved = order.copy()
    moved.insert(slot - (slot > source), moved.pop(source))
    return moved


def permutation_shifts(sizes: Exact) -> Exact:
    """At [..., k]: the shift from putting a few segments in the k-th of `all_orders`."""
    pairs, inverted = inversions(sizes.shape[-1])
    shifts: Exact = swap_shifts(sizes, pairs) @ inverted.T
    return shifts


def swap_shifts(sizes: Exact, pairs: Exact) -> Exact:
    """Theorem 2, for each place in `pairs[0]` and the one behind it in `pairs[1]`."""
    lengths, weights = sizes.take(pairs, -1)
    crossed = weights * lengths[..., ::-1, :]
    shifts: Exact = crossed[..., 0, :] - crossed[..., 1, :]
    return shifts


@cache
def all_orders(count: int) -> NDArray[np.int8]:
    return np.array(list(permutations(range(count))), np.int8)


@cache
def inversions(count: int) -> tuple[Indices, NDArray[np.int64] | NDArray[np.bool_]]:
    """Every pair of places, and for each of `all_orders` which pairs it turns round."""
    pairs = np.array(np.triu_indices(count, 1))
    places = all_orders(count).argsort(axis=1).astype(np.int8)
    inverted = places[:, pairs[0]] > places[:, pairs[1]]
    # Widening the small tables once saves a cast on each use; the large ones would cost 9 MB.
    return pairs, inverted.astype(np.int64) if count <= 6 else inverted
