"""A layout as a line of rigid blocks, which the ordering mathematics can rearrange.

A block is a slice of the layout that no item crosses: one item, a row, or staggered lanes.
Blocks of a single stop can change places with each other. A block that mixes stops, or reaches
forward beside the cargo aboard, keeps its place.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from ... import costs
from ...ordering.curve import Curve
from ...ordering.moves import NEW
from ...ordering.polish import Ordered
from ...ordering.replan import Replanner
from ...ordering.segments import densest_first, exact_kind, moment_of
from ..problem.answer import Layout, Plan
from ..problem.previous import Previous
from ..problem.statement import Problem


class Sizes(NamedTuple):
    """Of one group's blocks."""

    lengths: list[int]
    weights: list[int]

    def moment_of(self, order: Iterable[int]) -> int:
        return moment_of(order, self.lengths, self.weights)


class Line:
    """`groups[j]` lists the movable blocks that join on the problem's j-th open leg."""

    def __init__(
        self, problem: Problem, layout: Layout, groups: list[list[list[int]]], sizes: list[Sizes]
    ) -> None:
        self.problem, self.layout, self.groups, self.sizes = problem, layout, groups, sizes
        self.gaps = problem.gaps(layout)
        orders = [list(range(len(blocks))) for blocks in groups]
        self.as_laid = [Ordered(o, s.moment_of(o)) for o, s in zip(orders, sizes, strict=True)]
        own = accumulate(group.moment for group in self.as_laid)
        moments = problem.moments(layout)
        # Each leg's moment, less what depends on the order of the blocks.
        self.base = [moment - less for moment, less in zip(moments, own, strict=True)]

    @classmethod
    def single_file(cls, problem: Problem) -> "Line":
        load, layout = problem.load, problem.blank()
        groups, start = load.to_load()[problem.first_open_leg :], problem.held
        for group in groups:
            for index in group:
                layout.starts[index] = start
                start += layout.lengths[index]
        curves = load.curves[problem.first_open_leg :]
        blocks = [[[index] for index in group] for group in groups]
        line = cls(problem, layout, blocks, [Sizes(*curve.sizes.tolist()) for curve in curves])
        line.curves, line.densest = curves, [curve.densest for curve in curves]
        return line

    @classmethod
    def of(cls, problem: Problem, layout: Layout) -> "Line":
        load, starts, lengths = problem.load, layout.starts, layout.lengths
        groups: list[list[list[int]]] = [[] for _ in problem.loads]
        for block in blocks_of(problem, layout):
            tiers = {load.tiers[index] for index in block}
            if len(tiers) == 1 and starts[block[0]] >= problem.held:
                groups[tiers.pop() - problem.first_open_leg].append(block)
        sizes = [
            Sizes(
                [max([starts[i] + lengths[i] for i in b]) - starts[b[0]] for b in blocks],
                [sum([load.weights[i] for i in block]) for block in blocks],
            )
            for blocks in groups
        ]
        return cls(problem, layout, groups, sizes)

    @cached_property
    def curves(self) -> list[Curve]:
        return [Curve(*sizes) for sizes in self.sizes]

    @cached_property
    def densest(self) -> list[list[int]]:
        return [densest_first(*sizes) for sizes in self.sizes]

    @property
    def steps(self) -> int:
        """What the line and its curves cost to build."""
        cells = (costs.curve(len(s.lengths), exact_kind(*s) is object) for s in self.sizes)
        return sum(cells) + costs.line(len(self.layout.starts), len(self.sizes))

    def moments(self, groups: Sequence[Ordered]) -> list[int]:
        totals = accumulate(group.moment for group in groups)
        return [base + total for base, total in zip(self.base, totals, strict=True)]

    def arranged(self, groups: Sequence[Ordered]) -> Layout:
        old, starts = self.layout.starts, self.layout.starts.copy()
        for blocks, (lengths, _), group in zip(self.groups, self.sizes, groups, strict=True):
            start = old[blocks[0][0]] if blocks else 0
            for number in group.order:
                for index in blocks[number]:
                    starts[index] = start + old[index] - old[blocks[number][0]]
                start += lengths[number]
        return self.layout._replace(starts=starts)

    def plan(self, layout: Layout, gap: int, proven: bool = False) -> Plan:
        lowest = highest = self.base[-1]
        for sizes, order in zip(self.sizes, self.densest, strict=True):
            lowest += sizes.moment_of(order)
            highest += sizes.moment_of(order[::-1])
        return Plan(self.problem.stood_back(layout, gap), gap, (lowest, highest), proven)

    def replanner(self, previous: Previous) -> Replanner:
        ranks, aboard = previous.ranks, self.problem.load.aboard
        block_ranks = [
            [min((ranks[i] for i in block if ranks[i] != NEW), default=NEW) for block in blocks]
            for blocks in self.groups
        ]
        ahead = sorted(aboard, key=lambda index: (aboard[index][0], ranks[index]))
        return Replanner(self.curves, block_ranks, [ranks[index] for index in ahead])


def blocks_of(problem: Problem, layout: Layout) -> list[list[int]]:
    """The items still to load, cut wherever no item crosses and the stops stay in order."""
    tiers, starts, lengths = problem.load.tiers, layout.starts, layout.lengths
    order = sorted(problem.free, key=layout.lefts.__getitem__)
    order.sort(key=starts.__getitem__)
    least_behind = list(accumulate((tiers[i] for i in reversed(order)), min))[::-1]
    blocks: list[list[int]] = []
    reach, most_ahead = problem.held, 0
    for index, least in zip(order, least_behind, strict=True):
        start = starts[index]
        if not blocks or (start >= reach and most_ahead <= least):
            blocks.append([])
        blocks[-1].append(index)
        if start + lengths[index] > reach:
            reach = start + lengths[index]
        if tiers[index] > most_ahead:
            most_ahead = tiers[index]
    return blocks
