"""Requests and vehicles from files, as fields that are not yet validated."""

from pathlib import Path
from typing import Any

from loadtrim_protocol import ProtocolError, Vehicle
from loadtrim_protocol.codec import unpack
from loadtrim_protocol.text import excerpt

from ...core.vehicle import presets
from ..textfile import FileError, read_bytes, read_text, read_toml
from .us_units import metric_fields

_MAX_BATCH_BYTES = 256 * 2**20  # a batch is read into memory whole


def read_fields(path: Path) -> dict[str, Any]:
    """A .toml, .msgpack or JSON file's fields."""
    match path.suffix.lower():
        case ".toml":
            return read_toml(path)
        case ".msgpack":
            return unpack(read_bytes(path))
    # The payload limit is on what would be sent, not on an editor's indentation.
    lines = read_text(path).replace("\r\n", "\n").split("\n")
    return unpack("\n".join(line.strip(" \t") for line in lines).encode())


def read_batch(path: Path) -> list[bytes]:
    """The payloads of a .jsonl file, one for each line that is not blank."""
    # Split as bytes, where only a real line end counts as one.
    lines = read_text(path, _MAX_BATCH_BYTES).encode().splitlines()
    if not (payloads := [line for line in lines if line.strip()]):
        raise FileError(f"{path} is empty; write one request on each line")
    return payloads


def read_vehicle(preset_or_file: str) -> dict[str, Any]:
    """A valid vehicle's fields, metric whichever units its file is in."""
    if preset_or_file in presets.names():
        return {"preset": preset_or_file}
    path = Path(preset_or_file)
    if not path.suffix and path.name == preset_or_file:
        choices = ", ".join(presets.names())
        raise FileError(
            f'"{excerpt(path.name)}" is not a .toml or .json file, nor one of {choices}'
        )
    try:
        return metric_fields(read_fields(path), Vehicle, check=presets.resolved)
    except ProtocolError as refusal:
        raise FileError(f"{path}: {refusal}") from None
