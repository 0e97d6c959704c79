"""Telling a table's rows apart: cargo, totals, and remarks. A doubtful row is refused."""

import re
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from loadtrim_protocol.limits import MAX_ITEMS
from loadtrim_protocol.text import excerpt

from ...core.conversions import KILOGRAMS
from ..textfile import FileError
from .cells import Cell, Row
from .header_row import STAND_INS
from .numbers import figures_in
from .totals import Entry, Total, sums_matched, total_fault
from .values import Values
from .words import MEANINGS, SUBTOTALS, TOTALS, UNITS, words_of

_Value = TypeVar("_Value")
_PLAIN_WORDS = TOTALS | UNITS.keys() | {"grand", "sub", "sous", "general"}
_MEASURES = ("length", "dimensions", "weight", "row weight", "quantity")


class SortedRows(NamedTuple):
    cargo: list[Entry]
    totals: list[Total]
    notes: list[str]


def sort_rows(body: list[Row], values: Values) -> SortedRows:
    rows, pieces = SortedRows([], [], []), 0
    remarks: list[int] = []
    last = max((index for index, row in enumerate(body) if _is_measured(row, values)), default=0)
    for index, row in enumerate(body):
        at_the_end = index >= last
        set_off = index > 0 and row.number > body[index - 1].number + 1
        if _is_unused(row, values):
            continue
        if total := _labelled_total(row, values):
            rows.totals.append(Total(total, len(rows.cargo)))
        elif _is_remark(row, values, rows, at_the_end, set_off or bool(remarks)):
            remarks.append(row.number)
        elif _is_total(entry := _entry(row, values), values, rows, at_the_end):
            rows.totals.append(Total(entry, len(rows.cargo)))
        else:
            _check_complete(entry, values)
            rows.cargo.append(entry)
            pieces += entry.count
        if max(pieces, len(rows.totals)) > MAX_ITEMS:
            raise FileError(
                f"row {row.number} takes it past the limit; a load has at most {MAX_ITEMS:,} items"
            )
    if (
        len(rows.totals) == 1
        and rows.totals[0].entry.is_sized
        and rows.totals[0].after == 1 < len(rows.cargo)
    ):
        raise _doubt(rows.totals[0].entry, values)  # the second of several rows of cargo
    for numbers, what in (
        ([t.entry.row.number for t in rows.totals], "totals"),
        (remarks, "remarks"),
    ):
        if numbers:
            rows.notes.append(
                f"Rows read as {what}, not cargo: {excerpt(', '.join(map(str, numbers)))}."
            )
    return rows


def says_total(text: str) -> bool:
    words = words_of(text)
    return bool({*words[:2], *words[-1:]} & (TOTALS | SUBTOTALS))


def _says_only_total(text: str) -> bool:
    words = words_of(text)
    plain = all(
        w in _PLAIN_WORDS or MEANINGS.get(w) in ("weight", "gross", "net", "pieces") for w in words
    )
    return says_total(text) and (plain or words[0] in SUBTOTALS)


def _is_measured(row: Row, values: Values) -> bool:
    """It has something in the places of both a size and a weight."""
    is_sized = values.length_text(row) or _is_sized_otherwise(row, values)
    return bool(is_sized and values.text(row, "weight"))


def _is_sized_otherwise(row: Row, values: Values) -> bool:
    """In a list that has lengths, a total has none but may add up the loading metres.

    So there a row must look like cargo: it has a name or a first cell, and no word of a total.
    """
    is_named = values.name(row) or row.cells[0].text
    is_counted = values.text(row, "quantity") or "quantity" not in values.columns
    is_cargo = is_named and is_counted and not any(says_total(cell.text) for cell in row.cells)
    return values.has_a_stand_in(row) and bool(is_cargo or not values.has_lengths)


def _is_unused(row: Row, values: Values) -> bool:
    """A template's spare row: a running number, and formulas that come to 0."""
    texts = [values.text(row, role) for role in _MEASURES]
    unnamed = values.text(row, "id").isdecimal() and not any(
        c.text[:1].isalpha() for c in row.cells
    )
    spare = unnamed and int(values.text(row, "id")[:9]) <= row.number
    nothing = not any(text.strip("0.,-") for text in texts)
    return nothing and any(texts) and (spare or not values.name(row))


def _entry(row: Row, values: Values) -> Entry:
    quantity = values.whole(row, "quantity")
    length, weight, row_weight = (values.amount(row, r) for r in ("length", "weight", "row weight"))
    is_sized = bool(length) or _is_sized_otherwise(row, values)
    return Entry(row, quantity, length, weight, row_weight, is_sized)


