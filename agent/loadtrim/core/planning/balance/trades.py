"""Two items of one kind trade places, if that leaves every leg as good as it was."""

from ... import costs
from ...ordering.band import Band
from ...ordering.budget import Budget
from ..problem.answer import Layout
from ..problem.handling import leg_tilts, most_tilt
from ..problem.holding import holders
from ..problem.statement import HOLDS, Problem, Score


def bands_as_good_as(problem: Problem, score: Score) -> list[Band]:
    """The moments, with no gap in them, that are as good as this score at its own gap."""
    bands = problem.bands(problem.leeway_of(score), score.deviation if problem.targeted else None)
    return [
        Band(low - load * score.gap, high - load * score.gap)
        for (low, high), load in zip(bands, problem.loads, strict=True)
    ]


class Trades:
    """A *place* is known by the item that had it at first. `layout` has the trades made so far."""

    def __init__(self, problem: Problem, layout: Layout, score: Score, budget: Budget) -> None:
        self._problem, self._starts, self._budget = problem, layout.starts, budget
        self._bands, self.layout = bands_as_good_as(problem, score), layout
        self._item_at, self.ahead = list(range(len(layout.starts))), holders(layout)
        self._weights = list(problem.load.weights)  # by place
        self._behind: list[list[int]] = [[] for _ in self.ahead]
        for place, ahead in enumerate(self.ahead):
            for other in ahead:
                self._behind[other].append(place)
        self._most_tilt = max(most_tilt(problem), *map(abs, leg_tilts(problem, layout)))
        budget.spend(costs.finding_the_holders(len(layout.starts)))

    def unborne(self, place: int) -> int:
        """The weight there beyond what the cargo just ahead holds, if there is any such cargo."""
        held = HOLDS * sum([self._weights[other] for other in self.ahead[place]])
        return max(0, self._weights[place] - held) if held else 0

    def change_by(self, a: int, b: int) -> tuple[int, int]:
        """In the weight that is unborne; and the size of the change in the moment."""
        weights, starts = self._weights, self._starts
        touched = {a, b, *self._behind[a], *self._behind[b]}
        before = sum(map(self.unborne, touched))
        weights[a], weights[b] = weights[b], weights[a]
        after = sum(map(self.unborne, touched))
        weights[a], weights[b] = weights[b], weights[a]
        # Any gain that frees an item is as good as another, so the gentlest trade is taken.
        change = -before if not after else after - before
        return change, abs((weights[a] - weights[b]) * (starts[a] - starts[b]))

    def make(self, a: int, b: int) -> bool:
        """Trade, if that keeps every leg in its band and as level."""
        problem, layout = self._problem, self.layout.copy()
        one, other = self._item_at[a], self._item_at[b]
        layout.put(one, *self.layout.place(other))
        layout.put(other, *self.layout.place(one))
        self._budget.spend(costs.making_a_trade(len(self._starts)))
        if any(map(Band.miss, self._bands, problem.moments(layout))):
            return False
        if max(map(abs, leg_tilts(problem, layout))) > self._most_tilt:
            return False
        self.layout, self._item_at[a], self._item_at[b] = layout, other, one
        self._weights[a], self._weights[b] = self._weights[b], self._weights[a]
        return True
