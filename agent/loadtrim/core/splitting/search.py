"""The search for the best split: deal the whole order, and then parts of it again.

1. A few styles of dealing are tried on the estimate alone, the tidiest first.
2. While a cheaper fleet might do, the emptiest vehicle and a few others are dealt again at random.
   A deal is kept if it leaves the emptiest emptier, until that one is not needed.
3. Only then is the planner asked about each load. If what it refuses costs a vehicle, step 2 is
   done once more, and this time the planner is asked about every deal.
4. If cargo is still left, consignments are parted and the vehicles are topped up.
5. If urgent cargo is left while other cargo goes, all that is done for the urgent cargo alone.
6. Vehicles trade cargo, so that fewer of them call at each stop.
"""

from collections.abc import Callable, Sequence
from functools import partial
from random import Random
from typing import NamedTuple

from .. import costs
from ..ordering.budget import REQUEST_STEPS, Budget
from ..planning.planner import longest_trial
from .cheapest import cheapest
from .dealing import Dealer, Laden, Style
from .emptying import emptied
from .estimate import Lot
from .filling import Manner
from .gathering import gathered
from .least import Offer, least_vehicles
from .order import Loss, Order, Pieces, pieces_in
from .topping_up import topped_up
from .trials import Trials

_FIRST_STYLES = (
    Style(),
    Style(mixes=True),
    Style(Manner(swaps=True), mixes=True),
    Style(Manner(swaps=True), mixes=True, largest_first=True),
)
_STEPS_TO_IMPROVE, _STEPS_TO_IMPROVE_A_VEHICLE = 600_000, 150_000
_PATIENCE, _PATIENCE_A_VEHICLE = 56, 2  # deals running that gain nothing worth the name
_A_GAIN = 0.02  # of a vehicle, by which the emptiest must get emptier for that
_MOST_DEALT_AGAIN = 3  # vehicles, besides the emptiest
_BOLD_ONE_IN = 6  # deals, until the planner has refused one, since refusals take long
_MIXING, _LARGEST_FIRST = 0.7, 0.5  # the shares of the deals that have these styles
_STEPS_TO_GATHER = 40_000  # for each vehicle, which pays for a few trades
_ONE_MAY_DO = 1.25  # of the floor by the estimate, up to which one vehicle gets a whole search


class Aims(NamedTuple):
    """What makes one split better than another, the most important first. Less is better."""

    loss: Loss
    partings: int
    cost: float
    vehicles: int


def best_split(
    order: Order, offers: Sequence[Offer], budget: Budget, found: Callable[[int], None]
) -> list[Laden]:
    """`found` is told the number of vehicles whenever there is a better split."""
    everything = frozenset(range(len(order.items)))
    able = pieces_in(everything - offer.estimate.cannot_go for offer in offers if offer.available)
    if not able:
        return []
    trials, dealer = Trials(order, offers, budget), Dealer(order, offers, budget)
    loads = _Search(order, able, offers, dealer, trials, budget, found).best()
    allowance = budget.part(_STEPS_TO_GATHER * len(loads))
    loads = gathered(order, offers, loads, partial(trials.is_ok, budget=allowance), allowance)
    # The emptiest goes last, and the others in the order of their first stops.
    loads = sorted(loads, key=lambda laden: -dealer.fullness(laden.pieces))
    return sorted(loads[:-1], key=lambda laden: sorted(order.calls(laden.pieces))) + loads[-1:]


