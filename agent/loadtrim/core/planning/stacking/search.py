"""Finding the lowest rung of the ladder that has an ok plan, which is the least stacking.

Each rung that is tried is a layout search of its own, a `_Trial`, and all share one budget. A trial
gets few steps at first, since a rung that is high enough usually shows that at once.

1. The previous placement's stacks are tried first, and stay if they are ok.
2. From the rung at which the load is likely to fit, the search climbs in growing strides until one
   is ok. It then comes down again for as long as lower rungs are ok too.
3. If none is ok, stacks that are tall at only one end of the deck are tried, since they move the
   CG. Then the most promising trials go on, with twice the steps in each round.
4. If the plan needs a long gap, all that is done once more with no gap allowed.
5. The tall stacks move to the front, where that costs nothing.
"""

from collections.abc import Iterable
from dataclasses import replace

from ... import costs
from ...ordering.budget import Budget
from ...units import METRE, ceil_div
from ..layout.turns import Shortfall
from ..problem import bounds
from ..problem.answer import Misfit, Plan
from ..problem.holding import loose
from ..problem.previous import Previous
from ..problem.statement import Problem
from ..rounds.search import search_for
from .column import Column
from .ladder import Ladder
from .stacked import Stacked
from .stepping import stepped_down
from .towers import Tower, as_before, centred

# A first try gets so many steps for each column, and no fewer than a dozen columns would get.
_STEPS_A_COLUMN, _FEWEST_COLUMNS = 150, 12
_WORTH_MORE = 8  # times as many, for a try that keeps the previous stacks or has none
_STEPS_TO_STACK_LESS = 60_000  # once a rung is ok. Fewer on top is welcome, but changes no verdict
_LONG_GAP = METRE  # more is past what a row of empty pallets blocks, and worth some stacks
_FINALISTS = 3  # trials that go on when none was soon ok
_MANY = 64  # items on top and columns. Among more, one fewer on top is not worth another search


def stack_and_lay_out(problem: Problem, previous: Previous | None, budget: Budget) -> Plan | Misfit:
    trial = _Climb(problem, previous, budget).best()
    found = trial.search.finish()
    if isinstance(found, Misfit):
        return found._replace(proven=bounds.cannot_fit(problem))
    # What holds for one way of stacking says nothing of the others.
    if found.proven and not trial.search.is_ok and bounds.can_stack(problem):
        found = found._replace(proven=False)
    if (
        trial.search.is_ok
        and found.gap > _LONG_GAP
        and (closed := _without_a_gap(problem, previous, budget))
    ):
        trial, found = closed
    if trial.search.is_ok and trial.stacked.count and previous is None:
        found = stepped_down(trial.stacked, found, budget)
    return trial.stacked.unpacked(found, as_listed=previous is None)


def _without_a_gap(
    problem: Problem, previous: Previous | None, budget: Budget
) -> "tuple[_Trial, Plan] | None":
    """A plan that stacks more, and so can stand against the front wall with nothing loose."""
    if problem.hurried or problem.is_round or problem.rig.prefer_gap or problem.load.aboard:
        return None
    against_the_wall = Problem(problem.load, replace(problem.rig, max_gap=0), problem.target)
    # An ok plan needs no remedies, so this search may have a budget of its own.
    trial = _Climb(against_the_wall, previous, Budget(whole=budget)).best()
    if not trial.search.is_ok or isinstance(found := trial.search.finish(), Misfit):
        return None
    columns = trial.stacked.problem
    everything = range(len(columns.load))
    is_loose = loose(found.layout, everything, everything, budget, columns.unlike_weights)
    return None if is_loose else (trial, found)


class _Trial:
    def __init__(
        self, whole: Problem, towers: list[Tower], previous: Previous | None, budget: Budget
    ) -> None:
        self.stacked, self._hopeless = Stacked(whole, towers), whole.hopeless
        self.towers = sorted(towers)
        budget.spend(costs.load_of_columns(len(whole.load)))
        self.search = search_for(
            self.stacked.problem, self.stacked.previous(previous), budget, is_alone=False
        )

    def is_good_enough(self, worth: int = 1) -> bool:
        """Search on for a while, and say whether more stacking could not better the status.

        That is so once it is ok. A `hopeless` load breaks a limit however it stands, so it need
        only fit.
        """
        steps = worth * _STEPS_A_COLUMN * max(_FEWEST_COLUMNS, len(self.stacked.problem.free))
        self.search.advance(steps, until_it_fits=self._hopeless)
        return self.search.is_ok or (self.search.fits and self._hopeless)

    @property
    def rank(self) -> tuple[Shortfall, int]:
        return self.search.shortfall, self.stacked.count


