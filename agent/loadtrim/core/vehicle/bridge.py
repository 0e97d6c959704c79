"""The US federal bridge formula, which limits each run of axles by how far apart they are."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from math import ceil
from typing import NamedTuple

from loadtrim_protocol import Axle

from ..units import KILOGRAM, from_m

_FOOT = 304_800  # in micrometres
_POUND = Fraction(45_359_237 * KILOGRAM, 10**8)
_LONGEST_TANDEM = 8 * _FOOT
# The law's one exception: two tandems that span so many feet may carry so many pounds together.
_TWO_TANDEMS_FT, _TWO_TANDEMS_LB = 36, 68_000
# Positions are read to the micrometre, so a span of whole feet may come out this much short.
_ROUNDING = 2


class Run(NamedTuple):
    first: int  # axles are counted from 1, at the front
    last: int
    shares: list[Fraction]  # of each group's load
    most: Fraction


def pounds_allowed(axles: int, feet: int) -> int:
    """The formula is 500 (LN / (N - 1) + 12 N + 36), to the nearest 500 lb with halves down."""
    return 500 * ceil(Fraction(feet * axles, axles - 1) + 12 * axles + Fraction(71, 2))


def runs(groups: Sequence[Axle], centres: Sequence[int]) -> Iterator[Run]:
    """Every run of neighbouring axles that takes in more than one group."""
    counts, spacings = [g.count or 1 for g in groups], [from_m(g.spacing_m or 0) for g in groups]
    axles = sorted(
        (centre + Fraction(spacings[group] * (2 * place + 1 - counts[group]), 2), group)
        for group, centre in enumerate(centres)
        for place in range(counts[group])
    )
    for first, last in combinations(range(len(axles)), 2):
        within = [group for _, group in axles[first : last + 1]]
        if len(set(within)) > 1:
            feet = (axles[last][0] - axles[first][0] + _ROUNDING) // _FOOT
            pounds = pounds_allowed(len(within), feet)
            tandems = all(
                counts[g] == within.count(g) == 2 and spacings[g] <= _LONGEST_TANDEM for g in within
            )
            if len(within) == 4 and tandems and feet >= _TWO_TANDEMS_FT:
                pounds = max(pounds, _TWO_TANDEMS_LB)
            shares = [Fraction(within.count(group), count) for group, count in enumerate(counts)]
            yield Run(first + 1, last + 1, shares, pounds * _POUND)
