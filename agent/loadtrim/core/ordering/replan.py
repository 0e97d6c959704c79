"""Meeting a goal by lifting as few segments as possible out of an earlier order."""

from collections.abc import Sequence
from itertools import accumulate

from .budget import Budget
from .curve import Curve
from .goal import Goal
from .moves import NEW, lifted
from .outward import Start
from .polish import Ordered

EXACT_UP_TO = 8  # segments, whose 40,320 orders numpy tries in a few milliseconds
# How many moves each beam in turn may look at in a round. The first takes only the best move.
_BEAM_CELLS = (0, 6_000, 60_000)


class Replanner:
    """Searches outward from the earlier order of a chain of groups.

    `ranks` gives each group's segments their earlier places, and `ahead` those of whatever
    stands fixed in front of the chain. `start` is the earlier order, new segments last.
    """

    def __init__(
        self, curves: Sequence[Curve], ranks: Sequence[list[int]], ahead: Sequence[int] = ()
    ) -> None:
        self._curves, self._ranks, self._ahead = curves, ranks, ahead
        self.start: list[Ordered] = []
        for curve, rank in zip(curves, ranks, strict=True):
            order = sorted(range(len(rank)), key=rank.__getitem__)
            new = rank.count(NEW)
            order = order[new:] + order[:new]
            self.start.append(Ordered(order, curve.moment_of(order)))

    def moves(self, groups: Sequence[Ordered]) -> int:
        return len(lifted([*self._ahead, *self._flat_ranks(groups)]))

    def unmoved(self, goal: Goal, budget: Budget) -> list[Ordered] | None:
        """The earlier order, with new segments put anywhere, if that can meet the goal."""
        ranks = self._flat_ranks(self.start)
        if lifted(ranks):
            return None
        if _meets(goal, self.start):
            return self.start
        if NEW not in ranks:
            return None
        found = self._search(goal, self.moves(self.start) + 1, budget)
        return found if found and not lifted(self._flat_ranks(found)) else None

    def fewest(
        self, goal: Goal, known: list[Ordered] | None, budget: Budget
    ) -> list[Ordered] | None:
        """The order with the fewest moves found to meet the goal. `known` is one that meets it."""
        if _meets(goal, self.start) and not self.moves(self.start):
            return self.start
        if known is None:
            return self._search(goal, len(self._ahead) + sum(map(len, self._ranks)), budget)
        known = self._relabelled(known)
        return self._search(goal, self.moves(known), budget) or known

    def _search(self, goal: Goal, to_beat: int, budget: Budget) -> list[Ordered] | None:
        ranks = self._flat_ranks(self.start)
        start = Start(self._curves, self.start, ranks, goal)
        if len(ranks) <= EXACT_UP_TO:
            found = self._grouped(start.enumerate(self._ahead, budget))
            return found if found and self.moves(found) < to_beat else None
        # Always taking the best move is quick and usually right; beams check the close calls.
        best = None
        for cells in _BEAM_CELLS:
            width = max(2, cells // len(ranks) ** 2) if cells else 1
            order, close_call = start.beam(width, to_beat - 1, budget)
            found = self._grouped(order)
            if found and (moves := self.moves(found)) < to_beat:
                best, to_beat = found, moves
            # Every single move has been tried, so only new segments could do better than two.
            if not close_call or to_beat <= (0 if NEW in ranks else 2):
                break
        return best

    def _flat_ranks(self, groups: Sequence[Ordered]) -> list[int]:
        return [rank[i] for rank, g in zip(self._ranks, groups, strict=True) for i in g.order]

    def _grouped(self, places: list[int] | None) -> list[Ordered] | None:
        """From an order of the places in `start` to an order of each group's segments."""
        if places is None:
            return None
        segments = [segment for group in self.start for segment in group.order]
        groups, first = [], 0
        for curve in self._curves:
            order = [segments[place] for place in places[first : first + len(curve)]]
            groups.append(Ordered(order, curve.moment_of(order)))
            first += len(curve)
        return groups

    def _relabelled(self, groups: list[Ordered]) -> list[Ordered]:
        """The same line, with equal segments in their earlier order."""
        result = []
        for curve, start, group in zip(self._curves, self.start, groups, strict=True):
            kinds = list(zip(*curve.sizes.tolist(), strict=True))
            waiting: dict[tuple[int, int], list[int]] = {}
            for index in reversed(start.order):
                waiting.setdefault(kinds[index], []).append(index)
            result.append(Ordered([waiting[kinds[i]].pop() for i in group.order], group.moment))
        return min(result, groups, key=self.moves)


def _meets(goal: Goal, groups: Sequence[Ordered]) -> bool:
    least, most = goal.gaps_for(accumulate(group.moment for group in groups))
    return least <= most
