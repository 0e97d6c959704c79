"""From everything on the floor to the densest stacking, one more piece on top at each rung.

Nothing goes three high before all that can is two high, and large pieces go up first, since each
of them frees the most floor. Of one size, the light go up first. Stacks that would overload the
floor or a light piece come last of all.
"""

from collections import Counter
from typing import NamedTuple

from ...ordering.budget import Budget
from ...units import METRE, ceil_div
from ...vehicle.rig import UNBOUNDED
from ..problem import bounds
from ..problem.statement import Problem, Ways
from .column import Column
from .pool import pools_of


class Lift(NamedTuple):
    """One more piece goes on top. Rung n of the ladder is the first n lifts, in sorted order."""

    overloads: bool  # the piece below, or in a row of such columns the floor
    level: int  # how high it makes the columns of its size
    less_area: int  # its area negated, so that the largest sorts first
    weight: int
    tier: int
    ways: Ways
    pool: int


class Ladder:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        load, self._problem = problem.load, problem
        self.pools = pools_of(problem, problem.free, budget)
        # The ways of a piece, as the floor sees them.
        self._seen = {p.ways: problem.ways[p.item] for pool in self.pools for p in pool.pieces}
        # The floor is counted on the fullest leg, which with drops alone carries everything.
        fullest = bounds.fullest_legs(problem)[0]
        self._flat = Counter([problem.ways[index] for index in fullest if index not in load.on])
        self._on_fullest = {load.tiers[index] for index in fullest}
        self.lifts = self._lifts()

    def extend(self) -> bool:
        """Try harder for dense stacks, and say whether that has added rungs."""
        better = [pool.pack_harder() for pool in self.pools]
        self.lifts = self._lifts()
        return any(better)

    def _lifts(self) -> list[Lift]:
        lifts = []
        for number, pool in enumerate(self.pools):
            tier = self._problem.load.tiers[pool.pieces[0].item]
            for ways, most in pool.liftable.items():
                count, area = pool.sizes[ways], ways[0][0] * ways[0][1]
                weights = sorted(piece.weight for piece in pool.pieces if piece.ways == ways)
                highest = self._highest(ways, sum(weights) // count)
                for up, weight in enumerate(weights[:most], 1):
                    level = max(2, ceil_div(count, max(1, count - up)))
                    # With none of its size left below, it may have only lighter pieces to stand on.
                    crushes = up == count and not pool.has_a_base_for(ways, weight)
                    lifts.append(
                        Lift(crushes or level > highest, level, -area, weight, tier, ways, number)
                    )
        return sorted(lifts)

    def _highest(self, ways: Ways, weight: int) -> int:
        """How many such pieces the floor bears on top of each other, in a full row."""
        (length, width), problem = ways[0], self._problem
        abreast = max(1, (problem.deck_width or 0) // width)
        return (problem.rig.floor_bears or UNBOUNDED) * length // (METRE * abreast * weight)

    def columns(self, lifts: list[Lift]) -> list[Column]:
        counts: list[dict[Ways, int]] = [{} for _ in self.pools]
        for lift in lifts:
            counts[lift.pool][lift.ways] = counts[lift.pool].get(lift.ways, 0) + 1
        pairs = zip(self.pools, counts, strict=True)
        return [column for pool, each in pairs if each for column in pool.columns(each)]

    def likely(self) -> int:
        """The first rung at which rows, each of one size, could fill the floor."""
        room = self._problem.rig.deck_length - self._problem.voids
        flat = sum(self._length_of(ways) * count for ways, count in self._flat.items())
        return self.shorter_by(flat - room, than=0)

    def shorter_by(self, length: float, than: int) -> int:
        """The first rung at which such rows take so much less of the deck than at that one."""
        for rung, lift in enumerate(self.lifts[than:], than):
            if length <= 0:
                return rung
            if lift.tier in self._on_fullest:
                length -= self._length_of(self._seen[lift.ways])
        return len(self.lifts)

    def _length_of(self, ways: Ways) -> float:
        deck = self._problem.deck_width or 1
        return min(along / (deck // across) for along, across in ways)

    def may_fit(self, rung: int) -> bool:
        """False where the bounds rule it out."""
        lifts = (lift for lift in self.lifts[:rung] if lift.tier in self._on_fullest)
        on_floor = self._flat - Counter(self._seen[lift.ways] for lift in lifts)
        return not bounds.exceed_the_floor(self._problem, on_floor)
