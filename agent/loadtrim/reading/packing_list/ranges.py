"""Rows that stand for several pieces without a quantity to say so, such as pallets P1-P12.

Read as one piece, such a row makes the load look far too light. It is not counted either, since its
weight may be that of one piece or of all. The list is refused, with the column's name.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from loadtrim_protocol.limits import MAX_ITEMS
from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .header_row import ListColumn
from .totals import Entry
from .values import Values
from .words import MEANINGS, OTHER_FIGURES, PACKAGES, words_of

# A piece's number, with whatever stands before it: 7, P07, PLT-7, "No. 7", 2026/07.
_NUMBERED = r"(|.{0,20}?\D)(\d{1,6})"
_TO = "to|thru|through|bis|tot|t/m|till|do|a|al|\u00e0|au|ate|at\u00e9|hasta"
_UP_TO = rf"\s*(?:[-\u2010-\u2015~\uff5e\u81f3\u2026]+|\.{{2,3}}|\s(?:{_TO})\s)\s*"
# How many there are in all, as in "1-6 of 14" and "1/10-6/10".
_OUT_OF = re.compile(r"(?<=\d)(?:\s*/\s*|\s+(?:of|von|van|de|di|sur)\s+)\d{1,4}\b", re.IGNORECASE)
_RANGE = re.compile(f"{_NUMBERED}{_UP_TO}{_NUMBERED}", re.IGNORECASE)
_LISTED = re.compile(r"\s*(?:[,;+&]|\sand\s)\s*", re.IGNORECASE)
# What a spreadsheet makes of 1-12, as it shows it and as a workbook holds it.
_DATE = re.compile(r"\d\d?[-. ]+[A-Z][a-z]{2}|[A-Z][a-z]{2}[- ]\d\d|\d{4}-\d\d-\d\d 00:00:00")
_IN_TEXT = re.compile(
    r"(\d+) ?[x\u00d7]? ([^\W\d]+)|([^\W\d]+)\.? (?:no\.? ?|#)?(\d+) ?- ?(\d+)", re.I
)
# Of the headers over figures that count nothing, these may still number the pieces.
_NUMBERING = {"line", "row", "pos", "position", "index", "sn", "sr", "sl", "lfd", "lp", "序号"}


class _Range(NamedTuple):
    first: int
    last: int
    is_plain: bool  # both ends have the same letters, as in P1-P12, which no article's code has


def check_no_ranges(cargo: Sequence[Entry], columns: Sequence[ListColumn]) -> None:
    for column in filter(_may_number_pieces, columns):
        texts = [entry.row.at(column.place).text for entry in cargo]
        # Beside a quantity, a code such as A1-5 is not worth a question.
        counts = _counts(texts, numbers_packages(column), on_a_hint=cargo[0].quantity is None)
        for entry, text, count in zip(cargo, texts, counts, strict=True):
            # Beside a quantity of its own, "M8-M12" under "Item" is a range of sizes.
            if count > entry.count and (entry.count == 1 or numbers_packages(column)):
                raise _refusal(entry, column, text, count)


def counts_in_text(cargo: Sequence[Entry], values: Values) -> list[str]:
    """A warning for descriptions such as "12 pallets of tiles". They may count contents instead."""
    rows = [
        str(entry.row.number)
        for entry in cargo
        if any(_has_a_count(values.text(entry.row, role)) for role in ("id", "label"))
    ]
    said = f"Rows read as one piece, though their text counts several: {excerpt(', '.join(rows))}."
    return [f"{said} If those are pieces to load, add a Qty column."] if rows else []


def _has_a_count(text: str) -> bool:
    if re.match(r"([2-9]|[1-9]\d+) ?[x\u00d7] +[^\W\d]", text):
        return True
    for count, counted, numbered, first, last in _IN_TEXT.findall(text[:200]):
        meanings = {MEANINGS.get(word) for word in words_of(counted or numbered)}
        if count and meanings == {"pieces"} and int(count) > 1:
            return True
        if numbered and meanings & {"pieces", "thing"} and int(first) < int(last):
            return True
    return False


def _may_number_pieces(column: ListColumn) -> bool:
    other = {*words_of(column.name)} & OTHER_FIGURES - _NUMBERING
    return column.role == "id" or (column.role is None and not other)


def numbers_packages(column: ListColumn) -> bool:
    """As "Pallet No." and "C/No." do. Under "Item No.", 100-200 is more likely one article."""
    words = words_of(column.name)
    plural = any(MEANINGS.get(word) == "pieces" for word in words)
    return plural or bool({*words} & PACKAGES) or "marks" in words or words[:2] == ("c", "/")


def _counts(texts: Sequence[str], of_packages: bool, on_a_hint: bool) -> list[int]:
    """How many pieces each cell of a column numbers.

    `on_a_hint`: a range counts under any header if it starts at 1 or follows on from another.
    """
    parts = [[_range(part) for part in _LISTED.split(text[:200])] for text in texts]
    found = sorted({each for cell in parts for each in cell if each})
    firsts, lasts = {each.first for each in found}, {each.last for each in found}
    # Positions such as 1-2 and 1-3 are no ranges, since a piece cannot be in two.
    overlap = any(a.last >= b.first and b.first < b.last for a, b in pairwise(found))

    ends = {(each.first, each.last) for each in found}
    # Nor are 26-101, 26-102 and 26-103, under any header: they are the cases of order 26.
    orders = {first for first, last in ends if {(first, last + 1), (first, last + 2)} <= ends}

    def count(each: _Range) -> int:
        if each.first in orders:
            return 1
        follows_on = each.first == 1 or each.first - 1 in lasts or each.last + 1 in firsts
        is_likely = of_packages or (on_a_hint and follows_on and not overlap)
        return each.last - each.first + 1 if each.is_plain or is_likely else 1

    counts = []
    for text, cell in zip(texts, parts, strict=True):
        if of_packages and _DATE.fullmatch(text):
            counts.append(2)  # at least
        elif all(cell) and (of_packages or not cell[1:]):
            counts.append(sum(count(each) for each in cell if each))
        else:
            counts.append(1)
    return counts


def _range(text: str) -> _Range | None:
    """One number is a range of one."""
    for match in filter(None, map(_RANGE.fullmatch, (text, _OUT_OF.sub("", text)))):
        before, first, again, last = match[1], int(match[2]), match[3], int(match[4])
        is_a_code = match[4].startswith("0") and len(match[4]) > len(match[2])  # as A1-02 is
        if (
            not is_a_code
            and first < last < first + MAX_ITEMS
            and again.strip() in ("", before.strip())
        ):
            return _Range(first, last, is_plain=bool(again.strip()))
    single = re.fullmatch(_NUMBERED, text)
    return _Range(int(single[2]), int(single[2]), is_plain=False) if single else None


def _refusal(entry: Entry, column: ListColumn, text: str, count: int) -> FileError:
    where = f'row {entry.row.number}, column {column}: "{excerpt(text, 40)}"'
    fault = "may be a range of numbers that became a date" if _DATE.fullmatch(text) else None
    if entry.quantity is not None:
        fault = fault or f"ranges over {count} pieces, but the quantity is {entry.quantity}"
        cure = "correct one of them, or name the quantity's column with --column quantity=HEADER"
    else:
        fault = fault or f"ranges over {count} pieces"
        cure = "add a Qty column, or take each row as one item with --column quantity="
    return FileError(f"{where} {fault}; {cure}")
