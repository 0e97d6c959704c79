"""Typical vehicles, one TOML file each. A file's first line says what it is."""

import tomllib
from importlib.resources import files

from loadtrim_protocol import ProtocolError, Vehicle
from loadtrim_protocol.codec import validate
from loadtrim_protocol.text import excerpt

# These hold only for the preset's own axles. The kingpin is part of the trailer, and stays.
_OF_THE_AXLES = ("max_tractor_kg", "slider", "slider_holes", "bridge_formula")


def names() -> list[str]:
    found = (entry.name for entry in files(__name__).iterdir())
    return sorted(name.removesuffix(".toml") for name in found if name.endswith(".toml"))


def source(name: str) -> str:
    if name not in names():
        advice = f'preset "{excerpt(name)}" is not known; use one of {", ".join(names())}'
        raise ProtocolError("invalid", advice, "preset")
    return files(__name__).joinpath(f"{name}.toml").read_text(encoding="utf-8")


def resolved(vehicle: Vehicle) -> Vehicle:
    """The vehicle with its preset's figures filled in, and checked as a whole."""
    if vehicle.preset is None:
        return vehicle
    overrides = vehicle.model_dump(exclude={"preset"}, exclude_none=True)
    figures = tomllib.loads(source(vehicle.preset))
    if vehicle.axles is not None:
        figures = {name: value for name, value in figures.items() if name not in _OF_THE_AXLES}
    return validate(figures | overrides, Vehicle)
