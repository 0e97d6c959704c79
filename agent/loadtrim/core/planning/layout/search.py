"""The search for a layout: ask for the tidiest first, and for others only while a flaw is left.

The previous layout comes first, then tight rows, then rows from wall to wall, then rows thinned to
suit the limits, then lanes that stagger. Each goes to a `Choice`, which balances it and keeps the
best.

Until a plan is ok the search has the whole budget. After that, or once the bounds show that the
verdict cannot change, its budget is cut to what is still at stake. The search is a generator that
pauses after each layout, so that the searches for several stackings can take turns on one budget.
"""

from collections.abc import Iterator, Sequence
from itertools import count, islice

from ... import costs
from ...ordering.budget import Budget
from ..balance.line import Line
from ..problem import bounds
from ..problem.answer import Layout, Misfit, Plan
from ..problem.holding import filled_across, open_sided
from ..problem.previous import Previous
from ..problem.rating import gap_for
from ..problem.statement import Problem
from .choice import Choice
from .earlier import Earlier
from .full_rows import FullRows
from .kinds import Kind, as_listed, kinds_of
from .lanes import LOOSE_COST, Lanes, Taste
from .rows import Rows
from .thinning import Thinning
from .turns import Shortfall, TakingTurns

# For an ok plan that has a gap or is near a limit, and for one with lesser flaws.
_STEPS_TO_STEADY = 200_000
_STEPS_TO_TIDY = 15_000
# Where the verdict cannot change, the search only trims the figures.
_STEPS_WHEN_SETTLED = 30_000
# Rows from wall to wall are found without regard to weight, so one try may not balance. Eight are
# enough for groupage, and each has the steps for a trailer of three sizes of pallet.
_FULL_TRIES, _STEPS_FOR_FULL_ROWS = 8, 30_000
_PATIENCE = 30  # searches of lanes running that find no layout which is new
_WIDEST_BEAM = 250  # a wider one would take a whole request for a single layout
_STEPS_TO_FINISH = 2000  # for a layout in hand, even on the last of the budget
_TIGHT_STEPS_AN_ITEM = 350  # for the tidiest tight rows, after which the shortest will do


