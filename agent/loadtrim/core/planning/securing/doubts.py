"""The warnings where straps cannot do it, or where their count rests on an assumption."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from loadtrim_protocol.facts import Caution, Detail

from ...units import METRE
from ..problem.planned import PlannedStraps, listing
from ..problem.statement import LEVEL
from .rows import Row
from .straps import added_up


class Strapped(NamedTuple):
    row: Row
    parts: list[PlannedStraps]  # for each of its lines that needs any
    on_mats: int


class Doubts:
    """Each is said once for a run of rows, on the first leg that has it."""

    def __init__(self) -> None:
        self._seen: set[Row] = set()
        self._lashings: list[Detail] = []
        self._said: set[tuple[object, ...]] = set()
        self._assumed: dict[str, tuple[int, int]] = {}  # by cause, from where to where on any leg

    def note(self, strapped: Sequence[Strapped], stop: int | None) -> None:
        runs: list[list[PlannedStraps]] = []  # one behind another, they all need lashing
        for row, parts, _ in strapped:
            for part in (part for part in parts if self._is_news(row, part)):
                if not runs or max(each["end_m"] for each in runs[-1]) < part["start_m"]:
                    runs.append([])
                runs[-1].append(part)
            for cause in () if row in self._seen else _assumptions(row):
                start, end = self._assumed.get(cause, (row.start, row.end))
                self._assumed[cause] = min(start, row.start), max(end, row.end)
            self._seen.add(row)
        self._lashings += [
            Detail(
                stop=stop,
                start_m=min(part["start_m"] for part in run),
                end_m=max(part["end_m"] for part in run),
                lash_dan=added_up(part["lash_dan"] for part in run),
            )
            for run in runs
        ]

    def _is_news(self, row: Row, part: PlannedStraps) -> bool:
        """Whether it needs lashing, and not just as on an earlier leg."""
        if "lash_dan" not in part:
            return False
        key = row, part["start_m"], part["end_m"], *part["lash_dan"].items()
        is_new = key not in self._said
        self._said.add(key)
        return is_new

    def warnings(self) -> list[Caution]:
        assumed = [
            Detail(cause=cause, start_m=start / METRE, end_m=end / METRE)
            for cause, (start, end) in self._assumed.items()
        ]
        by_code = {"cannot_strap": self._lashings, "straps_assume": assumed}
        return [listing(code, details) for code, details in by_code.items() if details]


def _assumptions(row: Row) -> Iterator[str]:
    if not all(unit.has_width for unit in row.units):
        yield "no_width"
    if any(unit.low != unit.high for unit in row.units):
        yield "no_height"
    elif max([unit.high for unit in row.units]) - row.lowest > LEVEL:
        yield "uneven"
