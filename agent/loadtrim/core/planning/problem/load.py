"""A manifest in the planner's units."""

from array import array
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from copy import copy
from itertools import accumulate
from operator import mul
from types import MappingProxyType
from typing import Any, NamedTuple

import msgpack

from loadtrim_protocol import Manifest

from ...ordering.curve import Curve
from ...ordering.segments import exact_kind
from ...units import GRAM, METRE, from_m
from .answer import Rectangle
from .route import AT_THE_DEPOT, Route, Stay, legs_for
from .stack_rules import StackRule, rule_of, stacks_of

# An agent holds thousands of loads, and most have no use for several of their fields.
_NONE: frozenset[int] = frozenset()
_NOTHING: Mapping[int, Any] = MappingProxyType({})
_BEYOND_A_SEGMENT = frozenset({"width_m", "height_m", "start_m", "pickup", "friction"})


class Footprint(NamedTuple):
    """What stands on one piece of floor."""

    length: int
    width: int
    weight: int
    own_moments: list[int]  # about its front edge; a second if it may be turned


class Load:
    """All that follows from the cargo alone. The agent keeps it, so a new target sorts nothing.

    Items are known by their index. Those with one pickup and one stop form a *tier*, and `tiers[i]`
    says how far item i belongs from the front wall: tier 0 leaves last. Legs are counted from the
    end of the route, and `span(i)` says which of them carry item i.

    With drops alone, from the depot, the two go together: leg j carries tiers 0 to j. Such a load
    is `nested`, and most searches need that.
    """

    # An agent holds thousands of loads, hence the slots, the arrays and the packed ids.
    __slots__ = (
        "_curves",
        "_ids",
        "_offsets",
        "_own_moments",
        "_spans",
        "_stays",
        "_turn_shifts",
        "aboard",
        "frictions",
        "heights",
        "leg_own_moments",
        "leg_weights",
        "lengths",
        "on",
        "route",
        "stacks",
        "stops",
        "tiers",
        "turnable",
        "turned",
        "weights",
        "widths",
    )

    def __init__(self, manifest: Manifest) -> None:
        items, self.route = manifest.items, Route.of(manifest)
        ids = [item.id for item in items]
        self._ids = msgpack.packb(ids)
        self._curves: list[Curve] | None = None
        self.aboard: dict[int, tuple[int, int | None]] = {}  # each start, and left if given
        heights, stacks, on, turnable, turned = {}, {}, {}, [], []
        lengths: list[int] = []
        weights, own, widths, stops = [], [], [], []
        frictions, is_collected = {}, False
        # This loop is a tenth of a whole solve, so `from_m` and `from_kg` are written out.
        for item in items:
            length, weight = round(item.length_m * METRE), round(item.weight_kg * 1000) * GRAM
            cg_m, width = item.cg_m, 0
            if not _BEYOND_A_SEGMENT.isdisjoint(item.__pydantic_fields_set__):
                index, width = len(lengths), round(item.width_m * METRE) if item.width_m else 0
                if item.start_m is not None:
                    left = None if item.left_m is None else from_m(item.left_m)
                    self.aboard[index] = from_m(item.start_m), left
                    if item.turned:
                        turned.append(index)
                        length, width = width, length
                    if item.on is not None:
                        on[index] = ids.index(item.on)
                elif item.turnable and width != length:
                    turnable.append(index)
                if item.pickup:
                    is_collected = True
                if item.friction:
                    frictions[index] = item.friction
                if item.height_m is not None:
                    heights[index] = round(item.height_m * METRE)
                if item.stack is not None:
                    stacks[index] = rule_of(item.stack)
            lengths.append(length)
            weights.append(weight)
            own.append(weight * length // 2 if cg_m is None else weight * round(cg_m * METRE))
            widths.append(width)
            stops.append(item.stop)
        # The sizes of an item aboard are as it stands.
        self.lengths: Sequence[int] = array("i", lengths)
        self.widths: Sequence[int] = array("i", widths)
        self.weights: Sequence[int] = array("i", weights)
        self.heights: Mapping[int, int] = heights or _NOTHING
        self.frictions: Mapping[int, float] = frictions or _NOTHING
        self.stacks: Mapping[int, StackRule] = stacks or _NOTHING
        self.on: Mapping[int, int] = on or _NOTHING  # of the items aboard
        self.turned = frozenset(turned) if turned else _NONE  # of those too
        self.turnable = frozenset(turnable) if turnable else _NONE  # of the others
        # By tier. Both are empty where the load is nested, since its `stops` then say it all.
        self._stays: Sequence[Stay] = ()
        self._spans: Sequence[range] = ()
        if is_collected or self.route.at:
            stays = [Stay(item.pickup or 0, item.stop) for item in items]
            self._stays = sorted(set(stays), key=Stay.depth)
            self.stops, self._spans = legs_for(self._stays, self.route.at)
            self.tiers = _ranks(stays, self._stays)
        else:
            self.stops = sorted(set(stops), reverse=True)
            self.tiers = _ranks(stops, self.stops)
        self.leg_weights = self.per_leg(weights)
        self.leg_own_moments = self.per_leg(own)
        self._own_moments: Sequence[int] = array("q", own)
        self._offsets: Mapping[int, int] | None = None
        self._turn_shifts: Mapping[int, int] = _NOTHING
        if turnable:
            self._turn_shifts = {i: weights[i] * (widths[i] - lengths[i]) // 2 for i in turnable}

    @property
    def offsets(self) -> Mapping[int, int]:
        """By how much each uneven item's own moment passes that of an even one."""
        if self._offsets is None:
            each = zip(self._own_moments, self.weights, self.lengths, strict=True)
            passes = (own - weight * length // 2 for own, weight, length in each)
            self._offsets = {index: by for index, by in enumerate(passes) if by} or _NOTHING
        return self._offsets

    @property
    def is_nested(self) -> bool:
        return not self._stays

    @property
    def tier_count(self) -> int:
        return len(self._stays or self.stops)

    def stay(self, index: int) -> Stay:
        tier = self.tiers[index]
        return self._stays[tier] if self._stays else Stay(0, self.stops[tier])

    def span(self, index: int) -> range:
        """The legs that carry an item. There are none if it comes off where the vehicle stands."""
        tier = self.tiers[index]
        return self._spans[tier] if self._spans else range(tier, len(self.stops))

    def on_leg(self, leg: int) -> list[int]:
        return [index for index in range(len(self)) if leg in self.span(index)]

    @property
    def leaves_laden(self) -> bool:
        """Whether the first leg begins where the vehicle stands, and not after an empty drive."""
        return self.is_nested or any(pickup <= self.route.at < stop for pickup, stop in self._stays)

    def on_the_floor(self, items: Sequence[int], columns: Mapping[int, Footprint]) -> "Load":
        """Only these items, some of which stand for the columns on them."""
        ids, footprints = self.ids, [columns.get(i) or self._footprint(i) for i in items]
        lengths, widths, weights, moments = map(list, zip(*footprints, strict=True))
        own = [each[0] for each in moments]
        load = copy(self)
        load._ids, load._curves = msgpack.packb([ids[index] for index in items]), None
        load.aboard = {n: self.aboard[i] for n, i in enumerate(items) if i in self.aboard}
        load.lengths, load.widths, load.weights = lengths, widths, weights
        load.heights = load.frictions = load.stacks = load.on = _NOTHING
        load.turned = frozenset(n for n, index in enumerate(items) if index in self.turned)
        load._turn_shifts = {n: each[1] - each[0] for n, each in enumerate(moments) if each[1:]}
        load.turnable = frozenset(load._turn_shifts)
        load.tiers = [self.tiers[index] for index in items]
        load.leg_own_moments, load._own_moments, load._offsets = load.per_leg(own), own, None
        return load

    def as_drops(self, tiers: Mapping[int, int], standing: Mapping[int, Rectangle]) -> "Load":
        """Only the items in `tiers`, as a nested load with those tiers.

        Those that are `standing` are aboard, in these places.
        """
        stood = {}
        for index, (_, _, length, width) in standing.items():
            own = self._footprint(index).own_moments[length != self.lengths[index]]
            stood[index] = Footprint(
                length, self.widths[index] and width, self.weights[index], [own]
            )
        nested = copy(self)
        nested.route, nested._stays, nested._spans = AT_THE_DEPOT, (), ()
        nested.stops = list(range(max(tiers.values()) + 1, 0, -1))
        nested.tiers = [tiers.get(index, 0) for index in range(len(self))]
        nested.aboard = {index: place[:2] for index, place in standing.items()}
        load = nested.on_the_floor(list(tiers), stood)
        load.leg_weights = load.per_leg(load.weights)
        return load

    def with_fewer_permits(self) -> list["Load"]:
        """The same cargo with no leave to stack, with none to turn, and with neither."""
        loads = [self]
        if self.stacks.keys() - self.aboard.keys():
            loads.append(flat := copy(self))
            flat.stacks = {i: rule for i, rule in self.stacks.items() if i in self.aboard}
        for load in loads.copy() if self.turnable else ():
            loads.append(straight := copy(load))
            straight.turnable, straight._turn_shifts = _NONE, _NOTHING
        return loads[1:]

    def placed(self, aboard: dict[int, tuple[int, int | None]]) -> "Load":
        """With the same items aboard, in these places."""
        load = copy(self)
        load.aboard = aboard
        return load

    def _footprint(self, index: int) -> Footprint:
        length, weight = self.lengths[index], self.weights[index]
        own = [self._own_moments[index]]
        if index in self.turnable:
            own.append(own[0] + self._turn_shifts[index])
        return Footprint(length, self.widths[index], weight, own)

    def stacks_aboard(self) -> dict[int, list[int]]:
        return stacks_of(self.on)

    def __len__(self) -> int:
        return len(self.lengths)

    @property
    def ids(self) -> list[str]:
        ids: list[str] = msgpack.unpackb(self._ids)
        return ids

    def per_leg(self, values: Sequence[int]) -> list[int]:
        """For each leg, the sum of `values` over the items that it carries."""
        if len(self.stops) == 1 and not self._spans:
            return [sum(values)]
        sums = [0] * len(self._spans or self.stops)
        for tier, value in zip(self.tiers, values, strict=True):
            sums[tier] += value
        if not self._spans:
            return list(accumulate(sums))
        changes = [0] * (len(self.stops) + 1)
        for span, value in zip(self._spans, sums, strict=True):
            changes[span.start] += value
            changes[span.stop] -= value
        return list(accumulate(changes[:-1]))

    def moments(self, starts: Sequence[int], lengths: Sequence[int] | None = None) -> list[int]:
        """Each leg's moment about the front wall, from front edges and lengths as they stand."""
        each = list(map(mul, self.weights, starts))
        if lengths:
            for index, shift in self._turn_shifts.items():
                if lengths[index] != self.lengths[index]:
                    each[index] += shift
        placed = self.per_leg(each)
        return [own + more for own, more in zip(self.leg_own_moments, placed, strict=True)]

    def to_load(self) -> list[list[int]]:
        """The items still on the dock, by tier."""
        if self.tier_count == 1 and not self.aboard:
            return [list(range(len(self)))]
        groups: list[list[int]] = [[] for _ in range(self.tier_count)]
        for index, tier in enumerate(self.tiers):
            if index not in self.aboard:
                groups[tier].append(index)
        return groups

    @property
    def curves(self) -> list[Curve]:
        """The D/S curve of each group of `to_load`, in single file. Built once."""
        if self._curves is None:
            lengths, weights = list(self.lengths), list(self.weights)
            self._curves = [
                Curve([lengths[i] for i in group], [weights[i] for i in group])
                for group in self.to_load()
            ]
        return self._curves

    @property
    def size(self) -> int:
        """Roughly its bytes with its curves built, by CPython's size for each part."""
        counts = Counter(self.tiers).values() if self.tier_count > 1 else [len(self)]
        cells = sum(count * (count + 5) // 2 for count in counts)
        per_cell = 8 if exact_kind(self.lengths, self.weights) is not object else 56
        per_item = 22 * len(self) + len(self._ids) + 200 * len(self.aboard) + 70 * len(self.heights)
        per_item += (
            130 * len(self.turnable) + 200 * len(self.stacks) + 70 * len(self._offsets or ())
        )
        return 900 + per_item + 600 * self.tier_count + cells * per_cell


def _ranks(values: Sequence[Hashable], in_order: Sequence[Hashable]) -> Sequence[int]:
    if len(in_order) == 1:
        return array("h", bytes(2 * len(values)))
    rank_of = {value: rank for rank, value in enumerate(in_order)}
    return array("h", [rank_of[value] for value in values])
