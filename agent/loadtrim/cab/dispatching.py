"""The addresses of the dispatcher's forms: a new trip, and a vehicle's figures."""

import asyncio
from functools import partial

from starlette.datastructures import FormData, UploadFile
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from loadtrim_protocol import ProtocolError, Vehicle
from loadtrim_protocol.limits import MAX_KINDS
from loadtrim_protocol.text import excerpt

from ..core.conversions import KILOGRAMS, METRES
from ..core.vehicle import presets
from ..reading.requests.securing import FRICTIONS
from ..reading.textfile import FileError
from . import describing, form_words, trips, uploads
from .hub import Hub
from .load import VehicleView
from .orders import Form, Order, RefusedError, UnconfirmedError, require_seen
from .replies import done, page, refusal_fields, texts_of, units_of
from .typed import choice_in, name_for, vehicle_id


class Dispatching:
    def __init__(self, hub: Hub) -> None:
        self._hub = hub

    async def trip_form(self, request: Request) -> Response:
        name = name_for(request.query_params.get("vehicle", ""))
        lists = {"presets": presets.names(), "lengths": METRES, "weights": KILOGRAMS}
        labels = {"labels": form_words.FIELDS, "columns": form_words.COLUMNS}
        return page(request, "new.html", name=name, floors=FRICTIONS, **lists, **labels)

    async def start_trips(self, request: Request) -> Response:
        async with request.form(max_files=2) as form:
            fields, cargo_file = texts_of(form), await _upload(form, "list")
            vehicle_file = await _upload(form, "vehicle_file")
        try:
            chosen = _chosen_vehicles(fields, vehicle_file)
            cargo = await asyncio.to_thread(uploads.read_cargo, fields, cargo_file)
            trucks = [trips.Truck(n, await self._hub.confirmed(n), chosen[n]) for n in chosen]
            orders = await asyncio.to_thread(trips.start, cargo, trucks, fields, units_of(request))
        except (RefusedError, FileError, ProtocolError, UnconfirmedError) as reason:
            headers = await asyncio.to_thread(uploads.headers_in, fields, cargo_file)
            answer, status = refusal_fields(reason, form_words.in_form_words)
            return JSONResponse(answer | {"headers": headers}, status)
        started: list[str] = []
        for truck in (truck for truck in trucks if truck.name in orders):
            try:
                decide = partial(_if_unchanged, truck.load, orders[truck.name])
                await self._hub.carry_out(truck.name, decide)
            except RefusedError as reason:
                so_far = f" Started so far: {', '.join(map(name_for, started))}." * bool(started)
                raise RefusedError(f"{name_for(truck.name)}: {reason}{so_far}") from None
            started.append(truck.name)
        return JSONResponse({"go": "/" if started[1:] else f"/vehicles/{started[0]}"})

    async def vehicle_form(self, request: Request) -> Response:
        asked = request.query_params
        name, preset = asked.get("vehicle", "").strip(), asked.get("preset", "")
        shown: dict[str, object] = {"name": name_for(name), "preset": preset, "base": None}
        try:
            if name and "preset" in asked:
                base = _base(preset, await self._hub.confirmed(vehicle_id(name)))
                figures = describing.figures_of(base, units_of(request))
                shown |= {"base": base, "figures": figures, "groups": describing.groups_of(base)}
        except (RefusedError, ProtocolError) as reason:
            shown["refusal"] = str(reason)
        choices = {"presets": presets.names(), "doors": describing.DOORS}
        return page(request, "describe.html", **{"refusal": None} | shown | choices)

    async def save_vehicle(self, request: Request) -> Response:
        fields, units = texts_of(await request.form(max_files=0)), units_of(request)
        name = vehicle_id(fields.get("vehicle", ""))

        def decide(load: VehicleView) -> Order:
            base = _base(fields.get("preset", ""), load)
            return describing.describe(name, base, load, fields, units)

        return done(*await self._hub.carry_out(name, decide), go=f"/vehicles/{name}")


def _chosen_vehicles(fields: Form, file: uploads.Upload | None) -> dict[str, Vehicle | None]:
    """The form's rows are `vehicle` and `preset`, and then the same with 2, 3 and so on."""
    chosen: dict[str, Vehicle | None] = {}
    for row in ("", *map(str, range(2, MAX_KINDS + 1))):
        if (typed := fields.get(f"vehicle{row}", "")).strip() or not row:
            if (name := vehicle_id(typed)) in chosen:
                raise RefusedError(f"{name_for(name)} is named twice.")
            preset = choice_in(fields, f"preset{row}", presets.names())
            chosen[name] = uploads.read_vehicle(preset, None if row else file)
    return chosen


def _if_unchanged(before: VehicleView, order: Order, now: VehicleView) -> Order:
    require_seen(now.state, {"seq": str(before.state.seq)})
    return order


def _base(preset: str, load: VehicleView) -> Vehicle:
    if preset:
        return presets.resolved(Vehicle(preset=excerpt(preset)))
    if load.vehicle is None:
        raise RefusedError("Nothing is known of this vehicle. Choose the kind to start from.")
    return load.vehicle


async def _upload(form: FormData, name: str) -> uploads.Upload | None:
    file = form.get(name)
    if not (isinstance(file, UploadFile) and file.filename):
        return None
    return uploads.Upload(excerpt(file.filename), await file.read())
