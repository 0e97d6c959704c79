"""What people type into a form. A bare number is in the unit that the page shows beside it."""

import re
import unicodedata
from collections.abc import Collection

from loadtrim_protocol import Item
from loadtrim_protocol.text import excerpt
from loadtrim_protocol.topics import ID_PATTERN

from ..core.conversions import METRES
from ..reading import ticket
from ..reading.packing_list.cells import Cell
from ..reading.packing_list.numbers import figures_in
from ..report.units import Units
from .load import VehicleView
from .orders import Form, RefusedError

_UMLAUTS = str.maketrans({"Ä": "AE", "Ö": "OE", "Ü": "UE", "ä": "ae", "ö": "oe", "ü": "ue"})


def item_in(load: VehicleView, fields: Form) -> Item:
    name = fields.get("item", "")
    if (item := load.items.get(name) or load.items.get(name.strip())) is None:
        raise RefusedError(f'"{excerpt(name)}" is not part of this load.')
    return item


def weight_in(text: str, unit: str) -> ticket.Reading:
    try:
        # With the unit beside it, a comma in tonnes is the decimal mark.
        return ticket.reading(text if re.search("[^\\W\\d]", text) else f"{text} {unit}")
    except ValueError:
        raise RefusedError(f'"{excerpt(text)}" is not a weight; type a number in {unit}.') from None


def length_in(fields: Form, name: str, units: Units) -> float | None:
    """In metres, or None if the field is blank. 1,200 is 1.2, since no deck is that long."""
    if not (text := fields.get(name, "").strip()):
        return None
    match figures_in(Cell(text)):
        case [(values, unit)] if unit is None or unit in METRES:
            value = max(values.values()) if unit == "mm" else min(values.values(), key=abs)
            return round(float(value * METRES[unit or units.length_unit]), 4)
    raise RefusedError(f'"{excerpt(text)}" is not a length; type a number in {units.length_unit}.')


def choice_in(fields: Form, name: str, choices: Collection[str]) -> str | None:
    if (value := fields.get(name)) and value not in choices:
        raise RefusedError(f'{name} cannot be "{excerpt(value)}"; use one of {" ".join(choices)}')
    return value or None


def id_for(name: str) -> str:
    """A number plate as it can stand in a topic: "MÜ-AB 123" is `MUE-AB_123`."""
    letters = unicodedata.normalize("NFKD", unicodedata.normalize("NFC", name).translate(_UMLAUTS))
    plain = "".join(char for char in letters if not unicodedata.combining(char))
    return re.sub(r"[\s./:\u00b7]+", "_", plain.strip())


def vehicle_id(name: str) -> str:
    if not ID_PATTERN.fullmatch(found := id_for(name)):
        rule = "use up to 64 Latin letters, digits, spaces and hyphens"
        raise RefusedError(f'"{excerpt(name)}" cannot be a vehicle\'s name; {rule}.')
    return found


def name_for(vehicle: str) -> str:
    """As people wrote it."""
    return vehicle.replace("_", " ")
