"""Putting something heavy enough ahead of each heavy item, and keeping the CG where it may be.

Balancing looks only at moments, so it may leave a press behind foam. These two steps mend that.
`traded` lets items of one kind change places, and `reordered` moves whole blocks.
"""

from collections.abc import Iterator
from itertools import pairwise

from ... import costs
from ...ordering.band import Band
from ...ordering.budget import Budget
from ...ordering.polish import Ordered
from ..problem.answer import Layout
from ..problem.handling import leg_tilts, most_tilt
from ..problem.holding import holders, loose
from ..problem.statement import HOLDS, Problem, Score
from .line import Line


def _bands(problem: Problem, score: Score) -> list[Band]:
    """The moments, with no gap in them, that are as good as this score at its own gap."""
    bands = problem.bands(problem.leeway_of(score), score.deviation if problem.targeted else None)
    return [
        Band(low - load * score.gap, high - load * score.gap)
        for (low, high), load in zip(bands, problem.loads, strict=True)
    ]


def traded(
    problem: Problem, layout: Layout, score: Score, alike: list[list[int]], budget: Budget
) -> Layout:
    """Make the trade that helps most, for as long as one does. No leg becomes more lopsided."""
    trades = _Trades(problem, layout, _bands(problem, score))
    peers = {place: items for items in alike for place in items}
    budget.spend(costs.finding_the_holders(len(layout.starts)))
    waiting = [place for place in problem.free if trades.unborne(place)]
    while waiting and not budget.spent:
        weak = waiting.pop()
        pairs = [(a, b) for a in (weak, *trades.ahead[weak]) for b in peers.get(a, ())]
        budget.spend(costs.weighing_trades(len(pairs)))
        gains = sorted((trades.change_by(a, b), a, b) for a, b in pairs)
        helping = (pair for (change, _), *pair in gains if change < 0)
        if any(trades.make(*pair) for pair in helping):
            waiting = [place for place in problem.free if trades.unborne(place)]
    return _dealt(layout, trades.item_at)


def _dealt(layout: Layout, item_at: list[int]) -> Layout:
    """The same places, with those items in them."""
    result = layout.copy()
    for place, index in enumerate(item_at):
        result.put(index, *layout.place(place))
    return result


class _Trades:
    """A *place* is known by the item that had it at first."""

    def __init__(self, problem: Problem, layout: Layout, bands: list[Band]) -> None:
        self._problem, self._layout, self._bands = problem, layout, bands
        self.item_at, self.ahead = list(range(len(layout.starts))), holders(layout)
        self._weights = list(problem.load.weights)  # by place
        self._behind: list[list[int]] = [[] for _ in self.ahead]
        for place, ahead in enumerate(self.ahead):
            for other in ahead:
                self._behind[other].append(place)
        self._most_tilt = max(most_tilt(problem), *map(abs, leg_tilts(problem, layout)))

    def unborne(self, place: int) -> int:
        """The weight there beyond what the cargo just ahead holds, if there is any such cargo."""
        held = HOLDS * sum([self._weights[other] for other in self.ahead[place]])
        return max(0, self._weights[place] - held) if held else 0

    def change_by(self, a: int, b: int) -> tuple[int, int]:
        """In the weight that is unborne; and the size of the change in the moment."""
        weights, starts = self._weights, self._layout.starts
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
        item_at, problem = self.item_at.copy(), self._problem
        item_at[a], item_at[b] = item_at[b], item_at[a]
        layout = _dealt(self._layout, item_at)
        if any(map(Band.miss, self._bands, problem.moments(layout))):
            return False
        if max(map(abs, leg_tilts(problem, layout))) > self._most_tilt:
            return False
        self.item_at = item_at
        self._weights[a], self._weights[b] = self._weights[b], self._weights[a]
        return True


def reordered(line: Line, groups: list[Ordered], score: Score, budget: Budget) -> list[Ordered]:
    """Move one block at a time within its stop, for as long as that leaves fewer items loose."""
    problem, bands = line.problem, _bands(line.problem, score)
    everything = range(len(problem.load))

    def count(orders: list[Ordered]) -> int:
        layout = line.arranged(orders)
        budget.spend(costs.first_look(len(everything)))
        return loose(layout, problem.free, everything, budget, problem.load.weights)

    fewest = count(groups)
    while fewest:
        for moved in _one_block_moved(line, groups, budget):
            if (
                not any(map(Band.miss, bands, line.moments(moved)))
                and (now := count(moved)) < fewest
            ):
                groups, fewest = moved, now
                break
        else:
            break
    return groups


def _one_block_moved(line: Line, groups: list[Ordered], budget: Budget) -> Iterator[list[Ordered]]:
    """Those beside the sharpest rise in weight go first, and each to the nearest places first."""
    blocks = [(n, at) for n, group in enumerate(groups) for at in range(len(group.order))]
    weights = [line.sizes[n].weights[groups[n].order[at]] for n, at in blocks]
    rises = [1.0, *(behind / ahead for ahead, behind in pairwise(weights)), 1.0]
    for turn in sorted(range(len(blocks)), key=lambda turn: -max(rises[turn : turn + 2])):
        number, at = blocks[turn]
        order = groups[number].order
        for to in sorted(range(len(order)), key=lambda to: abs(to - at))[1:]:
            budget.spend(costs.bubble_order(len(order)))
            if budget.spent:
                return
            moved = [*order[:at], *order[at + 1 :]]
            moved.insert(to, order[at])
            group = Ordered(moved, line.sizes[number].moment_of(moved))
            yield [*groups[:number], group, *groups[number + 1 :]]
