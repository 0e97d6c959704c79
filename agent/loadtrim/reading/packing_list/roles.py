"""What one column's header says: its role, its unit, and for a weight what it is the weight of."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from ...core.conversions import KILOGRAMS
from .words import MEANINGS, SECOND_MEANINGS, SYMBOLS, UNITS, words_of

Basis = Literal["piece", "row"]

_SIDES = ("length", "width", "height", "depth")
_UNIT_WORDS = ("unit", "units", "uom")
_OF_A_PIECE = {"each", "thing", "pieces"}
# What else such a header may say, as in "LDM total", "Type of package" or "Consignment no.".
_BESIDE_A_SECOND_ROLE = {
    "loading-metres": {"m", "ft", "ca", "in", "total", *_OF_A_PIECE},
    "pallet-type": {"thing", "pieces"},
    "consignment": {"id", "number"},
    "priority": {"thing", "sequence", "level", "highest", "lowest", "first"},
}
_SYMBOL = re.compile(r"(?:(.*[^\W\d]{2}\.?),?\s+)?([A-Za-z])((?:\s*[\[(/,]|\sin\s).*|)", re.DOTALL)


class Header(NamedTuple):
    role: str
    rank: int = 0  # of two columns with one role, the lower is used
    unit: str | None = None
    basis: Basis | None = None
    sides: tuple[str, ...] = ()  # the order within a cell of dimensions, where it is stated


GROSS, PLAIN, NET = range(3)


def unit_in(text: str) -> str | None:
    """None for "kg/lb", which could be either. In "length in cm", "in" is no unit."""
    return _unit(words_of(_without_symbol(text)))


def header_of(text: str) -> Header | None:
    """None unless every word is understood: a "tare weight" must not pass for a weight."""
    if ";" in text or "\t" in text:
        return None  # several headers, not yet split
    return header_in(words_of(_without_symbol(text)))


def second_role_of(text: str) -> str | None:
    """Whether a header is about loading metres, a pallet's type, a consignment or a priority."""
    if ";" in text or "\t" in text:
        return None
    words = [word for word in words_of(text) if word != "/"]
    said = {SECOND_MEANINGS.get(word) or MEANINGS.get(word, word) for word in words} - {""}
    for role, beside in _BESIDE_A_SECOND_ROLE.items():
        if role in said and said <= {role, *beside}:
            return role
    return None


def is_understood(word: str) -> bool:
    return word in MEANINGS or word in UNITS or word == "/"


def _without_symbol(text: str) -> str:
    """The m of "Mass m [t]" is no unit, and the W of "Weight W (kg)" is no width."""
    if not (match := _SYMBOL.fullmatch(text[:200])):
        return text
    name, letter, rest = match[1], match[2].lower(), match[3]
    if not name:
        mass = letter == "m" and "/" not in rest and _unit(words_of(rest)) in KILOGRAMS
        return rest if mass else text
    named = header_in(words_of(name))
    symbol = named and letter in SYMBOLS.get(named.role, "") and not named.unit
    # With no unit after it, the g of "Weight g" is the unit; and "g/kg" offers two.
    is_unit = letter in UNITS and (not rest or (letter == "g" and "/" in rest))
    return f"{name} {rest}" if symbol and not is_unit else text


def _unit(words: Sequence[str]) -> str | None:
    meant = [
        w
        for w, after in pairwise((*words, ""))
        if w not in ("in", "to") or not after or after == "/"
    ]
    units = {UNITS[word] for word in meant if word in UNITS}
    return units.pop() if len(units) == 1 else None


def header_in(words: Sequence[str]) -> Header | None:
    if not all(map(is_understood, words)):
        return None
    unit = _unit(words)
    said = [MEANINGS[word] for word in words if MEANINGS.get(word)]
    meanings = set(said)
    if (
        len(said) == 2
        and not unit
        and "/" not in words
        and (words[-1] in _UNIT_WORDS or tuple(words[:2]) == ("unit", "of"))
    ):
        if "weight" in meanings:
            return Header("weight unit")
        if meanings & {"length", "dimensions"}:
            return Header("length unit")
    if meanings & {"weight", "gross", "net"} or unit in (*KILOGRAMS, "ton"):
        return _weight(meanings, unit, per="/" in words)
    if meanings & {*_SIDES, "dimensions", "volume"}:
        return _size(said, unit, french=words.count("l") == 2)
    if meanings & {"destination", "receiver", "place"} or meanings == {"stop", "name"}:
        return None if "order" in words else _destination(meanings)
    if meanings == {"cg"} or (unit and meanings in ({"start"}, {"left"})):
        return Header(said[0], unit=unit)
    return _other(said, meanings, per="/" in words)


def _weight(meanings: set[str], unit: str | None, per: bool) -> Header | None:
    if meanings - {"weight", "gross", "net", "total", *_OF_A_PIECE} or {"gross", "net"} <= meanings:
        return None
    rank = GROSS if "gross" in meanings else NET if "net" in meanings else PLAIN
    if "total" in meanings:
        return Header("weight", rank, unit, "row")
    of_a_piece = "each" in meanings or (per and meanings & _OF_A_PIECE)
    return Header("weight", rank, unit, "piece" if of_a_piece else None)


def _size(said: list[str], unit: str | None, french: bool) -> Header | None:
    if set(said) - {*_SIDES, "dimensions", "volume", *_OF_A_PIECE}:
        return None
    sides = [meaning for meaning in said if meaning in _SIDES]
    if "volume" in said and len(sides) < 2:
        return Header("volume")
    if french:
        sides[1] = "width"  # L x l x h
    sides = list(dict.fromkeys(sides))  # a header in two languages says each twice
    if "depth" in sides:
        sides[sides.index("depth")] = "height" if "length" in sides else "length"
    if len(sides) == 1:
        return Header(sides[0], rank="depth" in said, unit=unit)
    return (
        Header("dimensions", unit=unit, sides=tuple(sides))
        if not sides or "length" in sides
        else None
    )


def _destination(meanings: set[str]) -> Header | None:
    """A "location" alone is in the warehouse. A town says more than a customer's name."""
    known = meanings <= {"destination", "receiver", "place", "stop", "sequence", "name"}
    if not known or meanings <= {"place", "name"}:
        return None
    return Header("destination", rank=meanings <= {"receiver", "name"})


def _other(said: list[str], meanings: set[str], per: bool) -> Header | None:
    if "stop" in meanings or meanings == {"sequence"}:
        named = "stop" in meanings or len(said) > 1
        return Header("stop") if named and meanings <= {"stop", "sequence", "number"} else None
    if meanings & {"quantity", "pieces"} and not meanings & {"id", "label", "name"}:
        # "Pieces per pallet" counts what is inside an item, not items.
        inside = ("each" in meanings or per) and said[-1] in ("thing", "pieces") and len(said) > 1
        return None if inside and (not per or said[-1] == "thing") else Header("quantity")
    if "label" in meanings:
        return Header("label")
    for rank, meaning in enumerate(("id", "thing", "name", "number")):
        if meaning in meanings:
            return Header("id", rank)
    return None
