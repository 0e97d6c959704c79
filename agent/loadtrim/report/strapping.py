"""Straps in a driver's words: where they go on leaving, and what changes at each stop."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from loadtrim_protocol import Item, Leg, PlacedItem, Straps

from ..core.planning.problem.statement import LEVEL
from ..core.planning.securing.straps import (
    FORWARD,
    MATS,
    REARWARD,
    SIDEWAYS,
    Gear,
    Way,
    added_up,
    spring_lashings,
)
from ..core.planning.securing.units import DAN_A_KG
from ..core.units import METRE
from .sequence import NumberedColumn, numbers_of, on_leg
from .straps import forces, is_lashed, stretches, total
from .units import Units

_FLUSH_M = 0.151  # a row with no parts has no item that is shorter than itself by more than a void
_A_PALLET_M = 1.5  # anything longer could swing about a single strap
_A_MACHINE_KG = 2000  # more than a pallet bears


class Strapping(NamedTuple):
    """The work before one leg."""

    total: str
    lines: list[str]
    leg: Leg

    @property
    def said(self) -> list[str]:
        return [*self.lines, self.total]


@dataclass(frozen=True)
class StrapWords:
    columns: Sequence[NumberedColumn]
    gear: Gear | None  # None where the vehicle is not known
    units: Units
    mentions_mats: bool  # not where the straps on mats are told in full

    @property
    def on_mats(self) -> "StrapWords":
        return replace(self, gear=self.gear and self.gear._replace(friction=MATS))

    def before(
        self, leg: Leg | None, arrived: Leg | None = None, moved: Sequence[NumberedColumn] = ()
    ) -> Strapping | None:
        """The vehicle has `arrived` with that leg's straps, and those columns have been `moved`."""
        if leg is None or leg.straps is None:
            return None
        carried = on_leg(self.columns, leg)
        # Blocking and direct lashing may have been in the way of any work, so they never count.
        old = [straps for straps in stretches(arrived) if not straps.lash_dan]
        # A strap stays only if nothing was taken off or put on anywhere under it.
        touched = [s for s in old if any(_overlap(column.base, s) for column in moved)]
        still_on = {_where(straps): straps for straps in old if straps not in touched}
        more, kept = [], {}
        for straps in stretches(leg):
            had = still_on.get(_where(straps))
            if straps.lash_dan or had is None or straps.count > had.count:
                more.append(straps)
            else:
                kept[_where(straps)] = straps.count
        stayed = [column for column in _under(touched, carried) if column not in moved]
        lines = [f"Take the old straps off {numbers_of(stayed)}."] if stayed else []
        lines += [self._in_words(run, carried) for run in _runs(more)]
        # Straps that stayed where they are no longer needed would be missing further on.
        spare = [
            f"{freed} from {numbers_of(under)}"
            for where, straps in still_on.items()
            if (freed := straps.count - kept.get(where, 0))
            and not any(_overlap(straps, new) for new in more)
            and (under := _under([straps], carried))
        ]
        lines += [f"To spare now: {'; '.join(spare)}."] if spare else []
        if not lines:
            unchanged = "No strap to add or move. " * bool(leg.straps)
            return Strapping(f"{unchanged}{self._in_all(leg)}.", [], leg)
        return Strapping(
            f"{self._in_all(leg)}.{' The other rows keep theirs.' * bool(kept)}", lines, leg
        )

    def _in_all(self, leg: Leg) -> str:
        count, on_mats = total(leg), leg.straps_on_mats or 0
        straps = f"{count or 'No'} strap{'s' * (count != 1)}"
        said = f"{straps}{' in all' * (count > 1)}"
        on_those = f", or {on_mats or 'none'} with anti-slip mats under everything"
        if is_lashed(leg):
            said = f"{straps}, and blocking or lashing" if count else "Blocking or lashing only"
            on_those = f". On anti-slip mats, straps alone would come to {on_mats}"
        mats_help = on_mats < sum(row.count for row in leg.straps or ())
        return said + on_those * (mats_help and self.mentions_mats)

    def _in_words(self, run: list[Straps], carried: Sequence[NumberedColumn]) -> str:
        first, units, under = run[0], self.units, _under(run, carried)
        where = f"{numbers_of(under).capitalize()}, from" if under else "From"
        where += f" {units.span(first.start_m, run[-1].end_m)}"
        if first.lash_dan:
            in_all = added_up(row.lash_dan or {} for row in run)
            lashing = f"{where}: block or lash directly {forces(in_all, units)}."
            return lashing + self._springs(under, in_all)
        rows = f" over each of {len(run)} rows" * (len(run) > 1)
        against = first.against.replace("_", " ")
        said = f"{where}: {first.count} strap{'s' * (first.count > 1)}{rows}, against {against}."
        if first.count == 1 and any(row.end_m - row.start_m > _A_PALLET_M for row in run):
            said += " Better use two, one near each end, so that it cannot swing."
        if lower := [column for row in run for column in _lower(_under([row], carried))]:
            said += f" Strap the lower {numbers_of(lower)} first, or pack up to the strap."
        if first.against.endswith(FORWARD.name):
            said += "".join(self._for_a_machine(_under([row], carried)) for row in run)
        return said

    def _springs(self, under: Sequence[NumberedColumn], lash_dan: dict[str, float]) -> str:
        faces = {FORWARD: "front", REARWARD: "rear"}
        counts = [
            f"{count} round the {face}"
            for way, face in faces.items()
            if way.name in lash_dan
            and (count := self._spring_count(under, way, lash_dan[way.name]))
        ]
        lead = " Lengthwise, spring" if SIDEWAYS.name in lash_dan else " Spring"
        said = f"{lead} lashings at 45° or flatter do that: {' and '.join(counts)}."
        return said if counts else ""

    def _for_a_machine(self, abreast: Sequence[NumberedColumn]) -> str:
        """Straps over the top hold by friction alone, and a driver wants more for a machine."""
        if abreast[1:] or not (items := _items(abreast)) or items[1:]:
            return ""
        count = self._spring_count(abreast, FORWARD, items[0].weight_kg * DAN_A_KG * FORWARD.g)
        if items[0].weight_kg < _A_MACHINE_KG or not count:
            return ""
        lashings = f"{count} spring lashing{'s' * (count > 1)}"
        return f" For a positive hold on {numbers_of(abreast)}, add {lashings} round its front."

    def _spring_count(self, under: Sequence[NumberedColumn], way: Way, lash_dan: float) -> int:
        """0 unless the vehicle and the cargo are known."""
        if self.gear is None or not (items := _items(under)):
            return 0
        # The more friction the force has allowed for, the more of that is taken back.
        friction = max(self.gear.friction, *(item.friction or 0 for item in items))
        weight_dan = sum(item.weight_kg for item in items) * DAN_A_KG
        return spring_lashings(weight_dan, lash_dan, way, self.gear._replace(friction=friction))


