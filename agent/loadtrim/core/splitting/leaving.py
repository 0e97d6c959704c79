"""What one vehicle must leave to be ok: the fewest pieces by priority, and then the lightest.

The estimate finds a first load. It knows nothing of axles, and errs a little on the floor, so other
loads are then put to the planner for as long as they would leave less and there are steps left.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations, takewhile
from math import comb

import numpy as np

from .. import costs
from ..ordering.budget import Budget
from .estimate import Estimate, Lot
from .filling import Judge, Manner, proposals
from .knapsack import chosen
from .order import Loss, Order, Pieces, pieces_in

_MOST_CHOICES = 2000  # of what to leave, among which every one is considered
_MOST_STOPS = 4  # whose cargo is tried on its own: half from each end of the route
_MOST_RETURNS = 6  # unlike lots that are refused on their own before no more are put back
_HALVINGS = 4  # of the weight that might still go


class Leaving:
    """`left` is the best choice so far, or None while no load is ok."""

    def __init__(
        self,
        order: Order,
        estimate: Estimate,
        lots: Sequence[Lot],
        is_ok: Judge,
        budget: Budget,
        aboard: Pieces = frozenset(),
    ) -> None:
        """`is_ok` is asked about pieces of the `lots`. Those `aboard` go in any case."""
        self._order, self._estimate, self._is_ok, self._budget = order, estimate, is_ok, budget
        self._all, self._aboard = pieces_in(lots), aboard
        self._never = pieces_in(lot for lot in lots if not estimate.cannot_go.isdisjoint(lot))
        able = [lot for lot in lots if lot[0] not in self._never]
        # The most urgent first, and then those that take the least of the scarcer room.
        scarcity = np.repeat(np.array(estimate.fullness(self._all | aboard)) ** 6, estimate.peaks)
        sizes = estimate.needs_of(able) / np.maximum(estimate.room, 1) @ scarcity
        size_of = dict(zip(able, sizes.tolist(), strict=True))
        self._lots = sorted(able, key=lambda lot: (self._urgency(lot), size_of[lot] / len(lot)))
        self._needs = estimate.needs_of(self._lots)
        self._refused: set[tuple[int, ...]] = set()
        self.left: Pieces | None = None

    def least(self, going: Pieces | None = None) -> Pieces | None:
        """What to leave. The search starts from the load that is `going`, if one is known."""
        self.left = None if going is None else self._all - going
        for manner in (Manner(), Manner(bold=True)):
            loads = proposals(
                self._estimate, self._lots, self._needs[:, 0], manner, self._budget, self._aboard
            )
            lefts = (self._all - pieces for pieces in loads)
            any(map(self._tried, takewhile(self._would_gain, lefts)))
            if self.left is None:
                self._tried(self._all)
        if self.left:
            self._put_back()
            for lots in self._orders():
                self._fewest_from_the_top(lots)
            self._put_back()
            self._try_every_choice(lambda left: (self._order.loss(left), -self._weight(left)))
            self._lighten()
            self._put_back()
        return self.left

    def _urgency(self, lot: Lot) -> int:
        return min(self._order.urgency[piece] for piece in lot)

    def _weight(self, left: Pieces) -> int:
        return self._order.weight_of(left)

    def _score(self, left: Pieces) -> tuple[Loss, int]:
        return self._order.loss(left), self._weight(left)

    def _would_gain(self, left: Pieces) -> bool:
        if self._budget.spent:
            return False
        return self.left is None or self._order.loss(left) < self._order.loss(self.left)

    def _tried(self, left: Pieces) -> bool:
        """Whether the vehicle is ok without these. They are kept if that is the best so far."""
        self._budget.spend(costs.a_choice_to_leave(len(self._all)))
        going, likeness = self._all - left, self._order.likeness(left)
        if likeness in self._refused or self._estimate.fullness(going | self._aboard)[0] > 1:
            return False
        if not self._is_ok(going):
            self._refused.add(likeness)
            return False
        self.left = min(left, left if self.left is None else self.left, key=self._score)
        return True

    def _put_back(self) -> None:
        """Each lot that is left, with as many of its twins as will go."""
        twins: dict[object, list[Lot]] = {}
        for lot in self._lots:
            if self.left and lot[0] in self.left:
                twins.setdefault((self._urgency(lot), self._order.likeness(lot)), []).append(lot)
        refusals = 0
        for lots in twins.values():
            while lots and self.left and self._tried(self.left.difference(lots[-1])):
                lots.pop()
            refusals += bool(lots)
            if refusals > _MOST_RETURNS or self._budget.spent:
                return

    def _orders(self) -> Iterator[list[Lot]]:
        """In which to leave lots: the heaviest first, the largest, and the heaviest of one stop."""
        peaks, tiers = self._estimate.peaks, self._order.load.tiers
        fullest = int(self._needs[:, :peaks].sum(axis=0).argmax())
        weight = dict(zip(self._lots, self._needs[:, fullest].tolist(), strict=True))
        floor = dict(zip(self._lots, self._needs[:, peaks + fullest].tolist(), strict=True))
        heaviest = sorted(self._lots, key=lambda lot: -weight[lot] / len(lot))
        orders = [heaviest, sorted(heaviest, key=lambda lot: -floor[lot] / len(lot))]
        if len(stops := sorted({tiers[lot[0]] for lot in self._lots})) > 1:
            for tier in dict.fromkeys(stops[: _MOST_STOPS // 2] + stops[-_MOST_STOPS // 2 :]):
                orders.append(sorted(heaviest, key=lambda lot: tiers[lot[0]] != tier))
        for lots in orders:
            yield sorted(lots, key=lambda lot: -self._urgency(lot))

    def _fewest_from_the_top(self, lots: list[Lot]) -> None:
        """By bisection, if as many work as would still be a gain."""

        def left(count: int) -> Pieces:
            return self._never | pieces_in(lots[:count])

        most = fewest(len(lots) + 1, lambda count: not self._would_gain(left(count))) - 1
        if most >= 0 and self._tried(left(most)):
            fewest(most, lambda count: self._tried(left(count)))

    def _try_every_choice(self, first: Callable[[Pieces], tuple[Loss, int]]) -> None:
        """Of a few lots to leave, those that beat the best, until one works."""
        assert self.left is not None
        lots, best, choices = self._lots, first(self.left), {}
        counts = takewhile(lambda n: comb(len(lots), n) <= _MOST_CHOICES, range(1, len(lots)))
        surplus = self._needs[:, 0].sum() - self._estimate.payload
        for count in counts:
            if self._budget.spent or (count > len(self.left) and len(best[0]) == 1):
                break
            self._budget.spend(costs.listing_choices(comb(len(lots), count)))
            for these in combinations(lots, count):
                left = self._never.union(*these)
                if self._weight(left) >= surplus and (key := first(left)) < best:
                    choices[left] = key
        for left in sorted(choices, key=choices.__getitem__):
            if self._budget.spent or self._tried(left):
                return

    def _lighten(self) -> None:
        """Swap what is left for lighter lots, with ever less weight to go while that is refused."""
        estimate, peaks = self._estimate, self._estimate.peaks
        whole = estimate.room - estimate.needs[list(self._aboard)].sum(axis=0)
        most = estimate.payload
        for _ in range(_HALVINGS):
            if not (left := self.left) or self._budget.spent:
                return
            turn = sorted(range(len(self._lots)), key=lambda n: self._lots[n][0] in left)
            lots, needs = [self._lots[n] for n in turn], self._needs[turn]
            used = estimate.needs[list(self._all - left)].sum(axis=0)
            room = np.concatenate([whole[:peaks] - (estimate.payload - most), used[peaks:] + 1])
            # A swap must never cost a piece, or trade one for a less urgent one.
            weights = np.array([self._order.weight_of(lot) for lot in lots], float)
            worth = weights / (1 + weights.max(initial=0))
            worth += [len(lot) - len(self._all) * self._urgency(lot) for lot in lots]
            going = pieces_in(lots[n] for n in chosen(needs, worth, room, True, self._budget))
            if self._score(self._all - going) >= self._score(left):
                break
            if self._tried(self._all - going):
                break
            heavier = self._weight(left) - self._weight(self._all - going)
            most = int(estimate.payload - (whole - used)[:peaks].min() + heavier // 2)
        if self.left:
            self._try_every_choice(self._score)


def fewest(most: int, works: Callable[[int], object], least: int = 0) -> int:
    """The least count that works, given that `most` does. Small counts are tried first."""
    stride = 1
    while least < most:
        count = min(least + stride - 1, (least + most) // 2)
        if works(count):
            most = count
        else:
            least, stride = count + 1, 2 * stride
    return most
