"""What one column's header says: its role, its unit, and for a weight what it is the weight of."""

from typing import Literal, NamedTuple

from .words import KILOGRAMS, MEANINGS, UNITS, words_of

Basis = Literal["piece", "row"]

_SIDES = ("length", "width", "height", "depth")
_OF_A_PIECE = {"each", "thing", "pieces"}


class Header(NamedTuple):
    role: str
    rank: int = 0  # of two columns with one role, the lower is used
    unit: str | None = None
    basis: Basis | None = None
    sides: tuple[str, ...] = ()  # the order within a cell of dimensions, where it is stated


GROSS, PLAIN, NET = range(3)


def unit_in(text: str) -> str | None:
    """The last unit named, so that "length in cm" is not in inches."""
    return next((UNITS[word] for word in reversed(words_of(text)) if word in UNITS), None)


def header_of(text: str) -> Header | None:
    """None unless every word is understood: a "tare weight" must not pass for a weight."""
    if ";" in text or "\t" in text:
        return None  # several headers, not yet split
    words, unit = words_of(text), unit_in(text)
    if any(
        word not in MEANINGS and word not in UNITS and word not in ("/", "en") for word in words
    ):
        return None
    said = [MEANINGS[word] for word in words if MEANINGS.get(word)]
    meanings = set(said)
    if not unit and "/" not in words and len(words) == 2 and words[1] in ("unit", "units", "uom"):
        if said[0] == "weight":
            return Header("weight unit")
        if said[0] in ("length", "dimensions"):
            return Header("length unit")
    if meanings & {"weight", "gross", "net"} or unit in (*KILOGRAMS, "ton"):
        return _weight(meanings, unit, per="/" in words)
    if meanings & {*_SIDES, "dimensions"}:
        return _size(said, unit)
    if meanings == {"cg"} or (unit and meanings in ({"start"}, {"left"})):
        return Header(said[0], unit=unit)
    return _other(said, meanings)


def _weight(meanings: set[str], unit: str | None, per: bool) -> Header | None:
    if meanings - {"weight", "gross", "net", "total", *_OF_A_PIECE} or {"gross", "net"} <= meanings:
        return None
    rank = GROSS if "gross" in meanings else NET if "net" in meanings else PLAIN
    if "total" in meanings:
        return Header("weight", rank, unit, "row")
    of_a_piece = "each" in meanings or (per and meanings & _OF_A_PIECE)
    return Header("weight", rank, unit, "piece" if of_a_piece or "thing" in meanings else None)


def _size(said: list[str], unit: str | None) -> Header | None:
    if set(said) - {*_SIDES, "dimensions", *_OF_A_PIECE}:
        return None
    sides = [meaning for meaning in said if meaning in _SIDES]
    if sides[:2] == ["length", "length"]:
        sides[1] = "width"  # French: L x l x h
    if "depth" in sides:
        sides[sides.index("depth")] = "height" if "length" in sides else "length"
    if len(sides) == 1:
        return Header(sides[0], rank="depth" in said, unit=unit)
    return (
        Header("dimensions", unit=unit, sides=tuple(sides))
        if not sides or "length" in sides
        else None
    )


def _other(said: list[str], meanings: set[str]) -> Header | None:
    if "stop" in meanings or meanings == {"sequence"}:
        is_stop = meanings <= {"stop", "sequence", "number"} and len(said) > (
            "stop" not in meanings
        )
        return Header("stop") if is_stop else None
    if meanings & {"quantity", "pieces"} and not meanings & {"id", "label", "name"}:
        # "Pieces per pallet" counts what is inside an item, not items.
        return None if "each" in meanings else Header("quantity", rank="total" in meanings)
    if "label" in meanings:
        return Header("label")
    for rank, meaning in enumerate(("id", "thing", "name", "number")):
        if meaning in meanings:
            return Header("id", rank)
    return None
