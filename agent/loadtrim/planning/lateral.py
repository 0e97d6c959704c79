"""Bringing the CG to the centre line without moving anything along the deck."""

from collections.abc import Sequence

from ..units import METRE, round_div
from .line import Layout, blocks_of
from .problem import Problem

_MILLIMETRE = METRE // 1000


def lateral_cg(problem: Problem, lefts: Sequence[int]) -> int:
    """From the centre line, positive to the right."""
    load = problem.load
    return round_div(
        _tilt(problem, problem.widths(), lefts, range(len(load))), 2 * sum(load.weights)
    )


def balanced(problem: Problem, layout: Layout) -> Layout:
    """Centre each block, turn it the way that offsets the rest, and slide it if that is too little.

    Blocks are taken from the last stop's to the first's, so that every leg is near balance.
    """
    load, deck, widths = problem.load, problem.deck_width, problem.widths()
    if deck is None:
        return layout
    starts, lefts = layout.starts, layout.lefts.copy()
    blocks = [block for block in blocks_of(problem, starts) if starts[block[0]] >= problem.held]
    movable = {index for block in blocks for index in block}
    tilt = _tilt(problem, widths, lefts, [i for i in range(len(load)) if i not in movable])
    for block in blocks:
        if starts[block[0]] == starts[block[-1]]:
            _close_up(sorted(block, key=lambda index: -load.weights[index]), widths, lefts)
        to_left, to_right = _room(block, widths, lefts, deck)
        for index in block:
            lefts[index] += (to_right - to_left) // 2
    tilts = [(_tilt(problem, widths, lefts, block), block) for block in blocks]
    for own, block in sorted(tilts, key=lambda pair: (load.tiers[pair[1][0]], -abs(pair[0]))):
        if own * tilt > 0:
            for index in block:
                lefts[index] = deck - lefts[index] - widths[index]
        tilt += -own if own * tilt > 0 else own
    # Within a hundredth of the width, tidy centred rows are worth more than the last millimetres.
    if 50 * abs(tilt) > deck * sum(load.weights):
        for block in blocks:
            weight = sum(load.weights[index] for index in block)
            to_left, to_right = _room(block, widths, lefts, deck)
            wanted = round_div(-tilt, 2 * weight * _MILLIMETRE) * _MILLIMETRE
            slide = min(max(wanted, -to_left), to_right)
            tilt += 2 * weight * slide
            for index in block:
                lefts[index] += slide
    return Layout(starts, lefts)


def _tilt(problem: Problem, widths: list[int], lefts: Sequence[int], items: Sequence[int]) -> int:
    """Twice the items' moment about the centre line."""
    weights, deck = problem.load.weights, problem.deck_width or 1
    return sum(weights[i] * (2 * lefts[i] + widths[i] - deck) for i in items)


def _close_up(heaviest_first: list[int], widths: list[int], lefts: list[int]) -> None:
    """Stand a row shoulder to shoulder, with the heaviest in the middle."""
    left = 0
    for index in heaviest_first[::2][::-1] + heaviest_first[1::2]:
        lefts[index] = left
        left += widths[index]


def _room(block: list[int], widths: list[int], lefts: list[int], deck: int) -> tuple[int, int]:
    return min(lefts[i] for i in block), deck - max(lefts[i] + widths[i] for i in block)
