"""--left-over: what is left behind, as a packing list for the next vehicle."""

from collections.abc import Mapping
from pathlib import Path

from loadtrim_protocol import Placement

from ..core.advice.part_load import PartLoad
from ..reading.packing_list.writer import WRITTEN_SUFFIXES, differences, packing_list
from . import Failure


def check_path(path: Path, *inputs: Path) -> None:
    if path.suffix.lower() not in WRITTEN_SUFFIXES:
        raise Failure("--left-over names the list to write, which must end in .csv or .xlsx")
    for each in inputs:
        if _is_same(path, each):
            raise Failure(f"--left-over would overwrite the input {each}; give another name")


def write(
    path: Path, placement: Placement, part: PartLoad | None, destinations: Mapping[str, str]
) -> list[str]:
    """Returns notes on what was done."""
    if part is None:
        why = "Nothing is left over" if placement.status == "ok" else "No cargo to leave was found"
        stale = " The file of that name is from before." * _is_same(path, path)
        return [f"{why}, so {path} was not written.{stale}"]
    data = packing_list(part.left, destinations, path.suffix)
    try:
        path.write_bytes(data)
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None
    count = f"{len(part.left)} item{'s' * (len(part.left) > 1)}"
    warnings = (f"Warning: {each}" for each in differences(part.left, data, path))
    return [f"Wrote the {count} left behind to {path}.", *warnings]


def _is_same(path: Path, other: Path) -> bool:
    """Through links too. False if either is not there."""
    try:
        return path.samefile(other)
    except OSError:
        return False
