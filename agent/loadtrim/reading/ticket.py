"""Readings as people type them, such as `11,160lb`, and whether their units can be right."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from loadtrim_protocol import ProtocolError, Vehicle
from loadtrim_protocol.text import excerpt

from ..core.conversions import KILOGRAMS
from ..core.vehicle.presets import resolved
from ..report.units import METRIC, UNITS, Units
from .packing_list.cells import Cell
from .packing_list.numbers import figures_in

GROSS = "gross"

_UNIT_NAMES = {"kg": "kilograms", "lb": "pounds", "t": "tonnes"}
_MOST_KG = 10**9  # the most that a weighing may carry
# As shares of the empty weight and of the limit. Pounds read as kilograms are 2.2 times too much.
_LEAST, _MOST = 0.6, 1.5


class Reading(NamedTuple):
    figure: Decimal
    unit: str | None  # None for a bare number, which is kilograms

    @property
    def kg(self) -> float:
        return float(self.figure * KILOGRAMS[self.unit or "kg"])


Ticket = Mapping[str, Reading]  # by group id, or GROSS


def reading(text: str) -> Reading:
    """Raises ValueError. `11,160` is thousands, except in tonnes; a lone point is decimal."""
    match figures_in(Cell(text)):
        case [(values, unit)] if unit is None or unit in _UNIT_NAMES:
            point, comma = values.get("."), values.get(",")
            decimal_comma = point is None or (unit == "t" and "," in text)
            figure = comma if decimal_comma and comma is not None else point
            if figure is not None and figure >= 0 and Reading(figure, unit).kg <= _MOST_KG:
                return Reading(figure, unit)
    raise ValueError(
        f'"{excerpt(text)}" is not a weight; write 5060 for kilograms, or 5060kg, 5.06t or 11160lb'
    )


def units_of(ticket: Ticket) -> Units:
    return UNITS["us"] if any(each.unit == "lb" for each in ticket.values()) else METRIC


def weighing_fields(ticket: Ticket, vehicle: Vehicle | None) -> dict[str, Any]:
    """Not yet validated. A group that is itself called `gross` takes that reading.

    Raises ProtocolError for a ticket with more readings than the vehicle has groups.
    """
    groups = [axle.id for axle in resolved(vehicle).axles or []] if vehicle else []
    axles = {name: each.kg for name, each in ticket.items() if name != GROSS or name in groups}
    if groups and len(axles) > len(groups):
        strange = excerpt(next(name for name in axles if name not in groups))
        advice = (
            f"{strange} is not a group of this vehicle; use {', '.join(map(excerpt, groups))}. "
            "Add the two readings of axles that are in one group, and give their sum: a lift or "
            "tag axle usually belongs to the drive group"
        )
        raise ProtocolError("invalid", advice, f"weighing.axles_kg.{strange}")
    gross = {"gross_kg": ticket[GROSS].kg} if len(axles) < len(ticket) else {}
    return ({"axles_kg": axles} if axles else {}) | gross


def doubt(ticket: Ticket, vehicle: Vehicle, cure: str | None = None) -> str | None:
    """A question, where a reading is far from anything that this vehicle can weigh.

    `cure` says how to give another unit, where that is not by writing it after the figure.
    """
    usual = _usual(resolved(vehicle))
    known = {name: each for name, each in ticket.items() if name in usual}

    def fits(name: str, kg: float) -> bool:
        return usual[name][0] <= kg <= usual[name][1]

    odd = [name for name, each in known.items() if not fits(name, each.kg)]
    if not odd:
        return None
    name, first = excerpt(odd[0]), known[odd[0]]
    light, written = first.kg < usual[odd[0]][0], first.unit or "kg"
    fault = "far less than it weighs empty" if light else "far beyond its limit"
    said = f"{name}={first.figure:f} {written} is {fault}."
    alike = {name: each.figure for name, each in known.items() if each.unit == first.unit}
    for unit, word in _UNIT_NAMES.items():
        if all(fits(name, Reading(figure, unit).kg) for name, figure in alike.items()):
            cure = cure or f"write {name}={first.figure:f}{unit}"
            return f"{said} Is the ticket in {word}? Then {cure}."
    # No unit explains it, so a heavy reading may be just what it says.
    return f"{said} Check the figure and its unit." if light else None


def _usual(vehicle: Vehicle) -> dict[str, tuple[float, float]]:
    axles = vehicle.axles or []
    empty = vehicle.tare_kg or sum(axle.empty_kg for axle in axles)
    whole = vehicle.max_gross_kg or empty + (vehicle.max_payload_kg or _MOST_KG)
    ranges = {GROSS: (empty, whole)} | {a.id: (a.empty_kg, a.max_kg or whole) for a in axles}
    return {name: (_LEAST * least, _MOST * most) for name, (least, most) in ranges.items()}
