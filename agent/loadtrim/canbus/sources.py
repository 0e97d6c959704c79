"""What one source says that each group carries. A part of a group's load is never given as all."""

from collections.abc import Hashable
from typing import NamedTuple

from .frames import CVW, NAMES, VW, WHOLE_AXLE
from .groups import Groups
from .settling import STALE_S, SteadyRun

Axles = dict[str, dict[int, SteadyRun]]  # by axle and tyre


class Transmitter(NamedTuple):
    """One kind of frame from one sender."""

    channel: Hashable  # a recording may hold several buses
    address: int
    pgn: int

    def __str__(self) -> str:
        return f"{NAMES[self.pgn]} from 0x{self.address:02X}"


class GroupLoad(NamedTuple):
    group: str | None  # None for the whole vehicle
    source: Transmitter
    runs: list[SteadyRun]

    @property
    def kg(self) -> float:
        return sum(run.kg or 0 for run in self.runs)

    @property
    def name(self) -> str:
        return self.group or "the gross weight"


def loads_of(
    source: Transmitter, axles: Axles, groups: Groups, now: float
) -> tuple[list[GroupLoad], list[str]]:
    """The groups that it measures whole, and why it gives no others."""
    members: dict[str | None, list[SteadyRun]] = {}
    for axle, tyres in axles.items():
        runs, group = _runs(tyres, now), groups.of(axle)
        if group or source.pgn == CVW:
            members.setdefault(group, []).extend(runs)
        elif any(run.kg and not run.is_stale(now) for run in runs):
            # It may belong to any group, which would then read too light.
            if source.pgn == VW:
                return [], [f"{source} is not used until --axle {axle}=GROUP maps that axle"]
            return [], [f"{source} is not used: it has a load on {axle}, which no vehicle has here"]
    loads, notes = [], []
    for group, runs in members.items():
        load = GroupLoad(group, source, runs)
        needed = groups.needed(group, source.pgn) if group else []
        if missing := [axle for axle in needed if axle not in axles]:
            notes.append(f"{source} is not used for {load.name}: it lacks axle {missing[0]}")
        elif any(run.is_stale(now) for run in runs):
            notes.append(f"{source} is not used for {load.name}: it is over {STALE_S} s old")
        elif any(run.kg is None for run in runs):
            notes.append(f"{source} is not used for {load.name}: it has an error or no value")
        else:
            loads.append(load)
    return loads, notes


def _runs(tyres: dict[int, SteadyRun], now: float) -> list[SteadyRun]:
    """The whole axle or else its tyres; both would count the load twice."""
    whole = tyres.get(WHOLE_AXLE)
    if whole and (len(tyres) == 1 or (whole.kg is not None and not whole.is_stale(now))):
        return [whole]
    return [run for tyre, run in tyres.items() if tyre != WHOLE_AXLE]
