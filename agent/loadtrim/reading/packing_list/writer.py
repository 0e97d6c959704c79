"""From items to a packing list that the reader takes back, and that a spreadsheet leaves alone."""

import csv
import io
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from loadtrim_protocol import Item, Stack
from loadtrim_protocol.text import excerpt, printable

from ..textfile import FileError
from .options import Options
from .reader import parse_packing_list
from .text_marks import marked

WRITTEN_SUFFIXES = (".csv", ".xlsx")

_Value = str | float | None
_Columns = dict[str, list[_Value]]
_TEXTS = ("ID", "Description", "Destination", "Consignment")
_YES_NO = {True: "yes", False: "no", None: None}
_CONTROL = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]")  # which a workbook cannot hold


def packing_list(items: Sequence[Item], destinations: Mapping[str, str], suffix: str) -> bytes:
    """One row a piece, so that each keeps its id. `destinations` are by id."""
    with_stops = any("stop" in item.model_fields_set for item in items)
    rows = [_row(item, with_stops, destinations.get(item.id)) for item in items]
    columns = {header: [row[header] for row in rows] for header in rows[0]}
    columns = {header: cells for header, cells in columns.items() if set(cells) != {None}}
    return _workbook(columns) if suffix.lower() == ".xlsx" else _csv(columns)


def differences(items: Sequence[Item], data: bytes, path: Path) -> list[str]:
    """Where the list reads back otherwise. A request can say things that a list cannot."""
    try:
        read = [Item(**fields) for fields in parse_packing_list(data, path, Options()).items]
    except FileError as refusal:
        return [f"Correct the list before it is used: {refusal}."]
    if len(read) != len(items):
        return [f"{path} reads back as {len(read)} of {len(items)} items; check their names."]
    ids: dict[str, list[str]] = {}
    for item, again in zip(items, read, strict=True):
        for name in Item.model_fields:
            if _meaning(item, name) != _meaning(again, name):
                ids.setdefault(name, []).append(item.id)
    return [
        f"{path} does not read back with the same {name} for {excerpt(', '.join(names))}."
        for name, names in ids.items()
    ]


def _meaning(item: Item, name: str) -> object:
    if name == "label":
        return item.label or item.id
    if name in ("pickup", "priority"):
        return getattr(item, name) or 0
    if name == "stack" and item.stack:
        rules = item.stack.model_copy(update={"floor_only": item.stack.floor_only or None})
        return "no" if rules.max_count == 1 else rules
    return getattr(item, name)


def _row(item: Item, with_stop: bool, destination: str | None) -> dict[str, _Value]:
    # A list has no groups, and without its group an item could be stacked with any other.
    stackable = (item.stack.max_count != 1 and not item.stack.group) if item.stack else None
    rules = item.stack if item.stack and stackable else Stack()
    return {
        "ID": item.id,
        "Description": item.label or None,
        "Quantity": 1,
        "Length (m)": item.length_m,
        "Width (m)": item.width_m,
        "Height (m)": item.height_m,
        "Weight each (kg)": item.weight_kg,
        "CG (m)": item.cg_m,
        "Pickup": item.pickup or None,
        "Stop": item.stop if with_stop else None,
        "Destination": destination or None,
        "Consignment": item.consignment,
        "Priority (highest first)": item.priority or None,
        "Turnable": _YES_NO[item.turnable],
        "Stackable": _YES_NO[stackable],
        "Max layers": rules.max_count,
        "Max top load (kg)": rules.max_above_kg,
        "Floor only": _YES_NO[rules.floor_only or None],
    }


def _text(value: _Value) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    return f"{Decimal(repr(value)).normalize():f}"


def _csv(columns: _Columns) -> bytes:
    texts = {header: list(map(_text, cells)) for header, cells in columns.items()}
    down = (marked(h, cells) if h in _TEXTS else [h, *cells] for h, cells in texts.items())
    csv.writer(text := io.StringIO()).writerows(zip(*down, strict=True))
    return text.getvalue().encode("utf-8-sig", "replace")  # by the mark, Excel knows UTF-8


def _workbook(columns: _Columns) -> bytes:
    from openpyxl import Workbook  # slower to import than a list is to solve
    from openpyxl.utils import get_column_letter

    book = Workbook()
    sheet = book.worksheets[0]
    sheet.title = "Packing list"
    for place, (header, values) in enumerate(columns.items(), 1):
        widest = max(len(_text(value)) for value in (header, *values))
        sheet.column_dimensions[get_column_letter(place)].width = min(widest + 2, 50)
        for number, value in enumerate((header, *values), 1):
            if isinstance(value, str):
                cell = sheet.cell(number, place, _CONTROL.sub(lambda c: printable(c[0]), value))
                cell.data_type = "s"  # or "=..." would be a formula
                cell.number_format = "@"
            else:
                sheet.cell(number, place, value)
    book.save(data := io.BytesIO())
    return data.getvalue()
