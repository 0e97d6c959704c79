"""--body and --friction: a vehicle's `securing`, from the kind of its body and of its deck."""

from math import floor
from typing import Any, NamedTuple

from loadtrim_protocol import ProtocolError, Vehicle
from loadtrim_protocol.codec import validate
from loadtrim_protocol.limits import MAX_WALL_DAN

from ...core.planning.securing.straps import MATS
from ...core.planning.securing.units import DAN_A_KG
from ...core.vehicle.presets import resolved


class Body(NamedTuple):
    """Each wall's strength as a share of the payload, and the most that is tested, in daN."""

    front: float
    side: float
    rear: float
    front_most: float = MAX_WALL_DAN
    rear_most: float = MAX_WALL_DAN


# By EN 12642. The curtains of a body that is not XL only keep the weather out, and a flatbed's
# headboard has no rating that we could assume.
BODIES = {
    "xl": Body(0.5, 0.4, 0.3),
    "l": Body(0.4, 0.3, 0.25, 5000, 3100),
    "curtain": Body(0.4, 0, 0.25, 5000, 3100),
    "flat": Body(0, 0, 0),
}

# By EN 12195-1: what stands on the deck, and then the deck, which is swept and free of ice.
FRICTIONS = {
    "wood-plywood": 0.45,
    "wood-aluminium": 0.4,
    "wood-steel": 0.3,
    "plastic-plywood": 0.2,
    "plastic-aluminium": 0.15,
    "plastic-steel": 0.15,
    "steel-plywood": 0.45,
    "steel-aluminium": 0.3,
    "steel-steel": 0.2,
    "mats": MATS,
}


def with_securing(
    vehicle: dict[str, Any], body: str | None, friction: float | None
) -> dict[str, Any]:
    """The options win over what the vehicle's own `securing` says. Raises ProtocolError."""
    own = resolved(validate(vehicle, Vehicle))
    securing = own.securing.model_dump(exclude_none=True) if own.securing else {}
    if body:
        securing |= _walls(BODIES[body], own)
    if friction is not None:
        securing["friction"] = friction
    return vehicle | {"securing": securing}


def _walls(body: Body, vehicle: Vehicle) -> dict[str, int]:
    payloads_kg = [] if vehicle.max_payload_kg is None else [vehicle.max_payload_kg]
    if vehicle.max_gross_kg is not None:
        empty_kg = vehicle.tare_kg or sum(axle.empty_kg for axle in vehicle.axles or ())
        payloads_kg.append(vehicle.max_gross_kg - empty_kg)
    if body.front and not payloads_kg:
        message = "--body needs the vehicle's payload; give it max_payload_kg or max_gross_kg"
        raise ProtocolError("invalid", message, "vehicle.max_payload_kg")
    payload_dan = DAN_A_KG * min(payloads_kg, default=0)
    return {
        "front_dan": floor(min(body.front * payload_dan, body.front_most)),
        "side_dan": floor(min(body.side * payload_dan, MAX_WALL_DAN)),
        "rear_dan": floor(min(body.rear * payload_dan, body.rear_most)),
    }
