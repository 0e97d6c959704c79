"""The paper's segments: joining them (formulas 1 to 3), density (4) and the CG of an order (6)."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# int64, or Python integers (dtype object) for the rare load whose moments would overflow it.
Exact = NDArray[Any]
Indices = NDArray[np.intp]


class Segment(NamedTuple):
    """The paper's (a, p, b): `weight` acts `front` from one end and `rear` from the other."""

    front: Fraction
    weight: int
    rear: Fraction

    def join(self, other: "Segment") -> "Segment":
        """This segment with `other` behind it."""
        weight = self.weight + other.weight
        between = self.rear + other.front
        return Segment(
            self.front + between * other.weight / weight,
            weight,
            other.rear + between * self.weight / weight,
        )


def moment_of(order: Iterable[int], lengths: Sequence[int], weights: Sequence[int]) -> int:
    start = moment = 0
    for index in order:
        moment += weights[index] * start
        start += lengths[index]
    return moment


def densest_first(lengths: Sequence[int], weights: Sequence[int]) -> list[int]:
    """The order with the lowest CG. Equal densities keep their given order."""
    # Lengths (or areas) are below 2**64, so two densities differ within 128 binary places.
    keys = [(-weight << 128) // length for length, weight in zip(lengths, weights, strict=True)]
    return sorted(range(len(keys)), key=keys.__getitem__)


def exact_kind(lengths: Sequence[int], weights: Sequence[int]) -> type:
    """The dtype in which a sum of a few moments cannot overflow."""
    return np.int64 if sum(lengths) * sum(weights) < 2**59 else object