def _items(columns: Sequence[NumberedColumn]) -> list[Item]:
    return [piece.item for column in columns for piece in column.pieces if piece.item]


def _where(straps: Straps) -> tuple[float, float]:
    return straps.start_m, straps.end_m


def _overlap(a: Straps | PlacedItem, b: Straps) -> bool:
    return a.start_m < b.end_m and b.start_m < a.end_m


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


def _under(run: Sequence[Straps], columns: Iterable[NumberedColumn]) -> list[NumberedColumn]:
    """Those that a strap crosses, wherever on one of these stretches it lies."""

    def spans(base: PlacedItem, straps: Straps) -> bool:
        is_as_long = base.end_m - base.start_m >= straps.end_m - straps.start_m - _FLUSH_M
        return is_as_long and base.start_m < (straps.start_m + straps.end_m) / 2 < base.end_m

    return [column for column in columns if any(spans(column.base, straps) for straps in run)]


def _lower(abreast: Sequence[NumberedColumn]) -> list[NumberedColumn]:
    """Those that a strap over the tallest would not press, as far as the heights are known."""
    tops = {
        column.number: (placed.bottom_m or 0) + item.height_m
        for column in abreast
        for placed, item, _ in column.pieces[-1:]
        if item and item.height_m
    }
    pressed_from = max(tops.values(), default=0) - LEVEL / METRE - 1e-9
    return [column for column in abreast if tops.get(column.number, pressed_from) < pressed_from]
