"""What one column's header says: its role, its unit, and for a weight what it is the weight of."""

from itertools import pairwise
from typing import Literal, NamedTuple

from .words import KILOGRAMS, MAY_COUNT, MEANINGS, UNITS, words_of

Basis = Literal["piece", "row"]

_SIDES = ("length", "width", "height", "depth")
_UNIT_WORDS = ("unit", "units", "uom")
_OF_A_PIECE = {"each", "thing", "pieces"}


class Header(NamedTuple):
    role: str
    rank: int = 0  # of two columns with one role, the lower is used
    unit: str | None = None
    basis: Basis | None = None
    sides: tuple[str, ...] = ()  # the order within a cell of dimensions, where it is stated


GROSS, PLAIN, NET = range(3)


def unit_in(text: str) -> str | None:
    """None for "kg/lb", which could be either. In "length in cm", "in" is no unit."""
    words = words_of(text)
    meant = [
        w
        for w, after in pairwise((*words, ""))
        if w not in ("in", "to") or not after or after == "/"
    ]
    units = {UNITS[word] for word in meant if word in UNITS}
    return units.pop() if len(units) == 1 else None


def may_count(text: str) -> bool:
    """Whether a column that was not taken for the quantity sounds like one."""
    words = words_of(text)
    meanings = {MEANINGS.get(word) for word in words}
    counts = meanings & {"quantity", "pieces"} or set(words) & MAY_COUNT
    return (
        bool(counts)
        and not meanings & {"id", "each", "weight", *_SIDES}
        and not {"thing", "number"} <= meanings
    )


def header_of(text: str) -> Header | None:
    """None unless every word is understood: a "tare weight" must not pass for a weight."""
    words, unit = words_of(text), unit_in(text)
    if ";" in text or "\t" in text:
        return None  # several headers, not yet split
    if any(word not in MEANINGS and word not in UNITS and word != "/" for word in words):
        return None
    said = [MEANINGS[word] for word in words if MEANINGS.get(word)]
    meanings = set(said)
    if (
        len(said) == 2
        and not unit
        and "/" not in words
        and (words[-1] in _UNIT_WORDS or words[:2] == ("unit", "of"))
    ):
        if "weight" in meanings:
            return Header("weight unit")
        if meanings & {"length", "dimensions"}:
            return Header("length unit")
    if meanings & {"weight", "gross", "net"} or unit in (*KILOGRAMS, "ton"):
        return _weight(meanings, unit, per="/" in words)
    if meanings & {*_SIDES, "dimensions"}:
        return _size(said, unit, french=words.count("l") == 2)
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
    if set(said) - {*_SIDES, "dimensions", *_OF_A_PIECE}:
        return None
    sides = [meaning for meaning in said if meaning in _SIDES]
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
