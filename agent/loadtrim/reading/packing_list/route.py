"""Destinations by name. A list does not say in which order they are driven; --route does."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .options import Options
from .values import Values

_MOST_LISTED = 8  # names in one message


class Route(NamedTuple):
    column: ListColumn | None
    stops: dict[int, int]  # by the row's number, where the list has no stops of its own
    names: dict[int, str]  # by stop
    notes: list[str]
    warnings: list[str]


def place_key(name: str) -> str:
    """The same for "Saint-Étienne" and "SAINT ETIENNE", but marks in other scripts count."""
    plain = re.sub(
        r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFKD", name.casefold())
    )
    return " ".join(re.sub(r"""[-\u2013.,;/'\u2019"()]""", " ", plain).split())


def read_route(
    cargo: Sequence[Row], columns: Sequence[ListColumn], values: Values, options: Options
) -> Route:
    known = sorted(
        (c for c in columns if c.role == "destination" and _places(cargo, c)),
        key=lambda column: column.header.rank if column.header else 0,
    )
    if options.route:
        return _driven(cargo, _routed_column(cargo, columns, known, options), options.route)
    if not known:
        return Route(None, {}, {}, [], [])
    column = next((c for c in known if len(_places(cargo, c)) > 1), known[0])
    if "stop" in values.columns:
        return Route(column, {}, _names_of_stops(cargo, column, values), [], [])
    if len(places := _places(cargo, column)) == 1:
        return Route(None, {}, {}, [], [])
    warning = (
        f"{column} names {len(places)} destinations ({_listed(places.values())}), but they were "
        "planned as one stop: cargo may be in the way, and the load after a drop is not checked. "
        "Give their names in driving order with --route A,B,C."
    )
    return Route(column, {}, {}, [], [warning])


def _places(rows: Iterable[Row], column: ListColumn) -> dict[str, str]:
    """Each place in the column, as it is first spelt."""
    places: dict[str, str] = {}
    for row in rows:
        text = row.at(column.place).text
        if key := place_key(text):
            places.setdefault(key, " ".join(text.split()))
    return places


def _listed(names: Iterable[str]) -> str:
    shown = [excerpt(name, 40) for name in names]
    return ", ".join(shown[:_MOST_LISTED]) + ", ..." * (len(shown) > _MOST_LISTED)


def _names_of_stops(cargo: Sequence[Row], column: ListColumn, values: Values) -> dict[int, str]:
    by_stop: dict[int, list[Row]] = {}
    for row in cargo:
        by_stop.setdefault(values.whole(row, "stop") or 1, []).append(row)
    names = {stop: _listed(_places(rows, column).values()) for stop, rows in by_stop.items()}
    return {stop: name for stop, name in names.items() if name}


def _routed_column(
    cargo: Sequence[Row], columns: Sequence[ListColumn], known: list[ListColumn], options: Options
) -> ListColumn:
    """Whatever its header, the column that holds the route's names."""
    keys = {place_key(name) for name in options.route}
    candidates = list(known)
    if "destination" not in options.columns:
        candidates += [column for column in columns if column.role == "stop"]
        # Small numbers may match by chance, so a column of unknown meaning must match by words.
        words = {key for key in keys if not key.isdecimal()}
        others = (column for column in columns if column.role in (None, "id", "label"))
        candidates += [column for column in others if words & _places(cargo, column).keys()]
    if not candidates:
        advice = "name it with --column destination=HEADER"
        raise FileError(f"--route needs a column of destinations, and none was found; {advice}")
    return max(candidates, key=lambda c: sum(place_key(r.at(c.place).text) in keys for r in cargo))


def _driven(cargo: Sequence[Row], column: ListColumn, route: Sequence[str]) -> Route:
    order = {place_key(name): stop for stop, name in enumerate(route, 1)}
    places, stops = _places(cargo, column), {}
    for row in cargo:
        key = place_key(row.at(column.place).text)
        if not key:
            raise FileError(f"row {row.number} has no destination in column {column}; fill it in")
        if key not in order:
            missing = _listed(name for other, name in places.items() if other not in order)
            raise FileError(
                f'row {row.number}, column {column}: "{excerpt(places[key], 40)}" is not on the '
                f"route; add to --route, or correct: {missing}"
            )
        stops[row.number] = order[key]
    idle = _listed(name for name in route if place_key(name) not in places)
    notes = [f"On the route, but with no cargo: {idle}."] if idle else []
    return Route(
        column, stops, {order[key]: excerpt(name) for key, name in places.items()}, notes, []
    )


def named_route(names: Iterable[str]) -> tuple[str, ...]:
    """`Options.route`, without the names that are blank. Raises ValueError."""
    by_key: dict[str, str] = {}
    for name in filter(place_key, names):
        if place_key(name) in by_key:
            raise ValueError(f'"{excerpt(name)}" stands twice in the route; name each stop once')
        by_key[place_key(name)] = name.strip()
    return tuple(by_key.values())
