"""Counting what a loader dislikes: items that nothing holds in braking, or at their sides."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import accumulate

from ... import costs
from ...ordering.budget import Budget
from .answer import Layout
from .statement import HOLDS, VOID, Problem


def loose(
    layout: Layout,
    items: Iterable[int],
    among: Iterable[int],
    budget: Budget,
    weights: Sequence[int] | None = None,
) -> int:
    """How many `items` are not held over a quarter of their width by the wall or those `among`.

    With `weights`, what holds an item must be heavy enough too.
    """
    starts, lefts, lengths, widths = layout
    faces = sorted([(starts[i] + lengths[i], lefts[i], lefts[i] + widths[i], i) for i in among])
    count, looks = 0, len(faces)
    for index in items:
        start, left, lacking = starts[index], lefts[index], widths[index]
        if start > VOID:
            right, unborne = left + lacking, weights[index] if weights else 0
            near = faces[bisect_left(faces, (start - VOID,)) : bisect_left(faces, (start + 1,))]
            for _, a, b, other in near:
                if a < right and b > left:
                    lacking -= 4 * ((b if b < right else right) - (a if a > left else left))
                    if weights:
                        unborne -= HOLDS * weights[other]
            count += lacking > 0 or unborne > 0
            looks += 8 + len(near)
    budget.spend(costs.counting_the_loose(looks))
    return count


def holders(layout: Layout) -> list[list[int]]:
    """For each item that is not at the wall, those that end within a void ahead of it."""
    starts, lefts, lengths, widths = layout
    ends = sorted((start + lengths[index], index) for index, start in enumerate(starts))
    found = []
    for start, left, width in zip(starts, lefts, widths, strict=True):
        near = ends[bisect_left(ends, (start - VOID,)) : bisect_left(ends, (start + 1,))]
        in_lane = [i for _, i in near if -widths[i] < lefts[i] - left < width]
        found.append(in_lane if start > VOID else [])
    return found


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


def open_sided(problem: Problem, filled: Sequence[int]) -> int:
    """How many items have more than a void free across the deck, given what is `filled`."""
    return sum(width < (problem.deck_width or 1) - VOID for width in filled)


def filled_across(layout: Layout) -> list[int]:
    """How much of the deck's width is taken, at the middle of each item."""
    starts, _, lengths, widths = layout
    changes: dict[int, int] = {}
    for start, length, width in zip(starts, lengths, widths, strict=True):
        changes[start] = changes.get(start, 0) + width
        changes[start + length] = changes.get(start + length, 0) - width
    edges = sorted(changes)
    filled = list(accumulate(changes[edge] for edge in edges))
    middles = (start + length // 2 for start, length in zip(starts, lengths, strict=True))
    return [filled[bisect_right(edges, middle) - 1] for middle in middles]
