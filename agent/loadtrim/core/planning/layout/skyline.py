"""The floor as seen from the door: strips side by side, each taken as far back as its depth."""

from itertools import pairwise

from ..problem.answer import Layout
from ..problem.statement import VOID, Problem

Skyline = tuple[tuple[int, int, int], ...]  # each strip's left, right and depth, from the left

# Past this many strips the two most alike are merged, which bounds the work.
_MAX_STRIPS = 12


def skyline_of(problem: Problem, layout: Layout, front: int) -> Skyline:
    """With the cargo aboard in it, and no floor on offer ahead of `front`."""
    deck = problem.deck_width or 1
    skyline: Skyline = ((0, deck, max(0, front)),)
    ends = [(layout.starts[i] + layout.lengths[i], i) for i in problem.load.aboard]
    for end, index in sorted(ends):
        left = max(0, layout.lefts[index])
        right = min(deck, layout.lefts[index] + layout.widths[index])
        if left < right:
            skyline = covered(skyline, left, right, max(end, depth_at(skyline, left, right)))
    return skyline


def depth_at(skyline: Skyline, left: int, right: int) -> int:
    """Where an item that spans from `left` to `right` comes to rest."""
    start = 0
    for strip_left, strip_right, depth in skyline:
        if depth > start and strip_left < right and strip_right > left:
            start = depth
    return start


def spots(skyline: Skyline, width: int) -> list[tuple[int, int]]:
    """Starts and left edges for an item of this width: at the walls, then beside other cargo."""
    last = skyline[-1][1] - width
    if len(skyline) == 1:
        return [(skyline[0][2], 0)]
    lefts = [0, last] + [left for left, _, _ in skyline if 0 < left < last]
    return [(depth_at(skyline, left, left + width), left) for left in lefts]


def foremost(found: list[tuple[int, int]]) -> tuple[int, int]:
    best = found[0]
    for spot in found:
        if spot[0] < best[0]:
            best = spot
    return best


def is_held(skyline: Skyline, start: int, left: int, right: int) -> bool:
    contact = 0
    for strip_left, strip_right, depth in skyline:
        if depth >= start - VOID and strip_left < right and strip_right > left:
            contact += min(right, strip_right) - max(left, strip_left)
    return 4 * contact >= right - left


def covered(skyline: Skyline, left: int, right: int, rear: int, sliver: int = 0) -> Skyline:
    """With the strip from `left` to `right` taken as far back as `rear`.

    A pocket narrower than `sliver` can take nothing, so it is filled.
    """
    strips = []
    for a, b, depth in skyline:
        if a < left:
            strips.append((a, b if b < left else left, depth))
        if a <= left < b:
            strips.append((left, right, rear))
        if b > right:
            strips.append((a if a > right else right, b, depth))
    joined: list[tuple[int, int, int]] = []
    last, before = len(strips) - 1, -1
    for at, strip in enumerate(strips):
        a, b, depth = strip
        if b - a < sliver and last:
            level = strips[at + 1][2] if at < last else before
            if 0 <= before < level:
                level = before
            if level > depth:
                strip = a, b, (depth := level)
        if depth == before:
            joined[-1] = joined[-1][0], b, depth
        else:
            joined.append(strip)
        before = depth
    while len(joined) > _MAX_STRIPS:
        waste = [abs(p[2] - q[2]) * (q[1] - p[0]) for p, q in pairwise(joined)]
        at = waste.index(min(waste))
        p, q = joined[at : at + 2]
        joined[at : at + 2] = [(p[0], q[1], max(p[2], q[2]))]
    return tuple(joined)
