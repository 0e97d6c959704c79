"""Heavy goods amidships: the heaviest nearest to one point, and lighter ones towards both ends.

Moving that point rearward takes the load from heaviest first to heaviest last, and its CG with it.
So bisection finds the point that brings the CG nearest the aim.
"""

from collections.abc import Callable
from typing import TypeVar

from ... import costs
from ...ordering.budget import Budget
from ...ordering.polish import Ordered
from ..problem.answer import Layout
from ..problem.statement import Problem
from .line import Line, Sizes

Arrangement = TypeVar("Arrangement")

_HALVINGS = 6  # which finds the point to a sixty-fourth of the load, well under a pallet


def dealt(problem: Problem, layout: Layout, alike: list[list[int]], budget: Budget) -> Layout:
    """The same places, dealt again within each list of `alike` items, which is lightest first."""
    weights, starts, lengths = problem.load.weights, layout.starts, layout.lengths
    uneven = [items for items in alike if weights[items[0]] != weights[items[-1]]]
    if not uneven:
        return layout
    centres = [start + length // 2 for start, length in zip(starts, lengths, strict=True)]
    lightest_first = [index for items in uneven for index in items]
    slots = [sorted(items, key=lambda i: (centres[i], layout.lefts[i])) for items in uneven]
    rest = problem.moments(layout)[-1] - sum(weights[i] * centres[i] for i in lightest_first)

    def about(point: int) -> tuple[int, list[int]]:
        budget.spend(costs.heavy_amidships(len(lightest_first)))
        far = [-abs(centre - point) for centre in centres]
        taken = [slot for each in slots for slot in sorted(each, key=far.__getitem__)]
        pairs = zip(lightest_first, taken, strict=True)
        return rest + sum([weights[index] * centres[slot] for index, slot in pairs]), taken

    result = layout.copy()
    taken = _nearest(problem, max(centres), about)
    for index, slot in zip(lightest_first, taken, strict=True):
        result.put(index, *layout.place(slot))
    return result


def ordered(line: Line, budget: Budget) -> list[Ordered]:
    """Each stop's blocks, the densest nearest to the point."""
    starts = line.layout.starts
    fronts = [starts[blocks[0][0]] if blocks else 0 for blocks in line.groups]
    sizes = [(order[::-1], *each) for order, each in zip(line.densest, line.sizes, strict=True)]

    def about(point: int) -> tuple[int, list[Ordered]]:
        groups = []
        for first, (lightest, lengths, weights) in zip(fronts, sizes, strict=True):
            budget.spend(costs.heavy_amidships(len(lightest)))
            ahead: list[int] = []
            behind: list[int] = []
            front, rear, moment, twice = 0, sum(lengths), 0, 2 * (point - first)
            for block in lightest:
                if front + rear < twice:
                    ahead.append(block)
                    moment += weights[block] * front
                    front += lengths[block]
                else:
                    behind.append(block)
                    rear -= lengths[block]
                    moment += weights[block] * rear
            groups.append(Ordered(ahead + behind[::-1], moment))
        return line.base[-1] + sum(group.moment for group in groups), groups

    found = _nearest(line.problem, max(starts) + max(line.layout.lengths), about)
    return [_equals_as_laid(group, each) for group, each in zip(found, line.sizes, strict=True)]


def _equals_as_laid(group: Ordered, sizes: Sizes) -> Ordered:
    """Blocks that differ in nothing keep their order."""
    kinds = list(zip(*sizes, strict=True))
    waiting: dict[tuple[int, int], list[int]] = {}
    for block in reversed(range(len(kinds))):
        waiting.setdefault(kinds[block], []).append(block)
    return Ordered([waiting[kinds[block]].pop() for block in group.order], group.moment)


def _nearest(
    problem: Problem, rear: int, about: Callable[[int], tuple[int, Arrangement]]
) -> Arrangement:
    """`about(point)` gives the moment on leaving, and the arrangement that has it."""
    aim = problem.rig.deck_length // 2 if problem.aim is None else problem.aim
    weight, front, tried = problem.load.leg_weights[-1], 0, []
    for _ in range(_HALVINGS):
        moment, arrangement = about(point := (front + rear) // 2)
        tried.append((abs(moment - aim * weight), arrangement))
        if tried[-1][0] <= problem.tolerance * weight:
            break
        front, rear = (point, rear) if moment < aim * weight else (front, point)
    return min(tried, key=lambda pair: pair[0])[1]
