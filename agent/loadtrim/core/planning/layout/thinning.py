"""What to ask the rows for, given the best layout so far: which bands, behind which gaps.

Each layout that is yielded is considered before the next is asked for.
"""

from collections.abc import Iterator
from itertools import islice

from ...ordering.budget import Budget
from ..problem.answer import Layout
from ..problem.statement import CLEAR, Problem
from .choice import Choice
from .rows import Rows

_STEPS_A_PATTERN = 110_000
_PATTERNS_AN_ASK = 4
_GAPS = 6


class Thinning:
    def __init__(self, problem: Problem, rows: Rows, choice: Choice, budget: Budget) -> None:
        self._problem, self._rows, self._choice, self._budget = problem, rows, choice, budget

    def layouts(self) -> Iterator[Layout]:
        """Ask for the best that the limits allow, and then for anything better than is in hand."""
        problem, choice = self._problem, self._choice
        rooms = [0] if problem.targeted else range(CLEAR, -1, -1)
        roomiest = next((r for r in rooms if all(a <= b for a, b in problem.windows(r))), 0)
        yield from self._asked(roomiest, 0, gaps=0)
        has, lacks = -1, roomiest
        while lacks - has > 1 and not self._meets(roomiest, 0, gaps=0):
            room = 0 if has < 0 else (has + lacks) // 2
            yield from self._asked(room, 0, gaps=0)
            has, lacks = (room, lacks) if self._meets(room, 0, gaps=0) else (has, room)
        if choice.best is None:
            return
        if self._meets(0, 0, gaps=0):
            yield from self._on_chance() if choice.best.merit.lopsided else ()
            return
        longest = min(problem.max_gap, -self._rows.overhang)
        for room in dict.fromkeys([roomiest, 0]):
            if not self._meets(room, 0, longest):
                yield from self._asked(room, 0, longest)
        for eighths in (0, 4, 6, 7):
            excess, _, _, deviation, gap = choice.best.score
            if excess:
                yield from self._asked(-(excess * eighths // 8), None, longest)
            elif problem.targeted and deviation:
                yield from self._asked(0, deviation * eighths // 8, longest)
            elif problem.targeted and not problem.rig.prefer_gap:
                yield from self._asked(0, 0, gap * max(1, eighths) // 8)

    def _on_chance(self) -> Iterator[Layout]:
        """More patterns as good as the best, since rows cannot tell how level they will be."""
        assert self._choice.best is not None
        problem, (merit, score, _) = self._problem, self._choice.best
        bands = problem.bands(problem.room_of(score), 0 if problem.targeted else None)
        budget = self._budget.part(self._budget.left // 2)
        return islice(self._rows.within(bands, [0], merit.loose, budget), 2 * _PATTERNS_AN_ASK)

    def _meets(self, room: int, deviation: int | None, gaps: int) -> bool:
        """Whether the best layout is as good as asked for."""
        if self._choice.best is None:
            return False
        problem, (merit, score, _) = self._problem, self._choice.best
        near = deviation is None or merit.off_target <= deviation
        return problem.room_of(score) >= room and near and score.gap <= gaps

    def _asked(self, room: int, deviation: int | None, gaps: int) -> Iterator[Layout]:
        """A few patterns that promise so much room and nearness, behind a gap of up to `gaps`."""
        problem, best = self._problem, self._choice.best
        if self._meets(room, deviation, gaps):
            return
        bands = problem.bands(room, deviation if problem.targeted else None)
        # Only some gaps are tried, so each stands for those up to the next.
        step = gaps // _GAPS
        bands = [
            band._replace(low=band.low - step * load)
            for band, load in zip(bands, problem.loads, strict=True)
        ]
        tried = sorted({step * number for number in range(_GAPS)})
        capped = best and best.merit.ok and not best.merit.gap and not gaps
        most_loose = best.merit.loose if best and capped else len(problem.free)
        budget = self._budget.part(min(_STEPS_A_PATTERN, self._budget.left * 2 // 3))
        for layout in islice(self._rows.within(bands, tried, most_loose, budget), _PATTERNS_AN_ASK):
            yield layout
            if self._meets(room, deviation, gaps):
                return
