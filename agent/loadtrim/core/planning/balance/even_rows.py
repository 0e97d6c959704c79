"""Making each row of one height, since a strap over the top presses only its tallest pieces."""

from itertools import pairwise

from ... import costs
from ...ordering.budget import Budget
from ..problem.answer import Layout
from ..problem.statement import LEVEL, Problem, Score
from .trades import Trades


def evened(
    problem: Problem, layout: Layout, score: Score, alike: list[list[int]], budget: Budget
) -> Layout:
    """Let items of one kind trade places, for as long as that leaves fewer heights abreast."""
    starts, rows = layout.starts, dict[int, list[int]]()
    for place, start in enumerate(starts):
        rows.setdefault(start, []).append(place)
    tops = [problem.load.heights.get(index, 0) for index in range(len(starts))]  # by place

    def steps_beside(place: int) -> int:
        heights = sorted([tops[each] for each in rows[starts[place]]])
        return sum([taller - lower > LEVEL for lower, taller in pairwise(heights)])

    def is_evener(a: int, b: int) -> bool:
        before = steps_beside(a) + steps_beside(b)
        tops[a], tops[b] = tops[b], tops[a]
        after = steps_beside(a) + steps_beside(b)
        tops[a], tops[b] = tops[b], tops[a]
        return after < before

    trades, peers = Trades(problem, layout, score, budget), {p: k for k in alike for p in k}
    waiting = list(problem.free)
    while waiting and not budget.spent:
        if not steps_beside(a := waiting.pop()):
            continue
        others = [b for b in peers[a] if tops[b] != tops[a] and starts[b] != starts[a]]
        budget.spend(costs.weighing_trades(len(others)))
        # The nearest go first, since they move the CG least.
        for b in sorted(others, key=lambda b: abs(starts[b] - starts[a])):
            if is_evener(a, b) and trades.change_by(a, b)[0] <= 0 and trades.make(a, b):
                tops[a], tops[b] = tops[b], tops[a]
                waiting += rows[starts[a]] + rows[starts[b]]
                break
    return trades.layout
