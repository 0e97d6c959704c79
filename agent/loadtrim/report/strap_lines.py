"""How one stretch of deck is strapped or lashed, as a line on the sheet."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from loadtrim_protocol import PlacedItem, Straps, StrapsAtHeight

from ..core.planning.securing.straps import FORWARD, REARWARD, SIDEWAYS, Gear, Way, spring_lashings
from ..core.planning.securing.units import DAN_A_KG
from .sequence import NumberedColumn, PlacedPiece, counted, numbers_of
from .straps import forces
from .units import Units

_FLUSH_M = 0.151  # faces within a void of each other are one face, and so are the ends of a row
_A_PALLET_M = 1.5  # anything longer could swing about a single strap
_A_MACHINE_KG = 2000  # more than a pallet bears
_FACES = {FORWARD: "front", REARWARD: "rear"}  # that a spring lashing goes round


@dataclass(frozen=True)
class StrapLines:
    carried: Sequence[NumberedColumn]
    gear: Gear | None  # None where the vehicle is not known
    units: Units

    def lines(self, stretches: Iterable[Straps]) -> Iterator[str]:
        """Rows one behind another that are secured alike share a line."""
        for how, alike in groupby(stretches, self._how):
            for run in _adjoining(alike):
                under = self.under(run)
                where = f"{numbers_of(under).capitalize()}, from" if under else "From"
                span = self.units.span(run[0].start_m, run[-1].end_m)
                each = f"for each of the {len(run)} rows, " * (len(run) > 1)
                yield f"{where} {span}: {each}{how}"

    def advised(self, stretches: Iterable[Straps]) -> int:
        """How many straps the lines advise, beyond those that are counted."""
        return sum(_could_swing(each) + self._for_a_machine(each) for each in stretches)

    def under(self, stretches: Sequence[Straps]) -> list[NumberedColumn]:
        """Those that a strap crosses, wherever on one of these stretches it lies."""

        def spans(base: PlacedItem, straps: Straps) -> bool:
            is_as_long = base.end_m - base.start_m >= straps.end_m - straps.start_m - _FLUSH_M
            return is_as_long and base.start_m < (straps.start_m + straps.end_m) / 2 < base.end_m

        return [c for c in self.carried if any(spans(c.base, straps) for straps in stretches)]

    def _how(self, straps: Straps) -> str:
        if straps.lash_dan:
            lashing = f"block or lash directly {forces(straps.lash_dan, self.units)}."
            return lashing + self._springs(straps, straps.lash_dan)
        said = f"{counted(straps.count, 'strap')}, against {straps.against.replace('_', ' ')}."
        if straps.by_height:
            in_turn = ", then ".join(map(self._at_a_height, straps.by_height))
            said += f" Unless you pack the row level, put {in_turn}."
        if _could_swing(straps):
            said += " Better use two, one near each end, so that it cannot swing."
        if count := self._for_a_machine(straps):
            said += f" For a positive hold, add {counted(count, 'spring lashing')} round its front."
        return said

    def _at_a_height(self, level: StrapsAtHeight) -> str:
        if level.height_m is None:
            return f"{level.count} over what has no height given"
        return f"{level.count} over what is {self.units.length(level.height_m)} high"

    def _springs(self, straps: Straps, lash_dan: dict[str, float]) -> str:
        """Each row has its own, since the one ahead may be too low, light or narrow to hold it."""
        faces = {way: face for way, face in _FACES.items() if way.name in lash_dan}
        counts = {faces[way]: self._spring_count(straps, way, lash_dan[way.name]) for way in faces}
        if not counts or 0 in counts.values():
            return ""
        lead = "Lengthwise, spring" if SIDEWAYS.name in lash_dan else "Spring"
        where = " and ".join(f"{count} round its {face}" for face, count in counts.items())
        return f" {lead} lashings at 45° or flatter do that: {where}."

    def _for_a_machine(self, straps: Straps) -> int:
        """Straps over the top hold by friction alone, so a machine is advised spring lashings."""
        if straps.lash_dan or straps.against not in (FORWARD.sliding, FORWARD.tipping):
            return 0
        items = [piece.item for piece in self._pieces(straps) if piece.item]
        if len(items) != 1 or items[0].weight_kg < _A_MACHINE_KG:
            return 0
        return self._spring_count(straps, FORWARD, items[0].weight_kg * DAN_A_KG * FORWARD.g)

    def _spring_count(self, straps: Straps, way: Way, lash_dan: float) -> int:
        """0 unless the vehicle and the cargo are known, and the row has one face to go round."""
        pieces = self._pieces(straps)
        items = [piece.item for piece in pieces if piece.item]
        faces = [p.placed.start_m if way is FORWARD else p.placed.end_m for p in pieces]
        if not (self.gear and items) or straps.by_height or max(faces) - min(faces) > _FLUSH_M:
            return 0
        # The more friction the force has allowed for, the more of that is taken back.
        friction = max(self.gear.friction, *(item.friction or 0 for item in items))
        weight_dan = sum(item.weight_kg for item in items) * DAN_A_KG
        return spring_lashings(weight_dan, lash_dan, way, self.gear._replace(friction=friction))

    def _pieces(self, straps: Straps) -> list[PlacedPiece]:
        return [piece for column in self.under([straps]) for piece in column.pieces]


def _could_swing(straps: Straps) -> bool:
    is_long = straps.end_m - straps.start_m > _A_PALLET_M
    return is_long and straps.count == 1 and not straps.lash_dan


def _adjoining(stretches: Iterable[Straps]) -> list[list[Straps]]:
    runs: list[list[Straps]] = []
    for straps in stretches:
        if not runs or runs[-1][-1].end_m != straps.start_m:
            runs.append([])
        runs[-1].append(straps)
    return runs
