"""From an uploaded packing list and a vehicle to the order that starts a trip. No I/O."""

import tomllib
from collections.abc import Collection
from pathlib import Path
from typing import NamedTuple

from loadtrim_protocol import Request, Vehicle, encode
from loadtrim_protocol.codec import unpack, validate
from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES
from loadtrim_protocol.text import excerpt

from ..core.conversions import KILOGRAMS, METRES
from ..core.vehicle import presets
from ..reading.packing_list.options import Options, named_columns
from ..reading.packing_list.reader import parse_packing_list
from ..reading.packing_list.route import named_route
from ..reading.requests.plausibility import unusual_figures
from ..reading.requests.turning import turning_note, with_turning
from ..reading.requests.us_units import metric_fields
from ..reading.textfile import MAX_FILE_BYTES, tidied, unicode_encoding
from ..report.instructions import slider_position
from ..report.sequence import counted
from ..report.units import Units
from .load import VehicleView
from .orders import Dispatch, Form, Order, RefusedError, confirm, next_revision, require_seen


class Upload(NamedTuple):
    name: str
    data: bytes


class Trip(NamedTuple):
    request: Request  # with no vehicle, the one that the agent holds stays
    notes: list[str]


def read_trip(fields: Form, cargo: Upload | None, vehicle_file: Upload | None) -> Trip:
    """Raises RefusedError, FileError or ProtocolError."""
    if cargo is None:
        raise RefusedError("Choose a packing list.")
    if len(cargo.data) > MAX_FILE_BYTES:
        raise RefusedError(f"{cargo.name} is larger than {MAX_FILE_BYTES // 2**20} MiB.")
    options = _options(fields)
    read = parse_packing_list(cargo.data, Path(cargo.name), options)
    given = {"manifest": read.manifest, "vehicle": _vehicle(fields, vehicle_file)}
    notes = [*read.warnings, *unusual_figures(given), *read.notes]
    notes += [f"Stop {stop} is {place}." for stop, place in sorted(read.stop_names.items())]
    if options.turn:
        notes.append(turning_note(given))
        given = with_turning(given)
    request = validate(given, Request)
    if len(encode(request)) > MAX_PAYLOAD_BYTES:
        raise RefusedError("The list is too large for the agent. Use shorter names and labels.")
    if read.if_per_piece:
        if request.vehicle is None:  # the agent's is not known here
            raise RefusedError(read.if_per_piece.question)
        read.if_per_piece.settle(request)
    return Trip(request, notes)


def start(trip: Trip, name: str, load: VehicleView, fields: Form, units: Units) -> Order:
    state, manifest, vehicle = load.state, trip.request.manifest, trip.request.vehicle
    if not (vehicle or state.vehicle):
        raise RefusedError(f"The agent holds no vehicle for {name}. Choose one.")
    weight = units.weight(sum(item.weight_kg for item in manifest.items))
    pieces = counted(len(manifest.items), "piece")
    question = f"Start a trip on {name} with {pieces}, {weight} in all?"
    if load.items:
        held = f"{counted(len(load.items), 'piece')}, with {len(load.aboard)} aboard"
        question += f" It replaces the present load of {held}."
    # The axles stay where the last trip slid them, whatever the new vehicle's figures say.
    slider, before = (
        slider_position(each, units) for each in (vehicle or state.vehicle, load.vehicle)
    )
    notes = [f"{slider} Check that they do."] if slider else []
    if slider and before and slider != before:
        notes.append(f"That differs from the last trip, which had: {before}")
    confirm(load.state, fields, question, "Start the trip", [*notes, *trip.notes])
    require_seen(state, fields)
    # The cargo goes last, so that it is never planned for the last trip's vehicle or target.
    messages = [Dispatch("vehicle", next_revision(state, "vehicle", vehicle))] if vehicle else []
    messages += [Dispatch("target", None)] if state.target else []
    messages += [Dispatch("manifest", next_revision(state, "manifest", manifest))]
    return Order(messages, "The trip has started.")


def _vehicle(fields: Form, file: Upload | None) -> dict[str, object] | None:
    preset = _choice(fields, "preset", presets.names())
    if file is None:
        return {"preset": preset} if preset else None
    if preset:
        raise RefusedError("Choose a kind of vehicle or a vehicle file, not both.")
    try:
        text = tidied(file.data.decode(unicode_encoding(file.data)))
        is_toml = file.name.lower().endswith(".toml")
        written = tomllib.loads(text) if is_toml else unpack(text.encode())
        return metric_fields(written, Vehicle, check=presets.resolved)
    except (ValueError, RecursionError) as fault:
        raise RefusedError(f"{file.name}: {fault}") from None


def _options(fields: Form) -> Options:
    try:
        columns, route = (
            named_columns(_lines(fields, "columns")),
            named_route(_lines(fields, "route")),
        )
    except ValueError as fault:
        raise RefusedError(f"{fault}.") from None
    return Options(
        length_unit=_choice(fields, "length_unit", METRES),
        weight_unit=_choice(fields, "weight_unit", KILOGRAMS),
        decimal=_choice(fields, "decimal", (".", ",")),
        columns=columns,
        encoding=fields.get("encoding", "").strip() or None,
        worksheet=fields.get("worksheet") or None,
        route=route,
        turn=bool(fields.get("turn")),
        stack=bool(fields.get("stack")),
    )


def _lines(fields: Form, name: str) -> list[str]:
    return [line.strip() for line in fields.get(name, "").splitlines() if line.strip()]


def _choice(fields: Form, name: str, choices: Collection[str]) -> str | None:
    if (value := fields.get(name)) and value not in choices:
        raise RefusedError(f'{name} cannot be "{excerpt(value)}"; use one of {" ".join(choices)}')
    return value or None
