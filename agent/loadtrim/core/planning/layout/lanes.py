"""Lanes that stagger, for cargo that rows cannot fit, hold or balance.

A beam search puts in one item at a time, stop by stop, each as far forward as its lane allows. A
partial layout is known by its `Skyline`, the outline that it shows to the door, and by how many of
each kind are left. So the search chooses among kinds and their ways round, never among equal items.
After each item it keeps only the `beam` partial layouts that look best: those that can still fit,
and then those that waste least floor.

Straight beside turned lanes, pinwheels, and a long item beside cargo that leaves later all come out
of that, with no rule of their own. The search knows nothing of axle loads. To find layouts that
balance differently, it is run again and again with another `Taste`.
"""

from collections.abc import Sequence
from operator import itemgetter
from random import Random
from typing import NamedTuple

from ... import costs
from ...ordering.budget import Budget
from ..problem.answer import Layout, Rectangle
from ..problem.statement import Problem
from .kinds import Kind
from .skyline import Skyline, covered, foremost, is_held, skyline_of, spots

_MOST_KINDS = 12  # to choose among at one step
_STEPS_A_CHOICE = 13  # on a usual skyline; only for guessing whether a search is affordable
LOOSE_COST = 0.3  # of a loose item, as a share of its area, where holding matters

# Random tastes are drawn from these. The figures only need to spread the searches widely.
_STRENGTHS = (0.03, 0.15, 1, 3)  # of the liking for some kinds, in areas of the largest item
_BY_DENSITY = (-1, 0, 0, 1)  # light kinds first, no matter, or dense kinds first
_ANY_LANE_CHANCE = 0.6
_RAGGED = (0.0, 0.1, 0.3, 0.6)
_NOISES = (0, 0.3, 1)  # as shares of the strength


class Taste(NamedTuple):
    """What one search favours beside wasting little floor. Costs are areas."""

    beam: int = 1  # partial layouts kept after each item
    any_lane: bool = False  # not only the one that reaches furthest forward
    loose: float = 0.0  # the cost of a loose item, as a share of its area
    front: int = 0  # nothing is put ahead of this, beside the cargo aboard
    ragged: float = 0.2  # the share of the floor between lanes of unlike depth that counts as lost
    eager: Sequence[float] = ()  # for each kind and way, a gain from taking it, which fades
    noise: float = 0.0  # the most that is added to each cost at random


# The last item put in, by its kind and its place, and the path before it.
_Path = tuple[int, Rectangle, "_Path"] | None


class _State(NamedTuple):
    # The least floor that it can end on, where any that fits counts as the whole deck; then its
    # cost.
    rank: tuple[float, float]
    skyline: Skyline
    waiting: tuple[tuple[int, int], ...]  # each kind, and how many of it are left
    code: int  # the same as one number
    area: int  # of the items left
    outlook: float  # the floor that they are likely to take, plus the costs so far
    path: _Path


