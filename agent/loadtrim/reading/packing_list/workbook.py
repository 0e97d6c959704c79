"""XLSX: the visible worksheets, with the values that were saved in them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from ..textfile import FileError
from .cells import MAX_COLUMNS, MAX_ROWS, TOO_MANY_ROWS, Cell, Grid, Merge, Row
from .words import UNITS

_MAX_UNPACKED_BYTES = 20 * 2**20  # a small zip file can unpack to any size
_LAST_ROW = 2**20  # of a worksheet
_HIDDEN_ROW = re.compile(rb'<row [^>]{0,300}hidden="(1|true)"')
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})["']""")
_MOST_MERGED_ROWS = 50 * MAX_ROWS  # in all; only ranges that overlap can come to more
UNREADABLE = "it cannot be opened as a workbook; save it again as .xlsx or .csv"


def worksheets(data: bytes) -> list[Grid]:
    from openpyxl import load_workbook  # slower to import than a list is to solve

    try:
        with checked_zip(data) as archive:
            parts = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
            hidden = any(_HIDDEN_ROW.search(archive.read(name)) for name in parts)
        notes = (
            "The workbook has hidden or filtered rows; they are read like the others.",
        ) * hidden
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            return [
                _grid(sheet)._replace(notes=notes)
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            ]
    except FileError:
        raise
    except Exception:  # openpyxl has no one error for a broken file
        raise FileError(UNREADABLE) from None


def checked_zip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > _MAX_UNPACKED_BYTES:
        limit = f"{_MAX_UNPACKED_BYTES // 2**20} MiB"
        raise FileError(f"it unpacks to more than {limit}, the most that is read")
    return archive


def checked_merges(found: Iterable[Merge]) -> tuple[Merge, ...]:
    merges = tuple(found)
    if sum(min(each.bottom - each.top, MAX_ROWS) for each in merges) > _MOST_MERGED_ROWS:
        raise FileError("it has more merged cells than are read; unmerge them")
    return merges


def _grid(sheet: Any) -> Grid:
    sheet.reset_dimensions()  # some programs write them wrongly, which would cut rows off
    rows: list[Row] = []
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if len(rows) == MAX_ROWS or number > _LAST_ROW:
            return Grid(rows, worksheet=sheet.title, fault=TOO_MANY_ROWS)
        row = Row(number, [_cell(cell) for cell in cells[:MAX_COLUMNS]])
        if any(cell.text for cell in row.cells):
            rows.append(row)
    return Grid(rows, worksheet=sheet.title, merges=_merges(sheet))


def _merges(sheet: Any) -> tuple[Merge, ...]:
    """openpyxl gives these only with the whole workbook in memory, and a cell for each place."""
    from openpyxl.utils import column_index_from_string

    def place(letters: bytes) -> int:
        return column_index_from_string(letters.decode()) - 1

    with sheet._get_source() as source:
        found = _MERGED.findall(source.read())
    return checked_merges(
        Merge(int(top), int(bottom), place(left), place(right))
        for left, top, right, bottom in found
    )


def _cell(cell: Any) -> Cell:
    if type(cell.value) in (int, float):
        return number_cell(cell.value, cell.number_format or "")
    return Cell("" if cell.value is None else str(cell.value).strip())


def number_cell(value: float, style: str = "") -> Cell:
    """`style` is the number format, which may show a unit or leading zeros."""
    # Fifteen digits are what a spreadsheet shows; the rest is binary noise.
    text = f"{value:.15g}"
    if "%" in style or not Decimal(text).is_finite():
        return Cell(f"{text}%")
    shown = "".join(re.findall(r'(?<=")[^"#0]+(?=")|(?<=\\).', style.split(";")[0]))
    padded = text.zfill(len(style)) if set(style) == {"0"} else text
    # A comma after the digits shows thousands, so the unit beside it is not the value's.
    unit = None if re.search(r"[0#],(?![0#])", style) else UNITS.get(shown.strip().casefold())
    return Cell(padded, Decimal(text), "in" if shown == '"' else unit)
