"""Counting what a loader dislikes: items that nothing holds in braking, and items on their own."""

from bisect import bisect_left
from collections.abc import Iterable

from ... import costs
from ...ordering.budget import Budget
from ..problem.answer import Layout
from ..problem.statement import VOID, Problem


def loose(layout: Layout, items: Iterable[int], among: Iterable[int], budget: Budget) -> int:
    """How many `items` are not held over a quarter of their width by the wall or those `among`."""
    starts, lefts, lengths, widths = layout
    faces = sorted([(starts[i] + lengths[i], lefts[i], lefts[i] + widths[i]) for i in among])
    count, looks = 0, len(faces)
    for index in items:
        start, left, lacking = starts[index], lefts[index], widths[index]
        if start > VOID:
            right = left + lacking
            near = faces[bisect_left(faces, (start - VOID,)) : bisect_left(faces, (start + 1,))]
            for _, a, b in near:
                if a < right and b > left:
                    lacking -= 4 * ((b if b < right else right) - (a if a > left else left))
            count += lacking > 0
            looks += 8 + len(near)
    budget.spend(costs.counting_the_loose(looks))
    return count


def alone(problem: Problem, layout: Layout) -> int:
    """How many items have nothing beside them, though two such would fit abreast."""
    starts, lengths, deck = layout.starts, layout.lengths, problem.deck_width or 1
    order = sorted(range(len(starts)), key=starts.__getitem__)
    count, reach = 0, starts[order[0]]
    for index, following in zip(order, [*order[1:], None], strict=True):
        end = starts[index] + lengths[index]
        if reach <= starts[index] and (following is None or starts[following] >= end):
            count += any(2 * width <= deck for _, width in problem.ways[index])
        reach = max(reach, end)
    return count
