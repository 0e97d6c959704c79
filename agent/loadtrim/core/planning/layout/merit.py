"""How good one layout is. The fields of `Merit` are the priorities of docs/stowing.md."""

from itertools import pairwise
from typing import NamedTuple

from ... import costs
from ...ordering.band import Band
from ...ordering.budget import Budget
from ..problem.answer import Layout
from ..problem.handling import DEEP, beside_a_drop, buried, leaves_bare_floor, strays
from ..problem.holding import alone, filled_across, loose, open_sided
from ..problem.previous import Previous
from ..problem.rating import rate
from ..problem.statement import VOID, Problem, Score
from .across import lopsided


class Merit(NamedTuple):
    """Most important first; lower is better. What does not apply is 0."""

    excess: int  # grams over the worst limit
    off_target: int  # beyond the tolerance
    gap: int  # with a target
    buried: int  # the deepest lane, in multiples of DEEP
    loose: int  # items that nothing holds in braking
    is_lopsided: bool  # on any leg
    is_cramped: bool  # with no target: an axle is not clear
    moves: int  # items lifted out of the previous order
    lopsided: int  # the worst leg's tilt, beyond what is level
    deepest: int  # the deepest lane, if it is out of reach
    strays: int  # items that run forward beside cargo which stays, if an axle is not clear anyway
    cramped: int  # thousandths by which it is short of that
    alone: int  # items with nothing beside them
    open_sided: int  # items with free floor beside them
    crushing: int  # loose items that would run into light cargo, and not into a gap to block
    holes: int  # items that a drop leaves with free floor beside them
    turned: int  # items
    # Items in narrow rows, and the stretches of deck that they make. The last row does not count,
    # since that is where a loader leaves the odd ones.
    odd_rows: int
    off_middle: int  # with no target: from the middle of the window

    @property
    def ok(self) -> bool:
        return not self.excess and not self.off_target

    @property
    def flawless(self) -> bool:
        """Only fuller rows could be worth another layout."""
        return self.ok and not (
            self.gap or self.loose or self.cramped or self.lopsided or self.deepest
        )


class Appraisal:
    """What can be told of a layout before it is levelled from side to side, which is costly."""

    def __init__(self, problem: Problem, layout: Layout, budget: Budget) -> None:
        self._problem, count = problem, len(layout.starts)
        score, is_held_by_the_wall = _with_its_gap(problem, layout, budget)
        budget.spend(costs.first_look(count))
        # Once it is under way, such a trip would break that limit.
        if problem.limits_the_gap and not score.excess and strays(problem, layout):
            budget.spend(costs.first_look(count * len(problem.loads)))
            score = score._replace(excess=int(leaves_bare_floor(problem, layout, score.gap)))
        self.score = score
        self._behind_the_gap = (
            []
            if is_held_by_the_wall
            else [i for i in problem.free if layout.starts[i] == problem.held]
        )
        # Where the vehicle prefers a gap, one does not count against the layout.
        gap = score.gap * (not problem.rig.prefer_gap)
        self._loose = len(self._behind_the_gap) if gap else 0
        self._deepest = max(buried(problem, layout).values(), default=0)
        off_target, gap = (score.deviation, gap) if problem.targeted else (0, 0)
        self._first_priorities = score.excess, off_target, gap, self._deepest // DEEP

    def has_lost_to(self, merit: Merit) -> bool:
        """Even if it turns out level, and nothing more is loose."""
        at_best = *self._first_priorities, self._loose, False, self.score.cramped > 0
        return at_best > merit[: len(at_best)]

    def merit(self, levelled: Layout, previous: Previous | None, budget: Budget) -> Merit:
        problem, score, everything = self._problem, self.score, range(len(levelled.starts))
        budget.spend(costs.merit(len(everything)))
        others, weights = set(problem.free).difference(self._behind_the_gap), problem.unlike_weights
        unheld, crushing = loose(levelled, others, everything, budget, weights), 0
        if unheld and weights:
            crushing = unheld - loose(levelled, others, everything, budget)
        tilt, filled, load = lopsided(problem, levelled), filled_across(levelled), problem.load
        return Merit(
            *self._first_priorities,
            loose=self._loose + unheld,
            is_lopsided=tilt > 0,
            is_cramped=score.cramped > 0,
            moves=previous.moves(levelled) if previous else 0,
            lopsided=tilt,
            deepest=self._deepest,
            strays=strays(problem, levelled) if score.cramped else 0,
            cramped=score.cramped,
            alone=alone(problem, levelled),
            open_sided=open_sided(problem, filled),
            crushing=crushing,
            holes=beside_a_drop(problem, levelled),
            turned=sum(levelled.lengths[index] != load.lengths[index] for index in load.turnable),
            odd_rows=_in_odd_rows(levelled, filled),
            off_middle=0 if problem.targeted else score.deviation,
        )


def _with_its_gap(problem: Problem, layout: Layout, budget: Budget) -> tuple[Score, bool]:
    """The score at the gap that a loader would leave, and whether the wall then holds the load."""
    moments, gaps, rig = problem.moments(layout), problem.gaps(layout), problem.rig
    score = rate(problem, moments, gaps, budget)
    if rig.prefer_gap and score.cramped and not score.gap and gaps.high >= VOID:
        stood_off = rate(problem, moments, Band(VOID, gaps.high), budget)
        score = stood_off if not stood_off.excess and not stood_off.cramped else score
    if not score.stood_off or rig.prefer_gap or problem.load.aboard:
        return score, not score.gap
    # It needs a gap. A longer one may give the axles room to spare, but one no longer than a void
    # leaves nothing loose, which is worth more.
    if score.gap <= VOID:
        return score, True
    close = rate(problem, moments, gaps.clipped(0, VOID), budget)
    return (score, False) if close.excess else (close, True)


def _in_odd_rows(layout: Layout, filled: list[int]) -> int:
    narrow, last_row = max(filled) - VOID, max(layout.starts)
    rows = sorted(zip(layout.starts, filled, strict=True))
    is_odd = [width < narrow and start < last_row for start, width in rows]
    return sum(is_odd) + sum(behind and not ahead for ahead, behind in pairwise([False, *is_odd]))
