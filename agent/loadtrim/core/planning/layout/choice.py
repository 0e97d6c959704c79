"""Making the best of one layout, and ranking it against the others.

A proposed layout only says which shapes stand where. `consider` tries ever more disruptive ways to
make it better. Each is taken only if those before it have left a flaw that it may mend.

1. Deal the items of each kind again, with the heavy ones amidships.
2. Swap items of one size and one stop.
3. Reorder whole rows within each stop.
4. Let items for different stops trade places, where their lanes stay in order.
5. With few items, slide them along beside each other.
6. Where an item stands behind one that is too light to hold it, trade places or move rows.

Each result is *offered*: it is scored, levelled from side to side, and kept if its `Merit` is the
best so far.

A layout is *ok* if it is legal and on target. It is *sound* if it also has no unwanted gap and
every axle is *clear*, with 2% to spare. It is *flawless* if on top of that nothing is loose,
lopsided or hard to unload.
"""

from typing import NamedTuple

from ... import costs
from ...ordering.band import Band
from ...ordering.budget import Budget
from ...units import METRE
from ...vehicle.rig import Leeway
from ..balance import amidships, steady
from ..balance.even_rows import evened
from ..balance.line import Line
from ..balance.optimise import optimise
from ..balance.slide import MOST_PIECES, slid
from ..balance.swaps import swapped_towards
from ..problem.answer import Layout
from ..problem.previous import Previous
from ..problem.statement import CLEAR, Problem, Score, Ways
from .across import balanced, lopsided
from .kinds import Kind
from .merit import Appraisal, Merit

_STEPS_A_LAYOUT, _STEPS_AN_ITEM = 40_000, 300  # whichever is more, so that many layouts get a turn
_STEPS_TO_STEADY = 4000  # for each step that puts heavier cargo ahead of a heavy item
_DRIFT = METRE // 4  # of the CG, for even rows. A limit on the CG itself has no margin to guard it


class Candidate(NamedTuple):
    merit: Merit
    score: Score
    layout: Layout  # with no gap


