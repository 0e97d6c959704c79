"""Turns readings into a weighing, or the reason why there is none. The caller gives the time."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

from loadtrim_protocol import Weighing
from loadtrim_protocol.limits import MAX_LABEL_LENGTH

from .frames import CVW, SPEEDS, Signal
from .groups import MAX_GROUPS, OPTIONAL, Groups
from .settling import STALE_S, STEADY_KG, Motion, Steady, SteadyRun
from .sources import Axles, GroupLoad, Transmitter, loads_of

# Readings that were still changing may be out by any amount. With this as their error, they can
# show an overload, but the best that they can get is `near_limit`.
_UNSETTLED_ERROR_SHARE = 1.0
# A scale that has made no jump for this long is no longer on its way to another reading.
_BRIEFLY_S = 1


@dataclass(frozen=True)
class Rules:
    groups: Groups = field(default_factory=Groups)
    error_share: float = 0.05
    settle_s: float = 5
    gross: bool = False


class Outcome(NamedTuple):
    weighing: Weighing | None
    silence: str = ""  # why there is no weighing
    notes: tuple[str, ...] = ()  # on what is left out
    heard_at: float = -math.inf  # all the weighing's readings are from then or later
    on_leaving: Weighing | None = None  # while the truck moves: its last readings at rest


class Weigher:
    def __init__(self, rules: Rules) -> None:
        self._rules, self._steady = rules, Steady(rules.error_share, rules.settle_s)
        self.forget()

    def forget(self) -> None:
        """After a break in what was heard, during which anything may have happened."""
        self._motion = Motion()
        self._sources: dict[tuple[Hashable, int, int], Axles] = {}
        self._last_at_rest: Weighing | None = None

    def hear(self, reading: Signal, now: float, channel: Hashable = None) -> None:
        pgn, address, value, is_error, axle, tyre = reading
        if pgn in SPEEDS:
            if value and (standing_since := self._motion.standing_since(now)) < math.inf:
                self._move_off(now, standing_since)
            self._motion.hear((channel, address, pgn), value, now)
            return
        if pgn == CVW and not self._rules.gross:
            return
        try:
            run = self._sources[channel, address, pgn][axle][tyre]
        except KeyError:
            if value is None and not is_error and axle in OPTIONAL:
                return  # it is not fitted
            axles = self._sources.setdefault((channel, address, pgn), {})
            run = axles.setdefault(axle, {})[tyre] = SteadyRun()
        run.hear(value, now, self._motion.standing_since(now), self._steady)

    def judge(self, now: float) -> Outcome:
        if self._motion.is_moving(now):
            return Outcome(None, "the truck is moving", on_leaving=self._last_at_rest)
        standing_since = self._motion.standing_since(now)
        if standing_since == math.inf:
            return Outcome(None, "no speed (CCVS or TCO1) is heard, so the truck may be moving")
        loads, notes = self._loads(now)
        names = sorted({load.group for load in loads if load.group})
        if not loads:
            silence = f"no usable axle weight was heard in the last {STALE_S} s"
        elif len(names) > MAX_GROUPS:
            silence = f"{', '.join(names)} are too many groups; rename some with --axle"
        elif unsettled := self._unsettled(loads, standing_since, self._rules.settle_s):
            silence = f"the readings have not settled: {', '.join(unsettled)}"
        else:
            self._last_at_rest = _weighing(loads, self._rules.error_share)
            heard_at = min(run.heard_at for load in loads for run in load.runs)
            return Outcome(self._last_at_rest, "", notes, heard_at)
        return Outcome(None, silence, notes)

    def _move_off(self, now: float, standing_since: float) -> None:
        """A truck may leave before its readings have settled, and must not keep an older `ok`."""
        if self.judge(now).weighing:
            return
        if self._motion.has_only_paused and now - standing_since < self._rules.settle_s:
            return  # as at a junction, where it is the braking that moves the weights
        loads = [
            load
            for load in self._loads(now)[0]
            if all(run.heard_at >= standing_since for run in load.runs)
        ]
        if not loads or len({load.group for load in loads} - {None}) > MAX_GROUPS:
            return
        is_final = not self._unsettled(loads, standing_since, for_s=_BRIEFLY_S)
        weighing = _weighing(loads, self._rules.error_share if is_final else _UNSETTLED_ERROR_SHARE)
        before = _figures(self._last_at_rest) if self._last_at_rest else {}
        if any(
            name not in before or abs(kg - before[name]) > self._steady.within_kg(before[name])
            for name, kg in _figures(weighing).items()
        ):
            self._last_at_rest = weighing

    def _loads(self, now: float) -> tuple[list[GroupLoad], tuple[str, ...]]:
        loads, notes = [], []
        for key, axles in self._sources.items():
            measured, left_out = loads_of(Transmitter(*key), axles, self._rules.groups, now)
            loads += measured
            notes += left_out
        names = [load.name for load in loads]
        several = dict.fromkeys(name for name in names if names.count(name) > 1)
        notes += [f"{name} has several sources, of which the heaviest is used" for name in several]
        return loads, tuple(notes)

    def _unsettled(self, loads: list[GroupLoad], standing_since: float, for_s: float) -> list[str]:
        """The groups that have not been steady for so long, or else those that are waited for.

        A pallet moves every axle, so a slow scale must have spoken since any scale changed.
        """
        runs = [(load.name, run) for load in loads for run in load.runs]
        changed_at = max(run.changed_at for _, run in runs)
        briefly_s = min(for_s, _BRIEFLY_S)
        unsteady = {
            name
            for name, run in runs
            if run.since < standing_since
            or run.heard_at < max(run.since + for_s, run.changed_at + briefly_s)
        }
        return sorted(unsteady or {name for name, run in runs if run.heard_at < changed_at})


def _weighing(loads: list[GroupLoad], error_share: float) -> Weighing:
    """Of several sources for a group, the heaviest."""
    heaviest: dict[str | None, GroupLoad] = {}
    for load in loads:
        if load.group not in heaviest or load.kg > heaviest[load.group].kg:
            heaviest[load.group] = load
    sources = ", ".join(sorted({str(load.source) for load in heaviest.values()}))
    return Weighing(
        axles_kg={group: load.kg for group, load in heaviest.items() if group} or None,
        gross_kg=heaviest[None].kg if None in heaviest else None,
        error_share=error_share,
        source=f"J1939 {sources}"[:MAX_LABEL_LENGTH],
    )


def has_changed(before: Weighing | None, after: Weighing) -> bool:
    """An `ok` has the scale's error to spare, so no change that could undo one is passed over."""
    if before is None or before.error_share != after.error_share:
        return True
    old, new = _figures(before), _figures(after)
    return old.keys() != new.keys() or any(
        abs(new[name] - kg) > min(STEADY_KG, after.error_share * kg) for name, kg in old.items()
    )


def _figures(weighing: Weighing) -> dict[str | None, float]:
    figures: dict[str | None, float] = dict((weighing.axles_kg or {}).items())
    if weighing.gross_kg is not None:
        figures[None] = weighing.gross_kg
    return figures
