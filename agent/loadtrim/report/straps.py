"""Straps in a driver's words: where they go on leaving, and what changes at each stop."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadtrim_protocol import Leg, Straps, Vehicle

from ..core.planning.securing.straps import Gear
from .units import Units


class StrapRun(NamedTuple):
    """Rows one behind another that have the same straps."""

    straps: Straps  # for each row, with the start and the end of them all
    rows: int


def basis(vehicle: Vehicle, units: Units) -> str:
    """What the counts rest on, and how far to trust them."""
    assert vehicle.securing is not None
    gear = Gear.of(vehicle.securing)
    walls = {"front wall": gear.front_dan, "side walls": gear.side_dan, "rear": gear.rear_dan}
    holding = ", ".join(f"{name} {units.force(dan)}" for name, dan in walls.items() if dan)
    return (
        "Straps are an estimate by EN 12195-1:2010, for the road only: over the top, with STF "
        f"{units.force(gear.stf_dan)} and LC {units.force(gear.lc_dan)}, at a friction of "
        f"{gear.friction:g}; {holding or 'no wall holds anything'}."
    )


def total(leg: Leg) -> int:
    return sum(row.count for row in leg.straps or ())


def in_all(leg: Leg) -> str:
    count, on_mats = total(leg), leg.straps_on_mats or 0
    mats = f", or {on_mats or 'none'} with anti-slip mats under everything" * (on_mats < count)
    return f"{count or 'No'} strap{'s' * (count != 1)}{' in all' * (count > 1)}{mats}"


def strapping(before: Leg | None, after: Leg, units: Units) -> list[str]:
    """What to do with the straps before that leg, given those of the one `before` it."""
    if after.straps is None:
        return []
    old = {(row.start_m, row.end_m): row.count for row in (before and before.straps) or ()}
    more = [row for row in after.straps if row.count > old.get((row.start_m, row.end_m), 0)]
    if not more:
        return [f"{'No strap to add or move. ' * bool(after.straps)}{in_all(after)}."]
    others = " The other rows keep theirs." * (len(more) < len(after.straps))
    return [*(_in_words(run, units) for run in _runs(more)), f"{in_all(after)}.{others}"]


def _runs(rows: Sequence[Straps]) -> Iterator[StrapRun]:
    run = StrapRun(rows[0], 1)
    for row in rows[1:]:
        last = run.straps
        if (row.start_m, row.count, row.against) == (last.end_m, last.count, last.against):
            run = StrapRun(last.model_copy(update={"end_m": row.end_m}), run.rows + 1)
        else:
            yield run
            run = StrapRun(row, 1)
    yield run


def _in_words(run: StrapRun, units: Units) -> str:
    row, rows = run.straps, f"each of the {run.rows} rows" if run.rows > 1 else "the row"
    return (
        f"{row.count} strap{'s' * (row.count > 1)} over {rows} from "
        f"{units.span(row.start_m, row.end_m)}, against {row.against.replace('_', ' ')}."
    )