def _labelled_total(row: Row, values: Values) -> Entry | None:
    """A row that says that it is a total, and has not the length that cargo would have."""

    def if_readable(read: Callable[[Row, str], _Value], role: str) -> _Value | None:
        try:
            return read(row, role)
        except FileError:
            # Captions and volumes stand in these columns too. A weight with digits must be read.
            if "weight" in role and re.search(r"\d", values.text(row, role)):
                raise
            return None

    name = values.name(row)
    captions = [cell.text for cell in row.cells if says_total(cell.text)]
    if not captions:
        return None
    length = if_readable(values.amount, "length")
    is_sized = bool(length) or _is_sized_otherwise(row, values)
    certain = _says_only_total(name) or (not name and any(map(_says_only_total, captions)))
    if not certain and (is_sized or (name and name not in captions and not name.isdigit())):
        return None
    weight, row_weight = (if_readable(values.amount, role) for role in ("weight", "row weight"))
    if not weight and not row_weight and "net" not in words_of(captions[0]):
        # "Total gross weight: 1300 kg" may stand in any cell.
        cells = (Cell(cell.text.rpartition(":")[2].strip()) for cell in row.cells)
        found = (c for c in cells if (figures := figures_in(c)) and figures[0].unit in KILOGRAMS)
        if cell := next(found, None):
            weight = values.amount(
                Row(row.number, [cell] * (values.columns["weight"].place + 1)), "weight"
            )
    quantity = if_readable(values.whole, "quantity")
    has_figures = weight or row_weight or quantity or ":" in captions[0]
    entry = Entry(row, quantity, length, weight, row_weight, is_sized)
    return entry if certain or has_figures else None


def _is_remark(row: Row, values: Values, rows: SortedRows, at_the_end: bool, set_off: bool) -> bool:
    if not any(values.text(row, role) for role in values.columns if role not in STAND_INS):
        return not any(figures_in(cell) for cell in row.cells)
    if row.cells[0].text.startswith("# ") and not any(cell.text for cell in row.cells[1:]):
        return True
    if not at_the_end or _is_measured(row, values) or not rows.cargo:
        return False
    last = rows.totals[-1] if rows.totals else None
    closed = (
        last
        and last.after == len(rows.cargo)
        and not any(SUBTOTALS & {*words_of(c.text)} for c in last.entry.row.cells)
    )
    captioned = ":" in next(cell.text for cell in row.cells if cell.text)
    no_figures = not any(figures_in(Cell(values.text(row, role))) for role in _MEASURES)
    return bool(closed) or (no_figures and (captioned or set_off))


def _is_total(entry: Entry, values: Values, rows: SortedRows, at_the_end: bool) -> bool:
    """For a row that could be cargo, such as "Total oil", or one with no name."""
    name = values.name(entry.row)
    if not (says_total(name) or at_the_end or not (name or entry.is_sized)):
        return False
    since = rows.totals[-1].after if rows.totals else 0
    matched, given = sums_matched(entry, rows.cargo, since)
    unnamed = not name and all(values.name(each.row) for each in rows.cargo)
    if matched == given > 0 and (says_total(name) or unnamed):
        return True
    # A total with no caption shows by the length that it lacks, or by the sums that are right.
    lacks_length = not entry.is_sized and (not name or matched > 0)
    if (lacks_length or (unnamed and 2 * matched >= given)) and entry.quantity != 0:
        _check_not_a_wrong_total(entry, rows.cargo[since:] or rows.cargo, values)
    ends_so = says_total(name) and words_of(name)[-1] in TOTALS | SUBTOTALS
    # Loading metres or a pallet's type are no sign of cargo, as a length is.
    is_a_sum = matched == given and (given > 1 or values.text(entry.row, "loading-metres"))
    if not entry.length and entry.is_sized and is_a_sum:
        raise _doubt(entry, values)
    if ends_so or (says_total(name) and matched) or (matched == given > 2):
        raise _doubt(entry, values)
    if says_total(name) or matched == given > 1 or (unnamed and rows.cargo):
        rows.notes.append(f"Row {entry.row.number} was read as cargo, not as a total.")
    return False


def _check_not_a_wrong_total(entry: Entry, above: list[Entry], values: Values) -> None:
    header = values.columns["weight"].header
    if len(above) > 1 and (fault := total_fault(entry, above, header and header.basis)):
        lacks = "a name" if entry.is_sized else "a length"
        raise FileError(
            f"row {entry.row.number} looks like a total, but {fault}; "
            f"correct one or the other, or if it is cargo, give it {lacks}"
        )


def _doubt(entry: Entry, values: Values) -> FileError:
    return FileError(
        f'row {entry.row.number} ("{excerpt(values.name(entry.row))}") may be a total or cargo; '
        'if it is a total, call it "Total" and check its figures, and if not, rename or move it'
    )


def _check_complete(entry: Entry, values: Values) -> None:
    row, columns = entry.row, values.columns
    size = next(role for role in ("length", "dimensions", *STAND_INS) if role in columns)
    given: dict[str, object] = {size: entry.length or values.has_a_stand_in(row) or None}
    given |= {"weight": entry.weight, "quantity": entry.quantity, "stop": values.whole(row, "stop")}
    for role, value in given.items():
        if value is None and role in columns and entry.quantity != 0:
            cure = "fill it in, or delete the row"
            if role in ("quantity", "stop"):
                cure = f"fill it in, or do without the column with --column {role}="
            elif any(MEANINGS.get(word) == "stop" for word in words_of(values.name(row))):
                cure = "if it is a caption, delete it and give the stops in a Stop column"
            what = "length" if role == "dimensions" else role.replace("-", " ")
            raise FileError(f"row {row.number} has no {what} in column {columns[role]}; {cure}")
