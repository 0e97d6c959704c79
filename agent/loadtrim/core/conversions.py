"""The exact size of each unit that people may write, in metres and in kilograms."""

from decimal import Decimal
from typing import NamedTuple

METRES = {
    unit: Decimal(size)
    for unit, size in [
        ("m", "1"),
        ("cm", "0.01"),
        ("mm", "0.001"),
        ("in", "0.0254"),
        ("ft", "0.3048"),
    ]
}
KILOGRAMS = {
    unit: Decimal(size)
    for unit, size in [("kg", "1"), ("t", "1000"), ("lb", "0.45359237"), ("g", "0.001")]
}


class Marks(NamedTuple):
    """The units in which a driver measures. Advice on a ticket is in round numbers of them."""

    length_m: float  # a metre or a foot
    weight_kg: float  # a kilogram or a pound
    slide_m: float  # the least that it is worth sliding a fifth wheel by
