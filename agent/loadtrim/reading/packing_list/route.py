"""Where each row comes off. A list does not say in which order places are driven; --route does.

What is collected and has no destination, or has the depot as one, is brought home. Home is the
route's last stop if that is called so, and otherwise one more.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .options import Options
from .pickups import IF_NOT, Pickups, kind_of
from .places import key_in, listed, place_key, places_in
from .values import Values
from .words import DEPOTS


class Route(NamedTuple):
    column: ListColumn | None
    stops: dict[int, int]  # by the row's number, where the list has no stops of its own
    names: dict[int, str]  # by stop
    notes: list[str]
    warnings: list[str]


def read_route(
    cargo: Sequence[Row],
    columns: Sequence[ListColumn],
    values: Values,
    options: Options,
    pickups: Pickups,
) -> Route:
    columns = [column for column in columns if column != pickups.column and not kind_of(column)]
    route = _destinations(cargo, columns, values, options, pickups)
    for row in cargo:
        stop = route.stops.get(row.number) or values.whole(row, "stop") or 1
        if (pickup := pickups.stops.get(row.number, 0)) >= stop:
            there, here = (_stop_named(each, route) for each in (pickup, stop))
            cure = (
                "correct it, or the route. The depot need not be on it"
                if options.route
                else "correct it"
            )
            raise FileError(
                f"row {row.number} is collected at {there}, which is not before it is delivered at "
                f"{here}; {cure}. That is by column {pickups.column}. {IF_NOT}"
            )
    # A header that is not understood must not hide a column of pickups.
    keys = {place_key(name) for name in options.route if not place_key(name).isdecimal()}
    for column in () if pickups.column or "pickup" in options.columns else columns:
        if (
            column.role is None
            and column != route.column
            and keys & places_in(cargo, column).keys()
        ):
            route.warnings.append(
                f"{column} names stops on the route, and was not used. If cargo is collected "
                f"there, add --column pickup={column}."
            )
    return route


def _stop_named(stop: int, route: Route) -> str:
    return f"stop {stop}" + (f" ({route.names[stop]})" if stop in route.names else "")


def _destinations(
    cargo: Sequence[Row],
    columns: Sequence[ListColumn],
    values: Values,
    options: Options,
    pickups: Pickups,
) -> Route:
    known = sorted(
        (c for c in columns if c.role == "destination" and places_in(cargo, c)),
        key=lambda column: column.header.rank if column.header else 0,
    )
    if options.route:
        return _driven(
            cargo, _routed_column(cargo, columns, known, options), options.route, pickups
        )
    column = next((c for c in known if len(places_in(cargo, c)) > 1), known[0] if known else None)
    if "stop" in values.columns:
        return Route(column, {}, _names_of_stops(cargo, column, values) if column else {}, [], [])
    last = max(pickups.stops.values(), default=0) + 1
    stops = {row.number: last for row in cargo if pickups.stops}
    notes = [f"The list has no stops, so all comes off at stop {last}."] * bool(stops)
    if column is None or len(places := places_in(cargo, column)) == 1:
        return Route(None, stops, {}, notes, [])
    warning = (
        f"{column} names {len(places)} destinations ({listed(places.values())}), but they were "
        "planned as one stop: cargo may be in the way, and the load after a drop is not checked. "
        "Give their names in driving order with --route A,B,C."
    )
    return Route(column, stops, {}, notes, [warning])


def _names_of_stops(cargo: Sequence[Row], column: ListColumn, values: Values) -> dict[int, str]:
    by_stop: dict[int, list[Row]] = {}
    for row in cargo:
        by_stop.setdefault(values.whole(row, "stop") or 1, []).append(row)
    names = {stop: listed(places_in(rows, column).values()) for stop, rows in by_stop.items()}
    return {stop: name for stop, name in names.items() if name}


def _routed_column(
    cargo: Sequence[Row], columns: Sequence[ListColumn], known: list[ListColumn], options: Options
) -> ListColumn | None:
    """Whatever its header, the column that holds the route's names."""
    keys = {place_key(name) for name in options.route}
    candidates = list(known)
    if "destination" not in options.columns:
        candidates += [column for column in columns if column.role == "stop"]
        # Small numbers may match by chance, so a column of unknown meaning must match by words.
        words = {key for key in keys if not key.isdecimal()}
        others = (c for c in columns if c.role in (None, "id", "label"))
        candidates += [column for column in others if words & places_in(cargo, column).keys()]
    return max(candidates, key=lambda c: sum(key_in(row, c) in keys for row in cargo), default=None)


def _driven(
    cargo: Sequence[Row], column: ListColumn | None, route: Sequence[str], pickups: Pickups
) -> Route:
    if column is None and not pickups.stops:
        advice = "name it with --column destination=HEADER"
        raise FileError(f"--route needs a column of destinations, and none was found; {advice}")
    order = {place_key(name): stop for stop, name in enumerate(route, 1)}
    places, stops = places_in(cargo, column) if column else {}, {}
    names = {stop: excerpt(places.get(key, route[stop - 1])) for key, stop in order.items()}
    # With no destinations at all, a last stop where nothing is collected is where it all goes.
    ends_at_home = place_key(route[-1]) in DEPOTS
    ends_at_home |= column is None and max(pickups.stops.values()) < len(route)
    home = len(route) + (not ends_at_home)
    for row in cargo:
        key = key_in(row, column) if column else ""
        comes_home = row.number in pickups.stops and (not key or key in {*DEPOTS, pickups.depot})
        if key in order:
            stops[row.number] = order[key]
        elif comes_home or column is None:
            stops[row.number] = home
            names.setdefault(home, excerpt(places.get(key, "Depot")))
        elif not key:
            raise FileError(f"row {row.number} has no destination in column {column}; fill it in")
        else:
            missing = listed(name for other, name in places.items() if other not in order)
            raise FileError(
                f'row {row.number}, column {column}: "{excerpt(places[key], 40)}" is not on the '
                f"route; add to --route, or correct: {missing}"
            )
    notes = []
    if blank := [str(r.number) for r in cargo if column and not key_in(r, column)]:
        notes.append(f"Rows taken to come home: {excerpt(', '.join(blank))}.")
    busy = {*stops.values(), *pickups.stops.values()}
    idle = listed(name for stop, name in enumerate(route, 1) if stop not in busy)
    return Route(
        column, stops, names, notes + [f"On the route, but with no cargo: {idle}."] * bool(idle), []
    )


def named_route(names: Iterable[str]) -> tuple[str, ...]:
    """`Options.route`, without the names that are blank. Raises ValueError."""
    by_key: dict[str, str] = {}
    for name in filter(place_key, names):
        if place_key(name) in by_key:
            advice = "name each stop once, and leave the depot out"
            raise ValueError(f'"{excerpt(name)}" stands twice in the route; {advice}')
        by_key[place_key(name)] = name.strip()
    return tuple(by_key.values())
