"""The ways in which one block can stand on the centre line, with its lanes in different orders."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, permutations
from operator import itemgetter
from typing import NamedTuple

from ..problem.answer import Layout
from ..problem.statement import Problem

Stance = list[int]  # the left edge of each of the block's items

_FEW_LANES = 3  # so many have six orders, which can all be tried


class Stances(NamedTuple):
    every: list[Stance]  # the tidiest first
    tidy: list[Stance]  # those in which lanes of one stop and one size stay together


def stances_of(problem: Problem, layout: Layout, blocks: Iterable[list[int]]) -> list[Stances]:
    """Most rows of a load are alike, so the stances of each pattern are worked out once."""
    (_, lefts, lengths, widths), tiers = layout, problem.load.tiers
    known: dict[object, Stances] = {}
    found = []
    for block in blocks:
        pattern = tuple([(lefts[i], lengths[i], widths[i], tiers[i]) for i in block])
        # The orders of many lanes depend on their weights too.
        if len(block) > _FEW_LANES or pattern not in known:
            rated = sorted(_with_seams(problem, layout, block), key=itemgetter(0))
            tidy = [stance for seams, stance in rated if seams == rated[0][0]]
            known[pattern] = Stances([stance for _, stance in rated], tidy)
        found.append(known[pattern])
    return found


def _with_seams(problem: Problem, layout: Layout, block: list[int]) -> Iterator[tuple[int, Stance]]:
    """A few lanes in every order, and many as they are, sorted, or heavy in the middle.

    Each comes with its *seams*: how often lanes of unlike stop or size stand side by side.
    """
    (_, lefts, lengths, widths), deck = layout, problem.deck_width or 1
    edges: list[int] = []
    ends: list[int] = []
    weights: list[int] = []
    sorts, lane_of = [], {}
    for index in sorted(block, key=lefts.__getitem__):
        if not ends or lefts[index] >= ends[-1]:
            edges.append(lefts[index])
            ends.append(0)
            weights.append(0)
            sorts.append((problem.load.tiers[index], lengths[index], widths[index]))
        ends[-1] = max(ends[-1], lefts[index] + widths[index])
        weights[-1] += problem.load.weights[index]
        lane_of[index] = len(ends) - 1
    lanes, is_mixed = range(len(ends)), len(set(sorts)) > 1
    orders: Iterable[Sequence[int]] = permutations(lanes)
    if len(lanes) > _FEW_LANES:
        heavy = sorted(lanes, key=weights.__getitem__)
        middle, by_sort = (
            [*heavy[::2], *heavy[1::2][::-1]],
            sorted(lanes, key=sorts.__getitem__),
        )
        orders = [lanes, middle, middle[::-1], *[by_sort, by_sort[::-1]] * is_mixed]
    for order in orders:
        at, shifts = (deck - sum(ends) + sum(edges)) // 2, edges.copy()
        for lane in order:
            shifts[lane] = at - edges[lane]
            at += ends[lane] - edges[lane]
        seams = sum(sorts[a] != sorts[b] for a, b in pairwise(order)) if is_mixed else 0
        stance = [lefts[index] + shifts[lane_of[index]] for index in block]
        yield seams, stance
        if len(lanes) < len(block):
            mirrored = [deck - left - widths[i] for i, left in zip(block, stance, strict=True)]
            yield seams, mirrored