class Choice:
    """The best layout so far, or else how far the shortest overhangs."""

    def __init__(self, problem: Problem, kinds: list[Kind], previous: Previous | None) -> None:
        self._problem, self._previous = problem, previous
        self._alike = [kind.items for kind in kinds]
        sizes: dict[Ways, list[int]] = {}
        for kind in kinds:
            sizes.setdefault(kind.ways, []).extend(kind.items)
        self._one_size = list(sizes.values())
        self._could_be_ok = not problem.hopeless
        self._tried: set[tuple[int, ...]] = set()
        # With one size of item, the search of rows has already tried them in every order.
        self._is_worth_reordering = (
            len({kind.ways for kind in kinds}) > 1 or problem.targeted or previous is not None
        )
        self.best: Candidate | None = None
        self._of_this_layout: Candidate | None = None  # the best that `consider` has made of it
        self.overhang: int | None = None
        self._unsound: Layout | None = None  # the last new layout, if swaps did not make it sound

    @property
    def layouts_seen(self) -> int:
        return len(self._tried)

    def consider(self, layout: Layout, budget: Budget, as_before: bool = False) -> None:
        """A layout that is `as_before` has the previous lanes, so it is not centred again."""
        problem, key = self._problem, (*layout.starts, *layout.lengths, *layout.lefts)
        budget.spend(costs.knowing_a_layout(len(layout.starts)))
        if (overhang := problem.overhang(layout)) > 0:
            self.overhang = min(overhang, self.overhang or overhang)
        known = key in self._tried
        self._tried.add(key)
        if overhang > 0 or known:
            return
        budget = budget.part(max(_STEPS_A_LAYOUT, _STEPS_AN_ITEM * len(layout.starts)))
        self._of_this_layout = None
        if self._previous is None:
            layout = amidships.dealt(problem, layout, self._alike, budget)
        score = self._offer(layout, budget, as_before)
        if not self._sound(score):
            score = self._swap(layout, score, budget, as_before)
        self._unsound = None if self._sound(score) else layout
        moved = self.best is not None and self.best.merit.moves > 0
        if self._is_worth_reordering and (moved or not self._sound(score)):
            layout = self._reorder(layout, budget, as_before)
        if len(problem.loads) > 1 and self._not_yet_ok():
            self._mingle(layout, problem.gaps(layout), budget)
        if len(problem.loads) > 1 and self._previous is None and self._only_a_gap_helps():
            self._mingle(layout, Band(0, 0), budget)
        if len(problem.free) <= MOST_PIECES and self._not_yet_ok():
            self._offer(slid(problem, layout, budget), budget)
        if problem.unlike_weights:
            self._steady(budget)

    def centre(self, budget: Budget) -> None:
        """With no target, try the best layout's rows nearer the middle of the window."""
        if self.best and self.best.merit.off_middle and self._previous is None:
            line = Line.of(self._problem, self.best.layout)
            layout = line.arranged(amidships.ordered(line, budget))
            if layout != self.best.layout:
                self._offer(amidships.dealt(self._problem, layout, self._alike, budget), budget)

    def even_out(self, budget: Budget) -> None:
        """Try the best layout with rows of one height, which is worth a CG less near the middle."""
        problem, heights = self._problem, self._problem.load.heights.values()
        if self.best is None or not self.best.merit.ok or self._previous or len(set(heights)) < 2:
            return
        merit, score, layout = self.best
        if (after := evened(problem, layout, score, self._alike, budget)) != layout:
            appraisal = Appraisal(problem, after, budget)
            now = appraisal.merit(after, None, budget)
            if now._replace(off_middle=0) <= merit and now.off_middle <= merit.off_middle + _DRIFT:
                self.best = Candidate(now, appraisal.score, after)

    def _steady(self, budget: Budget) -> None:
        problem = self._problem
        for step in ("trade", "move", "trade"):
            if (found := self._of_this_layout) is None or not found.merit.ok or budget.spent:
                return
            merit, score, layout = found
            if not merit.crushing:
                return
            share = budget.part(_STEPS_TO_STEADY)
            if step == "trade":
                after = steady.traded(problem, layout, score, self._alike, share)
            else:
                line = Line.of(problem, layout)
                after = line.arranged(steady.reordered(line, line.as_laid, score, share))
            if after != layout:
                self._offer(after, budget, as_before=True)

    def gap_needed(self) -> int:
        """By the last new layout, for its axles to be clear."""
        problem, layout = self._problem, self._unsound
        if layout is None or problem.rig.prefer_gap or problem.targeted:
            return 0
        return problem.gaps_within(problem.moments(layout), Leeway(CLEAR), problem.gaps(layout)).low

    def _not_yet_ok(self) -> bool:
        """Whether there is no ok layout, though no limit is broken beyond mending."""
        return self._could_be_ok and not (self.best and self.best.merit.ok)

    def _only_a_gap_helps(self) -> bool:
        """With the deck too full for thinning, a shared row or two may do without the gap."""
        best, problem = self.best, self._problem
        if best is None or not best.merit.ok or not best.score.gap or problem.rig.prefer_gap:
            return False
        return -problem.overhang(best.layout) < min(best.layout.lengths)

    def _sound(self, score: Score) -> bool:
        gap = score.gap and not self._problem.rig.prefer_gap
        return self._problem.is_ok(score) and not gap and not score.cramped

    def _reorder(self, layout: Layout, budget: Budget, as_before: bool) -> Layout:
        line = Line.of(self._problem, layout)
        budget.spend(line.steps)
        if budget.spent:
            return layout
        share = budget.part(budget.left * 3 // 4)
        layout = line.arranged(optimise(line, self._previous, share, centre=False).groups)
        if not self._sound(score := self._offer(layout, budget, as_before)):
            self._swap(layout, score, budget, as_before)
        return layout

    def _mingle(self, layout: Layout, gaps: Band, budget: Budget) -> None:
        """Let the stops trade places, until the load is ok and then until it is clear."""
        problem = self._problem
        for spare in [0] if problem.targeted else [0, CLEAR // 4, CLEAR // 2, CLEAR]:
            goal = problem.ok_goal(problem.moments(layout), gaps, Leeway(spare))
            layout = swapped_towards(problem, layout, self._one_size, goal, budget)
            if not problem.is_ok(self._offer(layout, budget)):
                return

    def _swap(self, layout: Layout, score: Score, budget: Budget, as_before: bool) -> Score:
        """Swap towards no gap and then any, each first with room to spare and then without."""
        problem, gaps = self._problem, self._problem.gaps(layout)
        moments, spares = problem.moments(layout), [0] if problem.targeted else [CLEAR, 0]
        for allowed in dict.fromkeys([Band(0, 0), gaps]):
            for leeway in map(Leeway, spares):
                met = problem.is_ok(score) and problem.leeway_of(score).is_as_strict_as(leeway)
                if met and score.gap <= allowed.high:
                    return score
                goal = problem.ok_goal(moments, allowed, leeway)
                swapped = swapped_towards(problem, layout, self._alike, goal, budget)
                if swapped != layout:
                    score = min(score, self._offer(swapped, budget, as_before))
        return score

    def _offer(self, layout: Layout, budget: Budget, as_before: bool = False) -> Score:
        """Keep the layout if it is the best so far. Returns its score either way."""
        problem = self._problem
        appraisal = Appraisal(problem, layout, budget)
        if self.best and appraisal.has_lost_to(self.best.merit):
            return appraisal.score
        if not as_before or lopsided(problem, layout):
            layout = balanced(problem, layout, budget)
        found = Candidate(appraisal.merit(layout, self._previous, budget), appraisal.score, layout)
        if self.best is None or found.merit < self.best.merit:
            self.best = found
        if self._of_this_layout is None or found.merit < self._of_this_layout.merit:
            self._of_this_layout = found
        return found.score
