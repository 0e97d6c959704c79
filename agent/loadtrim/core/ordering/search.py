"""The `best` method for one line: hit the band, or come nearest and try to prove it."""

from typing import NamedTuple

import numpy as np

from .band import Band
from .branch import TAIL, Tree, Walk
from .budget import Budget
from .curve import Curve
from .polish import Ordered, bubble, polish

QUICK_STEPS = 600  # a few rounds of polish, which hit nearly all everyday targets
_ALWAYS_PROVABLE = 10  # segments, up to which all steps are better spent on the proof


class Nearest(NamedTuple):
    best: Ordered
    proven: bool


def nearest(curve: Curve, band: Band, budget: Budget) -> Nearest:
    """Never worse than the paper's answer, from which it starts."""
    best = bubble(curve, band)
    if not band.miss(best.moment) or not curve.lowest < band.middle + 1 <= curve.highest:
        return Nearest(best, proven=True)
    if len(curve) > TAIL:
        best = polish(curve, best, band, budget.part(QUICK_STEPS))
        if not band.miss(best.moment):
            return Nearest(best, proven=True)
    band = band.widened(_unavoidable_miss(curve, band))
    budget.spend_on(curve.moments, 6)
    tree = Tree(curve)
    # A short proof, then a long look for a hit, then the proof again with all that is left.
    found = _prove(tree, best, band, budget.part(budget.left // 12))
    if not found.proven and len(curve) > _ALWAYS_PROVABLE:
        best = polish(curve, found.best, band, budget.part(budget.left // 2))
        found = Nearest(best, proven=False)
    return found if found.proven else _prove(tree, found.best, band, budget)


def _unavoidable_miss(curve: Curve, band: Band) -> int:
    """By how much every order must miss the band.

    Any order is some swaps from any other, and each swap shifts the moment by one of the curve's
    shifts. So all moments differ by multiples of their greatest common divisor.
    """
    spacing = int(np.gcd.reduce(curve.shifts))
    below = band.middle - (band.middle - curve.lowest) % spacing
    return min(band.miss(below), band.miss(below + spacing))


def _prove(tree: Tree, best: Ordered, band: Band, budget: Budget) -> Nearest:
    if not band.miss(best.moment):
        return Nearest(best, proven=True)
    walk = Walk(tree, band.widened(band.miss(best.moment) - 1), band.middle, budget)
    for best in walk:
        if not band.miss(best.moment):
            return Nearest(best, proven=True)
        walk.band = band.widened(band.miss(best.moment) - 1)
    return Nearest(best, walk.complete)
