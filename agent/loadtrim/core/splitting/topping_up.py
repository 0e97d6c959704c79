"""Finding room on vehicles that are loaded already, for cargo that would else stay behind.

A consignment is parted here, if that leaves less.
"""

from collections.abc import Collection, Sequence
from functools import partial

from ..ordering.budget import Budget
from .dealing import Laden
from .least import Offer
from .leaving import Leaving
from .order import Order, Pieces, grouped
from .trials import Trials

_STEPS_TO_CHANGE_A_LOAD = 150_000
_STEPS_TO_ADD_TO_A_LOAD = 150_000


def topped_up(
    order: Order,
    offers: Sequence[Offer],
    loads: Sequence[Laden],
    left: Pieces,
    parted: Collection[str],
    trials: Trials,
    budget: Budget,
) -> list[Laden]:
    """Each vehicle gets the search of the `leave` remedy, the emptiest first."""

    def is_ok(kind: int, allowance: Budget, pieces: Pieces) -> bool:
        return trials.is_ok(Laden(kind, pieces), budget=allowance)

    loads = list(loads)
    for number, (kind, pieces) in reversed(list(enumerate(loads))):
        if not left or budget.spent:
            return loads
        whole = order.lots(pieces, parted)
        lots = [part for lot in whole for part in grouped(lot, order.urgency.__getitem__)]
        lots += [(piece,) for piece in sorted(left)]
        allowance = budget.part(_STEPS_TO_CHANGE_A_LOAD)
        judge = partial(is_ok, kind, allowance)
        stays = Leaving(order, offers[kind].estimate, lots, judge, allowance).least(pieces)
        if stays is not None and order.loss(stays) < order.loss(left):
            loads[number], left = Laden(kind, (pieces | left) - stays), stays

    # What one vehicle gave up just now may have room on another.
    for number, (kind, pieces) in enumerate(loads):
        estimate, allowance = offers[kind].estimate, budget.part(_STEPS_TO_ADD_TO_A_LOAD)
        for piece in sorted(left, key=lambda i: (order.urgency[i], estimate.fullness([i])[1], i)):
            more = pieces | {piece}
            if not allowance.spent and estimate.may_take(more) and is_ok(kind, allowance, more):
                pieces, left = more, left - {piece}
        loads[number] = Laden(kind, pieces)
    return loads
