"""What reordering does to the moment, for many orders at once.

Everything here rests on theorem 2: when y ahead of z becomes z ahead of y, the moment grows by
weight(y) * length(z) - weight(z) * length(y), whatever else stands in the line.
"""

from functools import cache
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from .segments import Exact, Indices


def move_shifts(lengths: Exact, weights: Exact) -> Exact:
    """At [..., i, j]: the shift from lifting out the segment at place i and putting it at j."""
    count = lengths.shape[-1]
    products = weights[..., :, None] * lengths[..., None, :]
    swaps = products - products.swapaxes(-1, -2)
    passed = swaps.cumsum(-1)
    shifts: Exact = passed - passed.diagonal(0, -2, -1)[..., None]
    # Moving forward passes the segment at j too, which the running sum has already counted.
    np.subtract(shifts, swaps, out=shifts, where=_below_diagonal(count))
    return shifts


def with_move(order: list[int], source: int, destination: int) -> list[int]:
    moved = order.copy()
    moved.insert(destination, moved.pop(source))
    return moved


def permutation_shifts(lengths: Exact, weights: Exact) -> Exact:
    """The shift from putting a few segments in each order of `all_orders`."""
    ahead, behind, inverted = inversions(len(lengths))
    shifts: Exact = inverted @ (weights[ahead] * lengths[behind] - weights[behind] * lengths[ahead])
    return shifts


@cache
def all_orders(count: int) -> NDArray[np.int8]:
    return np.array(list(permutations(range(count))), np.int8)


@cache
def inversions(count: int) -> tuple[Indices, Indices, NDArray[np.int64] | NDArray[np.bool_]]:
    """Every pair of places, and for each of `all_orders` which pairs it turns round."""
    ahead, behind = np.triu_indices(count, 1)
    places = all_orders(count).argsort(axis=1).astype(np.int8)
    inverted = places[:, ahead] > places[:, behind]
    # Widening the small tables once saves a cast on each use; the large ones would cost 9 MB.
    return ahead, behind, inverted.astype(np.int64) if count <= 6 else inverted


def _below_diagonal(count: int) -> NDArray[np.bool_]:
    return _TRIANGLE[:count, :count] if count <= len(_TRIANGLE) else np.tri(count, k=-1, dtype=bool)


_TRIANGLE = np.tri(128, k=-1, dtype=bool)
