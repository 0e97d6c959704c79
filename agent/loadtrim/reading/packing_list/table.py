"""From a file to the one table in it: the header, and the rows below."""

import re
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from . import delimited, other_workbooks, workbook
from .cells import Grid, Row
from .header_row import HEADER_WITHIN_ROWS, HeaderRow, Sizes, find_header_row
from .options import Options
from .shared_cells import spread
from .stack_phrases import concern_of
from .text_marks import unmarked

_ZIP = b"PK\x03\x04"
_SAMPLE_CHARACTERS = 2**16  # enough to tell the separator by


class Table(NamedTuple):
    grid: Grid
    header_row: HeaderRow
    body: list[Row]


def read_table(data: bytes, options: Options) -> Table:
    if other_workbooks.is_one(data):
        grid = _worksheet(other_workbooks.worksheets(data), options)
    elif data.startswith(_ZIP):
        grid = _worksheet(workbook.worksheets(data), options)
    else:
        grid = _delimited(data, options)
    if grid.fault:
        raise FileError(grid.fault)
    header_row = find_header_row(grid.rows, options.columns)
    if header_row is None:
        raise FileError("it is empty")
    headers = [
        _texts(row) for row in grid.rows[: header_row.body] if row.number >= header_row.row.number
    ]
    # The header may stand again at the top of each page, and rules may be drawn with dashes.
    body = [
        r
        for r in grid.rows[header_row.body :]
        if _texts(r) not in headers and "".join(_texts(r)).strip("-=_`")
    ]
    if grid.separator and header_row.sizes:
        _check_shape(body, header_row, grid.separator)
    body = unmarked(header_row.row, body)
    return Table(grid, header_row, spread(body, grid.merges, header_row.columns))


def _score(grid: Grid, options: Options) -> tuple[Sizes, int]:
    header_row = find_header_row(grid.rows, options.columns)
    if header_row is None:
        return Sizes.NONE, 0
    # A rule's header in the wrong code page would be passed over, and its "no" with it.
    sizes, known = header_row.score
    rules = sum(bool(concern_of(c.name)) for c in header_row.columns if sizes and not c.role)
    return sizes, known + rules


def _delimited(data: bytes, options: Options) -> Grid:
    """With the encoding and the separator under which the header makes most sense."""

    def score(way: tuple[str, str, str | None]) -> tuple[Sizes, int]:
        text, separator, note = way
        sample = delimited.grid(text[:_SAMPLE_CHARACTERS], separator, note, HEADER_WITHIN_ROWS + 1)
        sizes, known = _score(sample, options)
        # With no header understood, the refusal should at least list the right columns.
        return sizes, known or -sum(len(row.cells) == 1 for row in sample.rows)

    texts = delimited.texts(data, options.encoding)
    ways = ((text, separator, note) for text, note in texts for separator in ",;\t")
    return delimited.grid(*max(ways, key=score))


def _worksheet(sheets: list[Grid], options: Options) -> Grid:
    names = ", ".join(f'"{excerpt(sheet.worksheet or "")}"' for sheet in sheets)
    if options.worksheet:
        sheets = [sheet for sheet in sheets if sheet.worksheet == options.worksheet]
    if not sheets:
        raise FileError(f"it has no such worksheet; choose with --worksheet from {names}")
    scores = [_score(sheet, options) for sheet in sheets]
    sizes = [each for each, _ in scores if each]
    if sizes and sizes.count(max(sizes)) > 1:
        raise FileError(f"several worksheets list cargo; choose with --worksheet from {names}")
    best = sheets[scores.index(max(scores))]
    note = f'Read the worksheet "{excerpt(best.worksheet or "")}" only.'
    return best._replace(notes=(*best.notes, note)) if len(sheets) > 1 else best


def _texts(row: Row) -> list[str]:
    return [cell.text for cell in row.cells if cell.text]


def _check_shape(body: list[Row], header_row: HeaderRow, separator: str) -> None:
    """A stray separator or quotation mark shifts cells, which then may still look like numbers."""
    width = len(header_row.row.cells)
    shortest = min((len(row.cells) for row in body if len(row.cells) > 2), default=0)
    measures = [c.place for c in header_row.columns if c.role in ("length", "weight")]
    spare = {c.place - 1 for c in header_row.columns if c.role in (None, "label")}
    usual = max(width, min((len(row.cells) for row in body if len(row.cells) >= width), default=0))
    for row in body:
        # Where rows leave their empty ends off, 1,800 can spill into a spare column unseen.
        spilt = (
            separator == ","
            and len(row.cells) > shortest
            and any(
                re.fullmatch(r"\d{1,3},\d{3}", f"{row.at(p).text},{row.at(p + 1).text}")
                for p in measures
                if p in spare
            )
        )
        if spilt or len(row.cells) > usual or any(cell.text for cell in row.cells[width:]):
            advice = f"put quotation marks round any value that holds {separator!r}"
            raise FileError(f"row {row.number} has more cells than it should; {advice}")
        if any("\n" in cell.text and cell.text.count(separator) >= width - 1 for cell in row.cells):
            raise FileError(f"row {row.number} runs on into the next; check its quotation marks")
