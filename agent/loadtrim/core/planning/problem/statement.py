"""A load, a vehicle and an aim together, and the moments that each leg may then have."""

from collections.abc import Sequence
from functools import cached_property
from operator import add
from typing import NamedTuple

from loadtrim_protocol import Target

from ...ordering.band import Band
from ...ordering.goal import Goal
from ...units import METRE, ceil_div, from_m
from ...vehicle.rig import NO_VEHICLE, Rig
from .answer import Layout
from .load import Load

# With no target, this near the middle of the legal window is as good as on it.
MIDDLE_TOLERANCE = METRE // 20
# Free floor up to this long needs no blocking (the CTU Code's figure).
VOID = METRE * 15 // 100
# An axle is clear with so many thousandths of each limit to spare, which is a scale's error.
CLEAR = 20

# The ways in which an item may stand, each a length and a width, the unturned one first.
Ways = tuple[tuple[int, int], ...]


class Score(NamedTuple):
    """The priorities that moments decide, most important first. Lower is better; 0 is ideal."""

    excess: int  # grams over the worst balance limit, on the legs that the plan can change
    stood_off: bool  # with no target: legal, but only with a gap
    cramped: int  # with no target: legal, but so many thousandths short of CLEAR
    deviation: int  # beyond the tolerance
    gap: int


IDEAL = Score(0, False, 0, 0, 0)


