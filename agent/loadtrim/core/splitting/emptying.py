"""Emptying one vehicle into the gaps of others, where cargo is a few large and unlike lots.

The knapsack adds up each piece's share of the floor. It cannot see that a narrow crate has room
beside one wide crate and not beside another, but a trial of each place can.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from .. import costs
from ..ordering.budget import Budget
from .dealing import Laden
from .least import Offer
from .order import Order, Pieces

_FEW = 20  # lots on a vehicle. Among more, the knapsack's sums are near enough


class _Trade(NamedTuple):
    """What another vehicle could give up to make room, which may be nothing."""

    size: float
    lot: Pieces
    vehicle: int


def emptied(
    order: Order,
    offers: Sequence[Offer],
    loads: Sequence[Laden],
    size_of: Callable[[Pieces], float],
    budget: Budget,
) -> list[Laden]:
    """Each lot of the emptiest moves to another vehicle, or changes places with a smaller lot."""
    *others, (kind, rest) = sorted(loads, key=lambda laden: -size_of(laden.pieces))

    def few_lots(pieces: Pieces) -> list[Pieces]:
        lots = order.lots(pieces)
        return sorted(map(frozenset, lots), key=size_of) if len(lots) <= _FEW else []

    def trades_of(vehicle: int) -> list[_Trade]:
        lots = few_lots(others[vehicle].pieces)
        return [_Trade(size_of(lot), lot, vehicle) for lot in (frozenset[int](), *lots) if lots]

    waiting = few_lots(rest)
    trades = [trades_of(vehicle) for vehicle in range(len(others))]
    while waiting and not budget.spent:
        size = size_of(lot := waiting.pop())
        smaller = (trade for each in trades for trade in each if trade.size < size)
        for _, given_up, vehicle in sorted(smaller, key=lambda trade: trade.size):
            budget.spend(costs.TRYING_A_TRADE)
            taker = others[vehicle]._replace(pieces=(others[vehicle].pieces - given_up) | lot)
            after = (rest - lot) | given_up
            if offers[taker.kind].estimate.is_likely_to_take(taker.pieces) and (
                not given_up or offers[kind].estimate.is_likely_to_take(after)
            ):
                others[vehicle], rest = taker, after
                trades[vehicle] = trades_of(vehicle)
                if given_up:
                    waiting.append(given_up)
                break
    return [*others, Laden(kind, rest)] if rest else others
