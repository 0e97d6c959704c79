"""What a round's layout is worth: its `Merit`, and the clues to what would mend it.

In each matrix of pairs, [a, b] is about item a and another item b. Those of items and legs, or
items and calls, hold 0 and 1 as floats, so that numpy can multiply them quickly and exactly.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ... import costs
from ...ordering.band import Band
from ...ordering.budget import Budget
from ...units import METRE
from ...vehicle.rig import JUST_LEGAL, Leeway
from ..problem.answer import Layout, Rectangle
from ..problem.handling import DEEP, IN_REACH, leg_tilts, most_tilt
from ..problem.previous import Previous
from ..problem.rating import excesses_of_a_round
from ..problem.statement import CLEAR, HOLDS, VOID, Problem
from .calls import Calls

_Numbers = NDArray[np.floating[Any]]
_Indices = NDArray[np.intp]
_Flags = NDArray[np.bool_]

_SPARES = range(CLEAR, 0, -CLEAR // 4)  # room to spare is told apart only this coarsely
# What is set aside may have cargo in its own way. So many links of that chain are followed.
_LINKS = 3


class Merit(NamedTuple):
    """Most important first; lower is better. `layout.merit.Merit` says what most of them mean."""

    overhang: int
    excess: int
    bare: int  # floor left free right across the deck, beyond what `max_gap_m` allows
    off_target: int
    set_aside: int  # items, counted at each stop. With several doors it may be too high
    buried: int
    loose: int  # items, on any leg
    is_lopsided: bool
    cramped: int
    moves: int  # items that are not where the previous placement had them
    lopsided: int  # summed over the legs, since one may be beyond mending
    deepest: int

    @property
    def ok(self) -> bool:
        return not (self.overhang or self.excess or self.bare or self.off_target)


class Appraisal(NamedTuple):
    merit: Merit
    strain: float  # the merit as one number, which also falls on the way to a better one
    places: dict[int, Rectangle]
    layout: Layout
    culprits: list[int]  # the items that have a part in its gravest flaw
    wanted: list[tuple[int, int]]  # legs, each with the change of moment that it needs


class Appraiser:
    def __init__(self, problem: Problem, calls: Calls, previous: Previous | None) -> None:
        self._problem, self._previous = problem, previous
        self._open_legs = [leg for leg, weight in enumerate(problem.loads) if weight]
        self._carried = _as_matrix(calls.legs, calls.count - 1)
        self._moves = _as_matrix(calls.moves, calls.count)
        self._stays = _as_matrix(calls.stays, calls.count)
        self._is_free = np.array(
            [index not in problem.load.aboard for index in range(len(calls.legs))]
        )
        self._weights = np.array(problem.load.weights)[:, None] if problem.unlike_weights else None
        doors = sorted(frozenset().union(*calls.doors))
        self._shut = {door: np.array([door not in each for each in calls.doors]) for door in doors}
        self._only_the_rear = np.array([each == {"rear"} for each in calls.doors])

    def appraised(self, places: dict[int, Rectangle], budget: Budget) -> Appraisal:
        problem, count = self._problem, len(places)
        budget.spend(costs.appraisal(count, len(problem.loads), len(self._shut)))
        layout = Layout(*map(list, zip(*map(places.__getitem__, range(count)), strict=True)))
        starts, lefts, lengths, widths = np.array(layout, np.float64)
        ends, rights = starts + lengths, lefts + widths
        in_lane = (lefts[:, None] < rights) & (rights[:, None] > lefts)
        behind = in_lane & (starts[:, None] < starts)
        aside, blocked = self._in_the_way(behind, starts, ends, lefts)

        ahead, held = (behind & (ends[:, None] >= starts - VOID)).nonzero()
        across = np.minimum(rights[ahead], rights[held]) - np.maximum(lefts[ahead], lefts[held])
        unheld = 4 * self._by_leg(held, ahead, across) < widths[:, None]
        if self._weights is not None:
            unheld |= HOLDS * self._by_leg(held, ahead, self._weights[ahead, 0]) < self._weights
        unheld &= self._carried > 0
        loose = unheld.any(1) & (starts > VOID)
        depths = (ends[:, None] * self._stays).max(0) - ends[:, None]
        depths = (depths * self._moves * self._only_the_rear * (blocked == 0)).max(1)
        deepest = int(depths.max()) if depths.max() > IN_REACH else 0
        overhangs = (ends - min(problem.rig.deck_length, ends.max())).clip(0) * self._is_free

        moments = problem.moments(layout)
        excesses = excesses_of_a_round(problem, moments)
        off_target = 0
        if problem.targeted:
            off_target = max(0, problem.deviation(moments[-1]) - problem.tolerance)
        cramped = 0 if excesses or problem.targeted else self._cramped(moments)
        tilt = self._lopsided(layout)
        merit = Merit(
            int(overhangs.max()),
            max(excesses, default=0),
            self._bare(starts, ends),
            off_target,
            int(aside.sum()),
            deepest // DEEP,
            int(loose.sum()),
            tilt > 0,
            cramped,
            self._previous.elsewhere(layout) if self._previous else 0,
            tilt,
            deepest,
        )
        flaws = (overhangs, aside.sum(1) + blocked.sum(1), depths >= DEEP, loose)
        culprits: list[int] = next((each.nonzero()[0].tolist() for each in flaws if each.any()), [])
        strain = self._strain(merit, float(overhangs.sum()), sum(excesses), float(blocked.sum()))
        return Appraisal(merit, strain, places, layout, culprits, self._wanted(merit, moments))

    def _by_leg(self, items: _Indices, others: _Indices, values: NDArray[Any]) -> _Numbers:
        """By item and leg: the sum of its pairs' values, where that leg carries the other one."""
        pairs = np.zeros((len(self._carried), len(self._carried)))
        pairs[items, others] = values
        return pairs @ self._carried

    def _in_the_way(
        self, behind: _Flags, starts: _Numbers, ends: _Numbers, lefts: _Numbers
    ) -> tuple[_Flags, _Numbers]:
        """For each item and call: whether it is set aside, and how many block it if it must move.

        Each item that moves is given the door with the fewest in its way.
        """
        ways = np.zeros((len(self._shut), *behind.shape), np.float32)
        for way, door in zip(ways, self._shut, strict=True):
            if door == "rear":
                way[:] = behind
            elif door != "top":
                abreast = (starts[:, None] < ends) & (ends[:, None] > starts)
                way[:] = abreast & (
                    lefts[:, None] > lefts if door == "left" else lefts[:, None] < lefts
                )
        shut = np.array(list(self._shut.values()))[:, None]
        counts = np.where(shut, np.inf, ways @ self._stays)
        is_used = counts.argmin(0) == np.arange(len(ways))[:, None, None]
        blocked, moving = counts.min(0) * self._moves, self._moves
        aside = np.zeros(moving.shape, np.bool_)
        for _ in range(_LINKS if blocked.any() else 0):
            more = (ways.transpose(0, 2, 1) @ (is_used * moving)).any(0) & (self._stays > aside)
            if not more.any():
                break
            aside, moving = aside | more, more.astype(np.float32)
        return aside, blocked

    def _cramped(self, moments: Sequence[int]) -> int:
        for spare in _SPARES:
            windows = self._problem.windows(Leeway(spare))
            if not any(windows[leg].miss(moments[leg]) for leg in self._open_legs):
                return CLEAR - spare
        return CLEAR

    def _wanted(self, merit: Merit, moments: Sequence[int]) -> list[tuple[int, int]]:
        """It aims for room to spare even while a leg is illegal, wherever there can be that."""
        problem, wanted = self._problem, []
        if not (merit.excess or merit.off_target or merit.cramped):
            return []
        legal = problem.bands(JUST_LEGAL, 0 if problem.targeted else None)
        clear = legal if problem.targeted else problem.windows(Leeway(CLEAR))
        for leg in self._open_legs:
            band: Band = clear[leg] if clear[leg].low <= clear[leg].high else legal[leg]
            if miss := band.miss(moments[leg]):
                wanted.append((leg, miss if moments[leg] < band.low else -miss))
        return wanted

    def _bare(self, starts: _Numbers, ends: _Numbers) -> int:
        rig = self._problem.rig
        if not self._problem.limits_the_gap:
            return 0
        order = starts.argsort()
        carried = self._carried[order][:, self._open_legs]
        reach = np.maximum.accumulate(ends[order, None] * carried)
        ahead = np.vstack([np.zeros_like(reach[0]), reach[:-1]])
        bare = int(((starts[order, None] - ahead).clip(0) * carried).sum(0).max())
        # The grace is for what is measured or left by a drop. No plan from the depot may spend it.
        return max(0, bare - rig.max_gap - VOID * bool(self._problem.load.aboard))

    def _lopsided(self, layout: Layout) -> int:
        most = most_tilt(self._problem)
        return sum(max(0, abs(tilt) - most) for tilt in leg_tilts(self._problem, layout))

    def _strain(self, merit: Merit, overhang: float, excess: int, blocked: float) -> float:
        """In items set aside. The weights only steer the search, and were found by trying."""
        lengths = overhang + merit.bare + merit.off_target
        return (
            (0 if merit.ok else 3)
            + 10 * lengths / METRE
            + excess / 50_000
            + merit.set_aside
            + 0.15 * blocked
            + 0.2 * (merit.buried + merit.loose)
            + 0.01 * (merit.cramped + merit.moves)
            + 0.1 * merit.lopsided / max(1, most_tilt(self._problem))
        )


def _as_matrix(sets: Sequence[int], count: int) -> _Numbers:
    """A row for each set of bits."""
    size = count // 8 + 1
    packed = np.frombuffer(b"".join(each.to_bytes(size, "little") for each in sets), np.uint8)
    bits = np.unpackbits(packed.reshape(len(sets), size), axis=1, count=count, bitorder="little")
    return bits.astype(np.float32)