class _Climb:
    def __init__(self, problem: Problem, previous: Previous | None, budget: Budget) -> None:
        self._problem, self._previous, self._budget = problem, previous, budget
        self._trials: list[_Trial] = []

    def best(self) -> _Trial:
        problem = self._problem
        kept = list(as_before(problem, self._previous)) if self._previous else []
        # With nothing left for the floor, only the previous placement itself could have stood.
        uppers = {item for tower in kept for item in tower.items[1:]}
        if (
            kept
            and not uppers.issuperset(problem.free)
            and self._trial(kept).is_good_enough(_WORTH_MORE)
        ):
            return self._trials[-1]
        self._ladder = Ladder(problem, self._budget)
        if not self._ladder.may_fit(len(self._ladder.lifts)):
            self._ladder.extend()
        found = self._climb()
        if found is None and not self._budget.spent and self._ladder.extend():
            found = self._climb()
        return found or self._persevere()

    def _climb(self) -> _Trial | None:
        """Up from the likely rung in growing strides, and then down while steps are left."""
        ladder, budget = self._ladder, self._budget
        failed, rung, stride, top = -1, ladder.likely(), 1, len(ladder.lifts)
        while not self._at(rung):
            if rung == top or (budget.spent and self._trials[-1].search.fits):
                return None
            failed, stride, last = rung, 2 * stride, self._trials[-1]
            rung = top if budget.spent else min(top, rung + stride // 2)
            if min(rung, len(last.stacked.problem.free)) > _MANY:
                # Each try takes long, so the next makes up for twice what this one was too long.
                rung = max(rung, ladder.shorter_by(2 * last.search.shortfall.overhang, than=failed))
        best, stride, least = self._trials[-1], 1, max(0, budget.left - _STEPS_TO_STACK_LESS)
        if self._problem.hurried or min(rung, len(best.stacked.problem.free)) > _MANY:
            return best
        while rung - 1 > failed and budget.left > least:
            lower = max(failed + 1, rung - stride)
            if ladder.may_fit(lower) and self._at(lower):
                best, rung, stride = self._trials[-1], lower, 2 * stride
            else:
                failed, stride = lower, 1
        return best

    def _at(self, rung: int) -> bool:
        """Try this rung. Having no stacks at all is worth most, above all if the load fits so."""
        columns = self._ladder.columns(self._ladder.lifts[:rung])
        trial = self._trial(centred(self._problem, columns))
        if rung:
            return trial.is_good_enough()
        return trial.is_good_enough(_WORTH_MORE) or (
            trial.search.fits and trial.is_good_enough(_WORTH_MORE**2)
        )

    def _trial(self, towers: list[Tower]) -> _Trial:
        self._trials.append(_Trial(self._problem, towers, self._previous, self._budget))
        return self._trials[-1]

    def _persevere(self) -> _Trial:
        """No rung was soon ok. Spend the rest of the budget, and return the best trial."""
        for columns in self._levers() if self._trials[-1].search.fits else ():
            towers = centred(self._problem, columns)
            # With few stacks the levers repeat each other, and twins would crowd out the finalists.
            is_new = sorted(towers) not in (trial.towers for trial in self._trials)
            if is_new and not self._budget.spent and self._trial(towers).is_good_enough():
                return self._trials[-1]
        worth = 2
        while not self._budget.spent:
            going = sorted((t for t in self._trials if not t.search.ended), key=lambda t: t.rank)
            if not going or any(trial.is_good_enough(worth) for trial in going[:_FINALISTS]):
                break
            worth *= 2
        return min(self._trials, key=lambda trial: trial.rank)

    def _levers(self) -> Iterable[list[Column]]:
        """Other ways to move the CG: tall only at the front or the rear, and the densest."""
        ladder = self._ladder
        if len({lift.tier for lift in ladder.lifts}) > 1:
            for quarters in (1, 2, 3):
                for way in (1, -1):
                    lifts = sorted(ladder.lifts, key=lambda lift: way * lift.tier)
                    yield ladder.columns(lifts[: ceil_div(quarters * len(lifts), 4)])
        if ladder.lifts:
            yield [column for pool in ladder.pools for column in pool.densest]
