"""An item's `stack` field in the planner's units, and the stacks that items form."""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from loadtrim_protocol import Stack

from ...units import from_kg, from_m

_NO_LIMIT = 2**62  # more than any count or weight, and still within int64


class StackRule(NamedTuple):
    group: str | None
    most: int
    bears: int
    floor_only: bool
    nest: int

    @property
    def says_what_it_bears(self) -> bool:
        return self.bears != _NO_LIMIT


def rule_of(stack: Stack) -> StackRule:
    """Items with the same rule share one, since an agent holds thousands of loads."""
    return _rule(stack.group, stack.max_count, stack.max_above_kg, stack.floor_only, stack.nest_m)


@lru_cache(maxsize=256)
def _rule(
    group: str | None,
    most: int | None,
    above_kg: float | None,
    floor_only: bool | None,
    nest_m: float | None,
) -> StackRule:
    bears = _NO_LIMIT if above_kg is None else from_kg(above_kg)
    return StackRule(group, most or _NO_LIMIT, bears, bool(floor_only), from_m(nest_m or 0))


def is_much_lighter(below: int, above: int) -> bool:
    """Under two thirds of the weight that stands on it, a piece may be crushed."""
    return 3 * below < 2 * above


def stacks_of(on: Mapping[int, int]) -> dict[int, list[int]]:
    """From what stands on what, each stack's items from the floor up, by its lowest."""
    carries = {below: item for item, below in on.items()}
    stacks = {base: [base] for base in carries if base not in on}
    for items in stacks.values():
        while items[-1] in carries:
            items.append(carries[items[-1]])
    return stacks
