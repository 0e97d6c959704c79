"""Packing lists for tests, saved in the test's own folder and read back."""

import io
from pathlib import Path

from openpyxl import Workbook

from loadtrim.reading.packing_list.options import Options
from loadtrim.reading.packing_list.reader import parse_packing_list
from loadtrim.reading.textfile import read_bytes


def read(content, encoding="utf-8", /, **options):
    path = Path("list.csv")
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return parse_packing_list(read_bytes(path), path, Options(**options))


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    book.save(data := io.BytesIO())
    return data.getvalue()
