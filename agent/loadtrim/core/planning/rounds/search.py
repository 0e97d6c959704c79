"""The search for a round's layout: begin afresh, mend the best, and so on in turn.

Like a search for drops, it has the whole budget until a plan is ok, and then only as much as the
remaining flaws are worth.
"""

from collections.abc import Generator, Iterator
from functools import cached_property
from itertools import count

from ... import costs
from ...ordering.budget import Budget
from ..layout.kinds import as_listed, kinds_of
from ..layout.search import Search
from ..layout.turns import Shortfall, TakingTurns
from ..problem import bounds
from ..problem.answer import Misfit, Plan
from ..problem.previous import Previous
from ..problem.statement import Problem
from .appraisal import Appraisal, Appraiser
from .calls import Calls
from .mending import Mender, Places
from .stowing import Habit, without_clashes
from .waves import in_waves

# For an ok plan in which cargo is set aside, and for one with lesser flaws.
_STEPS_TO_CLEAR_THE_WAY = 40_000
_STEPS_TO_TIDY = 20_000
_STEPS_WHEN_SETTLED = 30_000  # where the verdict cannot change
# At first. A round that suits waves has four times as many, and so has each further try.
_STEPS_A_WAVE = 3000
_CHANGES_A_TURN = 10  # tried on the best layout, between one fresh start and the next
_TURNS_BETWEEN_WAVES = 4
_STUCK = 2  # turns running that gain nothing, and one more for every two items
_PATIENCE_AN_ITEM = 12  # turns running that gain nothing, so that small loads end early


def search_for(
    problem: Problem, previous: Previous | None, budget: Budget, is_alone: bool = True
) -> TakingTurns:
    return (Round if problem.is_round else Search)(problem, previous, budget, is_alone)


