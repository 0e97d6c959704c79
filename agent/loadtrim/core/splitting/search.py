"""The search for the best split: deal the whole order, and then parts of it again.

1. A few styles of dealing are tried on the estimate alone, the tidiest first.
2. While a cheaper fleet might do, the emptiest vehicle and a few others are dealt again at random.
   A deal is kept if it leaves the emptiest emptier, until that one is not needed.
3. Only then is the planner asked about each load. If what it refuses costs a vehicle, step 2 is
   done once more, and this time the planner is asked about every deal.
4. If cargo is still left, each vehicle gets the search of the `leave` remedy.
5. Vehicles trade cargo, so that fewer of them call at each stop.
"""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import NamedTuple

from .. import costs
from ..ordering.budget import REQUEST_STEPS, Budget
from ..planning.planner import longest_trial, try_out
from ..planning.problem.load import Load
from ..planning.problem.manifests import with_items
from .cheapest import cheapest
from .dealing import Dealer, Laden, Style
from .emptying import emptied
from .estimate import Lot
from .filling import Manner
from .gathering import gathered
from .least import Offer, least_vehicles
from .leaving import Leaving
from .order import Loss, Order, Pieces, grouped, pieces_in

_FIRST_STYLES = (
    Style(),
    Style(mixes=True),
    Style(Manner(swaps=True), mixes=True),
    Style(Manner(swaps=True), mixes=True, largest_first=True),
)
# Most ok plans are found in far fewer steps, and another load is seldom harder to find.
_QUICK_STEPS, _QUICK_STEPS_AN_ITEM = 12_000, 150
_WITH_STACKS = 4  # times as many, since the planner first tries hard to do with fewer stacks
_STEPS_TO_IMPROVE, _STEPS_TO_IMPROVE_A_VEHICLE = 600_000, 150_000
_PATIENCE, _PATIENCE_A_VEHICLE = 56, 2  # deals running that gain nothing worth the name
_A_GAIN = 0.02  # of a vehicle, by which the emptiest must get emptier for that
_MOST_DEALT_AGAIN = 3  # vehicles, besides the emptiest
_BOLD_ONE_IN = 6  # deals, until the planner has refused one, since refusals take long
_STEPS_TO_TOP_UP = 150_000  # for each vehicle, when cargo is left
_STEPS_TO_GATHER = 40_000  # for each vehicle, which pays for a few trades
_ONE_MAY_DO = 1.25  # of the floor by the estimate, up to which one vehicle gets a whole search

_Likeness = tuple[int, tuple[int, ...]]  # a kind of vehicle, and the `twins` of its pieces


class Aims(NamedTuple):
    """What makes one split better than another, the most important first. Less is better."""

    loss: Loss
    partings: int
    cost: float
    vehicles: int


