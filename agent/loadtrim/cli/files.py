"""The files that a command writes: a load sheet, and packing lists."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import click

from loadtrim_protocol import Item

from ..reading.packing_list.writer import WRITTEN_SUFFIXES, differences, packing_list
from ..report.sequence import counted
from . import Failure

sheet_option = click.option(
    "--sheet", type=click.Path(path_type=Path), metavar="OUT.html", help="Also write a load sheet."
)
left_over_option = click.option(
    "--left-over",
    "left_path",
    type=click.Path(path_type=Path),
    metavar="OUT.csv",
    help="Write the cargo that is left behind as a packing list: .csv or .xlsx.",
)


def check_sheet_path(path: Path | None) -> None:
    if path and path.suffix.lower() not in (".html", ".htm"):
        raise Failure(
            "--sheet names the page to write, which must end in .html; "
            "a workbook's sheet is chosen with --worksheet"
        )


def check_list_path(option: str, path: Path, *inputs: Path) -> None:
    if path.suffix.lower() not in WRITTEN_SUFFIXES:
        raise Failure(f"{option} names the list to write, which must end in .csv or .xlsx")
    for each in inputs:
        if _is_same(path, each):
            raise Failure(f"{option} would overwrite the input {each}; give another name")


def write_sheet(path: Path, html: str) -> str:
    """Returns a note on what was done."""
    _write(path, html.encode())
    return f"Wrote the load sheet to {path}."


def write_list(path: Path, items: Sequence[Item], destinations: Mapping[str, str]) -> list[str]:
    """Returns warnings, where it does not read back the same."""
    _write(path, data := packing_list(items, destinations, path.suffix))
    return [f"Warning: {each}" for each in differences(items, data, path)]


def write_left_over(
    path: Path, left: Sequence[Item], destinations: Mapping[str, str], all_goes: bool
) -> list[str]:
    """Returns notes on what was done."""
    if not left:
        why = "Nothing is left over" if all_goes else "No cargo to leave was found"
        stale = " The file of that name is from before." * exists(path)
        return [f"{why}, so {path} was not written.{stale}"]
    warnings = write_list(path, left, destinations)
    return [f"Wrote the {counted(len(left), 'item')} left behind to {path}.", *warnings]


def exists(path: Path) -> bool:
    return _is_same(path, path)


def _write(path: Path, data: bytes) -> None:
    try:
        path.write_bytes(data)
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}") from None


def _is_same(path: Path, other: Path) -> bool:
    """Through links too. False if either is not there."""
    try:
        return path.samefile(other)
    except OSError:
        return False
