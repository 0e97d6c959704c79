"""When the previous placement stays exactly as it was.

A loader who has begun must not be told something new without a reason. So today's cargo is first
put in the previous places. If that is still ok, no search is made. If it is not, the search must
find something better before the plan changes.
"""

from ..ordering.band import Band
from ..ordering.budget import Budget
from ..ordering.moves import NEW
from .balance.line import Line
from .problem import bounds
from .problem.answer import Misfit, Plan
from .problem.previous import Previous
from .problem.rating import excesses_of_a_round, rate
from .problem.statement import Problem, Score
from .stacking.stacked import Stacked
from .verdict.floor import Floor
from .verdict.violations import too_much_free_floor


class Unchanged:
    """The previous placement with today's cargo in it."""

    def __init__(self, problem: Problem, plan: Plan, budget: Budget) -> None:
        self._problem, self._plan, self._budget = problem, plan, budget
        self._score = self._rated(plan)

    @classmethod
    def of(cls, problem: Problem, previous: Previous, budget: Budget) -> "Unchanged | None":
        """None if the cargo can no longer stand so."""
        load, layout = problem.load, problem.blank()
        if NEW in previous.ranks:
            return None
        for index, rank in enumerate(previous.ranks):
            start, _, left, turned = previous.place_at(rank)
            if not problem.deck_width or not load.widths[index]:
                left = 0
            _, _, length, width = there = layout.place(index)
            if turned != (index in load.turned):
                if index not in load.turnable or not problem.deck_width:
                    return None
                length, width = width, length
            if left is None or (index in load.aboard and (start, left, length, width) != there):
                return None
            layout.put(index, start, left, length, width)
        on = {item: below for item, below in previous.on().items() if below is not None}
        if len(on) < len(previous.on()):
            return None
        floor = Floor(problem, layout, on)
        gap = floor.gap()
        if not floor.keeps_the_rules():
            return None
        if problem.is_round:
            return cls(problem, Plan(layout, gap, None, on=on), budget)
        if gap != previous.gap:
            return None
        # The figures of a plan are those of what stands on the floor.
        stacked = Stacked.as_placed(problem, layout, on) if on else None
        columns = stacked.problem if stacked else problem
        places = stacked.packed(layout) if stacked else layout
        if not columns.loads:
            moment = load.moments(layout.starts, layout.lengths)[-1]
            return cls(problem, Plan(layout, 0, (moment, moment), on=on), budget)
        places = columns.stood_back(places, -gap)
        single = bounds.is_single_file(columns)
        line = Line.single_file(columns) if single else Line.of(columns, places)
        return cls(problem, line.plan(places, gap)._replace(layout=layout, on=on), budget)

    def if_ok(self) -> Plan | None:
        return self._plan._replace(proven=True) if self._problem.is_ok(self._score) else None

    def unless_beaten(self, found: Plan | Misfit, being_loaded: bool) -> Plan:
        """A plan that is `being_loaded` stays, whatever the search has found."""
        if isinstance(found, Misfit):
            return self._plan
        old, new = self._score, self._rated(found)
        load = self._problem.load
        if self._problem.is_round and (load.aboard or load.route.at):
            # A search that proves nothing gains a little each time, so only a better status counts.
            being_loaded |= (bool(new.excess), bool(new.deviation)) >= (
                bool(old.excess),
                bool(old.deviation),
            )
        if new < old and not being_loaded:
            return found
        # The proof for what the search found may cover this plan too.
        as_good = new.excess > 0 or (not old.excess and old.deviation <= new.deviation)
        return self._plan._replace(proven=found.proven and as_good)

    def _rated(self, plan: Plan) -> Score:
        problem = self._problem
        if problem.is_round:
            return self._rated_as_a_round(plan)
        legs = zip(problem.moments(plan.layout), problem.loads, strict=True)
        moments = [moment - load * plan.gap for moment, load in legs]
        return rate(problem, moments, Band(plan.gap, plan.gap), self._budget)

    def _rated_as_a_round(self, plan: Plan) -> Score:
        """Only by its status. Too much free floor counts as the least of excesses."""
        problem, moments = self._problem, self._problem.moments(plan.layout)
        excesses = excesses_of_a_round(problem, moments)
        floor = Floor(problem, plan.layout, plan.on) if problem.limits_the_gap else None
        excesses += [1 for _ in too_much_free_floor(problem, floor)]
        beyond = problem.deviation(moments[-1]) - problem.tolerance if problem.targeted else 0
        return Score(max([0, *excesses]), False, 0, max(0, beyond), 0)
