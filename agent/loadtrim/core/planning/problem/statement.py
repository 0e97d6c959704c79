"""A load, a vehicle and an aim together, and the moments that each leg may then have.

Cargo aboard never moves. The rest is laid out behind or beside it, and may then be moved back as
one block, by the *gap*. So a gap adds its length times that cargo's weight to a leg's moment.

Legs that carry only cargo aboard are *settled*, since no plan can change them. The others are
*open*. Every list of moments, bands or loads here has the open legs only, with the leg on leaving
last.

A leg's *window* is the band of moments that keeps to the vehicle's limits. With an aim, the window
of the leg on leaving is cut down further, to the moments that are near enough to it.

A problem `is_round` if it is more than drops from the depot by the rear door. Any of its legs may
be settled, so its lists have them all, and its layouts have their gaps in them.
"""

from collections.abc import Sequence
from functools import cached_property
from operator import add
from typing import NamedTuple

from loadtrim_protocol import Target
from loadtrim_protocol.inputs.fields import Door

from ...ordering.band import Band
from ...ordering.goal import Goal
from ...units import METRE, ceil_div, from_m
from ...vehicle.rig import BY_THE_REAR, JUST_LEGAL, NO_VEHICLE, Leeway, Rig
from .answer import Layout
from .load import Load

