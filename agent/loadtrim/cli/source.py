"""What `solve`, `explain` and `send` share: a file and the options that complete it."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import click

from loadtrim_protocol import Request, Vehicle

from ..files.documents import read_fields, read_vehicle
from ..files.text import FileError
from ..vehicle.presets import resolved

Command = TypeVar("Command", bound=Callable[..., None])

file_argument = click.argument("file", type=click.Path(path_type=Path))
target_option = click.option(
    "--target", type=float, metavar="M", help="The CG to aim for, in metres from the front wall."
)


def planning_options(command: Command) -> Command:
    for option in (
        click.option("--vehicle", metavar="PRESET_OR_FILE", help="See `loadtrim presets`."),
        click.option("--method", type=click.Choice(["best", "bubble"]), help="By default, best."),
        click.option("--tolerance", type=float, metavar="M", help="In metres. By default, 0.001."),
        target_option,
    ):
        command = option(command)
    return command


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
    fields = read_fields(file)
    notes: list[str] = []
    overrides = Overrides.of(options)
    if overrides.target and "cg_m" not in overrides.target and not fields.get("target"):
        raise FileError("--tolerance and --method need a target; add --target")
    return overrides.applied_to(fields), notes


def vehicle_of(request: Request) -> Vehicle | None:
    return request.vehicle and resolved(request.vehicle)


def deck_of(request: Request) -> tuple[float | None, float | None]:
    vehicle = vehicle_of(request)
    return (vehicle.deck_length_m, vehicle.deck_width_m) if vehicle else (None, None)
