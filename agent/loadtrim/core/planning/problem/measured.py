"""The places of cargo aboard are measured, and good only to the vehicle's `position_error_m`."""

from typing import NamedTuple

from ...ordering.band import Band
from .load import Load
from .previous import Previous


class _Span(NamedTuple):
    """An item of a stack, either along the deck or across it."""

    edge: int  # where it is taken to begin
    size: int
    reported: int  # where it was said to begin


def as_meant(load: Load, error: int, previous: Previous | None) -> Load:
    """Each item aboard where the previous placement put it, if it was reported that near.

    Where one seems to overhang the item below it, and the errors of the two places can explain
    that, they stand flush.
    """
    places = dict(load.aboard)
    if previous:
        on = previous.on()
        for index, (start, left) in load.aboard.items():
            if (meant := previous.place_of(index)) is None:
                continue
            alike = meant.turned == (index in load.turned) and on.get(index) == load.on.get(index)
            meant_left = left if left is None or meant.left is None else meant.left
            apart = max(abs(start - meant.start), abs((left or 0) - (meant_left or 0)))
            if alike and apart <= error:
                places[index] = meant.start, meant_left
    for stack in load.stacks_aboard().values():
        along = [_Span(places[i][0], load.lengths[i], load.aboard[i][0]) for i in stack]
        across = [_Span(places[i][1] or 0, load.widths[i], load.aboard[i][1] or 0) for i in stack]
        for item, start, left in zip(
            stack, _flush(along, error), _flush(across, error), strict=True
        ):
            places[item] = start, left
    return load if places == load.aboard else load.placed(places)


def _flush(stack: list[_Span], error: int) -> list[int]:
    """Places, from the floor up, at which no item overhangs and each is within its error.

    The lower items move as little as they can. If there are no such places, none moves.
    """
    # From the top down: the places from which an item can carry all that stands on it.
    allowed = [Band(each.reported - error, each.reported + error) for each in stack]
    for level in reversed(range(len(stack) - 1)):
        spare, above = stack[level].size - stack[level + 1].size, allowed[level + 1]
        allowed[level] = allowed[level].clipped(above.low - spare, above.high)
    if any(low > high for low, high in allowed):
        return [each.edge for each in stack]
    edges: list[int] = []
    for level, (each, band) in enumerate(zip(stack, allowed, strict=True)):
        if level:
            band = band.clipped(edges[-1], edges[-1] + stack[level - 1].size - each.size)
        edges.append(max(band.low, min(each.edge, band.high)))
    return edges
