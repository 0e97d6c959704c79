"""A request, from a user's file and the options that complete it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from loadtrim_protocol import ProtocolError, Request
from loadtrim_protocol.codec import validate

from ...core.advice.ways_out import Permit
from ..packing_list.options import Options
from ..packing_list.reader import SUFFIXES, parse_packing_list
from ..textfile import FileError, read_bytes
from .documents import read_fields
from .plausibility import unusual_figures
from .securing import with_securing
from .stacking import size_warnings, stacking_note, with_stacking
from .turning import turning_note, with_turning


@dataclass(frozen=True)
class Overrides:
    """Options that complete the file, or win over it."""

    target: dict[str, Any]
    vehicle: dict[str, Any] | None
    turn: bool
    stack: bool
    prefer_gap: bool
    body: str | None = None
    friction: float | None = None
    fleet: list[dict[str, Any]] | None = None  # to split over; if empty, the file's vehicles

    @property
    def is_securing(self) -> bool:
        return self.body is not None or self.friction is not None

    def adding(self, permit: Permit) -> "Overrides":
        return replace(self, turn=self.turn or permit.turn, stack=self.stack or permit.stack)

    def applied_to(self, fields: dict[str, Any]) -> dict[str, Any]:
        fields = self._for_one_vehicle(fields) if self.fleet is None else self._for_a_fleet(fields)
        fields = with_stacking(fields) if self.stack else fields
        return with_turning(fields) if self.turn else fields

    def set_up(self, vehicle: dict[str, Any]) -> dict[str, Any]:
        """The vehicle with the options that are settings of it."""
        vehicle = vehicle | ({"prefer_gap": True} if self.prefer_gap else {})
        return with_securing(vehicle, self.body, self.friction) if self.is_securing else vehicle

    def _for_one_vehicle(self, fields: dict[str, Any]) -> dict[str, Any]:
        if fields.get("fleet") is not None:
            message = "fleet is for `loadtrim split`; for one load, give a vehicle in its place"
            raise ProtocolError("invalid", message, "fleet")
        fields = fields | ({"vehicle": self.vehicle} if self.vehicle else {})
        own = fields.get("target") or {}
        if self.target and isinstance(own, dict):
            # An option speaks of here and now, wherever the file's vehicle stands.
            manifest = fields.get("manifest")
            at = manifest.get("at") if isinstance(manifest, dict) else None
            fields["target"] = own | self.target | ({"at": at} if at or "at" in own else {})
        if self.is_securing and not fields.get("vehicle"):
            message = "--body and --friction are settings of the vehicle; add --vehicle"
            raise ProtocolError("invalid", message, "vehicle")
        return self._with_vehicle_set_up(fields)

    def _for_a_fleet(self, fields: dict[str, Any]) -> dict[str, Any]:
        """A request's one vehicle stands for as many of its kind as it takes."""
        fleet = self.fleet or fields.get("fleet")
        if self.fleet or fleet is None:
            fields = dict(fields)
            if not (vehicle := fields.pop("vehicle", None)) and not fleet:
                message = "there are no vehicles to split over; add --vehicle"
                raise ProtocolError("invalid", message, "fleet")
            fleet = fleet or [{"vehicle": vehicle}]
        if isinstance(fleet, list):
            fleet = [self._with_vehicle_set_up(k) if isinstance(k, dict) else k for k in fleet]
        return fields | {"fleet": fleet}

    def _with_vehicle_set_up(self, fields: dict[str, Any]) -> dict[str, Any]:
        """Whatever is wrong with the fields stays so, to be refused by name."""
        vehicle = fields.get("vehicle")
        return fields | {"vehicle": self.set_up(vehicle)} if isinstance(vehicle, dict) else fields


@dataclass(frozen=True)
class Source:
    """A request's fields, and what its file says that a request has no place for."""

    fields: dict[str, Any]
    fields_with: Callable[[Permit], dict[str, Any]]  # had that been given too
    notes: Sequence[str] = ()  # what was assumed or left out
    warnings: Sequence[str] = ()  # shown with the verdict
    destinations: Mapping[str, str] = field(default_factory=dict)  # by id


def read_source(
    file: Path, options: Options, overrides: Overrides, for_an_agent: bool = False
) -> Source:
    """`for_an_agent`: with no vehicle given, the load may still meet one that is not known here."""
    if file.suffix.lower() in SUFFIXES:
        source = _list_source(file, options, overrides, for_an_agent)
    elif file.suffix.lower() in (".json", ".msgpack", ""):
        source = _request_source(file, options, overrides)
    else:
        raise FileError(
            f"{file}: give a packing list (.csv, .tsv, .xlsx, .xls, .ods) "
            "or a request (.json, .msgpack)"
        )
    return replace(source, notes=[*source.notes, *unusual_figures(source.fields)])


def _list_source(file: Path, options: Options, overrides: Overrides, for_an_agent: bool) -> Source:
    data = read_bytes(file)
    read = parse_packing_list(data, file, options)
    # The reader applies --stack, under the rules of each row.
    overrides = replace(overrides, stack=False)

    def fields_with(permit: Permit) -> dict[str, Any]:
        more = overrides.adding(permit)
        again = replace(options, turn=more.turn, stack=options.stack or more.stack)
        manifest = parse_packing_list(data, file, again).manifest
        return replace(more, stack=False).applied_to({"manifest": manifest})

    given = {"manifest": read.manifest}
    notes = [*read.notes, *[turning_note(given)] * overrides.turn]
    fields = completed(given, overrides)
    if read.if_per_piece:
        # How many vehicles an order takes depends on its weights.
        if "fleet" in fields or (for_an_agent and "vehicle" not in fields):
            raise FileError(read.if_per_piece.question)
        read.if_per_piece.settle(validate(fields, Request))
    return Source(fields, fields_with, notes, read.warnings, read.destinations)


def _request_source(file: Path, options: Options, overrides: Overrides) -> Source:
    refuse_route(options)
    given = read_fields(file)
    return Source(
        completed(given, overrides),
        lambda permit: overrides.adding(permit).applied_to(given),
        [turning_note(given)] * overrides.turn + [stacking_note(given)] * overrides.stack,
        size_warnings(given) if overrides.stack else (),
    )


def completed(given: dict[str, Any], overrides: Overrides) -> dict[str, Any]:
    if overrides.target and "cg_m" not in overrides.target and not given.get("target"):
        raise FileError("--tolerance and --method need a target; add --target")
    fields = overrides.applied_to(given)
    if overrides.prefer_gap and not (fields.get("vehicle") or fields.get("fleet")):
        raise FileError("--prefer-gap is a setting of the vehicle; add --vehicle")
    return fields


def refuse_route(options: Options) -> None:
    if options.route:
        raise FileError("--route is for a packing list; in a request, give each item its stop")


def request_or_none(
    fields_with: Callable[[Permit], dict[str, Any]], permit: Permit
) -> Request | None:
    """None where the file would be refused with that permit."""
    try:
        return validate(fields_with(permit), Request)
    except (FileError, ProtocolError):
        return None
