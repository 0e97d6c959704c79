"""Reading what a dispatcher uploads, and showing it back. No I/O."""

import tomllib
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from loadtrim_protocol import Item, Manifest, Request, Vehicle, encode
from loadtrim_protocol.codec import unpack, validate
from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES

from ..core.conversions import KILOGRAMS, METRES
from ..core.vehicle import presets
from ..reading.packing_list.options import ROLES, Options, named_columns
from ..reading.packing_list.reader import parse_packing_list
from ..reading.packing_list.route import named_route
from ..reading.packing_list.table import read_table
from ..reading.packing_list.two_readings import IfPerPiece
from ..reading.requests.plausibility import cargo_notes
from ..reading.requests.turning import turning_note, with_turning
from ..reading.requests.us_units import metric_fields
from ..reading.textfile import MAX_FILE_BYTES, FileError, tidied, unicode_encoding
from ..report.sequence import in_ranges, without_empty_columns
from ..report.stops import stop_names
from ..report.units import Units
from .orders import Form, RefusedError, Table
from .typed import choice_in

NO_COLUMN = "-"  # the choice of doing without one


class Upload(NamedTuple):
    name: str
    data: bytes


class Cargo(NamedTuple):
    manifest: Manifest
    notes: list[str]
    if_per_piece: IfPerPiece | None  # to be settled once the vehicle is known


def read_cargo(fields: Form, file: Upload | None) -> Cargo:
    """Raises RefusedError, FileError or ProtocolError."""
    if file is None:
        raise RefusedError("Choose a packing list.")
    if len(file.data) > MAX_FILE_BYTES:
        raise RefusedError(f"{file.name} is larger than {MAX_FILE_BYTES // 2**20} MiB.")
    options = _options(fields)
    read = parse_packing_list(file.data, Path(file.name), options)
    given = {"manifest": read.manifest}
    notes = [*read.notes, *[turning_note(given)] * options.turn]
    request = validate(with_turning(given) if options.turn else given, Request)
    if len(encode(request)) > MAX_PAYLOAD_BYTES:
        raise RefusedError("The list is too large for the agent. Use shorter names and labels.")
    doubts = [*read.warnings, *cargo_notes(request.manifest.items)]
    return Cargo(request.manifest, [*doubts, *notes], read.if_per_piece)


def headers_in(fields: Form, file: Upload | None) -> list[str]:
    """To choose among. There are none if no table can be found."""
    with suppress(RefusedError, FileError):
        if file and len(file.data) <= MAX_FILE_BYTES:
            columns = read_table(file.data, _options(fields)).header_row.columns
            return [" ".join(column.name.split()) for column in columns if column.name]
    return []


def read_vehicle(preset: str | None, file: Upload | None) -> Vehicle | None:
    if file is None:
        return Vehicle(preset=preset) if preset else None
    if preset:
        raise RefusedError("Choose a kind of vehicle or a vehicle file, not both.")
    try:
        text = tidied(file.data.decode(unicode_encoding(file.data)))
        is_toml = file.name.lower().endswith(".toml")
        written = tomllib.loads(text) if is_toml else unpack(text.encode())
        return validate(metric_fields(written, Vehicle, check=presets.resolved), Vehicle)
    except (ValueError, RecursionError) as fault:
        raise RefusedError(f"{file.name}: {fault}") from None


def rows_as_read(manifest: Manifest, units: Units) -> Table:
    """A row for each run of equal pieces. A column that no row fills is left out."""
    names = {number: f" {name}" for number, name in stop_names(manifest).items()}
    has_stops = any(item.stop > 1 for item in manifest.items)

    def shown(side_m: float | None) -> str:
        return f"{round(side_m / units.unit_m, 3):g}" if side_m else "?"

    def cells(item: Item) -> dict[str, str]:
        sides = (item.length_m, item.width_m, item.height_m)
        return {
            "each": units.weight(item.weight_kg),
            f"size in {units.length_unit}": "\u00d7".join(map(shown, sides)),
            "on at": f"{item.pickup}{names.get(item.pickup, '')}" if item.pickup else "",
            "off at": f"{item.stop}{names.get(item.stop, '')}" * has_stops,
            "consignment": item.consignment or "",
            "what": item.label or "",
            "may be": ", ".join(_permits(item)),
        }

    runs = ((shared, [item.id for item in run]) for shared, run in groupby(manifest.items, cells))
    rows = [{"qty": str(len(ids)), "names": in_ranges(ids)} | shared for shared, ids in runs]
    return without_empty_columns(rows)


def _permits(item: Item) -> list[str]:
    is_stackable = item.stack is not None and item.stack.max_count != 1
    return ["turned"] * bool(item.turnable) + ["stacked"] * is_stackable


def _options(fields: Form) -> Options:
    try:
        columns = named_columns(_lines(fields, "columns"))
        route = named_route(_lines(fields, "route"))
    except ValueError as fault:
        raise RefusedError(f"{fault}.") from None
    chosen = {role: header for role in ROLES if (header := fields.get(f"column:{role}"))}
    columns |= {role: "" if header == NO_COLUMN else header for role, header in chosen.items()}
    return Options(
        length_unit=choice_in(fields, "length_unit", METRES),
        weight_unit=choice_in(fields, "weight_unit", KILOGRAMS),
        decimal=choice_in(fields, "decimal", (".", ",")),
        columns=columns,
        encoding=fields.get("encoding", "").strip() or None,
        worksheet=fields.get("worksheet") or None,
        route=route,
        turn=bool(fields.get("turn")),
        stack=bool(fields.get("stack")),
    )


def _lines(fields: Form, name: str) -> list[str]:
    return [line.strip() for line in fields.get(name, "").splitlines() if line.strip()]
