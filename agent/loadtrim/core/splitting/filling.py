"""Filling one vehicle: the estimate proposes ever less cargo, until the planner calls a load ok."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..ordering.budget import Budget
from .estimate import Estimate, Lot
from .knapsack import Figures, chosen
from .order import Pieces, pieces_in

# Whether the vehicle is ok with these pieces.
Judge = Callable[[Pieces], bool]

# After a refusal, the next proposal has so much less of the room that was scarcest. The first cut
# only asks for another load; the last ones make sure that the search ends soon.
_CUTS = (0.002, 0.015, 0.04, 0.1, 0.2, 0.35, 0.5)
# The same for a proposal that is too long in whole rows, which costs far less to find out.
_TRIM, _TRIM_GROWTH = 0.002, 1.5


class Manner(NamedTuple):
    swaps: bool = False  # change lots for others to fill the last of the room
    bold: bool = False  # go to the very limits, and hope for a cleverer layout than two lanes


def proposals(
    estimate: Estimate,
    lots: Sequence[Lot],
    worth: Figures,
    manner: Manner,
    budget: Budget,
    aboard: Pieces = frozenset(),
) -> Iterator[Pieces]:
    """Loads of these lots, which are offered in turn. Each takes it that the last was refused.

    The pieces `aboard` take up room, but are not listed in a proposal.
    """
    whole = estimate.room if manner.bold else estimate.easy_room
    whole = np.maximum(whole - estimate.needs[list(aboard)].sum(axis=0), 1)
    # A lot on its own is always worth a try, whatever the estimate says of it.
    needs = np.minimum(estimate.needs_of(lots), whole)
    weight, floor = slice(estimate.peaks), slice(estimate.peaks, None)
    room, refusals, trim = whole.copy(), 0, _TRIM
    while picked := chosen(needs, worth, room, manner.swaps, budget):
        pieces, used = pieces_in(lots[lot] for lot in picked), needs[picked].sum(axis=0) / whole
        is_easy = manner.bold or len(picked) == 1
        if not is_easy and (crowding := estimate.crowding(pieces | aboard)) > 1:
            scarce, cut = floor, min(max(trim, (1 - 1 / crowding) / 3), _CUTS[-1])
            trim *= _TRIM_GROWTH
        else:
            before = budget.left
            yield pieces
            # Where the steps allow only a few more tries, those get the deepest cuts.
            tries = budget.left // max(1, before - budget.left)
            refusals = max(refusals, len(_CUTS) - 1 - tries)
            scarce = weight if used[weight].max() > used[floor].max() else floor
            cut, refusals = _CUTS[min(refusals, len(_CUTS) - 1)], refusals + 1
        room[scarce] = whole[scarce] * used[scarce].max() * (1 - cut)
