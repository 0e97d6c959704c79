"""The work at each stop: what comes off, what goes on, by which door, and what is in the way.

An item can go straight out by an open side if nothing stands between them, and by the top always.
Loading is unloading run backwards, so one test serves for both. What must be set aside comes off
among the cargo that leaves, and goes back among the cargo that comes.

A set of items is an integer here, with a bit for each item on the floor.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from loadtrim_protocol.inputs.fields import Door

from ..problem.answer import Layout
from ..problem.handling import IN_REACH
from ..problem.statement import Problem
from .floor import Floor

_USUAL_FIRST: tuple[Door, ...] = ("rear", "left", "right", "top")
# With several doors, finding the fewest to set aside is a search. It may look at so many items in
# a whole round, which is enough to finish on a deck of pallets.
_MOST_LOOKS = 120_000


class Lift(NamedTuple):
    item: int
    door: Door
    depth: int  # how far it stands ahead of the rear of the cargo that stays


class Call(NamedTuple):
    """One stop's work on the floor items, each list in an order in which it can be done."""

    stop: int
    aside: list[int]  # these are in both of the other lists too
    off: list[Lift]
    on: list[Lift]


class _Traffic(NamedTuple):
    leaving: int
    coming: int
    through: int
    doors: list[Door]


class _Deck(NamedTuple):
    """At one stop, once all that moves is off."""

    staying: int
    rear: int  # of that cargo
    doors: list[Door]


