"""Leaving cargo behind: the fewest items, and then the least weight.

The items are sorted in a few ways, such as the heaviest or the largest first. For each, bisection
finds the fewest from the top of that list whose leaving makes the load ok. The best set is then
traded down: one or two of its items are changed for lighter ones, for as long as a trial still
works.

Cargo aboard can be left only if it comes off first, with all that stands between it and the door.
"""

from bisect import bisect_left
from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from itertools import combinations

from loadtrim_protocol.facts import Action

from .. import costs
from ..planning.problem.bounds import fullest_legs
from ..planning.problem.load import Load
from ..planning.problem.statement import Problem
from ..units import KILOGRAM
from ..vehicle.rig import UNBOUNDED
from .restow import Unloading
from .trials import Change, Trials, fewest, new_target

_HALVINGS = 4  # of the weight to leave
_MOST_FOR_PAIRS = 80  # items, among which two may be traded for two
_MOST_STOPS = 4  # tried on their own: half from each end of the route


def leave(trials: Trials) -> Iterator[Action]:
    """With cargo aboard there can be two: the least to take off, and the fewest to leave."""
    cargo, unloading = _Leavable(trials), Unloading(trials)
    dock, everything = frozenset(cargo.on_the_dock), frozenset(unloading.order)
    off = unloading.least(lambda these: trials.legal(Change(these, dock | these)), trials)
    first = Change(off, cargo.to_leave(off))
    found = [first]
    if off != everything and len(first.left_behind) != 1:
        found.append(Change(everything, cargo.to_leave(everything, under=len(first.left_behind))))

    def with_least_off(change: Change) -> Change:
        left_behind = change.left_behind

        def works(these: frozenset[int]) -> object:
            return left_behind <= dock | these and trials.legal(Change(these, left_behind))

        return change._replace(off=min(change.off, unloading.least(works, trials), key=len))

    # Cargo that is loaded again can balance the rest, so less may need to come off after all.
    found = [with_least_off(change) for change in found if change.left_behind]
    if len(found) == 2 and len(found[1].off) <= len(found[0].off):
        del found[0]
    for change in found:
        off, left_behind = change.off, change.left_behind
        ok, target = trials.target_for(change)
        if ok:
            ids, aboard = trials.ids(left_behind), unloading.ids(trials.items, off)
            yield Action(
                action="leave",
                items=ids,
                take_off=aboard or None,
                target=new_target(target),
                weight_kg=cargo.weight_of(left_behind) / KILOGRAM,
            )


