"""The apostrophe that keeps a CSV cell text in a spreadsheet, which would else evaluate it.

A column that has such marks has one before its header too. In any other column an apostrophe is
part of the text, as in 's-Hertogenbosch.
"""

import re
from collections.abc import Sequence

from .cells import Cell, Row

_MARK = "'"
_MONTHS = "jan|feb|m[aä]r|apr|ma[iy]|jun|jul|aug|sep|o[ck]t|nov|de[cz]"
# Anything but a letter may begin a formula or a number. Some words are truth values or dates.
_NOT_TEXT = re.compile(rf"[\W\d_]|(?:true|false|(?:{_MONTHS})[a-z]*[-./, ]*\d[-./, \d]*)$", re.I)
# A spreadsheet that expects another separator begins a cell there.
_BEFORE_A_FORMULA = re.compile(r"""(?<=[;\t\r\n])(?=\s*[-=+@'"])""")
_MARKS = re.compile(r"(?:^|(?<=[;\t\r\n]))'")


def marked(header: str, texts: Sequence[str]) -> list[str]:
    """A column of text, from its header down."""
    cells = [_MARK * bool(_NOT_TEXT.match(t)) + _BEFORE_A_FORMULA.sub(_MARK, t) for t in texts]
    return [_MARK * (cells != list(texts)) + header, *cells]


def unmarked(header: Row, body: list[Row]) -> list[Row]:
    places = {n for n, cell in enumerate(header.cells) if cell.text.rfind(_MARK) == 0}

    def plain(place: int, cell: Cell) -> Cell:
        return cell._replace(text=_MARKS.sub("", cell.text)) if place in places else cell

    if not places:
        return body
    return [Row(row.number, [plain(*each) for each in enumerate(row.cells)]) for row in body]
