"""XLS and ODS: the visible worksheets, with the values that were saved in them.

calamine reads both. It gives no number formats, so XLSX stays with openpyxl, which does. On some
damaged files calamine never ends, so it runs in a process of its own that can be stopped.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element

from ..textfile import FileError
from .cells import MAX_COLUMNS, MAX_ROWS, TOO_MANY_ROWS, Cell, Grid, Merge, Row
from .workbook import UNREADABLE, checked_merges, checked_zip, number_cell

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OPEN_DOCUMENT = b"application/vnd.oasis.opendocument.spreadsheet"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_UNSEEN = (
    "In this format, a unit that only a number format shows is not seen, and a formula's error is "
    "an empty cell. If the list has either, save it as .xlsx."
)
_SCRIPT = Path(__file__).with_name("calamine_process.py")
_PATIENCE_S = 15  # many times what the largest list takes


def is_one(data: bytes) -> bool:
    """An ODS file names its type in its first entry, which is never compressed."""
    return data.startswith(_OLD_EXCEL) or (data.startswith(b"PK") and _OPEN_DOCUMENT in data[:200])


def worksheets(data: bytes) -> list[Grid]:
    # -P keeps the script's neighbours from hiding modules of the standard library.
    command = [sys.executable, "-P", str(_SCRIPT), str(MAX_ROWS + 1), str(MAX_COLUMNS)]
    try:
        merges = {} if data.startswith(_OLD_EXCEL) else _open_document_merges(data)
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_PATIENCE_S, check=True
        )
    except FileError:
        raise
    except Exception:  # a broken file may fail as a zip file, as XML or in calamine
        raise FileError(UNREADABLE) from None
    if (sheets := json.loads(done.stdout)) is None:
        raise FileError("it is protected by a password; save it again without one")
    grids = []
    for name, (lines, ranges) in sheets.items():
        rows = [Row(number, [_cell(value) for value in line]) for number, line in lines]
        merged = merges.get(name) or (
            Merge(top + 1, bottom + 1, left, right) for (top, left), (bottom, right) in ranges
        )
        fault = TOO_MANY_ROWS if len(rows) > MAX_ROWS else None
        rows = [row for row in rows if any(cell.text for cell in row.cells)]
        grids.append(
            Grid(rows, worksheet=name, notes=(_UNSEEN,), fault=fault, merges=checked_merges(merged))
        )
    return grids


def _cell(value: str | float) -> Cell:
    return Cell(str(value).strip()) if isinstance(value, str | bool) else number_cell(value)


def _open_document_merges(data: bytes) -> dict[str, list[Merge]]:
    """By worksheet. calamine has none for ODS, and a merged "fragile" must reach all its rows."""
    from defusedxml.ElementTree import fromstring

    with checked_zip(data) as archive:
        content = fromstring(archive.read("content.xml"))
    tables = content.iter(f"{_TABLE}table")
    return {table.get(f"{_TABLE}name", ""): list(_merges(table)) for table in tables}


def _merges(table: Element) -> Iterator[Merge]:
    def count(element: Element, of: str) -> int:
        return int(element.get(f"{_TABLE}number-{of}", "1"))

    top = 1
    for row in table.iter(f"{_TABLE}table-row"):
        left = 0
        for cell in row:
            down, across = count(cell, "rows-spanned"), count(cell, "columns-spanned")
            if down > 1 or across > 1:
                yield Merge(top, top + down - 1, left, left + across - 1)
            left += count(cell, "columns-repeated")
        top += count(row, "rows-repeated")
