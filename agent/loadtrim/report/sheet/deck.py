"""The geometry of the side view and the top view, in the units of an SVG that is `WIDTH` wide."""

from collections.abc import Mapping
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from loadtrim_protocol import Item, Leg, Placement, Vehicle

from ..sequence import PlacedPiece, columns_of, on_leg
from ..straps import stretches
from ..units import Units
from .labels import Label, label_for
from .scale import WIDTH, Tick, ticks

_MARGIN = 24  # room for a wheel at the drawing's edge
_TALLEST = 260  # of either view
_UNKNOWN_HEIGHT = 50  # at which an item with no height is drawn
_STRAPS_APART = 4  # closer lines would be a smear, and the text gives the count
_RULER = 36  # the room above the side view


class Rectangle(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    @property
    def corner(self) -> float:
        """The side of the black corner that marks a turned item."""
        return min(0.4 * self.width, 0.4 * self.height, 14)


class Box(NamedTuple):
    """One item, as both views show it."""

    id: str
    stop: int
    aboard: bool
    turned: bool
    guessed: bool  # it has no height, in a view that is to scale
    side: Rectangle
    top: Rectangle  # the vehicle's right wall is at y = 0


class DrawnColumn(NamedTuple):
    """A stack, or an item alone."""

    number: int
    boxes: list[Box]  # from the floor up

    @property
    def base(self) -> Box:
        return self.boxes[0]

    @property
    def inset(self) -> list[Box]:
        """Those that show from above as something else than the one below."""
        return [box for below, box in pairwise(self.boxes) if box.top != below.top]


class Deck:
    """All that the macros of `drawings.html` need. One scale serves every direction."""

    def __init__(
        self,
        placement: Placement,
        items: Mapping[str, Item],
        vehicle: Vehicle | None,
        units: Units,
        leg: Leg | None = None,
    ) -> None:
        """It shows that leg, or else the first."""
        self.leg = leg = leg or placement.legs[0]
        self.placement, self.vehicle, self.units = placement, vehicle, units
        self.axles = (vehicle and vehicle.axles) or []
        self.stops = sorted({items[placed.id].stop for placed in placement.items})
        self.length_m = (vehicle and vehicle.deck_length_m) or max(i.end_m for i in placement.items)
        self.has_width = bool(vehicle and vehicle.deck_width_m)
        width_m = (vehicle and vehicle.deck_width_m) or self.length_m / 9
        tops = [(p.bottom_m or 0) + h for p in placement.items if (h := items[p.id].height_m)]
        self.to_scale = bool(tops)
        self.roof_m = vehicle.deck_height_m if vehicle and tops else None
        height_m = max([*tops, self.roof_m or 0])

        axles_m = [axle.x_m for axle in self.axles]
        self._front_m, rear_m = min([0, *axles_m]), max([self.length_m, *axles_m])
        self._scale = min(
            (WIDTH - 2 * _MARGIN) / (rear_m - self._front_m), _TALLEST / max(width_m, height_m)
        )
        self.width = width_m * self._scale
        self.height = height_m * self._scale if tops else _UNKNOWN_HEIGHT
        if not self.roof_m and len(tops) < len(placement.items):
            self.height = max(self.height, _UNKNOWN_HEIGHT)
        self.floor = _RULER + self.height  # its y in the side view

        columns = on_leg(columns_of(placement, items), leg)
        self.places = [
            DrawnColumn(c.number, [self._box(piece, items[piece.placed.id]) for piece in c.pieces])
            for c in columns
        ]
        self.boxes = [box for place in self.places for box in place.boxes]
        # The gap lies ahead of the foremost item that is still to be loaded.
        ashore = [box.top.x for box in self.boxes if not box.aboard]
        has_a_gap = placement.gap_m >= 0.0005 and leg.stop == placement.legs[0].stop
        self.gap_end = min(ashore, default=None) if has_a_gap else None
        self.single_file = all(a.base.end_m <= b.base.start_m for a, b in pairwise(columns))
        marks = ticks(self.length_m / units.unit_m, 14)
        self.ticks = [Tick(self.x(mark * units.unit_m), f"{mark:g}") for mark in marks]

    def x(self, metres: float) -> float:
        return _MARGIN + (metres - self._front_m) * self._scale

    def y(self, right_of_centre_m: float) -> float:
        return self.width / 2 - right_of_centre_m * self._scale

    def level(self, above_deck_m: float) -> float:
        return self.floor - above_deck_m * self._scale

    def shows(self, metres: float) -> bool:
        return 0 <= self.x(metres) <= WIDTH

    @property
    def cg_from_above(self) -> tuple[float, float]:
        return self.x(self.leg.cg_m), self.y(self.leg.lateral_cg_m or 0)

    @cached_property
    def straps(self) -> list[tuple[float, float]]:
        """Where each lies, spread evenly over its row, and the top of the cargo there."""
        found = []
        for row in (row for row in stretches(self.leg) if not row.lash_dan):
            front, length = self.x(row.start_m), (row.end_m - row.start_m) * self._scale
            drawn = min(row.count, max(1, int(length / _STRAPS_APART)))
            for x in (front + length * (number + 0.5) / drawn for number in range(drawn)):
                tops = (b.side.y for b in self.boxes if b.side.x <= x <= b.side.x + b.side.width)
                found.append((x, min(tops, default=self.floor)))
        return found

    @cached_property
    def lashed(self) -> list[Rectangle]:
        """From the side, the rows that need direct lashing."""
        found = []
        for row in (row for row in stretches(self.leg) if row.lash_dan):
            front, rear = self.x(row.start_m), self.x(row.end_m)
            sides = (box.side for box in self.boxes)
            top = min(s.y for s in sides if s.x <= (front + rear) / 2 <= s.x + s.width)
            found.append(Rectangle(front, top, rear - front, self.floor - top))
        return found

    def is_behind(self, place: DrawnColumn) -> bool:
        """Seen from the left, what shows above a nearer item must not seem to stand on it."""
        own = place.base.top
        middle, others = own.x + own.width / 2, (other.base.top for other in self.places)
        return self.to_scale and any(o.y > own.y and o.x < middle < o.x + o.width for o in others)

    def side_label(self, place: DrawnColumn) -> Label:
        height_m = self.placement.cg_height_m
        cg = None if height_m is None else (self.cg_from_above[0], self.level(height_m))
        return label_for(place.number, 1, place.base.side, cg)

    def top_label(self, place: DrawnColumn) -> Label:
        return label_for(place.number, len(place.boxes), place.base.top, self.cg_from_above)

    def _box(self, piece: PlacedPiece, item: Item) -> Box:
        placed = piece.placed
        x, length = self.x(placed.start_m), (placed.end_m - placed.start_m) * self._scale
        y, width = 0.0, self.width
        if self.has_width and piece.width_m and placed.left_m is not None:
            width = piece.width_m * self._scale
            y = self.width - placed.left_m * self._scale - width
        height = item.height_m * self._scale if item.height_m else min(_UNKNOWN_HEIGHT, self.height)
        return Box(
            item.id,
            item.stop,
            piece.aboard,
            bool(placed.turned),
            self.to_scale and not item.height_m,
            Rectangle(x, self.level(placed.bottom_m or 0) - height, length, height),
            Rectangle(x, y, length, width),
        )
