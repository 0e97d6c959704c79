"""A vehicle's file with the empty weights that a scale found."""

from typing import Any

import tomli_w

from loadtrim_protocol import ProtocolError, Vehicle, Weighing
from loadtrim_protocol.text import excerpt

from ..core.units import KILOGRAM
from ..core.vehicle.presets import resolved
from ..core.vehicle.statics import fixed, slid
from ..report.units import Units
from .requests.us_units import metric_fields

_HEADER = """\
# The empty weights are from a weighing. Check the other figures against the vehicle's plate.
# Positions are metres from the front wall of the deck, negative ahead of it.
"""
_OF_HOLE_0 = "# The empty weights are those in hole 0, worked out from the ticket in hole {}.\n"


def weighed_empty(vehicle: Vehicle, weighing: Weighing, units: Units) -> dict[str, Any]:
    """A vehicle file's fields, with the empty weights in these units. Raises ProtocolError."""
    vehicle = resolved(vehicle)
    fields = vehicle.model_dump(exclude={"rev"}, exclude_none=True)
    weights = [round(kg / units.unit_kg, 1) for kg in _in_hole_0(vehicle, weighing, units)]
    if vehicle.axles:
        fields["axles"] = [
            _replaced(axle, "empty", weight, units)
            for axle, weight in zip(fields["axles"], weights, strict=True)
        ]
    else:
        fields = _replaced(fields | {"tare_kg": 0}, "tare", weights[0], units)
    try:
        metric_fields(fields, Vehicle, check=resolved)
    except ProtocolError as refusal:
        raise _refusal(f"these cannot be its empty weights: {refusal}") from None
    return fields


def as_toml(fields: dict[str, Any]) -> str:
    hole = fields.get("slider_holes")
    return f"{_HEADER}{_OF_HOLE_0.format(hole) if hole else ''}\n{tomli_w.dumps(fields)}"


def _in_hole_0(vehicle: Vehicle, weighing: Weighing, units: Units) -> list[float]:
    told, names = weighing.axles_kg or {}, [axle.id for axle in vehicle.axles or []]
    if set(told) != set(names):
        wanted = ", ".join(map(excerpt, names)) or "gross"
        raise _refusal(f"an empty weighing of this vehicle needs just these readings: {wanted}")
    if not names:
        return [weighing.gross_kg or 0]
    total, gross = sum(told.values()), weighing.gross_kg
    if gross is not None and abs(gross - total) > weighing.error_share * gross:
        raise _refusal(
            f"the groups add up to {units.weight(total)}, but the gross is "
            f"{units.weight(gross)}; check the figures"
        )
    loads = [fixed(told[name]) for name in names]
    if vehicle.slider_holes:
        loads = slid(vehicle, loads, -vehicle.slider_holes)
    return [float(load.constant / KILOGRAM) for load in loads]


def _replaced(fields: dict[str, Any], stem: str, weight: float, units: Units) -> dict[str, Any]:
    new = f"{stem}_{units.weight_unit}", int(weight) if weight.is_integer() else weight
    return dict(new if name == f"{stem}_kg" else (name, value) for name, value in fields.items())


def _refusal(reason: str) -> ProtocolError:
    return ProtocolError("invalid", reason, "weighing")