class Search:
    def __init__(
        self, order: Order, offers: Sequence[Offer], budget: Budget, found: Callable[[int], None]
    ) -> None:
        """`found` is told the number of vehicles whenever there is a better split."""
        self._order, self._offers, self._budget, self._found = order, offers, budget, found
        self._dealer = Dealer(order, offers, budget)
        everything = frozenset(range(len(order.items)))
        self._able = pieces_in(everything - o.estimate.cannot_go for o in offers if o.available)
        self._passed: set[_Likeness] = set()
        self._refused: dict[_Likeness, int] = {}  # after so many steps

    def best(self) -> list[Laden]:
        if not self._able:
            return []
        least = least_vehicles(self._offers, sorted(self._able))
        cheapest_kind = min(offer.cost for offer in self._offers if offer.available)
        self._hope = max(cheapest(self._offers, self._able), round(least * cheapest_kind, 6))
        self._dealer.parted = self._order.to_be_parted(self._able, self._goes_whole)
        loads, style = self._first_deal()
        hoped_for = self._improved(loads, asks_the_planner=False)
        loads = self._checked([], hoped_for, style)
        if least == 1 and not self._is_as_hoped(loads):
            loads = min([loads, *self._on_one_vehicle()], key=self._aims)
        if self._aims(loads) > self._aims(hoped_for):
            loads = self._improved(loads, asks_the_planner=True)
        loads = self._topped_up(self._with_parts(loads))
        budget = self._budget.part(_STEPS_TO_GATHER * len(loads))
        is_ok = partial(self._is_ok, budget=budget)
        return self._in_line(gathered(self._order, self._offers, loads, is_ok, budget))

    def _aims(self, loads: Sequence[Laden]) -> Aims:
        names, left = self._order.consignments, self._left_by(loads)
        places = [{names[piece] for piece in each} - {None} for each in (*_cargo(loads), left)]
        partings = sum(map(len, places)) - len(set().union(*places))
        return Aims(self._order.loss(left), partings, self._dealer.cost_of(loads), len(loads))

    def _left_by(self, loads: Sequence[Laden]) -> Pieces:
        return self._able - pieces_in(_cargo(loads))

    def _is_as_hoped(self, loads: Sequence[Laden]) -> bool:
        return not self._left_by(loads) and self._dealer.cost_of(loads) <= self._hope

    def _in_line(self, loads: list[Laden]) -> list[Laden]:
        """The emptiest goes last, and the others in the order of their first stops."""
        loads = sorted(loads, key=lambda laden: -self._dealer.fullness(laden.pieces))
        full = sorted(loads[:-1], key=lambda laden: sorted(self._order.calls(laden.pieces)))
        return full + loads[-1:]

    def _goes_whole(self, lot: Lot) -> bool:
        return any(
            estimate.surely_takes(lot)
            or self._is_ok(Laden(kind, frozenset(lot)), longest_trial(len(lot)))
            for kind, (estimate, available, _) in enumerate(self._offers)
            if available and estimate.cannot_go.isdisjoint(lot)
        )

    def _first_deal(self) -> tuple[list[Laden], Style]:
        counts, deals = [offer.available for offer in self._offers], []
        is_short = self._hope == float("inf")
        for style in _FIRST_STYLES:
            style = style._replace(by_priority=is_short)
            loads = self._dealer.deal(self._able, counts, style, self._may_be_ok)
            deals.append((loads, style))
            if self._is_as_hoped(loads):
                break
            is_short |= bool(self._left_by(loads))
        return min(deals, key=lambda deal: self._aims(deal[0]))

    def _on_one_vehicle(self) -> list[list[Laden]]:
        """With as long a search as `solve` has, so that the two agree."""
        for kind, (estimate, count, cost) in enumerate(self._offers):
            may_do = count and cost <= self._hope and self._able.isdisjoint(estimate.cannot_go)
            may_do = may_do and max(estimate.fullness(self._able)) <= _ONE_MAY_DO
            if may_do and self._is_ok(laden := Laden(kind, self._able), REQUEST_STEPS):
                return [[laden]]
        return []

    def _checked(self, kept: list[Laden], dealt: list[Laden], style: Style) -> list[Laden]:
        """Those that are ok of the `dealt`. The rest is dealt again, with the emptiest of them."""
        passed = [laden for laden in dealt if self._is_ok(laden)]
        if len(passed) == len(dealt):
            return kept + dealt
        emptiest = min(dealt, key=lambda laden: self._dealer.fullness(laden.pieces))
        loads = kept + [laden for laden in passed if laden != emptiest]
        rest, counts = self._left_by(loads), self._still_free(loads)
        return loads + self._dealer.deal(rest, counts, style, self._is_ok)

    def _still_free(self, loads: Sequence[Laden]) -> list[int]:
        kinds = [laden.kind for laden in loads]
        return [offer.available - kinds.count(kind) for kind, offer in enumerate(self._offers)]

    def _improved(self, loads: list[Laden], asks_the_planner: bool) -> list[Laden]:
        """The planner is always asked about a bold deal, for which the estimate does not vouch."""
        budget, chance, best = self._budget, Random(0), loads
        steps = _STEPS_TO_IMPROVE + _STEPS_TO_IMPROVE_A_VEHICLE * len(loads)
        end = budget.left - min(steps, budget.left // 2)  # the planner's trials need the rest
        patience = _PATIENCE + _PATIENCE_A_VEHICLE * len(loads)
        stale, last_gain, dares = 0, self._milestone(loads), True
        self._found(len(best))
        while stale < patience and budget.left > end and not self._is_as_hoped(best):
            stale += 1
            is_bold = not chance.randrange(_BOLD_ONE_IN) and dares
            kept, dealt, style = self._dealt_again(loads, is_bold, chance)
            after, now = kept + dealt, self._progress(loads)
            if self._progress(after) < now and (asks_the_planner or is_bold):
                after = self._checked(kept, dealt, style)
                dares &= not is_bold or after == kept + dealt
            if self._progress(after) < now:
                loads, best = after, min(best, after, key=self._aims)
                self._found(len(best))
                if self._milestone(loads) < last_gain:
                    stale, last_gain = 0, self._milestone(loads)
        return best

    def _dealt_again(
        self, loads: list[Laden], is_bold: bool, chance: Random
    ) -> tuple[list[Laden], list[Laden], Style]:
        """The loads that are kept, those that take the place of the others, and their style."""
        self._budget.spend(costs.comparing_deals(len(self._able)))
        is_short, fullness = bool(self._left_by(loads)), self._dealer.fullness
        kept = sorted(loads, key=lambda laden: -fullness(laden.pieces))[: None if is_short else -1]
        for _ in range(min(len(kept), chance.randint(1, _MOST_DEALT_AGAIN))):
            kept.pop(max(chance.randrange(len(kept)), chance.randrange(len(kept))))
        manner = Manner(swaps=True, bold=is_bold)
        style = Style(manner, chance.random() < 0.7, chance.random() < 0.5, is_short, chance)
        rest, counts = self._left_by(kept), self._still_free(kept)
        dealt = self._dealer.deal(rest, counts, style, self._may_be_ok)
        if dealt and not is_bold:
            dealt = emptied(self._order, self._offers, dealt, fullness, self._budget)
        return kept, dealt, style

    def _milestone(self, loads: list[Laden]) -> tuple[Aims, float]:
        emptiest = min(map(self._dealer.fullness, _cargo(loads)), default=0)
        return self._aims(loads), emptiest // _A_GAIN

    def _progress(self, loads: list[Laden]) -> tuple[Aims, float]:
        """Among splits with equal aims, the one with the most uneven loads is nearest to a gain."""
        fullness = [self._dealer.fullness(pieces) for pieces in _cargo(loads)]
        return self._aims(loads), -round(sum(each**2 for each in fullness), 4)

    def _with_parts(self, loads: list[Laden]) -> list[Laden]:
        """A consignment that no spare vehicle has taken whole may yet go in parts."""
        left, parted = self._left_by(loads), self._dealer.parted
        names = {name for piece in left if (name := self._order.consignments[piece])} - parted
        if not names:
            return loads
        parted |= names
        style = Style(by_priority=True)
        return loads + self._dealer.deal(left, self._still_free(loads), style, self._is_ok)

    def _topped_up(self, loads: list[Laden]) -> list[Laden]:
        """A consignment is parted here, if that leaves less."""
        order = self._order
        for number, (kind, pieces) in reversed(list(enumerate(loads))):
            if not (left := self._left_by(loads)) or self._budget.spent:
                break
            whole = order.lots(pieces, self._dealer.parted)
            lots = [part for lot in whole for part in grouped(lot, order.urgency.__getitem__)]
            lots += [(piece,) for piece in sorted(left)]
            budget = self._budget.part(_STEPS_TO_TOP_UP)

            def is_ok(going: Pieces, kind: int = kind, budget: Budget = budget) -> bool:
                return self._is_ok(Laden(kind, going), budget=budget)

            stays = Leaving(order, self._offers[kind].estimate, lots, is_ok, budget).least(pieces)
            if stays is not None and order.loss(stays) < order.loss(left):
                loads[number] = Laden(kind, (pieces | left) - stays)
        return loads

    def _may_be_ok(self, laden: Laden) -> bool:
        return (laden.kind, self._order.likeness(laden.pieces)) not in self._refused

    def _is_ok(self, laden: Laden, steps: int = 0, budget: Budget | None = None) -> bool:
        """By a trial of the planner, which is a quick one unless `steps` are given."""
        order, pieces = self._order, sorted(laden.pieces)
        estimate = self._offers[laden.kind].estimate
        if not steps:
            steps = _QUICK_STEPS + _QUICK_STEPS_AN_ITEM * len(pieces)
            steps *= _WITH_STACKS if any(estimate.base[piece] != piece for piece in pieces) else 1
        # An ok is taken over only for twins in the same order, on which a plan may depend.
        in_order = laden.kind, tuple(order.twins[piece] for piece in pieces)
        likeness = laden.kind, order.likeness(pieces)
        if in_order not in self._passed and self._refused.get(likeness, 0) < steps:
            budget = budget or self._budget
            budget.spend(costs.changed_load(len(pieces)))
            load = Load(with_items(order.manifest, (order.items[piece] for piece in pieces)))
            if try_out(load, None, estimate.problem.rig, budget.part(steps)):
                self._passed.add(in_order)
            else:
                self._refused[likeness] = steps
        return in_order in self._passed


def _cargo(loads: Sequence[Laden]) -> list[Pieces]:
    return [laden.pieces for laden in loads]
