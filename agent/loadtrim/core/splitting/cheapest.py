"""What a fleet would cost if cargo could be poured. A search that gets there may stop."""

from collections.abc import Sequence
from math import ceil, inf

import numpy as np

from .least import Offer
from .order import Pieces

_PARTS = 4096  # into which the cargo is cut; each vehicle's share is rounded up to whole ones


def cheapest(offers: Sequence[Offer], pieces: Pieces) -> float:
    """The least cost of vehicles with enough payload, or with enough floor, whichever is more.

    It is infinite if there are too few.
    """
    fullness = [offer.estimate.fullness(pieces) for offer in offers]
    return max(_cover(offers, each) for each in zip(*fullness, strict=True))


def _cover(offers: Sequence[Offer], vehicles_needed: Sequence[float]) -> float:
    """Given how many of each kind it would take on its own."""
    least = np.full(_PARTS + 1, inf)  # for so many parts
    least[0], parts = 0, np.arange(_PARTS + 1)
    for (_, count, cost), needed in zip(offers, vehicles_needed, strict=True):
        count, at_once = min(count, ceil(needed) or 1), 1
        while count:
            share = ceil(_PARTS * min(1, at_once / max(needed, 1e-9)))
            least = np.minimum(least, least[np.maximum(0, parts - share)] + at_once * cost)
            count -= at_once
            at_once = min(2 * at_once, count)
    return round(float(least[-1]), 6)
