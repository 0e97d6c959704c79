"""Emptying one vehicle into the gaps of others, where cargo is a few large and unlike pieces.

The knapsack adds up each piece's share of the floor. It cannot see that a narrow crate has room
beside one wide crate and not beside another, but a trial of each place can.
"""

from collections.abc import Callable, Sequence

from .. import costs
from ..ordering.budget import Budget
from .dealing import Laden
from .least import Offer
from .order import Order, Pieces

_FEW = 20  # pieces on a vehicle. Among more, the knapsack's sums are near enough


def emptied(
    order: Order,
    offers: Sequence[Offer],
    loads: Sequence[Laden],
    size: Callable[[Pieces], float],
    budget: Budget,
) -> list[Laden]:
    """Each lot of the emptiest moves to another vehicle, or changes places with a smaller lot."""
    *others, (kind, rest) = sorted(loads, key=lambda laden: -size(laden.pieces))

    def lots_of(pieces: Pieces) -> list[tuple[float, Pieces]]:
        lots = map(frozenset, order.lots(pieces))
        return sorted(((size(lot), lot) for lot in lots), key=lambda each: each[0])

    waiting = lots_of(rest) if len(rest) <= _FEW else []
    places = {n: lots_of(o.pieces) for n, o in enumerate(others) if len(o.pieces) <= _FEW}
    while waiting and not budget.spent:
        bulk, lot = waiting.pop()
        trades = [(0.0, frozenset[int](), number) for number in places]
        trades += [(*back, number) for number in places for back in places[number]]
        for smaller, back, number in sorted(trades, key=lambda trade: trade[0]):
            if smaller >= bulk:
                break
            budget.spend(costs.TRYING_A_TRADE)
            taker = others[number]._replace(pieces=(others[number].pieces - back) | lot)
            if offers[taker.kind].estimate.is_likely_to_take(taker.pieces) and (
                not back or offers[kind].estimate.is_likely_to_take((rest - lot) | back)
            ):
                others[number], rest = taker, (rest - lot) | back
                places[number] = lots_of(taker.pieces)
                waiting += [(smaller, back)] * bool(back)
                break
    return others + [Laden(kind, rest)] * bool(rest)
