"""A script that turns a workbook on standard input into JSON. It needs nothing of loadtrim."""

import json
import sys
from contextlib import suppress
from datetime import date, datetime, time
from io import BytesIO

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_MOST_BYTES = 2**30  # of memory: one cell of an ODS file may be repeated a billion times


def main(most_rows: int, most_columns: int) -> None:
    """Writes each visible worksheet with its name, or null if the workbook has a password."""
    with suppress(ImportError, ValueError):  # Windows and macOS have no such limit
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(sys.stdin.buffer.read()))
    except PasswordError:
        json.dump(None, sys.stdout)
        return
    sheets = {}
    for about in book.sheets_metadata:
        if (about.typ, about.visible) == (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible):
            sheet = book.get_sheet_by_name(about.name)
            lines = enumerate(sheet.to_python(skip_empty_area=False), 1)
            rows = [(n, line[:most_columns]) for n, line in lines if set(line) != {""}]
            sheets[about.name] = rows[:most_rows], sheet.merged_cell_ranges or []
    json.dump(sheets, sys.stdout, default=_text)


def _text(value: object) -> str:
    """A date is given with its time, as openpyxl gives it."""
    return str(datetime.combine(value, time()) if type(value) is date else value)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
