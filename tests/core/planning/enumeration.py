"""Every arrangement of a small load on a coarse grid. It shares no code with the product.

Pieces may also stand between the grid's lines, so this can refute a proof but not make one.
"""

from fractions import Fraction
from itertools import product
from typing import NamedTuple

from ...reference import cg_of, excesses, q

CELL = Fraction(1, 2)


class Box(NamedTuple):
    """In cells."""

    start: int
    end: int
    left: int
    right: int
    stop: int


class Outcome(NamedTuple):
    legal: bool
    cg: Fraction


def outcomes(items, vehicle):
    """What each arrangement comes to. Empty if the load does not fit."""
    aboard = [item for item in items if "start_m" in item]
    free = [item for item in items if "start_m" not in item]
    fixed = [_box(i, _cells(i["start_m"]), _cells(i["left_m"]), i.get("turned")) for i in aboard]
    held, voids = _reach(fixed, 0)
    most_gap = q(vehicle.get("max_gap_m", vehicle["deck_length_m"])) / CELL - voids
    places = [
        [box for box in _places(item, vehicle) if all(_passes(box, other) for other in fixed)]
        for item in free
    ]
    found = set()
    for spans in {tuple(box[:2] for box in boxes) for boxes in _floors(places)}:
        first = min((start for start, _ in spans), default=held)
        if _reach(spans, max(held, first))[1] or first - held > max(0, most_gap):
            continue
        spans = [*fixed, *spans]
        stowed = [
            item | {"length_m": (end - start) * CELL}
            for item, (start, end, *_) in zip(aboard + free, spans, strict=True)
        ]
        starts = [start * CELL for start, *_ in spans]
        legal = most_gap >= 0 and max(excesses(vehicle, stowed, starts), default=0) <= 0
        found.add(Outcome(legal, cg_of(stowed, starts)))
    return found


def _cells(metres):
    cells = q(metres) / CELL
    assert cells.denominator == 1
    return int(cells)


def _box(item, start, left, turned):
    length, width = _cells(item["length_m"]), _cells(item["width_m"])
    if turned:
        length, width = width, length
    return Box(start, start + length, left, left + width, item.get("stop", 1))


def _places(item, vehicle):
    length, width = _cells(vehicle["deck_length_m"]), _cells(vehicle["deck_width_m"])
    ways = [False, True] if item.get("turnable") else [False]
    boxes = {_box(item, *place) for place in product(range(length), range(width), ways)}
    return [box for box in boxes if box.end <= length and box.right <= width]


def _beside(a, b):
    return a.right <= b.left or b.right <= a.left


def _passes(box, aboard):
    """Nothing can be loaded ahead of cargo that is aboard."""
    return _beside(box, aboard) or box.start >= aboard.end


def _agree(a, b):
    front, rear = sorted([a, b])
    return _beside(a, b) or (front.end <= rear.start and front.stop >= rear.stop)


def _floors(places):
    if not places:
        yield ()
        return
    for box in places[0]:
        left_over = [[other for other in each if _agree(box, other)] for each in places[1:]]
        for rest in _floors(left_over):
            yield box, *rest


def _reach(spans, reach):
    """The rear of them all, and the floor behind `reach` that is bare right across."""
    bare = 0
    for start, end, *_ in sorted(spans):
        bare, reach = bare + max(0, start - reach), max(reach, end)
    return reach, bare
