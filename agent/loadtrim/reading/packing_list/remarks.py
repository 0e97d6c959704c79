"""What the lines above and below the cargo say of all of it.

A restriction there counts for every row, even one that a column allows more. What may make the load
heavier than its rows cannot be worked in, so it becomes a warning.
"""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ...core.conversions import KILOGRAMS
from .cells import Cell, Row
from .numbers import figures_in
from .stack_phrases import restrictions_in
from .table import Table
from .turning import rules_out_turning
from .values import Values
from .words import LEFT_OUT, MEANINGS, NO, STACKING, TOTALS, UNITS, YES, words_of

# A row just above the header with so many cells is a second header, not a remark.
_CELLS_OF_A_HEADER = 3
# A stated total may be rounded, or be of pounds. So much more than the rows is neither.
_HEAVIER = Decimal("1.02")

# Terms of delivery, which speak of floors and fragile goods but not of this cargo.
_SMALL_PRINT = re.compile(r"ground floor|\bliab(le|ility)\b", re.IGNORECASE)
# A figure, and the word that follows it.
_FIGURE = re.compile(r"(?<![\w.,/-])(\d(?:[\d.,']*\d)?(?: \d{3}\b)*) ?([^\W\d]*)")


class Remarks(NamedTuple):
    stacking: dict[str, int]  # each restriction, with the row that makes it
    no_turning: int | None  # the row that says so


def lines_beside(table: Table, cargo: Sequence[Row]) -> list[Row]:
    """Titles, remarks and totals."""
    header, numbers = table.header_row.row.number, {row.number for row in cargo}
    names = " ".join(column.name for column in table.header_row.columns)
    lines = [row for row in table.grid.rows if row.number < header]
    if lines and lines[-1].number == header - 1:
        texts = [cell.text for cell in lines[-1].cells if cell.text]
        is_a_form = any(":" in text or _answer(text) is not None for text in texts)
        if all(text in names for text in texts) or (
            len(texts) >= _CELLS_OF_A_HEADER and not is_a_form
        ):
            lines.pop()
    return lines + [row for row in table.body if row.number not in numbers]


def read_remarks(lines: Sequence[Row]) -> Remarks:
    said = [(row.number, statement) for row in lines for statement in _statements(row)]
    # A form may have its answers below its questions.
    for questions, answers in pairwise(lines):
        pairs = zip(questions.cells, answers.cells, strict=False)
        noes = (Row(answers.number, list(pair)) for pair in pairs if _answer(pair[1].text) is False)
        said += [(row.number, statement) for row in noes for statement in _statements(row)]
    said = [(number, text) for number, text in said if not _SMALL_PRINT.search(text)]
    stacking = {rule: number for number, text in reversed(said) for rule in restrictions_in(text)}
    return Remarks(stacking, next((n for n, text in said if rules_out_turning(text)), None))


def doubts_on_the_weight(
    lines: Sequence[Row], values: Values, weights_kg: Sequence[float], pieces: int
) -> Iterator[str]:
    """For lines that are not totals of the table, which have been checked already."""
    for row in lines:
        text = " ".join(cell.text for cell in row.cells if cell.text)[:500]
        words = set(words_of(text))
        meanings = {MEANINGS.get(word) for word in words}
        quoted = f'Row {row.number} says "{excerpt(text)}"'
        is_a_limit = any(STACKING.get(word) in ("most", "capacity") for word in words)
        is_a_total = bool(words & TOTALS or "gross" in meanings) and not is_a_limit
        stated_kg = max(_weights_in(text, values), default=0)
        of_weight = stated_kg or "weight" in meanings or words & {"tare", "gewichte"}
        leaves_out = words & LEFT_OUT or {"not", "included"} <= words
        if of_weight and (leaves_out or ("net" in meanings and not stated_kg)):
            yield f"{quoted}, so the load may be heavier than its rows."
        elif is_a_total and stated_kg > _HEAVIER * Decimal(sum(weights_kg)):
            yield f"{quoted}, which is more than the rows add up to."
        elif (is_a_total or "of" in words) and _pieces_in(text) > pieces:
            yield f"{quoted}, but the rows list {pieces} pieces."


def _weights_in(text: str, values: Values) -> Iterator[Decimal]:
    """In kilograms. A figure's unit follows it, or stands in its caption, as in "Weight (kg):"."""
    named = [UNITS[word] for word in words_of(text) if UNITS.get(word) in KILOGRAMS]
    for digits, word in _FIGURE.findall(text):
        unit = UNITS.get(word.lower()) if word else next(iter(named), None)
        for figure in figures_in(Cell(f"{digits} {unit}")) or ():
            readings = values.readings(values.columns["weight"], figure)
            if readings and figure.unit in KILOGRAMS:
                yield readings[0] * KILOGRAMS[figure.unit]


def _pieces_in(text: str) -> int:
    """As in "Total 30 pallets" and "No. of pallets: 24". 0 if it counts none."""
    words = words_of(text)
    figures = _FIGURE.findall(text)
    counts = [digits for digits, word in figures if MEANINGS.get(word.lower()) == "pieces"]
    if len(figures) == 1 and not figures[0][1] and "pieces" in map(MEANINGS.get, words):
        counts.append(figures[0][0])
    return max((int(digits[:9]) for digits in counts if digits.isdecimal()), default=0)


def _statements(row: Row) -> Iterator[str]:
    """Its text, with a form's answers worked in: "Stackable", "no" becomes "not Stackable"."""
    parts = [part.strip() for cell in row.cells for part in re.split(r"[:?;,=]", cell.text[:500])]
    parts = [part for part in parts if part]
    for part, following in zip(parts, [*parts[1:], ""], strict=False):
        if _answer(following) is not False:
            yield part
        elif not (restrictions_in(part) or rules_out_turning(part)):
            yield f"not {part}"


def _answer(text: str) -> bool | None:
    word = " ".join(words_of(text))
    return True if word in YES else False if word in NO else None
