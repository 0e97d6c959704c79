"""The standard pallets, by the names that lists give them."""

import re
from decimal import Decimal
from typing import NamedTuple

from .words import PALLET_TYPES, words_of


class Pallet(NamedTuple):
    name: str
    length_m: Decimal
    width_m: Decimal


# The first four are EPAL's sizes. The GMA pallet is 48 by 40 inches.
_PALLETS = {
    "euro": Pallet("Euro pallets", Decimal("1.2"), Decimal("0.8")),
    "industrial": Pallet("industrial pallets", Decimal("1.2"), Decimal(1)),
    "half": Pallet("half pallets", Decimal("0.8"), Decimal("0.6")),
    "box": Pallet("Gitterboxes", Decimal("1.24"), Decimal("0.835")),
    "gma": Pallet("GMA pallets", Decimal("1.2192"), Decimal("1.016")),
}
_COUNT = re.compile(r"^(\d{1,9}) ?[x\u00d7]? ?(?=[^\W\d]{2})")
# "Pallet" in any language, alone or at the end of a word such as "Europalette".
_PALLET = re.compile(r"(?<!^e)pal(?:l?ett?(?:e[ns]?|s)?|l)?\b")


def count_in(text: str) -> int | None:
    """The 6 of "6 EP"."""
    return int(match[1]) if (match := _COUNT.match(text)) else None


def is_counted_in(header: str) -> bool:
    """Whether a column counts one type, as "Euro pallets" does. "EUR" is more likely a price."""
    return len(header) > len("Euro") and pallet_in(header) is not None


def pallet_in(text: str) -> Pallet | None:
    """None unless the whole text names one: a "EUR 120x100" is no Euro pallet."""
    words = (_PALLET.sub("", word) for word in words_of(_COUNT.sub("", text)))
    names = "".join(words).split("/")  # as in "EUR/EPAL"
    kinds = {PALLET_TYPES.get(name, "") for name in names}
    return _PALLETS.get(kinds.pop()) if len(kinds) == 1 else None
