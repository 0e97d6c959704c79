"""One deal: the lots are put in an order, and vehicles are filled from it one after another."""

from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

import numpy as np

from .. import costs
from ..ordering.budget import Budget
from .estimate import Estimate, Lot
from .filling import Manner, proposals
from .knapsack import Figures
from .least import Offer
from .order import Order, Pieces, grouped, pieces_in

# A large lot is worth a little more than small ones of the same size together, which are easier to
# place later.
_LARGE_FIRST = 1.05


class Laden(NamedTuple):
    kind: int
    pieces: Pieces


class Style(NamedTuple):
    """How to deal. The default gives the tidiest loads."""

    manner: Manner = Manner()
    mixes: bool = False  # dense cargo with bulky cargo, so that weight and floor run out together
    largest_first: bool = False
    by_priority: bool = False  # since some cargo may have to stay
    chance: Random | None = None  # to shuffle with
    favourite: int | None = None  # the kind of vehicle to use first, except for the last load


class Dealer:
    def __init__(self, order: Order, offers: Sequence[Offer], budget: Budget) -> None:
        self._order, self._offers, self._budget = order, offers, budget
        self.parted: set[str] = set()  # the consignments that no vehicle takes whole
        # Each piece's share of the weight and of the floor of the largest kind of vehicle.
        self._largest = largest = max((o.estimate for o in offers), key=_roominess)
        shares = largest.needs / np.maximum(largest.room, 1)
        self._sizes = shares.reshape(len(shares), 2, -1).mean(axis=2)
        self._fills = self._sizes @ self._scarcity(
            frozenset(range(len(shares))) - largest.cannot_go
        )
        self._choices = [
            sum(piece not in offer.estimate.cannot_go for offer in offers)
            for piece in range(len(shares))
        ]

    def fullness(self, pieces: Pieces) -> float:
        """Of the largest vehicle, mostly by whichever room is scarcer in the whole order."""
        return float(self._fills[list(pieces)].sum())

    def deal(
        self, pieces: Pieces, counts: list[int], style: Style, is_ok: Callable[[Laden], bool]
    ) -> list[Laden]:
        """With so many vehicles of each kind. What is in none of the loads stays behind."""
        lots, worth = self._in_turn(pieces, counts, style)
        loads: list[Laden] = []
        endings: list[list[Laden]] = []
        counts, offers = counts.copy(), self._offers
        while lots and any(counts) and not self._budget.spent:
            rest = pieces_in(lots)
            kinds = [kind for kind, count in enumerate(counts) if count]
            if last := self._takes_all(rest, kinds, style, is_ok):
                endings.append([*loads, last])
                if offers[last.kind].cost <= 2 * min(offers[kind].cost for kind in kinds):
                    break
            if (laden := self._next(lots, worth, kinds, style, is_ok)) is None:
                break
            loads.append(laden)
            counts[laden.kind] -= 1
            stays = [lot[0] not in laden.pieces for lot in lots]
            lots, worth = [lot for lot in lots if lot[0] not in laden.pieces], worth[stays]
        endings += [loads] * (not lots)
        return min(endings, key=self.cost_of, default=loads)

    def cost_of(self, loads: Sequence[Laden]) -> float:
        return round(sum(self._offers[laden.kind].cost for laden in loads), 6)

    def _takes_all(
        self, rest: Pieces, kinds: list[int], style: Style, is_ok: Callable[[Laden], bool]
    ) -> Laden | None:
        """The cheapest vehicle that does, and of those the smallest."""
        offers = self._offers
        for kind in sorted(kinds, key=lambda k: (offers[k].cost, _roominess(offers[k].estimate))):
            estimate = offers[kind].estimate
            is_worth_a_try = estimate.may_take if style.manner.bold else estimate.is_likely_to_take
            if is_worth_a_try(rest) and is_ok(Laden(kind, rest)):
                return Laden(kind, rest)
        return None

    def _next(
        self,
        lots: list[Lot],
        worth: Figures,
        kinds: list[int],
        style: Style,
        is_ok: Callable[[Laden], bool],
    ) -> Laden | None:
        """The vehicle that takes the most for its cost, with the first load of it that is ok."""
        worth_of = {lot[0]: each for lot, each in zip(lots, worth.tolist(), strict=True)}
        bids = []
        for kind in kinds:
            estimate, _, cost = self._offers[kind]
            able = [estimate.cannot_go.isdisjoint(lot) for lot in lots]
            own = [lot for lot, can_go in zip(lots, able, strict=True) if can_go]
            self._budget.spend(costs.offering_lots(len(lots)))
            loads = proposals(estimate, own, worth[able], style.manner, self._budget)
            if first := next(loads, None):
                taken = sum(worth_of.get(piece, 0) for piece in first)
                luck = style.chance.uniform(0.6, 1.4) if style.chance else 1
                bids.append((cost / taken * luck, -taken, kind, first, loads))
        for _, _, kind, first, loads in sorted(
            bids, key=lambda bid: (bid[2] != style.favourite, bid[:3])
        ):
            pieces: Pieces | None = first
            while pieces and not self._budget.spent:
                if is_ok(Laden(kind, pieces)):
                    return Laden(kind, pieces)
                pieces = next(loads, None)
        return None

    def _scarcity(self, pieces: Pieces) -> Figures:
        """How much weight and floor each count. One that is plentiful counts for almost nothing."""
        totals: Figures = self._sizes[list(pieces)].sum(axis=0)
        weights: Figures = (totals / max(totals.max(), 1e-12)) ** 6
        return weights / max(float(weights.sum()), 1e-12)

    def _in_turn(
        self, pieces: Pieces, counts: list[int], style: Style
    ) -> tuple[list[Lot], Figures]:
        """The lots in the order in which they are offered, and what each is worth."""
        order, chance, scarcity = self._order, style.chance, self._scarcity(pieces)
        lots = self._lots(pieces, in_columns=scarcity[1] > (chance.random() if chance else 0.5))
        self._budget.spend(costs.sorting_lots(len(lots)))
        starts = np.cumsum([0, *map(len, lots[:-1])])
        sizes = np.add.reduceat(self._sizes[[piece for lot in lots for piece in lot]], starts)
        worth = (sizes @ scarcity) ** _LARGE_FIRST + 1e-12
        luck = {sort: chance.random() for sort in sorted(set(order.sorts))} if chance else None

        def place(n: int) -> tuple[object, ...]:
            first = lots[n][0]
            choices = min(self._choices[piece] for piece in lots[n])
            if style.largest_first:
                return choices, -sizes[n].max() * (chance.uniform(0.6, 1.4) if chance else 1)
            sort = luck[order.sorts[first]] if luck else order.sorts[first]
            name = order.consignments[first]
            big = name if name in self.parted else None
            return (
                choices,
                big is None,
                big or "",
                sort,
                self._largest.footings[first][0],
                -worth[n],
            )

        turn = sorted(range(len(lots)), key=place)
        if style.mixes:
            turn = _mixed(turn, sizes)
        if style.by_priority:
            ranks = self._ranks(lots, sizes, worth, counts)
            turn.sort(key=ranks.__getitem__)
            worth = worth + max(ranks) - ranks
        return [lots[n] for n in turn], worth[turn]

    def _lots(self, pieces: Pieces, in_columns: bool) -> list[Lot]:
        """Where floor is scarce, pieces that stack well stay together too."""
        order, largest = self._order, self._largest
        lots = order.lots(pieces, self.parted)
        if not in_columns or not order.load.stacks:
            return lots
        single = [lot[0] for lot in lots if len(lot) == 1]
        lots = [lot for lot in lots if len(lot) > 1]
        for column in grouped(single, lambda i: (largest.base[i], order.urgency[i])):
            is_light = order.weight_of(column) <= largest.payload // 4
            lots += [column] if is_light else [(piece,) for piece in column]
        return lots

    def _ranks(
        self, lots: list[Lot], sizes: Figures, worth: Figures, counts: list[int]
    ) -> list[int]:
        """For too few vehicles: by priority, and last of all the large lots that will not fit."""
        urgency = [min(self._order.urgency[piece] for piece in lot) for lot in lots]
        fleet = sum(
            count * np.array([estimate.payload, _roominess(estimate)[0]], float)
            for count, (estimate, _, _) in zip(counts, self._offers, strict=True)
        ) / np.array([max(1, self._largest.payload), _roominess(self._largest)[0]], float)
        turn = sorted(range(len(lots)), key=lambda n: (urgency[n], worth[n] / len(lots[n])))
        fitting = int((sizes[turn].cumsum(axis=0) <= fleet).all(axis=1).sum())
        ranks = [2 * each for each in urgency]
        for n in turn[fitting:]:
            ranks[n] += 1
        return ranks


def _mixed(turn: list[int], sizes: Figures) -> list[int]:
    """Dense and bulky lots by turns, so that every stretch is about as dense as the whole."""
    weight, floor = sizes.sum(axis=0)
    density = (sizes[:, 0] * floor - sizes[:, 1] * weight).tolist()
    dense = [n for n in reversed(turn) if density[n] > 0]
    bulky = [n for n in reversed(turn) if density[n] <= 0]
    mixed, lead = [], 0.0
    while dense and bulky:
        mixed.append((bulky if lead > 0 else dense).pop())
        lead += density[mixed[-1]]
    return mixed + dense[::-1] + bulky[::-1]


def _roominess(estimate: Estimate) -> tuple[int, int]:
    rig = estimate.problem.rig
    return rig.deck_length * (rig.deck_width or 1), estimate.payload
