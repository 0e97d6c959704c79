"""Thinning the rows of a load that is too heavy at the front: what to ask `Rows` for, and when.

`Rows` finds patterns whose moments may lie in given bands. This module chooses the bands. It first
asks for the best that the limits allow, against the front wall. Failing that it allows a gap, and
failing that it asks for anything that is better than the best layout in hand.

Its caller must offer each layout to the `Choice` before it takes the next, because the next ask
depends on what the best is by then.
"""

from collections.abc import Iterator
from itertools import islice

from ...ordering.budget import Budget
from ...vehicle.rig import JUST_LEGAL, Leeway
from ..problem.answer import Layout
from ..problem.statement import CLEAR, Problem
from .choice import Choice
from .rows import Rows

_STEPS_AN_ASK = 110_000  # an eighth of a request, so that several asks have their chance
_PATTERNS_AN_ASK = 4  # a pattern only promises its moments, so a few are tried
_GAPS = 6  # so many lengths of gap are tried, evenly spread
# Where a flaw cannot be mended, ask to keep only so many eighths of it: none, half, and ever more.
_EIGHTHS_KEPT = (0, 4, 6, 7)


class Thinning:
    def __init__(self, problem: Problem, rows: Rows, choice: Choice, budget: Budget) -> None:
        self._problem, self._rows, self._choice, self._budget = problem, rows, choice, budget

    def layouts(self) -> Iterator[Layout]:
        roomiest = self._most_that_the_limits_allow()
        yield from self._against_the_wall(roomiest)
        if self._choice.best is None:
            return
        if self._meets(JUST_LEGAL, 0, longest_gap=0):
            yield from self._on_chance() if self._choice.best.merit.lopsided else ()
            return
        longest_gap = min(self._problem.max_gap, -self._rows.overhang)
        for leeway in dict.fromkeys([roomiest, JUST_LEGAL]):
            yield from self._asked(leeway, 0, longest_gap)
        yield from self._with_less_of_the_flaw(longest_gap)

    def _most_that_the_limits_allow(self) -> Leeway:
        """The most to spare, up to CLEAR, with which every leg still has a legal window."""
        for spare in () if self._problem.targeted else range(CLEAR, 0, -1):
            if all(low <= high for low, high in self._problem.windows(Leeway(spare))):
                return Leeway(spare)
        return JUST_LEGAL

    def _against_the_wall(self, roomiest: Leeway) -> Iterator[Layout]:
        """Ask for the most to spare, then for none, and then bisect between the two."""
        yield from self._asked(roomiest, 0, longest_gap=0)
        has, lacks = -1, roomiest.spare
        while lacks - has > 1 and not self._meets(roomiest, 0, longest_gap=0):
            spare = 0 if has < 0 else (has + lacks) // 2
            yield from self._asked(Leeway(spare), 0, longest_gap=0)
            is_met = self._meets(Leeway(spare), 0, longest_gap=0)
            has, lacks = (spare, lacks) if is_met else (has, spare)

    def _with_less_of_the_flaw(self, longest_gap: int) -> Iterator[Layout]:
        """That is the excess or, with a target, the deviation and then the gap."""
        problem = self._problem
        for eighths in _EIGHTHS_KEPT:
            assert self._choice.best is not None
            excess, _, _, deviation, gap = self._choice.best.score
            if excess:
                yield from self._asked(Leeway(excess=excess * eighths // 8), None, longest_gap)
            elif problem.targeted and deviation:
                yield from self._asked(JUST_LEGAL, deviation * eighths // 8, longest_gap)
            elif problem.targeted and not problem.rig.prefer_gap:
                yield from self._asked(JUST_LEGAL, 0, gap * max(1, eighths) // 8)

    def _on_chance(self) -> Iterator[Layout]:
        """More patterns as good as the best, since rows cannot tell how level they will be."""
        assert self._choice.best is not None
        problem, (merit, score, _) = self._problem, self._choice.best
        bands = problem.bands(problem.leeway_of(score), 0 if problem.targeted else None)
        budget = self._budget.part(self._budget.left // 2)
        return islice(self._rows.within(bands, [0], merit.loose, budget), 2 * _PATTERNS_AN_ASK)

    def _meets(self, leeway: Leeway, deviation: int | None, longest_gap: int) -> bool:
        """Whether the best layout is as good as asked for."""
        if self._choice.best is None:
            return False
        problem, (merit, score, _) = self._problem, self._choice.best
        near = deviation is None or merit.off_target <= deviation
        return (
            problem.leeway_of(score).is_as_strict_as(leeway) and near and score.gap <= longest_gap
        )

    def _asked(self, leeway: Leeway, deviation: int | None, longest_gap: int) -> Iterator[Layout]:
        """A few patterns that promise this leeway and deviation. A deviation of None is any."""
        problem, best = self._problem, self._choice.best
        if self._meets(leeway, deviation, longest_gap):
            return
        bands = problem.bands(leeway, deviation if problem.targeted else None)
        # Only some gaps are tried, so each stands for those up to the next.
        step = longest_gap // _GAPS
        bands = [
            band._replace(low=band.low - step * load)
            for band, load in zip(bands, problem.loads, strict=True)
        ]
        tried = sorted({step * number for number in range(_GAPS)})
        # Beside an ok layout with no gap, a pattern with more loose items could never win.
        capped = best and best.merit.ok and not best.merit.gap and not longest_gap
        most_loose = best.merit.loose if best and capped else len(problem.free)
        budget = self._budget.part(min(_STEPS_AN_ASK, self._budget.left * 2 // 3))
        for layout in islice(self._rows.within(bands, tried, most_loose, budget), _PATTERNS_AN_ASK):
            yield layout
            if self._meets(leeway, deviation, longest_gap):
                return
