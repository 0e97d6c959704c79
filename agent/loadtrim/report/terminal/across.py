"""Where items stand across the deck, for a picture of it.

A placement carries only left edges. Widths that the caller lacks are estimated from how the
planner stows: neighbours touch, and a row is centred.
"""

from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from loadtrim_protocol import PlacedItem

_USUAL_DECK_M = 2.45  # the inner width of most trucks
_TOUCH_M = 0.001  # items that overlap by less do not stand abreast


class Span(NamedTuple):
    """From the left wall, as shares of the deck's width."""

    left: float
    right: float


class _Seat(NamedTuple):
    left: float
    length: float
    width: float | None  # as given, or up to its neighbour on the right
    row: list[float]  # the left edges of all that stand abreast of it, its own too, in order


def spans_across(
    placed: Sequence[PlacedItem], widths: Sequence[float | None], deck_m: float | None
) -> tuple[list[Span], bool]:
    """Each item's span, and whether any rests on an estimate."""
    given = {item.id: w for item, w in zip(placed, widths, strict=True) if item.left_m is not None}
    seats = {item.id: _seat(item, given[item.id], placed) for item in placed if item.id in given}
    deck = deck_m or _deck_width(list(seats.values()))
    # Where one lane runs on past the other, its last items are as wide as those ahead of them.
    lanes = {(s.left, s.length): _width(s, deck) for s in seats.values() if len(s.row) > 1}
    spans = dict.fromkeys((item.id for item in placed), Span(0, 1))
    for name, seat in seats.items():
        width = seat.width or lanes.get((seat.left, seat.length)) or _width(seat, deck)
        edges = (round(min(max(x / deck, 0), 1), 6) for x in (seat.left, seat.left + width))
        spans[name] = Span(*edges)
    estimated = bool(given) and not (deck_m and all(given.values()))
    return [spans[item.id] for item in placed], estimated


def _seat(item: PlacedItem, width: float | None, placed: Sequence[PlacedItem]) -> _Seat:
    left, front, rear = item.left_m or 0, item.start_m + _TOUCH_M, item.end_m - _TOUCH_M
    row = sorted({left, *(o.left_m or 0 for o in placed if o.start_m < rear and front < o.end_m)})
    width = width or next((edge - left for edge in row if edge > left), None)
    return _Seat(left, round(item.end_m - item.start_m, 3), width, row)


def _width(seat: _Seat, deck: float) -> float:
    """The last item of a row leaves as much room on the right as the first does on the left."""
    centred = deck - seat.row[0] - seat.left
    return seat.width or (centred if centred > deck / 10 else deck - seat.left)


def _deck_width(seats: Sequence[_Seat]) -> float:
    """What centres the rows, taking the last item of each to be as wide as its neighbour."""
    votes = [
        seat.row[0] + seat.left + (seat.width or seat.left - seat.row[-2])
        for seat in seats
        if seat.left == seat.row[-1] and (seat.width or len(seat.row) > 1)
    ]
    reach = max((seat.left + (seat.width or _USUAL_DECK_M / 10) for seat in seats), default=0)
    return max(median(votes) if votes else _USUAL_DECK_M, reach, _TOUCH_M)
