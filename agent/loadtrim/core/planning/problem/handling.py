"""What makes a layout awkward though it is legal: a lopsided leg, and a lane too deep to unload."""

from collections.abc import Iterable
from itertools import accumulate, repeat
from operator import add

from ...units import METRE
from ...vehicle.rig import UNBOUNDED
from .answer import Layout
from .statement import VOID, Problem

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
    return _ahead_of_what_stays(problem, layout, repeat(IN_REACH + 1))


def _ahead_of_what_stays(problem: Problem, layout: Layout, least: Iterable[int]) -> dict[int, int]:
    """The items that end at least so far ahead of the rear of the cargo that stays, and how far."""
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
    found = enumerate(zip(depths, least, strict=False))
    return {index: depth for index, (depth, at_least) in found if depth >= at_least}


def strays(problem: Problem, layout: Layout) -> int:
    """How many items stand a whole row ahead of cargo that stays aboard when they leave."""
    return len(_ahead_of_what_stays(problem, layout, layout.lengths))


def leaves_bare_floor(problem: Problem, layout: Layout, gap: int) -> bool:
    """Whether a drop from such a lane leaves more free floor than `max_gap_m` allows."""
    tiers, stood = problem.load.tiers, problem.stood_back(layout, gap)
    order = sorted(range(len(tiers)), key=stood.starts.__getitem__)
    for leg in range(problem.first_open_leg, len(problem.load.stops) - 1):
        reach = bare = 0
        for index in (index for index in order if tiers[index] <= leg):
            bare += max(0, stood.starts[index] - reach)
            reach = max(reach, stood.starts[index] + stood.lengths[index])
        if bare > problem.rig.max_gap + VOID:
            return True
    return False


def beside_a_drop(problem: Problem, layout: Layout) -> int:
    """How many items reach back past the front of cargo that leaves before them."""
    tiers = problem.load.tiers
    fronts = [UNBOUNDED] * (len(problem.load.stops) + 1)
    for tier, start in zip(tiers, layout.starts, strict=True):
        if start < fronts[tier]:
            fronts[tier] = start
    fronts = list(accumulate(fronts[::-1], min))[::-1]
    places = zip(tiers, layout.starts, layout.lengths, strict=True)
    return sum(start + length // 2 > fronts[tier + 1] for tier, start, length in places)
