"""What makes a layout awkward though it is legal: a lopsided leg, and a lane too deep to unload."""

from itertools import accumulate
from operator import add

from ...units import METRE
from .answer import Layout
from .statement import Problem

# An item so far ahead of the rear of the cargo beside it, about two pallets, is still in reach.
IN_REACH = METRE * 5 // 2
# A lane this deep is worse than a gap to block, or an axle near its limit.
DEEP = 2 * IN_REACH


def leg_tilts(problem: Problem, layout: Layout) -> list[int]:
    """Twice each leg's moment about the centre line, positive to the right."""
    deck = problem.deck_width or 1
    across = zip(problem.load.weights, layout.lefts, layout.widths, strict=True)
    return problem.load.per_leg([w * (2 * left + width - deck) for w, left, width in across])


def most_tilt(problem: Problem) -> int:
    """Past this tilt a leg is lopsided. It is that of the heaviest, 5% of the width off centre."""
    return max(problem.load.leg_weights) * (problem.deck_width or 1) // 10


def buried(problem: Problem, layout: Layout) -> dict[int, int]:
    """The items that leave from deep between cargo which stays, and how deep."""
    stops, tiers = problem.load.stops, problem.load.tiers
    if len(stops) == 1:
        return {}
    ends = list(map(add, layout.starts, layout.lengths))
    # For each tier, the rear of the cargo that stays aboard when it leaves.
    rears = [0] * (len(stops) + 1)
    for tier, end in zip(tiers, ends, strict=True):
        if end > rears[tier + 1]:
            rears[tier + 1] = end
    rears = list(accumulate(rears, max))
    depths = (rears[tier] - end for tier, end in zip(tiers, ends, strict=True))
    return {index: depth for index, depth in enumerate(depths) if depth > IN_REACH}
