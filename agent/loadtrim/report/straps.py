"""Straps in a driver's words: where they go on leaving, and what changes at each stop."""

from collections.abc import Mapping, Sequence

from loadtrim_protocol import Leg, PlacedItem, Straps, Vehicle

from ..core.planning.securing.straps import MATS, WAYS, Gear, added_up
from .sequence import NumberedColumn, numbers_of
from .units import Units

_FLUSH_M = 0.151  # a row with no parts has no item that is shorter than itself by more than a void


def basis(vehicle: Vehicle | None, units: Units) -> str:
    """What the counts rest on, and how far to trust them."""
    estimate = "Straps are an estimate by EN 12195-1:2010, for the road only"
    if not (vehicle and vehicle.securing):
        return f"{estimate}."
    gear = Gear.of(vehicle.securing)
    walls = {"front wall": gear.front_dan, "side walls": gear.side_dan, "rear": gear.rear_dan}
    holding = ", ".join(f"{name} {units.force(dan)}" for name, dan in walls.items() if dan)
    on_mats = f" To see where they go on mats, plan again with a friction of {MATS}."
    return (
        f"{estimate}: over the top, with STF "
        f"{units.force(gear.stf_dan)} and LC {units.force(gear.lc_dan)}, at a friction of "
        f"{gear.friction:g}; {holding or 'no wall holds anything'}."
        f"{on_mats if gear.friction < MATS else ''}"
    )


def mats(vehicle: Vehicle | None) -> str | None:
    """No bare deck has the friction of mats, so counts that rest on it must say so."""
    friction = vehicle and vehicle.securing and vehicle.securing.friction
    return (
        "Lay anti-slip mats under everything: the straps are counted for that."
        if friction and friction >= MATS
        else None
    )


def total(leg: Leg) -> int:
    """The straps over the top. Where direct lashing takes their place, there are none."""
    return sum(straps.count for straps in stretches(leg) if not straps.lash_dan)


def is_lashed(leg: Leg) -> bool:
    return any(row.lash_dan for row in leg.straps or ())


def stretches(leg: Leg | None) -> list[Straps]:
    """Where straps must lie: each row, or else its parts."""
    return [part for row in (leg and leg.straps) or () for part in row.parts or [row]]


def forces(lash_dan: Mapping[str, float], units: Units) -> str:
    ways = [way.name for way in WAYS if way.name in lash_dan]
    said = [f"for {units.force(lash_dan[way])} {way}" for way in ways if lash_dan[way]]
    said[1:] = [each.removeprefix("for ") for each in said[1:]]
    if wandering := [way for way in ways if not lash_dan[way]]:
        said.append(f"against wandering {' or '.join(wandering)}")
    return " and ".join(filter(None, [", ".join(said[:-1]), *said[-1:]]))


def strapping(
    still_on: Sequence[Straps], leg: Leg, columns: Sequence[NumberedColumn], units: Units
) -> list[str]:
    """What to do before that leg, given the straps that are still on. The total comes last.

    `columns` are those that it carries.
    """
    if leg.straps is None:
        return []
    had = {(straps.start_m, straps.end_m): straps.count for straps in still_on}
    more, kept = [], {}
    for straps in stretches(leg):
        if straps.lash_dan or straps.count > had.get(where := (straps.start_m, straps.end_m), 0):
            more.append(straps)
        else:
            kept[where] = straps.count
    said = [_in_words(run, columns, units) for run in _runs(more)]
    # Straps that stayed where they are no longer needed would be missing further on.
    spare = [
        f"{freed} from {numbers_of(under)}"
        for old in still_on
        if (freed := old.count - kept.get((old.start_m, old.end_m), 0))
        and not any(overlap(old, new) for new in more)
        and (under := _under([old], columns))
    ]
    said += [f"To spare now: {'; '.join(spare)}."] if spare else []
    if not said:
        return [f"{'No strap to add or move. ' * bool(leg.straps)}{_in_all(leg)}."]
    return [*said, f"{_in_all(leg)}.{' The other rows keep theirs.' * bool(kept)}"]


def overlap(a: Straps | PlacedItem, b: Straps) -> bool:
    return a.start_m < b.end_m and b.start_m < a.end_m


def _in_all(leg: Leg) -> str:
    count, on_mats = total(leg), leg.straps_on_mats or 0
    straps = f"{count or 'No'} strap{'s' * (count != 1)}"
    mats_help = on_mats < sum(row.count for row in leg.straps or ())
    if is_lashed(leg):
        on_those = f". On anti-slip mats, straps alone would come to {on_mats}"
        return f"{straps} over the top, besides the blocking or lashing{on_those * mats_help}"
    on_those = f", or {on_mats or 'none'} with anti-slip mats under everything"
    return f"{straps}{' in all' * (count > 1)}{on_those * mats_help}"


def _runs(rows: Sequence[Straps]) -> list[list[Straps]]:
    """Rows one behind another that are secured alike."""

    def manner(row: Straps) -> tuple[int, str] | None:
        return None if row.lash_dan else (row.count, row.against)

    runs: list[list[Straps]] = []
    for row in rows:
        if not (runs and runs[-1][-1].end_m == row.start_m and manner(runs[-1][-1]) == manner(row)):
            runs.append([])
        runs[-1].append(row)
    return runs


def _under(run: Sequence[Straps], columns: Sequence[NumberedColumn]) -> list[NumberedColumn]:
    """Those that a strap crosses, wherever on one of these stretches it lies."""

    def spans(base: PlacedItem, straps: Straps) -> bool:
        is_as_long = base.end_m - base.start_m >= straps.end_m - straps.start_m - _FLUSH_M
        return is_as_long and base.start_m < (straps.start_m + straps.end_m) / 2 < base.end_m

    return [column for column in columns if any(spans(column.base, straps) for straps in run)]


def _in_words(run: list[Straps], columns: Sequence[NumberedColumn], units: Units) -> str:
    first, last = run[0], run[-1]
    where = f"{numbers_of(under)}, from" if (under := _under(run, columns)) else "from"
    where += f" {units.span(first.start_m, last.end_m)}"
    if first.lash_dan:
        in_all = added_up(row.lash_dan or {} for row in run)
        return f"Block or lash directly {forces(in_all, units)}: {where}."
    rows = f" over each of {len(run)} rows" * (len(run) > 1)
    against = first.against.replace("_", " ")
    return f"{first.count} strap{'s' * (first.count > 1)}{rows}, against {against}: {where}."
