"""The work with straps before each leg: which to take off, which to put on, and how many in all."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from loadtrim_protocol import Leg, PlacedItem, Straps

from ..core.planning.securing.straps import MATS, Gear
from .sequence import NumberedColumn, numbers_of, on_leg
from .strap_lines import StrapLines
from .straps import is_lashed, stretches, total
from .units import Units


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
        words = self._lines_for(leg)
        # Blocking and direct lashing may have been in the way of any work, so they never count.
        old = [straps for straps in stretches(arrived) if not straps.lash_dan]
        touched = _touched(old, moved)
        still_on = {_where(straps): straps for straps in old if straps not in touched}
        more, kept = [], {}
        for straps in stretches(leg):
            if _is_covered(straps, still_on.get(_where(straps))):
                kept[_where(straps)] = straps.count
            else:
                more.append(straps)
        # They are named by their place, since a long piece may have others that must stay.
        slack = [
            self.units.span(straps.start_m, straps.end_m)
            for straps in touched
            if any(column not in moved for column in words.under([straps]))
        ]
        lines = [f"Take off any old straps from {' and from '.join(slack)}."] if slack else []
        lines += words.lines(more)
        # Straps that stayed where they are no longer needed would be missing further on.
        spare = [
            f"{freed} from {numbers_of(under)}"
            for where, straps in still_on.items()
            if (freed := straps.count - kept.get(where, 0))
            and not straps.by_height
            and not any(_overlap(straps, new) for new in more)
            and (under := words.under([straps]))
        ]
        lines += [f"To spare now: {'; '.join(spare)}."] if spare else []
        in_all = self._in_all(leg, words.advised(stretches(leg)))
        if not lines:
            return Strapping(f"{'No strap to add or move. ' * bool(leg.straps)}{in_all}.", [], leg)
        return Strapping(f"{in_all}.{' The other rows keep theirs.' * bool(kept)}", lines, leg)

    def advised(self, leg: Leg) -> int:
        """How many straps are advised on that leg, beyond those that are counted."""
        return self._lines_for(leg).advised(stretches(leg))

    def _lines_for(self, leg: Leg) -> StrapLines:
        return StrapLines(on_leg(self.columns, leg), self.gear, self.units)

    def _in_all(self, leg: Leg, advised: int) -> str:
        count, on_mats = total(leg), leg.straps_on_mats or 0
        said = f"{count or 'No'} strap{'s' * (count != 1)}"
        said += f" and {advised} more advised" if advised else ""
        if is_lashed(leg):
            return f"{said}, besides blocking or lashing" if count else "Blocking or lashing only"
        on_those = f", or {on_mats or 'none'} with anti-slip mats under everything"
        said += " in all" * (count > 1 and not advised)
        return said + on_those * (on_mats < count and self.mentions_mats)


def _touched(old: Sequence[Straps], moved: Sequence[NumberedColumn]) -> list[Straps]:
    """The straps under which anything was taken off or put on, and any that lie among those."""
    touched = [s for s in old if any(_overlap(column.base, s) for column in moved)]
    for straps in touched:  # the list grows until no other stretch overlaps it
        touched += [other for other in old if _overlap(other, straps) and other not in touched]
    return sorted(touched, key=_where)


def _is_covered(needed: Straps, had: Straps | None) -> bool:
    """Whether the straps that are on will do, for each height in the row."""
    if had is None or needed.lash_dan or needed.count > had.count:
        return False
    counts = {level.height_m: level.count for level in had.by_height or ()}
    return all(level.count <= counts.get(level.height_m, 0) for level in needed.by_height or ())


def _where(straps: Straps) -> tuple[float, float]:
    return straps.start_m, straps.end_m


def _overlap(a: Straps | PlacedItem, b: Straps) -> bool:
    return a.start_m < b.end_m and b.start_m < a.end_m
