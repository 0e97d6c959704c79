"""Where each row is collected: by a stop's number, or by a name that --route puts in order.

Many lists name a shipper or an origin and mean no pickup by it. So a column that is the same on
every row is passed over, and one that cannot be placed on the route gets a warning.
"""

import re
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple

from loadtrim_protocol.limits import MAX_STOP

from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .options import Options
from .places import key_in, listed, place_key, places_in
from .words import DEPOTS, MEANINGS, PICKUPS, words_of

# What else a pickup's header may say, as in "Pickup stop no." or "Shipper's address".
_BESIDE = {"stop", "sequence", "number", "name", "place", "destination", ""}


class Pickups(NamedTuple):
    column: ListColumn | None = None
    stops: Mapping[int, int] = MappingProxyType({})  # by the row's number, where it is collected
    depot: str | None = None  # the key of its name, if the list has one for it
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


def read_pickups(cargo: Sequence[Row], columns: Sequence[ListColumn], options: Options) -> Pickups:
    """From the first column that gives any. Those that surely mean pickups are tried first."""
    passed_over = Pickups()
    for is_sure, column in _candidates(columns, options):
        places = places_in(cargo, column)
        names = {key: name for key, name in places.items() if key not in DEPOTS}
        if all(map(_is_a_number, names)):
            # Under "From", numbers are more often those of cartons.
            has_stops = options.route or any(each.role == "stop" for each in columns)
            found = _by_number(cargo, column) if is_sure or has_stops else Pickups()
        elif len({key_in(row, column) for row in cargo}) == 1:
            found = Pickups()
        else:
            found = _by_name(cargo, column, names, options)
        if found.stops:
            return found
        passed_over = passed_over if passed_over.warnings else found
    return passed_over


def _candidates(columns: Sequence[ListColumn], options: Options) -> list[tuple[bool, ListColumn]]:
    if "pickup" in options.columns:
        return [(True, column) for column in columns if column.role == "pickup"]
    found = []
    for column in columns:
        words = [word for word in words_of(column.name) if word != "/"]
        kinds = {PICKUPS.get(word, MEANINGS.get(word)) for word in words}
        if (
            column.role is None
            and kinds & {"sure", "maybe"}
            and kinds <= {"sure", "maybe", *_BESIDE}
        ):
            found.append(("sure" in kinds, column))
    return sorted(found, key=lambda each: not each[0])


def _is_a_number(key: str) -> bool:
    """Of a stop. A key has a space for the point in a spreadsheet's 2.0."""
    return bool(re.fullmatch(r"[0-9]{1,4}( 0+)?", key)) and int(key.split()[0]) < MAX_STOP


def _by_number(cargo: Sequence[Row], column: ListColumn) -> Pickups:
    keys = {row.number: key_in(row, column) for row in cargo}
    stops = {row: int(key.split()[0]) for row, key in keys.items() if _is_a_number(key)}
    return Pickups(column, {row: stop for row, stop in stops.items() if stop})


def _by_name(
    cargo: Sequence[Row], column: ListColumn, names: dict[str, str], options: Options
) -> Pickups:
    order = {place_key(name): stop for stop, name in enumerate(options.route, 1)}
    others = [key for key in names if key not in order]
    if len(others) == len(names):
        is_dates = not any(char.isalpha() for key in names for char in key)
        warning = (
            f"{column} names places ({listed(names.values())}), but all was planned as loaded at "
            "the depot. If cargo is collected there, give them in driving order with "
            "--route A,B,C. If not, use --column pickup=."
        )
        return Pickups(warnings=[] if is_dates and column.role is None else [warning])
    # One place that is not on the route is the depot, unless other rows show the depot already.
    has_a_depot = any(key_in(row, column) not in names for row in cargo)
    if others[1:] or (others and has_a_depot):
        row = next(row for row in cargo if key_in(row, column) in others)
        missing = listed(names[key] for key in others)
        raise FileError(
            f"row {row.number}, column {column}: some pickups are not on the route. Leave the cell "
            f"empty for the depot; add to --route, or correct: {missing}"
        )
    keys = {row.number: key_in(row, column) for row in cargo}
    stops = {row: order[key] for row, key in keys.items() if key in names and key in order}
    notes = [
        f"{listed([names[key]])} is not on the route, so it was taken for the depot."
        for key in others
    ]
    return Pickups(column, stops, next(iter(others), None), notes)