# With no target, this near the middle of the legal window is as good as on it.
MIDDLE_TOLERANCE = METRE // 20
# Free floor up to this long needs no blocking (the CTU Code's figure).
VOID = METRE * 15 // 100
# Tops within this of each other are one height to a strap, since packing gives that much. A face
# must also reach so far up a piece to block it.
LEVEL = METRE // 20
# Cargo holds at most so many times its own weight, so foam does not hold a press. This is our own
# rule of thumb.
HOLDS = 5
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
            window = rig.window(load.leg_weights[-1]) if load.stops else None
            self.aim, self.tolerance = window and sum(window) // 2, MIDDLE_TOLERANCE
        self.is_round = not load.is_nested
        if rig.doors != BY_THE_REAR or load.route.doors:
            self.is_round |= any(self.doors(stop) != BY_THE_REAR for stop in (0, *load.stops))
        # None where widths play no part.
        self.deck_width = rig.deck_width if rig.deck_width and any(load.widths) else None
        # `held` is the rear of the cargo aboard, and `voids` the free floor ahead of that rear. It
        # counts against the vehicle's longest gap, and `max_gap` is what is left.
        self.held = self.voids = 0
        for start, index in sorted((place[0], index) for index, place in load.aboard.items()):
            if load.span(index):
                self.voids += max(0, start - self.held)
                self.held = max(self.held, start + load.lengths[index])
        self.max_gap = max(0, rig.max_gap - self.voids)
        # Legs that carry none of the cargo still to load are settled.
        # The others are open: they begin at `first_open_leg`, and `loads` is that cargo on each.
        loads = load.leg_weights
        if load.aboard:
            loads = load.per_leg([w * (i not in load.aboard) for i, w in enumerate(load.weights)])
        self.first_open_leg = 0 if self.is_round else loads.count(0)
        self.loads = loads[self.first_open_leg :]
        self._windows: dict[Leeway, list[Band]] = {}

    def doors(self, stop: int) -> frozenset[Door]:
        return self.load.route.doors.get(stop, self.rig.doors)

    @cached_property
    def free(self) -> list[int]:
        """The items still to load."""
        return [index for index in range(len(self.load)) if index not in self.load.aboard]

    @cached_property
    def unlike_weights(self) -> Sequence[int] | None:
        """The items' weights, if any is too light to hold another."""
        weights = self.load.weights
        return weights if HOLDS * min(weights) < max(weights) else None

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

    def gap_in(self, layout: Layout) -> int:
        """The floor left free ahead of what is to be loaded where the vehicle stands."""
        load = self.load
        due = (i for i in self.free if load.stay(i).pickup == load.route.at)
        return max(0, min((layout.starts[index] for index in due), default=0) - self.held)

    def moments(self, layout: Layout) -> list[int]:
        """Of the legs that the plan can change."""
        return self.load.moments(layout.starts, layout.lengths)[self.first_open_leg :]

    def deviation(self, moment: int) -> int:
        """Of the CG on leaving from the aim, rounded up."""
        weight = self.load.leg_weights[-1]
        return 0 if self.aim is None else ceil_div(abs(moment - self.aim * weight), weight)

    def is_ok(self, score: Score) -> bool:
        """Whether the open legs are legal and on target. See `hopeless` for the rest."""
        return not score.excess and not (self.targeted and score.deviation)

    @property
    def limits_the_gap(self) -> bool:
        return self.rig is not NO_VEHICLE and self.rig.max_gap < self.rig.deck_length

    @property
    def stands_off(self) -> int:
        """How far the free floor ahead of cargo aboard passes `max_gap_m`, if by more than VOID.

        In a round, other cargo may yet fill that floor.
        """
        beyond = 0 if self.is_round else self.voids - self.rig.max_gap
        return beyond if beyond > VOID and self.rig is not NO_VEHICLE else 0

    @cached_property
    def hopeless(self) -> bool:
        """A limit is broken that no arrangement of the cargo still to load can mend."""
        load, rig = self.load, self.rig
        if self.stands_off or rig.overweight(max(load.leg_weights, default=0)):
            return True
        settled = [leg for leg, to_load in enumerate(self.loads) if not to_load]
        settled += range(self.first_open_leg)
        moments = load.moments(self.blank().starts) if settled else []
        return any(Band(*rig.moments(load.leg_weights[leg])).miss(moments[leg]) for leg in settled)

    def leeway_of(self, score: Score) -> Leeway:
        """The strictest that a plan with this score keeps to. A target outranks room to spare."""
        if score.excess or self.targeted:
            return Leeway(excess=score.excess)
        return Leeway(spare=CLEAR - score.cramped)

    def windows(self, leeway: Leeway) -> list[Band]:
        """Each open leg's moments that keep to the limits with this leeway."""
        if (windows := self._windows.get(leeway)) is None:
            if len(self._windows) > 2 * CLEAR:
                self._windows.clear()
            weights = self.load.leg_weights[self.first_open_leg :]
            windows = self._windows[leeway] = [
                Band(*self.rig.moments(weight, leeway)) for weight in weights
            ]
        return windows

    def bands(self, leeway: Leeway, deviation: int | None) -> list[Band]:
        """The windows, with that on leaving cut to this deviation. None allows any."""
        bands = self.windows(leeway).copy()
        if deviation is not None and self.aim is not None:
            weight, within = self.load.leg_weights[-1], self.tolerance + deviation
            low, high = (self.aim - within) * weight, (self.aim + within) * weight
            bands[-1] = bands[-1].clipped(low, high)
        return bands

    def goal(self, base: Sequence[int], leeway: Leeway, deviation: int | None, gaps: Band) -> Goal:
        """Those bands for `ordering`, which is to choose what is added to each `base`."""
        # Open ends are cut to beyond any arrangement, so that the search can use int64.
        far = 2 * (self.held + gaps.high + self._longest) * self.loads[-1]
        bands = [
            Band(*(min(max(bound - moment, -far), far) for bound in band))
            for band, moment in zip(self.bands(leeway, deviation), base, strict=True)
        ]
        return Goal(bands, self.loads, gaps)

    def ok_goal(self, base: Sequence[int], gaps: Band, leeway: Leeway = JUST_LEGAL) -> Goal:
        """Legal, and on target if there is one: what `is_ok` asks of a score."""
        return self.goal(base, leeway, 0 if self.targeted else None, gaps)

    def gaps_within(self, moments: Sequence[int], leeway: Leeway, gaps: Band) -> Band:
        return Goal(self.windows(leeway), self.loads, gaps).gaps_for(moments)

    @cached_property
    def _longest(self) -> int:
        """A length that no arrangement of the cargo can pass, however it is turned."""
        load = self.load
        return sum(load.lengths) + sum(load.widths[index] for index in load.turnable)
