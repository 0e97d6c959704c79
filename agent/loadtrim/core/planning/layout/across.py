"""Across the deck: centring each block, and balancing every leg, with nothing moved along it.

A block is cut lengthwise into lanes wherever no item crosses, so in a row each item is a lane.
The lanes stand shoulder to shoulder in any order, or mirrored. No choice may loosen an item.
Lanes of one stop and one size stay together, unless a leg would then be lopsided.
"""

from collections.abc import Sequence
from operator import mul

from ... import costs
from ...ordering.budget import Budget
from ...units import METRE
from ..balance.line import blocks_of
from ..problem.answer import Layout
from ..problem.handling import leg_tilts, most_tilt
from ..problem.holding import loose
from ..problem.statement import Problem
from .stances import Stance, stances_of

_CENTIMETRE = METRE // 100
_ROUNDS = 3  # of levelling. Each block takes a third of the lean, then half, and then all of it
_LEVELLING_STEPS = 8_000  # a lopsided leg is only a warning, so it is worth little of the budget


def balanced(problem: Problem, layout: Layout, budget: Budget) -> Layout:
    if problem.deck_width is None:
        return layout
    blocks = _Blocks(problem, layout._replace(lefts=layout.lefts.copy()), budget)
    blocks.hold()
    blocks.offset()
    blocks.level(budget.part(_LEVELLING_STEPS))
    return blocks.layout


def lopsided(problem: Problem, layout: Layout) -> int:
    """How far the worst leg's tilt passes what is level."""
    return max(0, max(map(abs, leg_tilts(problem, layout))) - most_tilt(problem))


