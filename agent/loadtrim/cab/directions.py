"""Where a piece goes, in a forklift driver's words. Left and right are as seen from the door."""

from collections.abc import Callable
from math import inf
from typing import NamedTuple

from ..report.sequence import width_across
from ..report.units import Units
from .load import NumberedPiece, VehicleView

_TOUCHING_M = 0.02  # a forklift sets nothing down more exactly
_Span = tuple[float, float]
_Extent = Callable[[NumberedPiece], _Span]


class Directions(NamedTuple):
    along: str
    across: str
    way: str
    on: str
    first: str | None  # what to do before it is set down
    behind: str | None  # the piece aboard that it touches with its front
    beside: str | None  # and with its side


def directions(load: VehicleView, piece: NumberedPiece, units: Units) -> Directions:
    place = piece.place
    gap_m = load.placement.gap_m if load.placement else 0
    floor = [each for each in load.pieces if each.aboard and not (each.place.on or place.on)]
    floor = [each for each in floor if each.item.stop > load.at]
    floor = [each for each in floor if each.place.start_m < place.end_m - _TOUCHING_M]
    at_wall = place.start_m < _TOUCHING_M / 4
    along = f"{length(place.start_m, units)} from the front wall"
    return Directions(
        "Against the front wall" if at_wall else along,
        _across(load, piece, units),
        _way(piece, units),
        f"On top of {place.on}" if place.on else "On the floor",
        f"Leave {length(gap_m, units)} free ahead of it, and block that."
        if gap_m >= 0.005
        else None,
        next((each.item.id for each in floor if _touch(_along, _sideways, each, piece)), None),
        next((each.item.id for each in floor if _touch(_sideways, _along, each, piece)), None),
    )


def length(metres: float, units: Units) -> str:
    """To the centimetre or the inch, as on a tape."""
    if units.length_unit == "m":
        return f"{metres:.2f} m"
    feet, inches = divmod(round(12 * metres / units.unit_m), 12)
    return f"{feet} ft {inches} in" if feet else f"{inches} in"


def _along(piece: NumberedPiece) -> _Span:
    return piece.place.start_m, piece.place.end_m


def _sideways(piece: NumberedPiece) -> _Span:
    left_m = piece.place.left_m or 0
    return left_m, left_m + (width_across(piece.item, piece.place) or inf)


def _touch(meet: _Extent, share: _Extent, a: NumberedPiece, b: NumberedPiece) -> bool:
    def overlap_m(extent: _Extent) -> float:
        return min(extent(a)[1], extent(b)[1]) - max(extent(a)[0], extent(b)[0])

    return abs(overlap_m(meet)) < _TOUCHING_M < overlap_m(share)


def _across(load: VehicleView, piece: NumberedPiece, units: Units) -> str:
    width_m, left_m = width_across(piece.item, piece.place), piece.place.left_m
    deck_m = load.vehicle.deck_width_m if load.vehicle else None
    if width_m is None or left_m is None or deck_m is None:
        return "In the middle"
    right_m = deck_m - left_m - width_m
    if abs(left_m - right_m) < _TOUCHING_M:
        return "In the middle"
    side, free_m = ("left", left_m) if left_m < right_m else ("right", right_m)
    if free_m < _TOUCHING_M:
        return f"Against the {side} wall"
    return f"{length(free_m, units)} from the {side} wall"


def _way(piece: NumberedPiece, units: Units) -> str:
    along_m, across_m = (
        piece.place.end_m - piece.place.start_m,
        width_across(piece.item, piece.place),
    )
    way = f"{length(along_m, units)} along the deck"
    if across_m is not None:
        way += f", {length(across_m, units)} across"
    if piece.item.cg_m is not None:
        way += f"; its centre of gravity {length(piece.item.cg_m, units)} behind its front edge"
    return f"Turned: {way}" if piece.place.turned else way
