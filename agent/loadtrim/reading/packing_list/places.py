"""The names of places in a list, however they are spelt."""

import re
import unicodedata
from collections.abc import Iterable

from loadtrim_protocol.text import excerpt

from .cells import Row
from .header_row import ListColumn

_MOST_LISTED = 8  # names in one message


def place_key(name: str) -> str:
    """The same for "Saint-Étienne" and "SAINT ETIENNE", but marks in other scripts count."""
    plain = re.sub(
        r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", name.casefold())
    )
    return " ".join(re.sub(r"""[-\u2013.,;/'\u2019"()]""", " ", plain).split())


def key_in(row: Row, column: ListColumn) -> str:
    return place_key(row.at(column.place).text)


def places_in(rows: Iterable[Row], column: ListColumn) -> dict[str, str]:
    """Each place in the column, as it is first spelt."""
    places: dict[str, str] = {}
    for row in rows:
        if key := key_in(row, column):
            places.setdefault(key, " ".join(row.at(column.place).text.split()))
    return places


def listed(names: Iterable[str]) -> str:
    shown = [excerpt(name, 40) for name in names]
    return ", ".join(shown[:_MOST_LISTED]) + ", ..." * (len(shown) > _MOST_LISTED)