class _Blocks:
    """A *stance* is one way for a block to stand: the left edge of each of its items.

    A *tilt* is twice a moment about the centre line, positive to the right.
    """

    def __init__(self, problem: Problem, layout: Layout, budget: Budget) -> None:
        self.layout, self._problem, self._budget = layout, problem, budget
        self._deck, self._weights = problem.deck_width or 1, problem.load.weights
        every = blocks_of(problem, layout)
        self._blocks = [block for block in every if layout.starts[block[0]] >= problem.held]
        movable = {index for block in self._blocks for index in block}
        self._fixed = [index for index in range(len(layout.starts)) if index not in movable]
        found = stances_of(problem, layout, self._blocks)
        self._stances, self._tidy = [each.every for each in found], [each.tidy for each in found]
        # A row of one size presents the same faces in every stance.
        self._plain = [
            len({(layout.starts[i], layout.lengths[i], layout.widths[i]) for i in block}) == 1
            for block in self._blocks
        ]
        for number, stances in enumerate(self._stances):
            self._take(number, stances[0])
        budget.spend(costs.centring(len(layout.starts)))

    def hold(self) -> None:
        """Give each block of unlike items the stance that leaves the fewest loose."""
        for number, stances in enumerate(self._stances):
            if not self._plain[number] and not self._budget.spent and self._loose(number):
                self._take(number, min(stances, key=lambda stance: self._loose(number, stance)))

    def offset(self) -> None:
        """Turn each block the way that offsets the rest, from the last stop's to the first's."""
        tiers, blocks = self._problem.load.tiers, self._blocks
        tilt = self._tilt(self._fixed)
        options = [self._block_tilts(b, each) for b, each in zip(blocks, self._tidy, strict=True)]

        def turn(number: int) -> tuple[int, int, int]:
            own = [tiers[index] for index in blocks[number]]
            return min(own), max(own), -min(abs(tilts[-1]) for tilts in options[number])

        for number in sorted(range(len(blocks)), key=turn):
            costs = [max([abs(tilt + each) for each in tilts]) for tilts in options[number]]
            if not self._plain[number] and 3 * costs[0] < most_tilt(self._problem):
                costs[0] = 0  # lanes do not change sides for a trifle
            for choice in sorted(range(len(costs)), key=costs.__getitem__):
                if self._holds(number, self._tidy[number][choice]):
                    self._take(number, self._tidy[number][choice])
                    tilt += options[number][choice][-1]
                    break
            else:  # only an untidy stance holds
                tilt += self._tilt(blocks[number])

    def level(self, budget: Budget) -> None:
        """While a leg is lopsided, give up tidy centred rows, block by block."""
        problem, layout = self._problem, self.layout
        for share in range(_ROUNDS, 0, -1):
            for number, block in enumerate(self._blocks):
                if budget.spent or not lopsided(problem, layout):
                    return
                now = [layout.lefts[index] for index in block]
                stances = [now, *self._stances[number]]
                slid = (self._slid(number, stance, share) for stance in stances)
                rated = sorted(
                    (self._lean(number, s), n, s) for n, s in enumerate([*stances, *slid])
                )
                budget.spend(costs.levelling(len(rated), len(layout.starts)))
                self._take(number, now)
                fewest = self._loose(number)
                self._take(number, next(s for _, _, s in rated if self._loose(number, s) <= fewest))

    def _slid(self, number: int, stance: Stance, share: int) -> list[int]:
        """Slid against the worst leg that carries it, by a share of what would level that."""
        block, widths, load = self._blocks[number], self.layout.widths, self._problem.load
        self._take(number, stance)
        lightest_leg = min(load.tiers[i] for i in block)
        worst = max(leg_tilts(self._problem, self.layout)[lightest_leg:], key=abs)
        by = abs(worst) // (2 * share * sum(self._weights[i] for i in block) * _CENTIMETRE)
        right = max(left + widths[index] for index, left in zip(block, stance, strict=True))
        shift = -min(by * _CENTIMETRE, min(stance))
        if worst < 0:
            shift = min(by * _CENTIMETRE, self._deck - right)
        return [left + shift for left in stance]

    def _lean(self, number: int, stance: Stance) -> int:
        """How badly all legs lean with this stance. Those that are nearly lopsided count too."""
        self._take(number, stance)
        easy = most_tilt(self._problem) * 3 // 4
        return sum(max(0, abs(tilt) - easy) ** 2 for tilt in leg_tilts(self._problem, self.layout))

    def _take(self, number: int, stance: Stance) -> None:
        for index, left in zip(self._blocks[number], stance, strict=True):
            self.layout.lefts[index] = left

    def _block_tilts(self, block: list[int], stances: Sequence[Stance]) -> list[list[int]]:
        """For each stance, the tilt with each of its stops aboard, from the last alone to all."""
        tiers, widths = self._problem.load.tiers, self.layout.widths
        at_the_left_wall = [widths[index] - self._deck for index in block]
        by_stop = []
        for tier in sorted({tiers[index] for index in block}):
            weights = [self._weights[index] * (tiers[index] <= tier) for index in block]
            by_stop.append((weights, sum(map(mul, weights, at_the_left_wall))))
        return [
            [base + 2 * sum(map(mul, weights, stance)) for weights, base in by_stop]
            for stance in stances
        ]

    def _tilt(self, items: list[int]) -> int:
        """Of those items together, as they stand."""
        lefts, widths = self.layout.lefts, self.layout.widths
        return sum([self._weights[i] * (2 * lefts[i] + widths[i] - self._deck) for i in items])

    def _holds(self, number: int, stance: Stance) -> bool:
        """Whether that stance leaves no more items loose than the present one."""
        if self._plain[number] or stance == [self.layout.lefts[i] for i in self._blocks[number]]:
            return True
        return not self._budget.spent and self._loose(number, stance) <= self._loose(number)

    def _loose(self, number: int, stance: Stance | None = None) -> int:
        """How many items are loose in this block and the next, if this one took that stance."""
        block, layout = self._blocks[number], self.layout
        now = [layout.lefts[index] for index in block]
        self._take(number, stance or now)
        items = block + (self._blocks[number + 1] if number + 1 < len(self._blocks) else [])
        ahead = self._blocks[number - 1] if number else self._fixed
        count = loose(layout, items, ahead + block, self._budget)
        self._take(number, now)
        return count
