"""Notes on figures that no road vehicle or its cargo has, which most often means a wrong unit.

They refuse nothing: special transports exist, and the planner is used for more than trucks.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from loadtrim_protocol import Item, ProtocolError, Request, Vehicle
from loadtrim_protocol.codec import validate
from loadtrim_protocol.text import excerpt


class _Usual(NamedTuple):
    phrase: str
    least: float
    most: float


# From a cargo bicycle to the largest combination that needs no permit, with some room.
_LENGTH_M, _WIDTH_M, _HEIGHT_M, _PAYLOAD_KG = 20, 3.2, 4.5, 60_000
_VEHICLE = {
    "deck_length_m": _Usual("a deck {} m long", 0.5, _LENGTH_M),
    "deck_width_m": _Usual("a deck {} m wide", 0.4, _WIDTH_M),
    "deck_height_m": _Usual("a load space {} m high", 0.3, _HEIGHT_M),
    "kingpin_x_m": _Usual("a kingpin {} m from the front wall", 0, 5),
    "max_payload_kg": _Usual("a payload of {} kg", 70, _PAYLOAD_KG),
    "max_gross_kg": _Usual("a gross weight of {} kg", 100, 76_000),
    "max_tractor_kg": _Usual("a tractor of {} kg", 1000, 42_000),
    "max_floor_kg_m": _Usual("a floor that bears {} kg a metre", 30, 30_000),
    "tare_kg": _Usual("an empty weight of {} kg", 25, 30_000),
}
_AXLE = {
    "x_m": _Usual("an axle group {} m from the front wall", 0, _LENGTH_M),
    "empty_kg": _Usual("an axle group that carries {} kg empty", 15, 13_000),
    "max_kg": _Usual("an axle group that may carry {} kg", 50, 32_000),
}
_DENSEST_KG_M3 = 22_600  # osmium
_LIGHTEST_KG_M2 = 3  # an empty wooden pallet has about 25
_PALLET_M2 = 0.45  # a half pallet


def unusual_figures(fields: dict[str, Any]) -> list[str]:
    """Notes on a request's fields. There are none if it is invalid: its refusal comes first."""
    try:
        request = validate(fields, Request)
    except ProtocolError:
        return []
    vehicles = [request.vehicle, *(kind.vehicle for kind in request.fleet or ())]
    return [
        *(note for each in vehicles for note in vehicle_notes(each)),
        *cargo_notes(request.manifest.items),
    ]


def vehicle_notes(vehicle: Vehicle | None) -> list[str]:
    if vehicle is None:
        return []
    odd = {}
    for part, table in [(vehicle, _VEHICLE), *((axle, _AXLE) for axle in vehicle.axles or [])]:
        for field, usual in table.items():
            # Nobody writes 0 in the wrong unit.
            if (value := getattr(part, field)) and not usual.least <= abs(value) <= usual.most:
                odd[field] = usual.phrase.format(_figure(value))
    if not odd:
        return []
    return [
        f"No road vehicle has {', or '.join(odd.values())}. Check the units: _m is metres and "
        "_kg is kilograms; a vehicle file also takes _ft, _in and _lb."
    ]


def cargo_notes(items: Sequence[Item]) -> list[str]:
    """One note for each kind of oddity, on the first item that has it."""
    found: dict[str, list[str]] = {}
    for item in items:
        for kind, figures in _oddities(item):
            found.setdefault(kind, []).append(f'"{excerpt(item.id)}" {figures}')
    notes = []
    for kind, (first, *others) in found.items():
        more = f" (and {len(others)} more)" if others else ""
        notes.append(f"{first}{more}, which is {kind}. Check the units.")
    return notes


def _oddities(item: Item) -> Iterator[tuple[str, str]]:
    length, width, height = item.length_m, item.width_m, item.height_m
    size = " x ".join(_figure(side) for side in (length, width, height) if side)
    weighs = f"weighs {_figure(item.weight_kg)} kg"
    area = length * (width or 0)
    if length > _LENGTH_M or (width or 0) > _WIDTH_M or (height or 0) > _HEIGHT_M:
        yield "larger than a road vehicle's load space", f"measures {size} m"
    elif area >= _PALLET_M2 and item.weight_kg < _LIGHTEST_KG_M2 * area:
        yield "far lighter than an empty pallet", f"{weighs} at {size} m"
    if item.weight_kg > _PAYLOAD_KG:
        yield "more than a road vehicle carries", weighs
    elif item.weight_kg > _DENSEST_KG_M3 * length * (width or _WIDTH_M) * (height or _HEIGHT_M):
        yield "denser than any metal", f"{weighs} at {size} m"


def _figure(value: float) -> str:
    return f"{value:,.3f}".rstrip("0").removesuffix(".")
