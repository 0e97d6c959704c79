"""Numbers with their units, whichever way round the point and the comma are used."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from .cells import Cell
from .words import UNITS

_NUMBER = r"[-+]?(?:\d[\d.,' ]*\d|\d)?[.,]?\d*(?:e[-+]?\d{1,2})?"
_FIGURE = re.compile(rf"({_NUMBER}) ?([^\W\d]+\.?|\"|'')?|({_NUMBER}) ?(')")
_FEET_AND_INCHES = re.compile(r"(\d+) ?(?:'|ft|feet) ?-? ?(\d{1,2}(?:\.\d+)?) ?(?:\"|''|in|inches)")
_LETTERED = re.compile(r"([^lx]+)l ?x([^wx]+)w ?x([^hx]+)h")
_FRACTION = re.compile(r"(\d+)[ -](\d\d?)/(2|4|8|16|32)(?!\d)")
_RANGE = re.compile(r"(\d.{0,30}?)(?: ?[-\u2013~] ?| (?:to|bis) )(\d.{0,30})", re.IGNORECASE)
_MARKS = {'"': "in", "''": "in", "'": "ft"}
_LOOK_ALIKES = str.maketrans("\u2019\u2032\u201d\u2033\u2212\u00d7", "''\"\"-x")


class Figure(NamedTuple):
    """What a cell may mean: a value for each decimal mark under which it is a number."""

    readings: dict[str, Decimal]
    unit: str | None = None  # as written, where it is not a known unit

    @property
    def ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


def figures_in(cell: Cell) -> list[Figure] | None:
    """One figure, or the several of `120 x 80 x 90 cm`. None if the cell is anything else."""
    if cell.number is not None:
        return [Figure(dict.fromkeys(".,", cell.number), cell.unit)]
    if len(cell.text) > 80:
        return None
    text = unicodedata.normalize("NFKC", cell.text.translate(_LOOK_ALIKES)).casefold()
    text = _LETTERED.sub(r"\1x\2x\3", " ".join(text.split()))
    between = "/" if text.count("/") == 2 and "x" not in text else "[x*]"
    parts = [_figure(part) for part in re.split(rf"{between}(?= ?[\d.,])", text)]
    figures = [figure for figure in parts if figure]
    if len(figures) < len(parts):
        return None
    return [figure._replace(unit=figure.unit or figures[-1].unit) for figure in figures]


def upper_end(cell: Cell) -> list[Figure] | None:
    """Of a range such as `3000-4000 kg`. None for `1200-800`, or for ends in different units."""
    if not (match := _RANGE.fullmatch(cell.text)):
        return None
    low, high = (_figure(end.casefold()) for end in match.groups())
    if not (low and high) or low.unit not in (None, high.unit):
        return None
    marks = [mark for mark in high.readings if mark in low.readings]
    rising = {
        mark: high.readings[mark] for mark in marks if low.readings[mark] < high.readings[mark]
    }
    return [Figure(rising, high.unit)] if rising else None


def marks_shown(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove, by making sense with only one of them."""
    figures = (figure for cell in cells for figure in figures_in(cell) or ())
    return {mark for figure in figures if len(figure.readings) == 1 for mark in figure.readings}


def _figure(text: str) -> Figure | None:
    if match := _FRACTION.match(text.strip()):
        mixed = int(match[1]) + Decimal(match[2]) / int(match[3])
        whole = _figure(f"1{text.strip()[match.end() :]}")
        return whole and Figure(dict.fromkeys(".,", mixed), whole.unit)
    if match := _FEET_AND_INCHES.fullmatch(text.strip()):
        return Figure(dict.fromkeys(".,", int(match[1]) * 12 + Decimal(match[2])), "in")
    if not (match := _FIGURE.fullmatch(text.strip())):
        return None
    digits, unit = match[1] or match[3] or "", (match[2] or match[4] or "").removesuffix(".")
    readings = {mark: value for mark in ".," if (value := _reading(digits, mark)) is not None}
    return Figure(readings, _MARKS.get(unit) or UNITS.get(unit, unit) or None) if readings else None


def _reading(digits: str, mark: str) -> Decimal | None:
    groups = "' " + ("," if mark == "." else ".")
    whole = rf"\d*|[1-9]\d{{0,2}}(?P<group>[{groups}])\d{{3}}(?:(?P=group)\d{{3}})*"
    match = re.fullmatch(rf"([-+]?(?:{whole}))(?:[{mark}](\d*))?(e[-+]?\d+)?", digits, re.ASCII)
    if not match or not re.search(r"\d", match[1] + (match[3] or "")):
        return None
    return Decimal(
        f"{match[1].replace(match['group'] or ' ', '')}.{match[3] or ''}{match[4] or ''}"
    )
