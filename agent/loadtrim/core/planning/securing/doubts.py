"""The warnings where straps cannot do it, or where their count rests on an assumption."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadtrim_protocol.facts import Caution, Detail

from ...units import METRE
from ..problem.planned import PlannedStraps, listing
from .rows import Row
from .units import LEVEL


class Strapped(NamedTuple):
    row: Row
    parts: list[PlannedStraps]  # for each of its lines that needs any
    on_mats: int
    is_flat: bool  # its straps against wandering lie too flat, though no force is left to lash


class _Run(NamedTuple):
    """Rows one behind another that need blocking or direct lashing."""

    start_m: float
    end_m: float
    dan: Counter[str]  # by way


class Doubts:
    """Each is said once for a run of rows, on the first leg that has it."""

    def __init__(self) -> None:
        self._seen: set[Row] = set()
        self._forces: list[Detail] = []
        self._said_dan: dict[tuple[Row, float, float], Counter[str]] = {}
        self._assumed: dict[str, tuple[int, int]] = {}  # by cause, from where to where on any leg

    def note(self, strapped: Sequence[Strapped], stop: int | None) -> None:
        runs: list[_Run] = []
        for row, parts, _, is_flat in strapped:
            for part in parts:
                if "lash_dan" in part:
                    self._note_lashing(row, part, runs)
            if row in self._seen:
                continue
            self._seen.add(row)
            if is_flat:
                runs.append(_Run(row.start / METRE, row.end / METRE, Counter()))
            for cause in _assumptions(row):
                start, end = self._assumed.get(cause, (row.start, row.end))
                self._assumed[cause] = min(start, row.start), max(end, row.end)
        self._forces += [
            Detail(stop=stop, start_m=start_m, end_m=end_m, lash_dan=dict(forces) or None)
            for start_m, end_m, forces in runs
        ]

    def _note_lashing(self, row: Row, part: PlannedStraps, runs: list[_Run]) -> None:
        forces, start_m, end_m = Counter(part["lash_dan"]), part["start_m"], part["end_m"]
        said = self._said_dan.setdefault((row, start_m, end_m), Counter())
        if forces <= said:
            return
        said |= forces
        if runs and runs[-1].end_m >= start_m:
            run = runs.pop()
            start_m, end_m, forces = (
                min(run.start_m, start_m),
                max(run.end_m, end_m),
                run.dan + forces,
            )
        runs.append(_Run(start_m, end_m, forces))

    def warnings(self) -> list[Caution]:
        assumed = [
            Detail(cause=cause, start_m=start / METRE, end_m=end / METRE)
            for cause, (start, end) in self._assumed.items()
        ]
        by_code = {"cannot_strap": self._forces, "straps_assume": assumed}
        return [listing(code, details) for code, details in by_code.items() if details]


def _assumptions(row: Row) -> Iterator[str]:
    if not all(unit.has_width for unit in row.units):
        yield "no_width"
    if any(unit.low != unit.high for unit in row.units):
        yield "no_height"
    elif max([unit.high for unit in row.units]) - row.lowest > LEVEL:
        yield "uneven"
