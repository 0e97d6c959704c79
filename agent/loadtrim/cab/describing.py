"""A vehicle from a form: a preset, the figures of its plate, and an empty weighing. No I/O."""

from typing import Any, NamedTuple, get_args

from loadtrim_protocol import Vehicle, Weighing
from loadtrim_protocol.codec import validate
from loadtrim_protocol.inputs.fields import Door

from ..core.vehicle.presets import resolved
from ..reading import ticket
from ..reading.requests.plausibility import vehicle_notes
from ..reading.weighed_empty import weighed_empty
from ..report.instructions import slider_position
from ..report.sequence import counted
from ..report.units import METRIC, Units
from .load import VehicleView
from .orders import Dispatch, Form, Order, RefusedError, confirm, next_revision, require_seen
from .typed import length_in, name_for, weight_in

DOORS: tuple[Door, ...] = get_args(Door)
_OF_THE_VEHICLE = {
    "deck_length_m": "Length of the deck",
    "deck_width_m": "Width of the deck",
    "deck_height_m": "Height at the door",
    "kingpin_x_m": "Kingpin, behind the front wall",
    "max_gross_kg": "Most gross weight",
    "max_tractor_kg": "Most weight of the tractor",
    "max_payload_kg": "Most payload",
}
_OF_AN_AXLE = {"x_m": "Axle {}, behind the front wall", "max_kg": "Most weight on {}"}


class Figure(NamedTuple):
    """One field of the form."""

    name: str
    label: str
    shown: str
    axle: int | None  # None for a figure of the whole vehicle
    key: str


def figures_of(vehicle: Vehicle, units: Units) -> list[Figure]:
    """Those that it has."""
    parts: list[tuple[int | None, object, dict[str, str]]] = [(None, vehicle, _OF_THE_VEHICLE)]
    for number, axle in enumerate(vehicle.axles or ()):
        parts.append((number, axle, {k: text.format(axle.id) for k, text in _OF_AN_AXLE.items()}))
    figures = []
    for number_or_none, part, labels in parts:
        for key, label in labels.items():
            if (value := getattr(part, key)) is not None:
                is_a_length = key.endswith("_m")
                unit = units.length_unit if is_a_length else units.weight_unit
                shown = units.bare_length(value) if is_a_length else f"{value / units.unit_kg:.0f}"
                name = key if number_or_none is None else f"{number_or_none}:{key}"
                figures.append(Figure(name, f"{label}, in {unit}", shown, number_or_none, key))
    return figures


def groups_of(vehicle: Vehicle) -> list[str]:
    """What an empty weighing reads."""
    return [axle.id for axle in vehicle.axles or ()] or [ticket.GROSS]


def describe(name: str, base: Vehicle, load: VehicleView, fields: Form, units: Units) -> Order:
    """`base` is the resolved vehicle that the form was filled from."""
    vehicle = validate(_with_figures(base, fields, units), Vehicle)
    texts = {group: fields.get(f"empty:{n}", "").strip() for n, group in enumerate(groups_of(base))}
    readings = {group: weight_in(text, units.weight_unit) for group, text in texts.items() if text}
    notes = list(filter(None, [slider_position(vehicle, units)]))
    if readings:
        if len(readings) < len(texts):
            raise RefusedError(f"An empty weighing needs each of {', '.join(texts)}.")
        notes += filter(None, [ticket.doubt(readings, vehicle, "go back and convert it")])
        weighing = validate(ticket.weighing_fields(readings, vehicle), Weighing)
        vehicle = resolved(validate(weighed_empty(vehicle, weighing, METRIC), Vehicle))
    else:
        notes.append("It was not weighed empty, so its empty weights stay as they were.")
    if load.items:
        notes.append(f"Its present load of {counted(len(load.items), 'piece')} is judged again.")
    empty_kg = vehicle.tare_kg or sum(axle.empty_kg for axle in vehicle.axles or ())
    question = f"Save {name_for(name)}, which weighs {units.weight(empty_kg)} empty?"
    confirm(load.state, fields, question, "Save the vehicle", [*vehicle_notes(vehicle), *notes])
    require_seen(load.state, fields)
    message = Dispatch("vehicle", next_revision(load.state, "vehicle", vehicle))
    return Order([message], "The vehicle is saved.")


def _with_figures(base: Vehicle, fields: Form, units: Units) -> dict[str, Any]:
    """A field that is left as it was shown keeps its exact figure."""
    vehicle = base.model_dump(exclude={"rev"}, exclude_none=True)
    for figure in figures_of(base, units):
        if (text := fields.get(figure.name, "").strip()) not in ("", figure.shown):
            part = vehicle if figure.axle is None else vehicle["axles"][figure.axle]
            is_a_length = figure.key.endswith("_m")
            part[figure.key] = (
                length_in(fields, figure.name, units)
                if is_a_length
                else round(weight_in(text, units.weight_unit).kg, 3)
            )
    if not (doors := [door for door in DOORS if fields.get(f"door:{door}")]):
        raise RefusedError("Tick at least one side that opens.")
    return vehicle | {"access": doors}
