"""Choosing among lots that each need some of several kinds of room."""

import numpy as np
from numpy.typing import NDArray

from .. import costs
from ..ordering.budget import Budget

Figures = NDArray[np.float64]

# Only the first so many lots that stay are offered in a swap, which keeps like cargo together.
_MOST_OFFERED = 120
_MOST_SWAPS = 12  # each gains less than the one before


def chosen(needs: Figures, worth: Figures, room: Figures, swaps: bool, budget: Budget) -> list[int]:
    """Each lot in turn that still has room. `needs` has a row for each lot.

    With `swaps`, lots are then changed for others that are worth more. The first lot stays.
    """
    taken = np.zeros(len(needs), bool)
    free = _top_up(taken, needs, room, budget)
    for _ in range(_MOST_SWAPS * swaps):
        inside, outside = np.flatnonzero(taken)[1:], np.flatnonzero(~taken)[:_MOST_OFFERED]
        gains = worth[outside] - worth[inside, None]
        for column, spare in zip(needs.T, free, strict=True):
            gains *= column[outside] - column[inside, None] <= spare
        budget.spend(costs.weighing_swaps(gains.size, len(room)))
        if not gains.size or gains.max() <= 0:
            break
        off, on = divmod(int(gains.argmax()), len(outside))
        taken[inside[off]], taken[outside[on]] = False, True
        free = _top_up(taken, needs, free + needs[inside[off]] - needs[outside[on]], budget)
    return [int(lot) for lot in np.flatnonzero(taken)]


def _top_up(taken: NDArray[np.bool_], needs: Figures, free: Figures, budget: Budget) -> Figures:
    """Marks what is taken, and returns the room that is then free."""
    while (fitting := np.flatnonzero(~taken & (needs <= free).all(axis=1))).size:
        sums = needs[fitting].cumsum(axis=0)
        count = int((sums <= free).all(axis=1).sum())
        taken[fitting[:count]], free = True, free - sums[count - 1]
        budget.spend(costs.topping_up(needs.size))
    return free