class _Leavable:
    """Chooses what to leave, by trying ever fewer items and then ever lighter ones."""

    def __init__(self, trials: Trials) -> None:
        self._trials, self._load = trials, Load(trials.manifest)
        load, rig = self._load, trials.rig
        problem = Problem(load, rig, None)
        self.on_the_dock, self._weights = problem.free, load.weights
        self._areas = [length * width for (length, width), *_ in problem.ways]
        self._too_large = {
            index
            for index, ((length, width), *_) in enumerate(problem.ways)
            if length > rig.deck_length
            or width > (problem.deck_width or 1)
            or load.heights.get(index, 0) > (rig.deck_height or UNBOUNDED)
        }
        # So much must go, wherever the rest stands.
        whole, limits = max(load.leg_weights, default=0), trials.limits
        heaviest = limits.heaviest(below=whole) if whole and not limits.window(whole) else None
        self._surplus = whole - (heaviest or whole)
        # In a round, it helps to leave only what is on the leg that is too heavy or too full.
        self._crowded: Collection[int] = range(len(load))
        if self._surplus:
            self._crowded = set(load.on_leg(load.leg_weights.index(whole)))
        elif load.stops:
            self._crowded = set(fullest_legs(problem)[0])

    def weight_of(self, items: Iterable[int]) -> int:
        return sum(self._weights[index] for index in items)

    def to_leave(self, off: frozenset[int], under: int | None = None) -> frozenset[int]:
        """What to leave, of the items on the dock and those that come `off`.

        It is fewer than `under` items, or empty if no such set works.
        """
        trials, able = self._trials, [*self.on_the_dock, *sorted(off)]
        best: frozenset[int] | None = None

        def works(these: Iterable[int]) -> bool:
            these = frozenset(these)
            return self.weight_of(these) >= self._surplus and bool(trials.legal(Change(off, these)))

        def first_work(order: list[int], count: int) -> bool:
            return works(order[:count])

        for order in self._orders(able):
            most = len(best) - 1 if best is not None else (under or len(order) + 1) - 1
            if most >= 0 and first_work(order, most):
                best = frozenset(order[: fewest(most, partial(first_work, order))])
        if not best:
            return frozenset()
        able = [index for index in able if index in self._crowded or index in best]
        for one_size in (False, True):
            best = self._lightest(best, able, one_size, works)
        return best

    def _orders(self, able: list[int]) -> Iterator[list[int]]:
        """Orders in which to leave items. Each starts with those that are too large to go at all.

        Then comes the cargo of the most crowded leg: the heaviest, the largest, the heaviest of one
        stop, or the lightest.
        """
        weights, areas, tiers = self._weights, self._areas, self._load.tiers

        def one_stop_first(tier: int, i: int) -> tuple[int, ...]:
            return tiers[i] == tier, weights[i], i

        keys: list[Callable[[int], tuple[int, ...]]] = [
            lambda i: (weights[i], areas[i], i),
            lambda i: (areas[i], weights[i], i),
        ]
        if not self._surplus:
            keys.reverse()
        if len(stops := sorted({tiers[index] for index in able})) > 1:
            for tier in dict.fromkeys(stops[: _MOST_STOPS // 2] + stops[-_MOST_STOPS // 2 :]):
                keys.append(partial(one_stop_first, tier))
        if len(self._trials.items) <= _MOST_FOR_PAIRS:
            keys.append(lambda i: (-weights[i], areas[i], i))
        seen = []
        for key in keys:
            order = sorted(able, key=key, reverse=True)
            order.sort(key=lambda i: (i not in self._too_large, i not in self._crowded))
            if order not in seen:
                seen.append(order)
                yield order

    def _lightest(
        self,
        best: frozenset[int],
        able: list[int],
        one_size: bool,
        works: Callable[[frozenset[int]], bool],
    ) -> frozenset[int]:
        """As many items, but lighter, by bisection. With `one_size` only like sizes are traded."""
        too_little = self._surplus - 1
        for halving in range(_HALVINGS):
            least = (too_little + self.weight_of(best)) // 2 if halving else self._surplus
            lighter = self._traded_down(best, able, least, one_size)
            if lighter != best and works(lighter):
                best = lighter
                if not halving:
                    break
            else:
                too_little = max(least, self.weight_of(lighter)) if lighter != best else least
        return best

    def _traded_down(
        self, chosen: frozenset[int], able: list[int], least: int, one_size: bool
    ) -> frozenset[int]:
        """Trade one item or two for lighter ones, for as long as they weigh at least `least`."""
        for count in (1, 2) if len(able) <= _MOST_FOR_PAIRS else (1,):
            while not self._trials.budget.spent:
                offers: dict[tuple[int, ...], list[tuple[int, tuple[int, ...]]]] = {}
                for these in combinations([i for i in able if i not in chosen], count):
                    offer = self.weight_of(these), these
                    offers.setdefault(self._sizes(these, one_size), []).append(offer)
                for each in offers.values():
                    each.sort()
                spare, trades = self.weight_of(chosen) - least, []
                for these in combinations(sorted(chosen - self._too_large), count):
                    own = self.weight_of(these)
                    each = offers.get(self._sizes(these, one_size), [])
                    at = bisect_left(each, (own - spare,))
                    if at < len(each) and each[at][0] < own:
                        weight, lighter = each[at]
                        trades.append((own - weight, these, lighter))
                self._trials.budget.spend(costs.trading(len(able), count))
                if not trades:
                    break
                _, kept, instead = max(trades)
                chosen = chosen.difference(kept).union(instead)
        return chosen

    def _sizes(self, items: tuple[int, ...], one_size: bool) -> tuple[int, ...]:
        return tuple(sorted(self._areas[index] for index in items)) if one_size else ()
