"""The rules of stacks, checked from the items' places alone. The stacker has its own checks."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

from ..problem.answer import Layout, Misfit
from ..problem.load import Load
from ..problem.stack_rules import stacks_of
from ..problem.statement import Problem


def bottoms(load: Load, on: Mapping[int, int]) -> dict[int, int]:
    """How far above the deck each upper item's underside is."""
    found: dict[int, int] = {}
    for items in stacks_of(on).values():
        for below, item in pairwise(items):
            found[item] = found.get(below, 0) + load.heights[below] - load.stacks[item].nest
    return found


def broken_stacks(problem: Problem, layout: Layout, on: Mapping[int, int]) -> Iterator[Misfit]:
    load, stacks = problem.load, stacks_of(on).values()
    members = [item for items in stacks for item in items]
    if len(members) != len(on) + len(stacks) or any(item not in load.stacks for item in members):
        yield Misfit("stack", 0, tuple(on)[:1])
        return
    heights = bottoms(load, on)
    for items in stacks:
        top, roof = heights[items[-1]] + load.heights[items[-1]], problem.rig.deck_height
        if roof is None or top > roof:
            yield Misfit("deck_height_m", top - (roof or top), (items[-1], items[0]))
        above = 0
        for item in reversed(items):
            rule = load.stacks[item]
            if above > rule.bears:
                yield Misfit("max_above_kg", above - rule.bears, (item,))
            if len(items) > rule.most:
                yield Misfit("max_count", len(items) - rule.most, (item,))
            if rule.floor_only and item != items[0]:
                yield Misfit("floor_only", 0, (item,))
            above += load.weights[item]
        for below, item in pairwise(items):
            if load.tiers[item] != load.tiers[below]:
                yield Misfit("stop", 0, (item, below))
            if load.stacks[item].group != load.stacks[below].group:
                yield Misfit("group", 0, (item, below))
            if (by := _overhang(problem, layout, item, below)) > 0:
                yield Misfit("on", by, (item, below))


def _overhang(problem: Problem, layout: Layout, item: int, below: int) -> int:
    start, left, length, width = layout.place(item)
    under_start, under_left, under_length, under_width = layout.place(below)
    along = max(under_start - start, start + length - under_start - under_length)
    if problem.deck_width is None:
        return max(along, problem.load.widths[item] - problem.load.widths[below])
    return max(along, under_left - left, left + width - under_left - under_width)
