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
from ..problem.holding import loose
from ..problem.statement import Problem, Score
from .line import Line
from .trades import Trades, bands_as_good_as


def traded(
    problem: Problem, layout: Layout, score: Score, alike: list[list[int]], budget: Budget
) -> Layout:
    """Make the trade that helps most, for as long as one does. No leg becomes more lopsided."""
    trades = Trades(problem, layout, score, budget)
    peers = {place: items for items in alike for place in items}
    waiting = [place for place in problem.free if trades.unborne(place)]
    while waiting and not budget.spent:
        weak = waiting.pop()
        pairs = [(a, b) for a in (weak, *trades.ahead[weak]) for b in peers.get(a, ())]
        budget.spend(costs.weighing_trades(len(pairs)))
        gains = sorted((trades.change_by(a, b), a, b) for a, b in pairs)
        helping = (pair for (change, _), *pair in gains if change < 0)
        if any(trades.make(*pair) for pair in helping):
            waiting = [place for place in problem.free if trades.unborne(place)]
    return trades.layout


def reordered(line: Line, groups: list[Ordered], score: Score, budget: Budget) -> list[Ordered]:
    """Move one block at a time within its stop, for as long as that leaves fewer items loose."""
    problem, bands = line.problem, bands_as_good_as(line.problem, score)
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
