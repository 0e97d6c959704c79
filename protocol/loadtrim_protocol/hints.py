"""What to tell the sender of an unknown field.

A hint gets followed, and a figure under the wrong name gives a wrong verdict. So a field is
suggested only for a slip in its own name, and never for a figure in another unit.
"""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

# Only how units are spelt. The protocol converts nothing.
_LENGTHS = {
    "m": "metres metre meters meter",
    "cm": "centimetres centimeters",
    "mm": "millimetres millimeters",
    "ft": "feet foot",
    "in": "inches inch ins",
    "yd": "yards yds",
}
_WEIGHTS = {
    "kg": "kilograms kilogram kilos kgs",
    "g": "grams",
    "t": "tonnes tonne tons ton mt",
    "lb": "pounds pound lbs",
    "oz": "ounces",
}
_FORCES = {"dan": "decanewtons", "kn": "kilonewtons", "n": "newtons", "lbf": "poundsforce"}
_SPELT = _LENGTHS | _WEIGHTS | _FORCES
_UNITS = {word: unit for unit, words in _SPELT.items() for word in (unit, *words.split())}


class _Name(NamedTuple):
    words: list[str]
    units: list[str]  # two for a weight per length


def unknown_field(written: str, known: Sequence[str]) -> str:
    """Advice that follows the field's name. Of two spellings of a field, the first is preferred."""
    fields = {field: _parsed(field) for field in known}
    name = _parsed(written[:64], ["".join(field.words) for field in fields.values()])
    alike = {field: own for field, own in fields.items() if _same_quantity(name, own)}
    if len({tuple(own.words) for own in alike.values()}) != 1:
        foreign = name.units and all(name.units != own.units for own in fields.values())
        convert = ", and convert the figure to that field's unit" if foreign else ""
        return f"is not a known field; use {', '.join(known)}{convert}"
    for field, own in alike.items():
        if name.units in ([], own.units):
            return f"is not a known field; did you mean {field}?"
    field, own = next(iter(alike.items()))
    unit = " for each ".join(_SPELT[unit].split()[place] for place, unit in enumerate(own.units))
    return f"is not a known field; convert the figure to {unit} and give it as {field}"


def _parsed(name: str, stems: Sequence[str] = ()) -> _Name:
    words = re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower())
    units: list[str] = []
    while len(words) > 1 and words[-1] in (*_UNITS, "per"):
        if (word := words.pop()) != "per":
            units.insert(0, _UNITS[word])
    # A unit may be run together with the name, as in lengthcm.
    joined = "".join(words)
    for stem in stems:
        if joined not in stems and joined.startswith(stem) and joined[len(stem) :] in _UNITS:
            return _Name([stem], [_UNITS[joined[len(stem) :]], *units])
    return _Name(words, units)


def _same_quantity(name: _Name, field: _Name) -> bool:
    if name.units and [u in _LENGTHS for u in name.units] != [u in _LENGTHS for u in field.units]:
        return False
    if "".join(name.words) == "".join(field.words) or sorted(name.words) == sorted(field.words):
        return True
    return len(name.words) == len(field.words) and all(map(_is_slip, name.words, field.words))


def _is_slip(word: str, meant: str) -> bool:
    """Cut short or mistyped. The first letter must stay: height is no slip for weight."""
    if len(word) >= 3 and meant.startswith(word):
        return True
    close = abs(len(word) - len(meant)) <= 1 and SequenceMatcher(None, word, meant).ratio() >= 0.8
    return close and word[0] == meant[0]
