"""Where each row is collected: by a stop's number, or by a name that --route puts in order.

Many lists name a shipper or an origin and mean no pickup by it, and to take it for one makes the
load look lighter. So what was read is always said, and where that was a guess, as a warning.
"""

import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from types import MappingProxyType
from typing import NamedTuple

from loadtrim_protocol.limits import MAX_STOP

from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .options import Options
from .places import key_in, listed, place_key, places_in
from .words import DEPOTS, MEANINGS, PICKUPS, UP_TO, words_of

IF_NOT = "If it is not about pickups, use --column pickup=."
# What else a pickup's header may say, as in "Pickup stop no." or "Shipper's address".
_BESIDE = {"stop", "sequence", "number", "name", "place", "destination", ""}
_SUREST_FIRST = ("sure", "from", "origin")
_MISSPELT = 0.8  # so alike, by difflib's ratio, a name is taken for a slip and not for the depot


class Pickups(NamedTuple):
    column: ListColumn | None = None
    stops: Mapping[int, int] = MappingProxyType({})  # by the row's number, where it is collected
    depot: str | None = None  # the key of its name, if the list has one for it
    notes: Sequence[str] = ()
    warnings: Sequence[str] = ()


def read_pickups(cargo: Sequence[Row], columns: Sequence[ListColumn], options: Options) -> Pickups:
    """From the first column that gives any."""
    passed_over, kinds = Pickups(), {column: kind_of(column) for column in columns}
    if "pickup" in options.columns:
        kinds = {column: "sure" for column in columns if column.role == "pickup"}
    for kind, column in ((k, c) for k in _SUREST_FIRST for c in kinds if kinds[c] == k):
        names = {key: name for key, name in places_in(cargo, column).items() if key not in DEPOTS}
        if all(map(_is_a_number, names)):
            is_meant = kind == "sure" or _may_be_stops(column, columns, options)
            found = _by_number(cargo, column) if is_meant else Pickups()
        elif len({key_in(row, column) for row in cargo}) == 1:
            is_a_stop = kind != "origin" and names.keys() <= set(map(place_key, options.route))
            found = _by_name(cargo, column, names, options) if is_a_stop else Pickups()
        else:
            found = _by_name(cargo, column, names, options)
        if found.stops:
            return _said(found, cargo, columns, kind)
        passed_over = passed_over if passed_over.warnings else found
    return passed_over


def kind_of(column: ListColumn) -> str | None:
    """How surely its header means pickups: one of _SUREST_FIRST, or None."""
    words = [word for word in words_of(column.name) if word != "/"]
    kinds = {PICKUPS.get(word, MEANINGS.get(word)) for word in words}
    if column.role is None and kinds <= {*_SUREST_FIRST, *_BESIDE}:
        return next((kind for kind in _SUREST_FIRST if kind in kinds), None)
    return None


def _may_be_stops(column: ListColumn, columns: Sequence[ListColumn], options: Options) -> bool:
    """Numbers under "From" are those of cartons where the list has no stops, or "To" follows."""
    following = next((each for each in columns if each.place == column.place + 1), None)
    if (
        following
        and following.role != "destination"
        and UP_TO.intersection(words_of(following.name))
    ):
        return False
    return bool(options.route) or any(each.role == "stop" for each in columns)


def _said(
    found: Pickups, cargo: Sequence[Row], columns: Sequence[ListColumn], kind: str
) -> Pickups:
    assert found.column is not None
    read = f"{found.column} was read as pickups, for {len(found.stops)} of {len(cargo)} rows"
    if found.depot is None:
        is_a_guess = kind != "sure" and len(found.stops) == len(cargo)
        read += ", so the vehicle leaves the depot empty" * is_a_guess
    else:
        # A place that cargo also goes back to is surely the depot.
        is_a_guess = not any(
            found.depot in places_in(cargo, c) for c in columns if c.role == "destination"
        )
        read += f"; {listed([places_in(cargo, found.column)[found.depot]])} was taken for the depot"
    return (
        found._replace(warnings=[f"{read}. {IF_NOT}"])
        if is_a_guess
        else found._replace(notes=[f"{read}."])
    )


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
        cure = "add them to --route" if options.route else "give the stops with --route A,B,C"
        warning = (
            f"{column} names places ({listed(names.values())}), but all was planned as loaded at "
            f"the depot. If cargo is collected there, {cure}. {IF_NOT}"
        )
        return Pickups(warnings=[] if is_dates and column.role is None else [warning])
    # One place that is not on the route is the depot, unless other rows show the depot already.
    has_a_depot = any(key_in(row, column) not in names for row in cargo)
    if others[1:] or (others and (has_a_depot or _is_a_slip(others[0], order))):
        row = next(row for row in cargo if key_in(row, column) in others)
        missing = listed(names[key] for key in others)
        raise FileError(
            f"row {row.number}, column {column}: some pickups are not on the route. Leave the cell "
            f"empty for the depot; add to --route, or correct: {missing}. {IF_NOT}"
        )
    keys = {row.number: key_in(row, column) for row in cargo}
    stops = {row: order[key] for row, key in keys.items() if key in names and key in order}
    return Pickups(column, stops, next(iter(others), None))


def _is_a_slip(key: str, route: Mapping[str, int]) -> bool:
    """Such as "Dijonn" or "F-21000 Dijon"."""
    is_within = any(f" {stop} " in f" {key} " for stop in route)
    return is_within or bool(get_close_matches(key, route, cutoff=_MISSPELT))
