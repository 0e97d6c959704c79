"""What `solve`, `explain` and `send` share: a file and the options that complete it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click

from loadtrim_protocol import Vehicle
from loadtrim_protocol.text import printable

from ..files.documents import read_fields, read_vehicle
from ..files.packing_list.options import ROLES, Options
from ..files.packing_list.reader import SUFFIXES, read_packing_list
from ..files.packing_list.words import KILOGRAMS, METRES
from ..files.text import FileError
from ..vehicle.presets import resolved
from . import several

file_argument = click.argument("file", type=click.Path(path_type=Path))
target_option = click.option(
    "--target", type=float, metavar="M", help="The CG to aim for, in metres from the front wall."
)


def _columns(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    columns = {}
    for pair in pairs:
        role, equals, header = pair.partition("=")
        if not equals or role.lower() not in ROLES:
            raise click.BadParameter(f"write ROLE=HEADER, where ROLE is one of {', '.join(ROLES)}")
        columns[role.lower()] = header
    return columns


planning_options = several(
    target_option,
    click.option("--tolerance", type=float, metavar="M", help="In metres. By default, 0.001."),
    click.option("--method", type=click.Choice(["best", "bubble"]), help="By default, best."),
    click.option("--vehicle", metavar="PRESET_OR_FILE", help="See `loadtrim presets`."),
)
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
packing_list_options = several(
    click.option(
        "--length-unit", type=click.Choice(list(METRES)), help="Where the list gives none."
    ),
    click.option(
        "--weight-unit", type=click.Choice(list(KILOGRAMS)), help="Where the list gives none."
    ),
    click.option(
        "--decimal",
        type=click.Choice(list(_MARKS)),
        metavar="point|comma",
        help="The list's decimal mark.",
    ),
    click.option(
        "--column",
        multiple=True,
        metavar="ROLE=HEADER",
        callback=_columns,
        help=f"Which column holds what; ROLE= for none. Roles: {', '.join(ROLES)}.",
    ),
    click.option("--encoding", metavar="NAME", help="The list's code page, such as cp1250."),
    click.option("--worksheet", metavar="NAME", help="Where several in a workbook list cargo."),
)


@dataclass(frozen=True)
class Overrides:
    """Options that win over the file."""

    target: dict[str, Any]
    vehicle: dict[str, Any] | None

    @classmethod
    def of(cls, options: dict[str, Any]) -> "Overrides":
        names = {"cg_m": "target", "tolerance_m": "tolerance", "method": "method"}
        target = {field: options[n] for field, n in names.items() if options.get(n) is not None}
        vehicle = options.get("vehicle")
        return cls(target, None if vehicle is None else read_vehicle(vehicle))

    def applied_to(self, fields: dict[str, Any]) -> dict[str, Any]:
        fields = fields | ({"vehicle": self.vehicle} if self.vehicle else {})
        own = fields.get("target") or {}
        if self.target and isinstance(own, dict):
            fields["target"] = own | self.target
        return fields


def read_source(file: Path, options: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """A request's fields, and what was assumed in reading them."""
    notes: list[str] = []
    if file.suffix.lower() in SUFFIXES:
        items, notes = read_packing_list(file, _list_options(options))
        fields: dict[str, Any] = {"manifest": {"items": items}}
    elif file.suffix.lower() in (".json", ".msgpack", ""):
        fields = read_fields(file)
    else:
        raise FileError(
            f"{file}: give a packing list (.csv, .tsv, .xlsx) or a request (.json, .msgpack)"
        )
    overrides = Overrides.of(options)
    if overrides.target and "cg_m" not in overrides.target and not fields.get("target"):
        raise FileError("--tolerance and --method need a target; add --target")
    return overrides.applied_to(fields), notes


def _list_options(options: dict[str, Any]) -> Options:
    return Options(
        length_unit=options["length_unit"],
        weight_unit=options["weight_unit"],
        decimal=_MARKS.get(options["decimal"]),
        columns=options["column"],
        encoding=options["encoding"],
        worksheet=options["worksheet"],
    )


def show_notes(notes: list[str], as_json: bool) -> None:
    """Below the answer for people; beside it, on standard error, for programs."""
    if notes and not as_json:
        click.echo()
    for note in notes:
        click.echo(printable(note), err=as_json)


def deck_of(vehicle: Vehicle | None) -> tuple[float | None, float | None]:
    vehicle = vehicle and resolved(vehicle)
    return (vehicle.deck_length_m, vehicle.deck_width_m) if vehicle else (None, None)
