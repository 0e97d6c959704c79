"""A list with no known quantity column. To miss one would understate the load, so it asks.

No vocabulary has every name for a quantity. So any column of whole numbers may be one, unless
its header is known to mean something else or it numbers the rows.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise

from ..textfile import FileError
from .cells import Cell, Row
from .header_row import ListColumn
from .numbers import figures_in
from .options import Options
from .roles import header_of, is_understood, second_role_of, unit_in
from .stack_phrases import rule_of
from .values import Values
from .words import MAY_COUNT, MEANINGS, OTHER_FIGURES, PACKAGES, UNITS, words_of

_LEAST_CODE = 10_000  # from here on, a number is a postcode, a date or an order
_MEASURES = {"weight", "gross", "net", "length", "width", "height", "volume"}
_AROUND_A_COUNT = re.compile(r"^(?:[x\u00d7*~]|ca\.?|approx\.?) ?|(?<=\d) ?(?:\(.*|[+*?].*)$", re.I)


def check_no_count(
    cargo: Sequence[Row],
    columns: Sequence[ListColumn],
    values: Values,
    options: Options,
    routed: Sequence[ListColumn | None],
) -> None:
    named = {words_of(name) for name in options.columns.values() if name}
    # In a workbook, cells may stand to the right of the last header.
    last = max((column.place for column in columns), default=0)
    beyond = [
        ListColumn(place, "", None) for place in range(last + 1, max(len(r.cells) for r in cargo))
    ]
    first = min(place for row in cargo for place, cell in enumerate(row.cells) if cell.text)
    for column in (*columns, *beyond):
        cells = [row.at(column.place) for row in cargo]
        if column in routed or words_of(column.name) in named or _means_something_else(column):
            continue
        counts = _counts(cells, column, values)
        if any(1 < count < _LEAST_CODE for count in counts) and not _numbers_rows(
            counts, column, leads=column.place == first
        ):
            raise _question(column)


def _question(column: ListColumn) -> FileError:
    otherwise = "or say not with --column quantity="
    if words_of(column.name):
        advice = f"say so with --column quantity={column}, {otherwise}"
        return FileError(f"column {column} may be the quantity; {advice}")
    return FileError(f"column {column.place + 1} may be the quantity; head it Qty, {otherwise}")


def _says_how_many(name: str) -> bool:
    words = words_of(name)
    meanings = [MEANINGS.get(word) for word in words]
    number_of = any(MEANINGS.get(a) == "number" and b in ("of", "de") for a, b in pairwise(words))
    return number_of or bool({"quantity", "pieces"} & {*meanings} or {"amount", "nos"} & {*words})


def _means_something_else(column: ListColumn) -> bool:
    # --column may have taken the role away, but the header still says what the column is.
    header, words = column.header or header_of(column.name), words_of(column.name)
    meanings = [MEANINGS.get(word) for word in words]
    measures = _MEASURES & {*meanings}
    has_unit = unit_in(column.name) and not column.name.casefold().endswith(("in", "to"))
    if (header and header.role != "id") or (measures and has_unit) or rule_of(column.name):
        return True
    if not header and second_role_of(column.name):
        return True
    if "each" in meanings[1:-1] and words[-1] in PACKAGES:
        return True  # "Pieces per pallet" counts what is inside an item
    if _says_how_many(column.name):
        return False
    if measures or has_unit or "id" in meanings:
        return True
    other = {*words} & OTHER_FIGURES
    if "total" in words:
        other -= {"order", "line", "row"}  # their total may be a number of pieces
    elif meanings[-1:] == ["number"] and (other or {*meanings} - {"number", "", None}):
        return True  # "Pallet no.", but not "Required no."
    elif header and not {*words} & MAY_COUNT:
        return True
    # Beside Latin words, those of another script are a translation.
    said = [word for word in words if word.isascii()] or words
    understood = all(is_understood(word) or word in OTHER_FIGURES for word in said)
    return bool(other) and understood and "dimensions" not in meanings  # a "lot size" may count


def _counts(cells: Sequence[Cell], column: ListColumn, values: Values) -> list[int]:
    """The column's whole numbers, or none if it is plainly of text, codes or fractions."""
    filled = [cell for cell in cells if re.search(r"\w", cell.text)]
    numbers = [n for cell in filled if (n := _number(cell, column, values)) is not None]
    counts = [int(number) for number in numbers if number == int(number) and number >= 0]
    plain = len(counts) == len(numbers) and 2 * len(counts) >= len(filled)
    return counts if plain or _says_how_many(column.name) else []


def _number(cell: Cell, column: ListColumn, values: Values) -> Decimal | None:
    if re.fullmatch(r"0\d{2,}", cell.text):
        return None
    text = _AROUND_A_COUNT.sub("", cell.text[:80])
    # Of "18 euro pallets", one word is enough.
    text = re.sub(r"(?<=\d)( ?[^\W\d]+)[ -][^\W\d]\D*$", r"\1", text)
    figures = figures_in(cell._replace(text=text))
    if not figures or len(figures) > 1 or figures[0].unit in UNITS:
        return None
    return max(values.readings(column, figures[0]) or figures[0].readings.values())


def _numbers_rows(counts: Sequence[int], column: ListColumn, leads: bool) -> bool:
    """Quantities may run 1, 2, 3 too. The less else speaks for row numbers, the more it takes."""
    steps = {b - a for a, b in pairwise(counts)}
    if _says_how_many(column.name):
        return steps == {1} and len(counts) >= 5
    likely = leads or column.role == "id"
    if steps == {1}:
        return len(counts) >= (4 if not likely else 2 if counts[0] <= 1 or counts[0] > 99 else 3)
    if not (likely and len(counts) >= 3 and min(steps) > 0):
        return False
    # Some rows were deleted, or the numbers go up in tens.
    in_tens = column.role == "id" and steps == {10}
    return in_tens or counts[-1] - counts[0] < 1.5 * len(counts)