class Problem:
    def __init__(self, load: Load, rig: Rig, target: Target | None, hurried: bool = False) -> None:
        """`hurried`: only the status is wanted, so a search ends as soon as that is known."""
        self.hurried = hurried
        self.load, self.rig, self.target, self.targeted = load, rig, target, target is not None
        self.aim: int | None
        if target:
            self.aim, self.tolerance = from_m(target.cg_m), from_m(target.tolerance_m)
        else:
            window = rig.window(load.leg_weights[-1])
            self.aim, self.tolerance = window and sum(window) // 2, MIDDLE_TOLERANCE
        # None where widths play no part.
        self.deck_width = rig.deck_width if rig.deck_width and any(load.widths) else None
        # The rear of the cargo aboard, and the gap that the voids among that cargo leave over.
        self.held = self.voids = 0
        for start, index in sorted((place[0], index) for index, place in load.aboard.items()):
            self.voids += max(0, start - self.held)
            self.held = max(self.held, start + load.lengths[index])
        self.max_gap = max(0, rig.max_gap - self.voids)
        # A gap moves only the cargo still to load, and legs that carry none of it are settled.
        # The others are open: they begin at `first_leg`, and `loads` is that cargo on each.
        loads = load.leg_weights
        if load.aboard:
            loads = load.per_leg([w * (i not in load.aboard) for i, w in enumerate(load.weights)])
        self.first_leg = loads.count(0)
        self.loads = loads[self.first_leg :]
        self._windows: dict[int, list[Band]] = {}

    @cached_property
    def free(self) -> list[int]:
        """The items still to load."""
        return [index for index in range(len(self.load)) if index not in self.load.aboard]

    @cached_property
    def ways(self) -> list[Ways]:
        """For each item, the ways that the deck has room for; failing any, its narrowest."""
        base, deck = self.blank(), self.deck_width
        ways: list[Ways] = [(size,) for size in zip(base.lengths, base.widths, strict=True)]
        known: dict[Ways, Ways] = {}
        if deck is None:
            return ways
        for index in self.load.turnable:
            if (straight := ways[index]) not in known:
                both = straight[0], straight[0][::-1]
                room = [way for way in both if way[0] <= self.rig.deck_length and way[1] <= deck]
                known[straight] = tuple(room) or (min(both, key=lambda way: way[1]),)
            ways[index] = known[straight]
        return ways

    def blank(self) -> Layout:
        """The items aboard where they stand, and the others unturned in the front left corner."""
        load, deck, count = self.load, self.deck_width, len(self.load)
        # An item with no width takes the whole deck.
        widths = [width or deck for width in load.widths] if deck else [1] * count
        layout = Layout([0] * count, [0] * count, list(load.lengths), widths)
        for index, (start, left) in load.aboard.items():
            layout.starts[index], layout.lefts[index] = start, (left or 0) if deck else 0
        return layout

    def stood_back(self, layout: Layout, gap: int) -> Layout:
        """With the items still to load moved rearward by `gap`."""
        if not gap:
            return layout
        aboard = self.load.aboard
        starts = [start + gap * (i not in aboard) for i, start in enumerate(layout.starts)]
        return layout._replace(starts=starts)

    def overhang(self, layout: Layout) -> int:
        """How far the cargo to load reaches past the deck; negative where floor is to spare."""
        ends: list[int] = list(map(add, layout.starts, layout.lengths))
        if self.load.aboard:
            ends = [ends[index] for index in self.free] or ends
        return max(ends) - self.rig.deck_length

    def gaps(self, layout: Layout) -> Band:
        """The gaps that a layout allows: none if it reaches in beside the cargo aboard."""
        if self.load.aboard and any(layout.starts[index] < self.held for index in self.free):
            return Band(0, 0)
        return Band(0, max(0, min(self.max_gap, -self.overhang(layout))))

    def moments(self, layout: Layout) -> list[int]:
        """Of the legs that the plan can change."""
        return self.load.moments(layout.starts, layout.lengths)[self.first_leg :]

    def deviation(self, moment: int) -> int:
        """Of the first leg's CG from the aim, rounded up."""
        weight = self.load.leg_weights[-1]
        return 0 if self.aim is None else ceil_div(abs(moment - self.aim * weight), weight)

    def is_ok(self, score: Score) -> bool:
        """As far as the plan can decide it."""
        return not score.excess and not (self.targeted and score.deviation)

    @property
    def stands_off(self) -> int:
        """How far the free floor ahead of cargo aboard passes `max_gap_m`, if by over a void."""
        beyond = self.voids - self.rig.max_gap
        return beyond if beyond > VOID and self.rig is not NO_VEHICLE else 0

    @cached_property
    def hopeless(self) -> bool:
        """A limit is broken that no arrangement of the cargo still to load can mend."""
        load, rig = self.load, self.rig
        if self.stands_off or rig.overweight(load.leg_weights[-1]):
            return True
        moments = load.moments(self.blank().starts)[: self.first_leg] if self.first_leg else []
        settled = zip(load.leg_weights, moments, strict=False)
        return any(Band(*rig.moments(weight)).miss(moment) for weight, moment in settled)

    def room_of(self, score: Score) -> int:
        """The `room` of the windows that a score keeps to."""
        return -score.excess if score.excess or self.targeted else CLEAR - score.cramped

    def windows(self, room: int) -> list[Band]:
        """Each open leg's moments that leave `room`: see `Rig.moments`."""
        if room not in self._windows:
            if len(self._windows) > 2 * CLEAR:
                self._windows.clear()
            weights = self.load.leg_weights[self.first_leg :]
            self._windows[room] = [Band(*self.rig.moments(weight, room)) for weight in weights]
        return self._windows[room]

    def bands(self, room: int, deviation: int | None) -> list[Band]:
        """The windows, with the first leg's cut to so near the aim. None: any deviation."""
        bands = self.windows(room).copy()
        if deviation is not None and self.aim is not None:
            weight, within = self.load.leg_weights[-1], self.tolerance + deviation
            low, high = (self.aim - within) * weight, (self.aim + within) * weight
            bands[-1] = bands[-1].clipped(low, high)
        return bands

    def goal(self, base: Sequence[int], room: int, deviation: int | None, gaps: Band) -> Goal:
        """What the legs' `base` moments must gain to lie in those bands."""
        # Open ends are cut to beyond any arrangement, so that the search can use int64.
        far = 2 * (self.held + gaps.high + self._longest) * self.loads[-1]
        bands = [
            Band(*(min(max(bound - moment, -far), far) for bound in band))
            for band, moment in zip(self.bands(room, deviation), base, strict=True)
        ]
        return Goal(bands, self.loads, gaps)

    def ok_goal(self, base: Sequence[int], gaps: Band, room: int = 0) -> Goal:
        """Legal, and on target if there is one: what `is_ok` asks of a score."""
        return self.goal(base, room, 0 if self.targeted else None, gaps)

    def gaps_within(self, moments: Sequence[int], room: int, gaps: Band) -> Band:
        return Goal(self.windows(room), self.loads, gaps).gaps_for(moments)

    @cached_property
    def _longest(self) -> int:
        load = self.load
        return sum(load.lengths) + sum(load.widths[index] for index in load.turnable)