class Search(TakingTurns):
    def __init__(
        self, problem: Problem, previous: Previous | None, budget: Budget, is_alone: bool = True
    ) -> None:
        super().__init__(problem, previous, budget, is_alone)
        self._kinds = kinds_of(problem)
        self._choice = Choice(problem, self._kinds, previous)
        self._earlier = Earlier(problem, previous, budget) if previous else None
        self._full_rows = FullRows(problem, self._kinds)
        self._full_tries = self._least_open_sided = 0
        self._settled = False

    def finish(self) -> Plan | Misfit:
        problem, previous, choice = self._problem, self._previous, self._choice
        while not self.ended:
            self.take_a_turn()
        if choice.best is None:
            assert choice.overhang is not None
            return Misfit("deck_length_m", choice.overhang, proven=bounds.cannot_fit(problem))
        if not problem.hurried:
            choice.centre(Budget(_STEPS_TO_TIDY, self._whole))
            choice.even_out(Budget(_STEPS_TO_TIDY, self._whole))
        _, score, layout = choice.best
        proven = problem.is_ok(score) or bounds.cannot_improve(problem, score)
        gap = gap_for(problem, layout, score, previous.gap if previous else 0)
        if previous is None:
            layout = as_listed(problem, self._kinds, layout)
        return Line.of(problem, layout).plan(layout, gap, proven)

    @property
    def fits(self) -> bool:
        return self._choice.best is not None

    @property
    def is_ok(self) -> bool:
        return self._choice.best is not None and self._choice.best.merit.ok

    @property
    def shortfall(self) -> Shortfall:
        if self._choice.best is None:
            return Shortfall(overhang=self._choice.overhang or 0)
        merit = self._choice.best.merit
        return Shortfall(excess=merit.excess, off_target=merit.off_target)

    def _run(self) -> Iterator[bool]:
        choice = self._choice
        for layout, lanes_kept in self._earlier.layouts(self._budget) if self._earlier else ():
            choice.consider(layout, self._budget, lanes_kept)
            if self._as_good_as_before() or (choice.best and self._budget.spent):
                return
        for layout in self._layouts():
            choice.consider(layout, Budget(max(self._budget.left, _STEPS_TO_FINISH), self._budget))
            if self._done():
                return
            yield False

    def _as_good_as_before(self) -> bool:
        """Whether it is ok with nothing moved and no new flaw.

        Once loading has begun, a gap or an axle near its limit is no reason to move anything.
        """
        assert self._earlier is not None
        if self._choice.best is None:
            return False
        merit, loading = self._choice.best.merit, bool(self._problem.load.aboard)
        steady = loading or not (merit.cramped or merit.gap)
        return merit.ok and not merit.moves and steady and merit.loose <= self._earlier.loose

    def _done(self) -> bool:
        """Whether to stop now. If not, the budget is cut to what is still at stake."""
        best, problem, budget = self._choice.best, self._problem, self._budget
        if best and best.merit.ok and problem.hurried:
            return True
        if best and best.merit.flawless and not self._could_be_fuller():
            return True
        if best and best.merit.ok:
            unsteady = best.score.cramped or (best.score.gap and not problem.rig.prefer_gap)
            worth = _STEPS_TO_TIDY + 2 * _STEPS_FOR_FULL_ROWS * self._could_be_fuller()
            budget.left = min(budget.left, _STEPS_TO_STEADY if unsteady else worth)
        if not self._settled and not (best and best.merit.ok):
            budget.spend(costs.bounds(len(problem.load), min(len(problem.loads), bounds.MAX_LEGS)))
            if bounds.cannot_improve(problem, best.score) if best else bounds.cannot_fit(problem):
                self._settled, budget.left = True, min(budget.left, _STEPS_WHEN_SETTLED)
                return budget.spent or (problem.hurried and self._is_alone)
        return budget.spent

    def _could_be_fuller(self) -> bool:
        """Whether rows from wall to wall are still worth a try."""
        best = self._choice.best
        if best and best.merit.flawless and best.merit.open_sided <= self._least_open_sided:
            return False
        return self._full_tries < _FULL_TRIES and self._full_rows.suits

    def _fuller(self) -> Iterator[Layout]:
        """Where full rows can only stand behind a gap, the next try has thin rows in its place."""
        lead = 0
        while self._could_be_fuller() and not self._budget.spent:
            share = self._budget.part(_STEPS_FOR_FULL_ROWS)
            layout = self._full_rows.search(share, self._full_tries > 0, lead)
            self._full_tries = self._full_tries + 1 if layout else _FULL_TRIES
            if layout:
                self._least_open_sided = open_sided(self._problem, filled_across(layout))
                yield layout
                lead += self._choice.gap_needed()
            if not self.is_ok:  # the other sources heed the limits, so they have their turn first
                return

    def _layouts(self) -> Iterator[Layout]:
        lanes = self._lanes()
        for sequence in self._sequences():
            rows = Rows(self._problem, self._kinds, sequence, self._budget)
            yield rows.tightest(self._budget.part(_TIGHT_STEPS_AN_ITEM * len(sequence)))
            yield from self._fuller()
            if self._choice.best and self._choice.best.merit.flawless:
                return
            if rows.overhang <= 0:
                yield from Thinning(self._problem, rows, self._choice, self._budget).layouts()
            yield from islice(lanes, 2)
            if self._budget.spent:
                return
        yield from lanes

    def _sequences(self) -> Iterator[list[int]]:
        """The orders in which to fill rows, each with the last stop's cargo first.

        They are the previous order, like sizes together, and the dense kinds last, first and in the
        middle.
        """
        kinds, seen = self._kinds, []
        dense_last = sorted(kinds, key=lambda kind: (kind.tier, kind.density))
        dense_first = sorted(kinds, key=lambda kind: (kind.tier, -kind.density))
        middle = sorted(dense_last[::2] + dense_last[1::2][::-1], key=lambda kind: kind.tier)
        orders = [kinds, dense_last, dense_first, middle]
        if self._earlier:
            seen.append(self._earlier.sequence)
            yield self._earlier.sequence
        for sequence in map(self._items_of, orders):
            if sequence not in seen:
                seen.append(sequence)
                yield sequence

    def _items_of(self, kinds: Sequence[Kind]) -> list[int]:
        if self._previous is None:
            return [index for kind in kinds for index in kind.items]
        rank = self._previous.ranks.__getitem__
        return [index for kind in kinds for index in sorted(kind.items, key=rank)]

    def _lanes(self) -> Iterator[Layout]:
        """Layouts from one search of lanes after another.

        While nothing fits, every other search has a plain taste and widens the beam. Once something
        fits, variety is worth more than width, so all have random tastes and only one in eight
        widens it.
        """
        lanes, beam, stale = Lanes(self._problem, self._kinds), 1, 0
        for attempt in count():
            fits = self._choice.best is not None
            taste = Taste(beam, any_lane=attempt % 4 == 2, loose=LOOSE_COST * fits)
            if attempt % 2 or (fits and attempt > 2):
                taste = lanes.varied(beam)
            while lanes.steps(taste) > self._budget.left and taste.beam > 1:
                taste = taste._replace(beam=taste.beam // 2)
            if lanes.steps(Taste()) > self._budget.left or stale > _PATIENCE:
                return
            found = lanes.search(taste, 2, self._budget)
            known = self._choice.layouts_seen
            yield from found
            stale = 0 if self._choice.layouts_seen > known else stale + 1
            overhangs = not found or self._problem.overhang(found[0]) > 0
            if overhangs and attempt % (8 if fits else 2) == 0:
                beam = min(beam * 5 // 2, _WIDEST_BEAM)
