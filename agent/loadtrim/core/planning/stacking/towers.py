"""Columns of two items or more, with the place of each item in them."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from ..problem.answer import Layout, Rectangle
from ..problem.previous import Previous
from ..problem.statement import Problem, Ways
from .column import Column, Stackable, way_on

# Each item's place, measured from the front left corner of the lowest.
Stance = tuple[Rectangle, ...]


class Tower(NamedTuple):
    items: list[int]  # from the floor up
    stances: tuple[Stance, ...]  # one for each way round that it can stand

    @classmethod
    def as_placed(cls, layout: Layout, items: list[int]) -> "Tower":
        start, left, _, _ = layout.place(items[0])
        places = map(layout.place, items)
        return cls(items, (tuple((x - start, y - left, a, b) for x, y, a, b in places),))


def centred(problem: Problem, columns: Iterable[Column]) -> list[Tower]:
    """Each piece on the middle of the one below."""
    across = problem.deck_width is not None
    return [
        Tower([p.item for p in pieces], _stances(tuple([p.ways for p in pieces]), across))
        for pieces in (column.pieces for column in columns)
        if len(pieces) > 1
    ]


@lru_cache(maxsize=256)
def _stances(pieces: tuple[Ways, ...], across: bool) -> tuple[Stance, ...]:
    found = []
    for length, width in pieces[0]:
        sizes = [(length, width)]
        for ways in pieces[1:]:
            if (top := way_on(sizes[-1], ways)) is None:
                break
            sizes.append(top)
        else:
            places = [((length - a) // 2, (width - b) // 2, a, b) for a, b in sizes]
            found.append(tuple(places if across else [(x, 0, a, 1) for x, _, a, _ in places]))
    return tuple(found)


def as_before(problem: Problem, previous: Previous) -> Iterator[Tower]:
    """The previous placement's columns, as far as today's cargo can still make them."""
    load, roof, blank = problem.load, problem.rig.deck_height, problem.blank()
    aboard = {items[-1]: items for items in load.stacks_aboard().values()}
    carrying = set(load.on.values())
    for items in previous.stacks() if roof else ():
        uppers = [item for item in items if item in load.stacks and item not in load.aboard]
        below = [item for item in items if item in load.stacks and item in load.aboard]
        if below:
            below = aboard.get(below[-1], below[-1:])
            if below[-1] in carrying or not _in_reach(problem, blank, below[0]):
                continue
        if not uppers or len({(load.tiers[i], load.stacks[i].group) for i in below + uppers}) > 1:
            continue
        column = Column.of((Stackable.of(problem, item) for item in below + uppers), roof or 0)
        for tower in centred(problem, [column] if column else []):
            yield _on_top_of(Tower.as_placed(blank, below), tower) if below else tower


def _on_top_of(aboard: Tower, whole: Tower) -> Tower:
    """The `whole` tower, with its lower part where that stands `aboard`, and the rest on top."""
    (fixed,), (planned,) = aboard.stances, whole.stances
    (front, left, _, _), (was_front, was_left, _, _) = fixed[-1], planned[len(fixed) - 1]
    rest = (
        (x + front - was_front, y + left - was_left, a, b) for x, y, a, b in planned[len(fixed) :]
    )
    return Tower(whole.items, ((*fixed, *rest),))


def _in_reach(problem: Problem, layout: Layout, base: int) -> bool:
    """Whether nothing aboard stands between it and the door. In a round, that is set aside."""
    start, left, _, width = layout.place(base)
    return problem.is_round or not any(
        layout.starts[other] > start and -layout.widths[other] < layout.lefts[other] - left < width
        for other in problem.load.aboard
        if other not in problem.load.on
    )