class Lanes:
    def __init__(self, problem: Problem, kinds: Sequence[Kind]) -> None:
        self._problem, self._kinds, self._deck = problem, kinds, problem.deck_width or 1
        self._random = Random(0)
        # The floor that an item takes in a row of its like.
        self._share = [
            min(length * self._deck / (self._deck // width) for length, width in kind.ways)
            for kind in kinds
        ]
        self._narrowest = [min(width for _, width in kind.ways) for kind in kinds]
        self._shortest = [min(kind.ways)[0] for kind in kinds]
        self._codes, code = [], 1
        for kind in kinds:
            self._codes.append(code)
            code *= len(kind.items) + 1

    def steps(self, taste: Taste) -> int:
        """Roughly what a search costs."""
        ways = sum(len(kind.ways) for kind in self._kinds[:_MOST_KINDS]) * (1 + taste.any_lane)
        return taste.beam * len(self._problem.free) * (ways + 1) * _STEPS_A_CHOICE // 2

    def varied(self, beam: int) -> Taste:
        """Another taste each time, from a seed."""
        problem, kinds, random = self._problem, self._kinds, self._random
        densest, area = max(kind.density for kind in kinds), max(kind.area for kind in kinds)
        strength = area * random.choice(_STRENGTHS)
        by_density = random.choice(_BY_DENSITY)
        eager = [
            strength * (by_density * kind.density / densest + random.random() / 2)
            for kind in kinds
            for _ in range(2)
        ]
        fronts = [0, min((start for start, _ in problem.load.aboard.values()), default=0)]
        return Taste(
            beam,
            any_lane=random.random() < _ANY_LANE_CHANCE,
            loose=random.choice((0.0, LOOSE_COST)),
            front=random.choice([*fronts, problem.held]),
            ragged=random.choice(_RAGGED),
            eager=eager,
            noise=strength * random.choice(_NOISES),
        )

    def search(self, taste: Taste, most: int, budget: Budget) -> list[Layout]:
        """Up to `most` layouts, the best first, which may overhang. Empty if steps run out."""
        kinds, blank = self._kinds, self._problem.blank()
        waiting = tuple((number, len(kind.items)) for number, kind in enumerate(kinds))
        area = sum(kinds[number].area * left for number, left in waiting)
        outlook = sum(self._share[number] * left for number, left in waiting)
        skyline = skyline_of(self._problem, blank, taste.front)
        states = [_State((0, 0), skyline, waiting, 0, area, outlook, None)]
        budget.spend(costs.starting_lanes(len(blank.starts)))
        for _ in self._problem.free:
            children: dict[tuple[int, Skyline], _State] = {}
            for state in states:
                budget.spend(self._grow(state, taste, children))
                if budget.spent:
                    return []
            states = sorted(children.values(), key=itemgetter(0))[: taste.beam]
        return [self._laid(state.path) for state in states[:most]]

    def _grow(
        self, state: _State, taste: Taste, children: dict[tuple[int, Skyline], _State]
    ) -> int:
        """Add each way to put in one more item to `children`, and return the steps that it took.

        Of two children with the same items left and the same skyline, only the better is kept.
        """
        kinds, deck, floor = self._kinds, self._deck, self._problem.rig.deck_length * self._deck
        _, skyline, waiting, code, area, outlook, path = state
        tier, choices = kinds[waiting[0][0]].tier, 0
        sliver = min([self._narrowest[number] for number, _ in waiting])
        longest = max([self._shortest[number] for number, _ in waiting])
        found: dict[int, list[tuple[int, int]]] = {}
        for at, (number, left_over) in enumerate(waiting[:_MOST_KINDS]):
            kind = kinds[number]
            if kind.tier > tier:
                break
            fewer = ((number, left_over - 1),) if left_over > 1 else ()
            rest = waiting[:at] + fewer + waiting[at + 1 :]
            now_code, now_area = code + self._codes[number], area - kind.area
            # The longest item that is still to come must fit behind the shallowest lane. If this
            # may be the last such item, that is not checked.
            to_come = longest if fewer or self._shortest[number] < longest else 0
            for way, (length, width) in enumerate(kind.ways):
                if width not in found:
                    every = spots(skyline, width)
                    found[width] = every if taste.any_lane else [foremost(every)]
                for start, left in found[width]:
                    choices += 1
                    after = covered(skyline, left, left + width, start + length, sliver)
                    used, reach, nearest = 0, 0, start + length
                    for a, b, depth in after:
                        used += (b - a) * depth
                        if depth > reach:
                            reach = depth
                        if depth < nearest:
                            nearest = depth
                    now_outlook = outlook - self._share[number]
                    if taste.loose and not is_held(skyline, start, left, left + width):
                        now_outlook += taste.loose * kind.area
                    if taste.eager:
                        now_outlook -= taste.eager[2 * number + way] * now_area / area
                        now_outlook += taste.noise * self._random.random()
                    least = max(floor, used + now_area, reach * deck, (nearest + to_come) * deck)
                    rank = least, used + now_outlook + taste.ragged * (reach * deck - used)
                    twin = children.get((now_code, after))
                    if twin is None or rank < twin.rank:
                        step = number, (start, left, length, width), path
                        children[now_code, after] = _State(
                            rank, after, rest, now_code, now_area, now_outlook, step
                        )
        return costs.growing_lanes(len(waiting), choices, len(skyline))

    def _laid(self, path: _Path) -> Layout:
        layout, left = self._problem.blank(), [kind.items.copy() for kind in self._kinds]
        while path:
            number, place, path = path
            layout.put(left[number].pop(), *place)
        return layout