class Round(TakingTurns):
    def __init__(
        self, problem: Problem, previous: Previous | None, budget: Budget, is_alone: bool = True
    ) -> None:
        super().__init__(problem, previous, budget, is_alone)
        budget.spend(costs.starting_a_round(len(problem.load)))
        self._calls = Calls(problem)
        self._suits_waves = self._calls.is_last_in_first_out
        self._appraiser = Appraiser(problem, self._calls, previous)
        self._mender = Mender(problem, self._calls, self._budget)
        self._aboard = without_clashes(problem, self._calls, {}, budget)
        self._best: Appraisal | None = None  # by its merit: the answer
        self._easiest: Appraisal | None = None  # by its strain: the one that is mended

    def finish(self) -> Plan | Misfit:
        while not self.ended:
            self.take_a_turn()
        assert self._best is not None
        problem, merit, layout = self._problem, self._best.merit, self._best.layout
        if merit.overhang:
            return Misfit("deck_length_m", merit.overhang, proven=self._cannot_fit)
        if self._previous is None:
            layout = as_listed(problem, kinds_of(problem), layout)
        return Plan(layout, problem.gap_in(layout), None, merit.ok or self._cannot_improve())

    @property
    def fits(self) -> bool:
        return self._best is not None and not self._best.merit.overhang

    @property
    def is_ok(self) -> bool:
        return self._best is not None and self._best.merit.ok

    @property
    def shortfall(self) -> Shortfall:
        if self._best is None:
            return Shortfall(overhang=self._problem.rig.deck_length)
        merit = self._best.merit
        return Shortfall(merit.overhang, merit.excess + merit.bare, merit.off_target)

    def _run(self) -> Iterator[bool]:
        if self._previous and not self._problem.load.is_nested:
            self._offer(self._filled(self._as_before(self._previous)))
        stale, first_waves = 0, 2 if self._suits_waves else 1
        for turn in count():
            if self._done() or stale > _PATIENCE_AN_ITEM * len(self._problem.free):
                return
            if stale and stale % (_STUCK + len(self._problem.free) // 2) == 0:
                self._easiest = None  # it is a dead end, so the next fresh start is mended instead
            best = self._best
            if turn < first_waves or (not self.is_ok and turn % _TURNS_BETWEEN_WAVES == 0):
                self._balanced(self._filled((yield from self._waves(turn))))
            else:
                self._balanced(self._mender.completed(self._aboard))
            for _ in range(_CHANGES_A_TURN * (turn > 2)):
                if self._done():
                    return
                assert self._easiest is not None
                if places := self._mender.changed(self._easiest):
                    self._offer(places)
            stale = stale + 1 if self._best is best else 0
            yield False

    def _waves(self, turn: int) -> Generator[bool, None, Places]:
        """The heaviest leg first, or on the second turn in driving order."""
        problem, budget = self._problem, self._budget
        weights = problem.load.leg_weights
        legs = list(reversed(range(len(weights))))
        if turn != 1:
            legs.sort(key=lambda leg: -weights[leg])
        steps = _STEPS_A_WAVE * 4 ** (turn // _TURNS_BETWEEN_WAVES + self._suits_waves)
        share = budget.part(budget.left // 2)
        if problem.load.is_nested and not turn:  # drops alone get the search that they always get
            share = budget.part(steps := budget.left)
        return in_waves(problem, legs, self._previous, steps, share)

    def _as_before(self, previous: Previous) -> Places:
        problem, places = self._problem, {}
        for index in problem.free:
            if was := previous.place_of(index):
                length, width = problem.ways[index][-1 if was.turned else 0]
                left = (was.left or 0) if problem.deck_width else 0
                if was.start >= 0 and 0 <= left <= (problem.deck_width or 1) - width:
                    places[index] = was.start, left, length, width
        return places

    def _filled(self, places: Places) -> Places:
        """Those places that can stand together, and the other items put in among them."""
        kept = without_clashes(self._problem, self._calls, places, self._budget)
        return self._mender.completed(kept, Habit())

    def _balanced(self, places: Places) -> None:
        """A fresh layout may not have heeded every leg's axles, so it is also tried shifted."""
        found = self._offer(places)
        is_worth_it = found.wanted and not found.merit.overhang and not self._done()
        if is_worth_it and (moved := self._mender.shifted(found)):
            self._offer(moved)

    def _offer(self, places: Places) -> Appraisal:
        found = self._appraiser.appraised(places, self._budget)
        if self._best and found.merit.ok and found.merit.set_aside < self._best.merit.set_aside:
            self._budget.left = self._whole.left  # a search that still gains may go on
        if self._best is None or found.merit < self._best.merit:
            self._best = found
        if self._easiest is None or found.strain <= self._easiest.strain:
            self._easiest = found
        return found

    def _done(self) -> bool:
        """Whether to stop now. If not, the budget is cut to what is still at stake."""
        if self._best is None:
            return False
        problem, merit, budget = self._problem, self._best.merit, self._budget
        if merit.ok:
            if problem.hurried or not (merit.set_aside or self._is_untidy(self._best)):
                return True
            worth = _STEPS_TO_CLEAR_THE_WAY if merit.set_aside else _STEPS_TO_TIDY
            budget.left = min(budget.left, worth)
        elif self._cannot_improve():
            budget.left = min(budget.left, _STEPS_WHEN_SETTLED)
            return budget.spent or (problem.hurried and self._is_alone)
        return budget.spent

    def _is_untidy(self, found: Appraisal) -> bool:
        """A side drop leaves a hole, so drops keep their order unless that takes a gap."""
        problem, merit = self._problem, found.merit
        if problem.load.is_nested:
            return bool(problem.gap_in(found.layout)) and not problem.rig.prefer_gap
        return bool(merit.buried or merit.loose or merit.cramped or merit.lopsided)

    def _cannot_improve(self) -> bool:
        """Whether the bounds show that no layout has a better status than the best in hand."""
        assert self._best is not None
        merit = self._best.merit
        if merit.overhang:
            return self._cannot_fit
        if self._problem.hopeless or self._nearest_legal is None:
            return True
        return not (merit.excess or merit.bare) and merit.off_target <= self._nearest_legal

    @cached_property
    def _cannot_fit(self) -> bool:
        self._budget.spend(self._steps_for_a_bound)
        return bounds.cannot_fit(self._problem)

    @cached_property
    def _nearest_legal(self) -> int | None:
        self._budget.spend(self._steps_for_a_bound)
        return bounds.least_deviation(self._problem)

    @property
    def _steps_for_a_bound(self) -> int:
        return costs.bounds(len(self._problem.load), min(self._calls.count, bounds.MAX_LEGS))
