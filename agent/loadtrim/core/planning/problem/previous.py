"""An earlier placement, seen from today's load."""

from collections.abc import Sequence
from typing import NamedTuple

from ...ordering.moves import NEW, lifted
from ...units import from_m
from .answer import Layout
from .load import Load
from .planned import Placed

_SAME_PLACE_M = 0.0500005  # with half a micrometre for the rounding of floats


class Place(NamedTuple):
    start: int
    end: int
    left: int | None
    turned: bool


class Previous:
    """`ranks` gives each of today's items its number in the earlier loading order, or NEW."""

    def __init__(self, load: Load, items: Sequence[Placed]) -> None:
        self._load, self._items = load, items
        rank_of = {item["id"]: rank for rank, item in enumerate(items)}
        self.ranks = [rank_of.get(name, NEW) for name in load.ids]

    @classmethod
    def of(cls, load: Load, items: Sequence[Placed]) -> "Previous | None":
        """None if it has none of today's items."""
        previous = cls(load, items) if items else None
        return previous if previous and previous.ranks.count(NEW) < len(load) else None

    def with_swaps(self) -> "Previous":
        """Where an item came aboard in the place of another of its size, that one has its place.

        A loader takes the pallet that is at hand, and the rest of the plan should stay as it is.
        """
        load, items = self._load, self._items
        if not load.aboard or "left_m" not in items[0]:  # in single file, the rest just closes up
            return self
        names = [item["id"] for item in items]
        before = {name: rank for rank, name in enumerate(names)}
        ranks, index_of = before.copy(), {name: index for index, name in enumerate(load.ids)}
        places: dict[tuple[int | None, ...], int] = {
            (
                from_m(item["start_m"]),
                from_m(item.get("left_m", 0)),
                before.get(item.get("on", "")),
            ): rank
            for rank, item in enumerate(items)
        }
        for index in sorted(load.aboard, key=self._layer):
            below = ranks.get(load.ids[load.on[index]], NEW) if index in load.on else None
            own, taken = ranks.get(load.ids[index]), places.get((*load.aboard[index], below))
            if own is None or taken is None or (other := index_of.get(names[taken])) is None:
                continue
            if other not in load.aboard and self._size(other) == self._size(index):
                names[own], names[taken] = names[taken], names[own]
                ranks[names[own]], ranks[names[taken]] = own, taken
        if ranks == before:
            return self
        swapped = [item.copy() for item in items]
        for item, name in zip(swapped, names, strict=True):
            item["id"] = name
            if item.get("on") in before:
                item["on"] = names[before[item["on"]]]
        return Previous(load, swapped)

    def _layer(self, index: int) -> int:
        layer = 0
        while index in self._load.on:
            index, layer = self._load.on[index], layer + 1
        return layer

    def _size(self, index: int) -> set[int]:
        return {self._load.lengths[index], self._load.widths[index]}

    def __len__(self) -> int:
        return len(self._items)

    @property
    def gap(self) -> int:
        """What it left free between the items that are now aboard and the others."""
        aboard = {self.ranks[index] for index in self._load.aboard}
        places = [(rank, item) for rank, item in enumerate(self._items) if "on" not in item]
        held = max((item["end_m"] for rank, item in places if rank in aboard), default=0)
        first = min((item["start_m"] for rank, item in places if rank not in aboard), default=0)
        return max(0, from_m(first) - from_m(held))

    def place_at(self, rank: int) -> Place:
        item = self._items[rank]
        left = from_m(item["left_m"]) if "left_m" in item else None
        return Place(from_m(item["start_m"]), from_m(item["end_m"]), left, bool(item.get("turned")))

    def place_of(self, index: int) -> Place | None:
        return None if self.ranks[index] == NEW else self.place_at(self.ranks[index])

    def displaced(self, items: Sequence[Placed]) -> list[str]:
        """Of these placed items, the ids of those that it had elsewhere or another way round."""
        earlier, found = {item["id"]: item for item in self._items}, []
        for now in items:
            was = earlier.get(now["id"], now)
            if was != now and (
                abs(was["start_m"] - now["start_m"]) > _SAME_PLACE_M
                or abs(was.get("left_m", 0) - now.get("left_m", 0)) > _SAME_PLACE_M
                or abs(was.get("bottom_m", 0) - now.get("bottom_m", 0)) > _SAME_PLACE_M
                or bool(was.get("turned")) != bool(now.get("turned"))
            ):
                found.append(now["id"])
        return found

    def on(self) -> dict[int, int | None]:
        """For each of today's items that stood on another, that one; None if it has gone."""
        index_of = {self._items[rank]["id"]: i for i, rank in enumerate(self.ranks) if rank != NEW}
        return {
            index_of[e["id"]]: index_of.get(e["on"])
            for e in self._items
            if "on" in e and e["id"] in index_of
        }

    def stacks(self) -> list[list[int]]:
        """Its stacks from the floor up, less the items that have gone."""
        index_of = {rank: index for index, rank in enumerate(self.ranks)}
        stacks: list[list[int]] = [[]]
        for rank, item in enumerate(self._items):
            if "on" not in item:
                stacks.append([])
            if rank in index_of:
                stacks[-1].append(index_of[rank])
        return [items for items in stacks if len(items) > 1]

    def on_the_floor(self, load: Load) -> "Previous | None":
        """For a load of columns: the places on the floor, and of items that have come down."""
        ids = set(load.ids)
        kept = [item for item in self._items if "on" not in item or item["id"] in ids]
        return Previous.of(load, kept)

    def moves(self, layout: Layout) -> int:
        """How many items must be lifted out of the earlier order to get this one."""
        placed = sorted(zip(layout.starts, self.ranks, strict=True))
        return len(lifted([rank for _, rank in placed]))

    def elsewhere(self, layout: Layout) -> int:
        """How many of the items that it had, and that are still to load, it had in other places."""
        places = (
            (i, self.place_of(i)) for i in range(len(self.ranks)) if i not in self._load.aboard
        )
        return sum(
            was is not None and (was.start, was.left or 0) != (layout.starts[i], layout.lefts[i])
            for i, was in places
        )

    def came_aboard(self) -> list[int]:
        """The items aboard, in loading order, if they are its first items, where it put them."""
        load = self._load
        if len(self._items) != len(load) or NEW in self.ranks:
            return []
        aboard, on = sorted(load.aboard, key=self.ranks.__getitem__), self.on()
        for rank, index in enumerate(aboard):
            place, (start, left) = self.place_at(self.ranks[index]), load.aboard[index]
            there = (
                place.start == start
                and place.left in (None, left)
                and on.get(index) == load.on.get(index)
            )
            if self.ranks[index] != rank or not there or place.turned != (index in load.turned):
                return []
        return aboard