class _Search:
    """For the pieces that are `wanted`, each of which can go on one kind of vehicle at least."""

    def __init__(
        self,
        order: Order,
        wanted: Pieces,
        offers: Sequence[Offer],
        dealer: Dealer,
        trials: Trials,
        budget: Budget,
        found: Callable[[int], None],
    ) -> None:
        self._order, self._wanted, self._offers, self._dealer = order, wanted, offers, dealer
        self._trials, self._budget, self._found = trials, budget, found
        self._least = least_vehicles(offers, sorted(wanted))
        cheapest_kind = min(offer.cost for offer in offers if offer.available)
        # No split is likely to cost less than this. It is infinite if there are too few vehicles.
        self._hope = max(cheapest(offers, wanted), round(self._least * cheapest_kind, 6))

    def best(self) -> list[Laden]:
        self._dealer.parted = self._order.to_be_parted(self._wanted, self._goes_whole)
        loads, style = self._first_deal()
        unchecked = self._improved(loads, asks_the_planner=False)
        loads = self._checked([], unchecked, style)
        if self._least == 1 and not self._is_as_hoped(loads):
            loads = min([loads, *self._on_one_vehicle()], key=self._aims)
        if self._aims(loads) > self._aims(unchecked):
            loads = self._improved(loads, asks_the_planner=True)
        if not self._left_by(loads):
            return loads
        loads = self._with_what_is_left(loads)
        return min([loads, *self._urgent_first(loads)], key=self._aims)

    def _aims(self, loads: Sequence[Laden]) -> Aims:
        names, left = self._order.consignments, self._left_by(loads)
        places = [{names[piece] for piece in each} - {None} for each in (*_cargo(loads), left)]
        partings = sum(map(len, places)) - len(set().union(*places))
        return Aims(self._order.loss(left), partings, self._dealer.cost_of(loads), len(loads))

    def _left_by(self, loads: Sequence[Laden]) -> Pieces:
        return self._wanted - pieces_in(_cargo(loads))

    def _still_free(self, loads: Sequence[Laden]) -> list[int]:
        kinds = [laden.kind for laden in loads]
        return [offer.available - kinds.count(kind) for kind, offer in enumerate(self._offers)]

    def _is_as_hoped(self, loads: Sequence[Laden]) -> bool:
        return not self._left_by(loads) and self._dealer.cost_of(loads) <= self._hope

    def _goes_whole(self, lot: Lot) -> bool:
        return any(
            estimate.surely_takes(lot)
            or self._trials.is_ok(Laden(kind, frozenset(lot)), longest_trial(len(lot)))
            for kind, (estimate, available, _) in enumerate(self._offers)
            if available and estimate.cannot_go.isdisjoint(lot)
        )

    def _first_deal(self) -> tuple[list[Laden], Style]:
        counts, deals = self._still_free([]), []
        kinds = [kind for kind, count in enumerate(counts) if count]
        favouring = [_FIRST_STYLES[-1]._replace(favourite=kind) for kind in kinds if kinds[1:]]
        is_short = self._hope == float("inf")
        for style in (*_FIRST_STYLES, *favouring):
            style = style._replace(by_priority=is_short)
            loads = self._dealer.deal(self._wanted, counts, style, self._trials.may_be_ok)
            deals.append((loads, style))
            if self._is_as_hoped(loads):
                break
            is_short |= bool(self._left_by(loads))
        return min(deals, key=lambda deal: self._aims(deal[0]))

    def _on_one_vehicle(self) -> list[list[Laden]]:
        """With as long a search as `solve` has, so that the two agree."""
        for kind, (estimate, count, cost) in enumerate(self._offers):
            may_do = count and cost <= self._hope and self._wanted.isdisjoint(estimate.cannot_go)
            may_do = may_do and max(estimate.fullness(self._wanted)) <= _ONE_MAY_DO
            if may_do and self._trials.is_ok(laden := Laden(kind, self._wanted), REQUEST_STEPS):
                return [[laden]]
        return []

    def _checked(self, kept: list[Laden], dealt: list[Laden], style: Style) -> list[Laden]:
        """Puts the loads that were `dealt` to the planner.

        The cargo of those that it refuses is dealt again, together with that of the emptiest.
        """
        passed = [laden for laden in dealt if self._trials.is_ok(laden)]
        if len(passed) == len(dealt):
            return kept + dealt
        emptiest = min(dealt, key=lambda laden: self._dealer.fullness(laden.pieces))
        return self._with_more_vehicles(kept + [each for each in passed if each != emptiest], style)

    def _with_more_vehicles(self, loads: list[Laden], style: Style) -> list[Laden]:
        rest, counts = self._left_by(loads), self._still_free(loads)
        if not rest:
            return loads
        return loads + self._dealer.deal(rest, counts, style, self._trials.is_ok)

    def _improved(self, loads: list[Laden], asks_the_planner: bool) -> list[Laden]:
        """The planner is always asked about a bold deal, for which the estimate does not vouch."""
        budget, chance, best = self._budget, Random(0), loads
        steps = _STEPS_TO_IMPROVE + _STEPS_TO_IMPROVE_A_VEHICLE * len(loads)
        end = budget.left - min(steps, budget.left // 2)  # the planner's trials need the rest
        patience = _PATIENCE + _PATIENCE_A_VEHICLE * len(loads)
        stale, last_gain, may_be_bold = 0, self._in_whole_gains(loads), True
        self._found(len(best))
        while stale < patience and budget.left > end and not self._is_as_hoped(best):
            stale += 1
            is_bold = not chance.randrange(_BOLD_ONE_IN) and may_be_bold
            kept, dealt, style = self._dealt_again(loads, is_bold, chance)
            after, now = kept + dealt, self._progress(loads)
            if self._progress(after) >= now:
                continue
            if asks_the_planner or is_bold:
                after = self._checked(kept, dealt, style)
                if is_bold and after != kept + dealt:
                    may_be_bold = False
                if self._progress(after) >= now:  # the planner has refused what made it better
                    continue
            loads, best = after, min(best, after, key=self._aims)
            self._found(len(best))
            if self._in_whole_gains(loads) < last_gain:
                stale, last_gain = 0, self._in_whole_gains(loads)
        return best

    def _dealt_again(
        self, loads: list[Laden], is_bold: bool, chance: Random
    ) -> tuple[list[Laden], list[Laden], Style]:
        """The loads that are kept, those that take the place of the others, and their style."""
        self._budget.spend(costs.comparing_deals(len(self._wanted)))
        is_short, fullness = bool(self._left_by(loads)), self._dealer.fullness
        kept = sorted(loads, key=lambda laden: -fullness(laden.pieces))
        if not is_short:  # else it is what is left that needs room
            kept.pop()
        for _ in range(min(len(kept), chance.randint(1, _MOST_DEALT_AGAIN))):
            # The later of two draws favours the emptier vehicles.
            kept.pop(max(chance.randrange(len(kept)), chance.randrange(len(kept))))
        style = Style(
            Manner(swaps=True, bold=is_bold),
            mixes=chance.random() < _MIXING,
            largest_first=chance.random() < _LARGEST_FIRST,
            by_priority=is_short,
            chance=chance,
        )
        rest, counts = self._left_by(kept), self._still_free(kept)
        dealt = self._dealer.deal(rest, counts, style, self._trials.may_be_ok)
        if dealt and not is_bold:
            dealt = emptied(self._order, self._offers, dealt, fullness, self._budget)
        return kept, dealt, style

    def _progress(self, loads: list[Laden]) -> tuple[Aims, float]:
        """Among splits with equal aims, the one with the most uneven loads is nearest to a gain."""
        fullness = [self._dealer.fullness(pieces) for pieces in _cargo(loads)]
        return self._aims(loads), -round(sum(each**2 for each in fullness), 4)

    def _in_whole_gains(self, loads: list[Laden]) -> tuple[Aims, float]:
        """The progress, but so coarse that a trifle does not renew the search's patience."""
        emptiest = min(map(self._dealer.fullness, _cargo(loads)), default=0)
        return self._aims(loads), emptiest // _A_GAIN

    def _with_what_is_left(self, loads: list[Laden]) -> list[Laden]:
        """A consignment that no spare vehicle has taken whole may yet go in parts."""
        order, dealer, before = self._order, self._dealer, loads
        left = self._left_by(loads)
        dealer.parted = dealer.parted | {name for i in left if (name := order.consignments[i])}
        loads = self._with_more_vehicles(loads, Style(by_priority=True))
        is_on_more_vehicles = loads != before
        left = self._left_by(loads)
        loads = topped_up(
            order, self._offers, loads, left, dealer.parted, self._trials, self._budget
        )
        # The parts may have room on the other vehicles.
        return self._improved(loads, asks_the_planner=True) if is_on_more_vehicles else loads

    def _urgent_first(self, loads: list[Laden]) -> list[list[Laden]]:
        """Cargo of a lower priority can be in the way on several vehicles at once."""
        urgency, left = self._order.urgency, self._left_by(loads)
        most_urgent = min((urgency[piece] for piece in left), default=len(urgency))
        urgent = frozenset(piece for piece in self._wanted if urgency[piece] <= most_urgent)
        if pieces_in(_cargo(loads)) <= urgent or self._budget.spent:
            return []
        parts = self._offers, self._dealer, self._trials, self._budget, self._found
        return [self._with_what_is_left(_Search(self._order, urgent, *parts).best())]


def _cargo(loads: Sequence[Laden]) -> list[Pieces]:
    return [laden.pieces for laden in loads]
