"""Items that can take each other's place, in an order that owes nothing to how they were listed."""

from itertools import groupby
from typing import NamedTuple

from ..problem.answer import Layout
from ..problem.statement import Problem, Ways


class Kind(NamedTuple):
    """The items still to load that are for one stop and may stand in the same ways."""

    tier: int
    ways: Ways
    items: list[int]  # lightest first
    weight: int  # of them all

    @property
    def area(self) -> int:
        """Of one."""
        length, width = self.ways[0]
        return length * width

    @property
    def density(self) -> float:
        return self.weight / (self.area * len(self.items))


def kinds_of(problem: Problem) -> list[Kind]:
    """By tier, and then longest first, which brings like lengths abreast."""
    load, ways = problem.load, problem.ways
    alike: dict[tuple[int, Ways], list[int]] = {}
    for index in sorted(problem.free, key=lambda i: (load.weights[i], load.offsets.get(i, 0))):
        alike.setdefault((load.tiers[index], ways[index]), []).append(index)
    kinds = [
        Kind(tier, sizes, items, sum(load.weights[index] for index in items))
        for (tier, sizes), items in alike.items()
    ]
    return sorted(kinds, key=lambda kind: (-kind.tier, kind.ways), reverse=True)


def as_listed(problem: Problem, kinds: list[Kind], layout: Layout) -> Layout:
    """The same, with items that differ in nothing loaded in the order of the manifest."""
    load, result = problem.load, layout.copy()
    for kind in kinds:
        for _, run in groupby(kind.items, lambda i: (load.weights[i], load.offsets.get(i, 0))):
            if len(equal := list(run)) > 1:
                for index, place in zip(equal, sorted(map(layout.place, equal)), strict=True):
                    result.put(index, *place)
    return result
