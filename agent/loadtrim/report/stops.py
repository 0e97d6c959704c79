"""The trip stop by stop, in a driver's words.

All of it is plain text that holds users' ids, so whoever shows it must escape it.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from loadtrim_protocol import Leg, Manifest, Placement
from loadtrim_protocol.inputs.fields import Door

from ..core.planning.visits import Deed, Job, Visit
from .sequence import NumberedColumn, SequenceLine, in_ranges, lines_of, numbers_of
from .strap_plan import StrapPlan
from .strapping import Strapping
from .units import Units

BY_DOOR: dict[Door, str] = {
    "rear": "by the rear",
    "left": "from the left side",
    "right": "from the right side",
    "top": "from above",
}


class Step(NamedTuple):
    """A run of like work by one door."""

    deed: Deed
    what: str  # as in "Unload 2 by the rear"
    which: str  # as in "tiles-1, tiles-2 (nos. 7, 8)"
    lines: list[SequenceLine]  # where each goes, for what is loaded


class StopReport(NamedTuple):
    number: int
    title: str
    steps: list[Step]
    blocking: str | None  # the free floor that this stop's work leaves ahead of cargo
    straps: Strapping | None
    on_mats: Strapping | None  # in their place, where mats would save much
    leg: Leg | None  # on leaving, unless the vehicle is then empty


def stop_names(manifest: Manifest) -> dict[int, str]:
    """Of the stops that have one, by their numbers."""
    return {number: stop.name for number, stop in enumerate(manifest.stops or (), 1) if stop.name}


def stop_name(manifest: Manifest, stop: int) -> str:
    stops = manifest.stops or []
    name = stops[stop - 1].name if 0 < stop <= len(stops) else None
    return name or (f"stop {stop}" if stop else "the depot")


def stop_reports(
    visits: Sequence[Visit],
    placement: Placement,
    columns: Sequence[NumberedColumn],
    names: Mapping[int, str],
    straps: StrapPlan,
    units: Units,
) -> Iterator[StopReport]:
    by_base = {column.base.id: column for column in columns}
    legs = {leg.stop: leg for leg in placement.legs}
    for visit, following in zip(visits, [*visits[1:], None], strict=True):
        title = f"Stop {visit.stop}" if visit.stop else "Depot"
        to = following.stop if following else 0
        leaving, moved = legs.get(to), [by_base[job.item] for job in visit.jobs]
        yield StopReport(
            visit.stop,
            f"{title}: {names[visit.stop]}" if visit.stop in names else title,
            list(_steps(visit.jobs, by_base)),
            None if leaving and leaving.straps is not None else _blocking(visit, by_base, units),
            *straps.at_a_stop(visit.stop, to, moved),
            leaving,
        )


def _steps(jobs: Sequence[Job], by_base: Mapping[str, NumberedColumn]) -> Iterator[Step]:
    for (deed, door), run in groupby(jobs, lambda job: (job.deed, job.door)):
        columns = [by_base[job.item] for job in run]
        pieces = (piece for column in columns for piece in column.pieces)
        ids = [piece.placed.id for piece in pieces if not (deed == "load" and piece.aboard)]
        what = f"{deed.capitalize()} {len(ids)} {BY_DOOR[door]}"
        lines = lines_of(columns) if deed == "load" else []
        yield Step(deed, what, f"{in_ranges(ids)} ({numbers_of(columns)})", lines)


def _blocking(visit: Visit, by_base: Mapping[str, NumberedColumn], units: Units) -> str | None:
    voids_m, by_length = visit.voids_m, dict[float, list[NumberedColumn]]()
    for name in sorted(voids_m, key=lambda name: by_base[name].base.start_m):
        by_length.setdefault(voids_m[name], []).append(by_base[name])
    heavy = by_length.pop(0, None)
    voids = [
        f"{units.length_up(m)} ahead of {numbers_of(columns)}" for m, columns in by_length.items()
    ]
    said = [f"Block the free floor: {'; '.join(voids)}."] if voids else []
    said += [f"Block or lash {numbers_of(heavy)}: the cargo ahead is too light."] if heavy else []
    opened = [by_base[name] for name in visit.opened]
    said += [f"Block {numbers_of(opened)} at the sides, or strap down."] if opened else []
    return " ".join(said) or None
