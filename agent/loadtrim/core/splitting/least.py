"""A true lower bound on the vehicles that cargo needs.

Each *measure* gives every piece a share of a vehicle, such that the pieces aboard on one leg never
have more than 1 together. Weight is one such measure, and floor area another.

Rounding makes more. At most k things longer than a (k + 1)th of the deck stand in a line, so each
counts for a kth, and shorter things for nothing. The same holds across the deck, and for weight.
The product of a share along and a share across is a measure too (Fekete and Schepers, 2004).
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from math import ceil
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..planning.problem import bounds
from .estimate import Estimate
from .knapsack import Figures

_ROUNDING = 1e-9  # of a sum of floats, taken in favour of fewer vehicles
_FEW = (0, 1, 2, 3, 4)  # the values of k that are always tried; 0 is no rounding
_COMMONEST = 3  # sizes, for which k is also how many of them a vehicle takes


class Offer(NamedTuple):
    """One kind of vehicle."""

    estimate: Estimate
    available: int
    cost: float


def least_vehicles(offers: Sequence[Offer], pieces: Sequence[int]) -> int:
    """Each piece can go on one of the kinds at least."""
    if not pieces:
        return 0
    problem = offers[0].estimate.problem
    load, offers = problem.load, [offer for offer in offers if offer.available]
    legs = bounds.fullest_legs(problem)
    if not load.is_nested:
        legs.append(load.on_leg(load.leg_weights.index(max(load.leg_weights))))
    on_leg = np.array([np.isin(pieces, leg) for leg in legs], float)
    along, of_weight = _ks(offers, pieces)
    # By kind, measure and piece.
    shares = np.array([list(_shares(o.estimate, pieces, along, of_weight)) for o in offers])
    for kind, offer in enumerate(offers):
        shares[kind][:, np.isin(pieces, list(offer.estimate.cannot_go))] = np.inf
    # All kinds are measured by the least share that a piece has of any, so most hold less than 1.
    smallest = shares.min(axis=0)
    holds = np.divide(smallest, shares, out=np.zeros_like(shares), where=shares > 0).max(axis=2)
    totals, counts = (smallest @ on_leg.T).max(axis=1), [offer.available for offer in offers]
    return max(1, *(_fewest(*each, counts) for each in zip(totals, holds.T.tolist(), strict=True)))


def _fewest(total: float, holds: list[float], counts: list[int]) -> int:
    vehicles, total = 0, total - _ROUNDING
    for each, count in sorted(zip(holds, counts, strict=True), reverse=True):
        if total > 0 and each:
            used = min(count, ceil(total / each))
            vehicles, total = vehicles + used, total - used * each
    return vehicles


def _ks(offers: Sequence[Offer], pieces: Sequence[int]) -> tuple[list[int], list[int]]:
    """The values of k along the deck, and for weight."""
    largest = max((offer.estimate for offer in offers), key=lambda each: each.payload)
    problem = largest.problem
    sizes = Counter(problem.ways[piece] for piece in pieces).most_common(_COMMONEST)
    weights = Counter(problem.load.weights[piece] for piece in pieces).most_common(_COMMONEST)
    along = {problem.rig.deck_length // length for ways, _ in sizes for length, _ in ways}
    by_weight = {largest.payload // weight for weight, _ in weights}
    return sorted({*_FEW, *along}), sorted({*_FEW, *(min(k, len(pieces)) for k in by_weight)})


def _shares(
    estimate: Estimate, pieces: Sequence[int], along: list[int], of_weight: list[int]
) -> Iterator[Figures]:
    """For each measure, each piece's share."""
    problem = estimate.problem
    weights = np.array([problem.load.weights[piece] for piece in pieces], np.int64)
    for k in of_weight:
        yield _rounded(weights, max(1, estimate.payload), k)
    # By piece, way round, and length or width.
    sizes = np.array([(problem.ways[i][0], problem.ways[i][-1]) for i in pieces], np.int64)
    if problem.deck_width is None:  # the planner then turns nothing, but a loader could
        for row, piece in enumerate(pieces):
            if piece in problem.load.turnable:
                sizes[row, 1, 0] = problem.load.widths[piece]
    # A column takes no less floor than any of its pieces, so each counts for its share of one.
    most = dict(bounds.most_in_a_column(problem))
    parts = np.array([most.get(piece, 1) for piece in pieces])
    lengths = [_rounded(sizes[..., 0], problem.rig.deck_length, k) for k in along]
    widths = [_rounded(sizes[..., 1], problem.deck_width or 1, k) for k in _FEW]
    for length, width in product(lengths, widths):
        area = length * width
        yield np.minimum(area[:, 0], area[:, 1]) / parts


def _rounded(sizes: NDArray[np.int64], room: int, k: int) -> Figures:
    return (sizes * (k + 1) - 1) // room / k if k else sizes / room
