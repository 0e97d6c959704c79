"""Small changes to a round's layout, chosen at random but aimed at its gravest flaw.

Each gives places that do not overlap, or None. Whether they are any better is for the caller to
find out.
"""

from collections.abc import Mapping
from random import Random

from ... import costs
from ...ordering.budget import Budget
from ...units import METRE, ceil_div
from ..problem.answer import Rectangle
from ..problem.statement import Problem
from .appraisal import Appraisal
from .calls import Calls
from .stowing import Habit, Stower, meet

Places = dict[int, Rectangle]

_MOST_RELAID = 8  # items in one change, beside any that come and go with the first
_CENTIMETRE = METRE // 100

# Random habits are drawn from these. The figures only need to spread the searches widely.
_DEPTHS = (0.005, 0.02, 0.05, 0.2)
_APARTS = (0.0, 0.0, 0.05, 0.3)
_SIDES = (-0.3, -0.02, 0.0, 0.02, 0.3)
_NOISES = (0.0, 0.02, 0.2)


class Mender:
    def __init__(self, problem: Problem, calls: Calls, budget: Budget) -> None:
        self._problem, self._calls, self._budget = problem, calls, budget
        self._random = Random(0)
        self._stower = Stower(problem, calls, self._random)

    def completed(self, places: Places, habit: Habit | None = None) -> Places:
        """With the items that have no place put in: by that habit, or else in a random way."""
        load, random = self._problem.load, self._random
        missing = [index for index in self._problem.free if index not in places]
        # The longest stay goes first, unless chance makes a tier seem to stay longer than it does.
        spread = 0 if habit else random.choice((0, 1, 3))
        luck = {tier: spread * random.random() for tier in sorted({load.tiers[i] for i in missing})}
        heavy_first = 0 if habit else random.choice((-1, 0, 1))

        def turn(index: int) -> tuple[float, ...]:
            tier, (length, width) = load.tiers[index], self._problem.ways[index][0]
            stay = len(load.span(index)) + luck[tier]
            return -stay, tier, -length * width, -heavy_first * load.weights[index]

        habit = habit or self._habit(places)
        return self._stower.completed(places, sorted(missing, key=turn), habit, self._budget)

    def changed(self, now: Appraisal) -> Places | None:
        ways = [self._relaid, self._relaid, self._swapped]
        if now.wanted and not now.merit.overhang:
            ways += [self.shifted, self._swapped]
        if now.merit.loose or now.merit.overhang or now.merit.bare:
            ways.append(self._closed_up)
        places = self._random.choice(ways)(now)
        return None if places == now.places else places

    def shifted(self, now: Appraisal) -> Places | None:
        """One leg's cargo, or its rear part, or one item of it, moved as far as that leg needs."""
        load, places, random = self._problem.load, now.places, self._random
        leg, change = random.choice(now.wanted)
        carried = [index for index in self._problem.free if self._calls.legs[index] >> leg & 1]
        one = random.choice(carried)
        rear_part = [index for index in carried if places[index][0] >= places[one][0]]
        moving = random.choice((carried, carried, rear_part, [one]))
        weight = sum(load.weights[index] for index in moving)
        by = _CENTIMETRE * ceil_div(abs(change), weight * _CENTIMETRE)
        if self._problem.targeted:
            by = ceil_div(abs(change), weight)
        if change < 0:
            return self._settled(places, {i: max(0, places[i][0] - by) for i in moving})
        if not (after := self._settled(places, {i: places[i][0] + by for i in moving})):
            return None
        # What that pushes past the door sets how far it can really go.
        by -= max(0, max(after[i][0] + after[i][2] for i in self._problem.free) - self._deck_length)
        return (
            self._settled(places, {i: places[i][0] + by for i in moving})
            if by > 0 and self._problem.rig.max_gap
            else None
        )

    @property
    def _deck_length(self) -> int:
        return self._problem.rig.deck_length

    def _relaid(self, now: Appraisal) -> Places | None:
        """A culprit and some of its neighbours, taken out and put in again."""
        random, places, tiers = self._random, now.places, self._problem.load.tiers
        first = self._culprit(now)
        start, left, _, _ = places[first]
        # Near along its lane, near across its row, or anywhere.
        along, across = random.choice(((1, 20), (1, 0), (0, 0)))

        def distance(index: int) -> float:
            x, y, _, _ = places[index]
            return along * abs(x - start) + across * abs(y - left) + 2 * METRE * random.random()

        taken = {
            first,
            *sorted(self._problem.free, key=distance)[: random.randint(1, _MOST_RELAID)],
        }
        if random.random() < 1 / 2:
            whole = {tiers[first], tiers[self._culprit(now)]}
            taken.update(index for index in self._problem.free if tiers[index] in whole)
        rest = {index: place for index, place in places.items() if index not in taken}
        if random.random() < 1 / 3:
            rest = self._settled(rest, dict.fromkeys(rest, self._front(places))) or rest
        return self.completed(rest)

    def _swapped(self, now: Appraisal) -> Places | None:
        """Two items of one size trade places. Any that is then in their place is put in again."""
        problem, places, legs = self._problem, now.places, self._calls.legs
        first, weights = self._culprit(now), problem.load.weights
        by_weight = now.wanted or now.merit.loose or now.merit.lopsided
        alike = [
            index
            for index in problem.free
            if problem.ways[index] == problem.ways[first]
            and (legs[index] != legs[first] or (by_weight and weights[index] != weights[first]))
        ]
        self._budget.spend(costs.taking_stock(len(places)))
        if not alike:
            return None
        second = self._random.choice(alike)
        after = places | {first: places[second], second: places[first]}
        for index in (first, second):
            for other in [i for i in after if i != index and legs[i] & legs[index]]:
                if meet(after[index], after[other]):
                    if other in (first, second) or other in problem.load.aboard:
                        return None
                    del after[other]
        return after if len(after) == len(places) else self.completed(after)

    def _closed_up(self, now: Appraisal) -> Places | None:
        """Everything from a culprit rearward, or all of it, moved as far forward as it goes."""
        places = now.places
        cut = self._random.choice((0, places[self._culprit(now)][0]))
        front = self._random.choice((0, self._front(places)))
        return self._settled(places, {i: front for i in places if places[i][0] >= cut})

    def _settled(self, places: Places, wishes: Mapping[int, int]) -> Places | None:
        """Each item at the start that is wished for it, or where it is, but behind its lane.

        None if that would push cargo aboard.
        """
        aboard, legs = self._problem.load.aboard, self._calls.legs
        self._budget.spend(costs.pairs_of_places(len(places)))
        settled: Places = {}
        ahead: list[tuple[int, int, int, int]] = []  # of each that may push: end, left, right, legs
        pushing = ahead.copy()
        for index in sorted(places, key=places.__getitem__):
            start, left, length, width = places[index]
            own, right, is_aboard = legs[index], left + width, index in aboard
            wish = start if is_aboard else wishes.get(index, start)
            for end, other_left, other_right, other_legs in pushing if is_aboard else ahead:
                if end > wish and own & other_legs and other_left < right and other_right > left:
                    wish = end
            if is_aboard and wish != start:
                return None
            settled[index] = wish, left, length, width
            ahead.append((wish + length, left, right, own))
            if not is_aboard:  # measured places may seem to overlap each other
                pushing.append(ahead[-1])
        return settled

    def _culprit(self, now: Appraisal) -> int:
        """An item that may be moved: mostly one with a part in the gravest flaw."""
        movable = [index for index in now.culprits if index not in self._problem.load.aboard]
        is_aimed = movable and self._random.random() < 3 / 4
        return self._random.choice(movable if is_aimed else self._problem.free)

    def _front(self, places: Places) -> int:
        """The gap that the load keeps from the front wall."""
        return max(0, min((start for start, _, _, _ in places.values()), default=0))

    def _habit(self, places: Places) -> Habit:
        draw = self._random.choice
        front = draw((0, self._front(places), self._front(places)))
        return Habit(front, draw(_DEPTHS), draw(_APARTS), draw(_SIDES), draw(_NOISES))
