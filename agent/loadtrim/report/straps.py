"""Straps in a driver's words: where they go on leaving, and what changes at each stop."""

from collections.abc import Mapping, Sequence

from loadtrim_protocol import Leg, PlacedItem, Straps, Vehicle

from ..core.planning.securing.straps import MATS, WAYS, Gear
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
    return (
        f"{estimate}: over the top, with STF "
        f"{units.force(gear.stf_dan)} and LC {units.force(gear.lc_dan)}, at a friction of "
        f"{gear.friction:g}; {holding or 'no wall holds anything'}."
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
    return sum(row.count for row in leg.straps or ())


def stretches(leg: Leg | None) -> list[Straps]:
    """Where straps must lie: each row, or else its parts."""
    return [part for row in (leg and leg.straps) or () for part in row.parts or [row]]


def forces(lash_dan: Mapping[str, float], units: Units) -> str:
    said = [f"{units.force(lash_dan[way.name])} {way.name}" for way in WAYS if way.name in lash_dan]
    return " and ".join(filter(None, [", ".join(said[:-1]), *said[-1:]]))


def strapping(
    before: Leg | None, after: Leg, columns: Sequence[NumberedColumn], units: Units
) -> list[str]:
    """What to do before that leg, given the straps of the one `before` it. The total comes last.

    `columns` are those that it carries.
    """
    if after.straps is None:
        return []
    old, new = ({(s.start_m, s.end_m): s for s in stretches(leg)} for leg in (before, after))
    more = [straps for where, straps in new.items() if _needs_more(straps, old.get(where))]
    said = [_in_words(run, columns, units) for run in _runs(more)]
    # Straps that stayed where they are no longer needed would be missing further on.
    spare = []
    for where, was in old.items():
        freed = was.count - (new[where].count if where in new else 0)
        if freed > 0 and not was.lash_dan and (under := _under([was], columns)):
            spare.append(f"{freed} from {numbers_of(under)}")
    said += [f"To spare now: {'; '.join(spare)}."] if spare else []
    count, on_mats = total(after), after.straps_on_mats or 0
    in_all = f"{count or 'No'} strap{'s' * (count != 1)}{' in all' * (count > 1)}"
    if any(row.lash_dan for row in after.straps):
        in_all = f"Without direct lashing it would take {count} straps"
    if on_mats < count:
        in_all += f", or {on_mats or 'none'} with anti-slip mats under everything"
    if not said:
        return [f"{'No strap to add or move. ' * bool(count)}{in_all}."]
    others = " The other rows keep theirs." * any(
        now == old.get(where) for where, now in new.items()
    )
    return [*said, f"{in_all}.{others}"]


def _needs_more(now: Straps, before: Straps | None) -> bool:
    if before is None:
        return True
    if now.lash_dan and before.lash_dan:
        return any(dan > before.lash_dan.get(way, 0) for way, dan in now.lash_dan.items())
    return now.count > before.count or bool(now.lash_dan or before.lash_dan)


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
        in_all = {
            way.name: sum((row.lash_dan or {}).get(way.name, 0) for row in run) for way in WAYS
        }
        needed = {way: dan for way, dan in in_all.items() if dan}
        return f"Block or lash directly for {forces(needed, units)}: {where}."
    rows = f" over each of {len(run)} rows" * (len(run) > 1)
    against = first.against.replace("_", " ")
    return f"{first.count} strap{'s' * (first.count > 1)}{rows}, against {against}: {where}."
