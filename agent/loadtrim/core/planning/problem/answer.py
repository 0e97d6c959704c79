"""What a search finds, in the planner's integers: a plan, or why there is none."""

from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

# An item seen from above: its start, left, length and width. A plain tuple, for speed.
Rectangle = tuple[int, int, int, int]


class Layout(NamedTuple):
    """Each item's front edge, left edge, and size as it stands, by index.

    An item is turned where its length here is not the load's. Where widths play no part, the deck
    and every item are 1 wide.
    """

    starts: list[int]
    lefts: list[int]
    lengths: list[int]
    widths: list[int]

    def copy(self) -> "Layout":
        return Layout(*(each.copy() for each in self))

    def put(self, index: int, start: int, left: int, length: int, width: int) -> None:
        self.starts[index], self.lefts[index] = start, left
        self.lengths[index], self.widths[index] = length, width

    def place(self, index: int) -> Rectangle:
        """What `put` takes."""
        return self.starts[index], self.lefts[index], self.lengths[index], self.widths[index]


class Plan(NamedTuple):
    layout: Layout  # with the gap in it
    gap: int
    reach: tuple[int, int] | None  # for drops: the lowest and highest moment that ordering can give
    proven: bool = False  # matters only where the plan is not ok
    on: Mapping[int, int] = MappingProxyType({})  # for each upper item, the one below it


class Misfit(NamedTuple):
    """One reason why there is no plan."""

    limit: str
    by: int
    items: tuple[int, ...] = ()  # none: the load as a whole
    proven: bool = True