class Doors:
    def __init__(self, problem: Problem, layout: Layout, floor: Floor) -> None:
        # The bits run as the items would be loaded by the rear: from the front, and from the left.
        self._order = order = sorted(floor.items, key=layout.place)
        self._problem, self._bit_of = problem, {index: bit for bit, index in enumerate(order)}
        self._between, deck = floor.ways_out(order), problem.deck_width or 1
        places = [layout.place(index) for index in order]
        self._ends = [start + length for start, _, length, _ in places]
        self._is_long = [length > IN_REACH for _, _, length, _ in places]
        self._is_on_the_right = [2 * left + width > deck for _, left, _, width in places]
        self._leaving: dict[int, int] = {}
        self._coming: dict[int, int] = {}
        self._aboard, aboard = 0, problem.load.aboard.keys() - floor.begun
        for bit, index in enumerate(order):
            pickup, stop = problem.load.stay(index)
            self._leaving[stop] = self._leaving.get(stop, 0) | 1 << bit
            if index in aboard:
                self._aboard |= 1 << bit
            else:
                self._coming[pickup] = self._coming.get(pickup, 0) | 1 << bit
        self._looks = 0

    def calls(
        self,
        set_aside: Mapping[int, Sequence[int]] | None = None,
        loading_order: Sequence[int] | None = None,
    ) -> Iterator[Call]:
        """In driving order, from where the vehicle stands.

        What is `set_aside` at each stop may be given. So may a `loading_order`, which is then kept
        wherever the doors allow.
        """
        aboard = self._aboard
        stops = sorted({self._problem.load.route.at, *self._leaving, *self._coming})
        turn_of = {self._bit_of[index]: turn for turn, index in enumerate(loading_order or ())}
        for stop in stops:
            leaving, coming = self._leaving.get(stop, 0), self._coming.get(stop, 0)
            doors = [door for door in _USUAL_FIRST if door in self._problem.doors(stop)]
            traffic = _Traffic(leaving, coming, aboard & ~leaving, doors)
            self._looks = _MOST_LOOKS // len(stops)
            if set_aside is None:
                aside = self._fewest_aside(traffic)
            else:
                aside = sum(1 << self._bit_of[index] for index in set_aside.get(stop, ()))
            staying = traffic.through & ~aside
            rear = max((self._ends[bit] for bit in _members(staying)), default=0)
            deck = _Deck(staying, rear, doors)
            off = self._door_by_door([*_members(aside), *_members(leaving)], deck)
            if turn_of:
                last_first = sorted(_members(coming), key=turn_of.__getitem__, reverse=True)
                on = self._in_turn([*_members(aside), *last_first], deck)
            else:
                on = self._door_by_door([*_members(aside), *_members(coming)], deck)
            yield Call(stop, [self._order[bit] for bit in _members(aside)], off, on[::-1])
            aboard = traffic.through | coming

    def _door_by_door(self, going: list[int], deck: _Deck) -> list[Lift]:
        """Take them out with few changes of door, and otherwise in their order."""
        lifts: list[Lift] = []
        present, before = deck.staying | sum(1 << bit for bit in going), -1
        while len(lifts) != before:
            before = len(lifts)
            for door in deck.doors:
                for bit in going:
                    if (lift := self._lift(bit, present, deck)) and lift.door == door:
                        lifts.append(lift)
                        present ^= 1 << bit
                going = [bit for bit in going if present >> bit & 1]
        return lifts

    def _in_turn(self, going: list[int], deck: _Deck) -> list[Lift]:
        """Take out the first of them that is free, again and again."""
        lifts: list[Lift] = []
        present = deck.staying | sum(1 << bit for bit in going)
        while lift := next(filter(None, (self._lift(bit, present, deck) for bit in going)), None):
            lifts.append(lift)
            going.remove(bit := self._bit_of[lift.item])
            present ^= 1 << bit
        return lifts

    def _lift(self, bit: int, present: int, deck: _Deck) -> Lift | None:
        """By the rear, but long goods and deep lanes by the nearer side. None if it is stuck."""
        free = [door for door in deck.doors if not self._between[door][bit] & present]
        depth = max(0, deck.rear - self._ends[bit])
        if free[1:] and free[0] == "rear" and (depth > IN_REACH or self._is_long[bit]):
            del free[0]
        if free[:2] == ["left", "right"] and self._is_on_the_right[bit]:
            del free[0]
        return Lift(self._order[bit], free[0], depth) if free else None

    def _stuck(self, traffic: _Traffic, aside: int) -> int:
        """The items that cannot come or go, in any order, with only those set aside."""
        ways, staying = [self._between[door] for door in traffic.doors], traffic.through & ~aside
        stuck = 0
        for going in (traffic.leaving | aside, traffic.coming | aside):
            before = 0
            while going != before:
                before = going
                self._looks -= going.bit_count()
                for bit in _members(before):
                    if not all(between[bit] & (going | staying) for between in ways):
                        going ^= 1 << bit
            stuck |= going
        return stuck

    def _fewest_aside(self, traffic: _Traffic) -> int:
        if not (stuck := self._stuck(traffic, 0)):
            return 0
        by_one_door = (self._clearing(stuck, traffic.through, door) for door in traffic.doors)
        fewest = min(by_one_door, key=int.bit_count)
        # Each entry is some items set aside. A stuck item needs all in the way of one of its doors.
        waiting, seen = [0] if traffic.doors[1:] else [], set[int]()
        while waiting and self._looks > 0:
            aside = waiting.pop()
            if aside in seen or aside.bit_count() >= fewest.bit_count():
                continue
            seen.add(aside)
            if not (stuck := self._stuck(traffic, aside)):
                fewest = aside
                continue
            staying = traffic.through & ~aside
            needs = [
                [self._between[door][bit] & staying for door in traffic.doors]
                for bit in _members(stuck)
            ]
            # If none is walled in by cargo that stays, they block each other, and any may go first.
            choices = next(filter(all, needs), None) or [each for own in needs for each in own]
            waiting += [aside | more for more in sorted(choices, key=int.bit_count, reverse=True)]
        return fewest

    def _clearing(self, stuck: int, through: int, door: Door) -> int:
        """All that must be set aside for those items to use this door."""
        aside = 0
        while stuck:
            blocking = 0
            for bit in _members(stuck):
                blocking |= self._between[door][bit]
            stuck = blocking & through & ~aside
            aside |= stuck
        return aside


def _members(items: int) -> Iterator[int]:
    """The last loaded first."""
    while items:
        yield (bit := items.bit_length() - 1)
        items ^= 1 << bit
