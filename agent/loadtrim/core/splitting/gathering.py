"""Giving each stop's cargo to few vehicles: two that call there trade, so that one need not."""

from collections.abc import Callable, Iterator, Sequence
from itertools import permutations

from .. import costs
from ..ordering.budget import Budget
from .dealing import Laden
from .estimate import Estimate
from .filling import Manner, proposals
from .least import Offer
from .order import Order, Pieces, pieces_in


def gathered(
    order: Order,
    offers: Sequence[Offer],
    loads: Sequence[Laden],
    is_ok: Callable[[Laden], bool],
    budget: Budget,
) -> list[Laden]:
    """The same vehicles with the same cargo in all, and as few calls as were found."""
    loads, has_gained = list(loads), len(order.calls(range(len(order.items)))) > 1
    while has_gained:
        has_gained = False
        for one, other in permutations(range(len(loads)), 2):
            if budget.spent:
                return loads
            giver, taker = loads[one], loads[other]
            estimates = offers[giver.kind].estimate, offers[taker.kind].estimate
            for kept, taken in _trades(order, giver.pieces, taker.pieces, *estimates, budget):
                after = giver._replace(pieces=kept), taker._replace(pieces=taken)
                if not budget.spent and all(map(is_ok, reversed(after))):
                    (loads[one], loads[other]), has_gained = after, True
                    break
    return loads


def _trades(
    order: Order, giver: Pieces, taker: Pieces, gives: Estimate, takes: Estimate, budget: Budget
) -> Iterator[tuple[Pieces, Pieces]]:
    """The two loads after each trade that saves a call, and that the estimates find likely."""
    budget.spend(costs.comparing_deals(len(giver) + len(taker)))
    calls = order.calls(giver), order.calls(taker)
    for stop in sorted(calls[0] & calls[1]):
        lots = order.lots(giver), order.lots(taker)
        moving, staying = (
            pieces_in(lot for lot in each if stop in order.calls(lot)) for each in lots
        )
        if not takes.may_take(moving | staying):
            continue
        # The taker keeps what it has room for, and first the cargo for stops that are its alone.
        others = [lot for lot in lots[1] if lot[0] not in staying]
        others.sort(key=lambda lot: (order.calls(lot) <= calls[0], order.sorts[lot[0]]))
        worth = takes.needs_of(others)[:, 0]
        offered = proposals(takes, others, worth, Manner(), budget, aboard=moving | staying)
        taken = next(offered, frozenset()) | moving | staying
        kept = (giver | taker) - taken
        is_a_gain = len(order.calls(kept)) + len(order.calls(taken)) < sum(map(len, calls))
        if kept and is_a_gain and gives.is_likely_to_take(kept) and takes.is_likely_to_take(taken):
            yield kept, taken
