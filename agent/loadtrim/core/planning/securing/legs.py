"""The straps of every leg, and the warnings where they cannot do it or a size was assumed."""

from collections.abc import Iterator, Sequence
from math import ceil
from typing import NamedTuple

from loadtrim_protocol import Securing
from loadtrim_protocol.facts import Caution, Detail

from ...units import METRE
from ..problem.answer import Plan
from ..problem.planned import Planned, PlannedStraps, listing
from ..problem.statement import Problem
from .rows import WALL, Face, Row, cut_into_rows, deck_width, pushing_on, units_of
from .straps import FLATTEST, FORWARD, MATS, REARWARD, Gear, Need, Way, left_after, needed

_STRAPS_A_METRE = 3  # more than this find no lashing points, and crush the cargo


def add_straps(planned: Planned, problem: Problem, plan: Plan, securing: Securing) -> None:
    trip, flaws = _Trip(problem, plan, Gear.of(securing)), _Flaws()
    for number, leg in zip(reversed(range(len(planned.legs))), planned.legs, strict=True):
        counted = trip.counted(number)
        leg["straps"] = [_as_published(row, need) for row, need, _ in counted if need.straps]
        leg["straps_on_mats"] = sum([on_mats for _, _, on_mats in counted])
        flaws.note(counted, None if leg is planned.legs[0] else leg["stop"])
    planned.warnings += flaws.warnings()


class _Counted(NamedTuple):
    row: Row
    need: Need
    on_mats: int


# What a wall still takes when a row pushes on it: on this deck, and on mats. None where none does.
_Blocking = tuple[float, float] | None


class _Trip:
    """Most rows stand alike on several legs, so each is worked out once."""

    def __init__(self, problem: Problem, plan: Plan, gear: Gear) -> None:
        self._gear, self._length, self._width = gear, problem.rig.deck_length, deck_width(problem)
        self._units = units_of(problem, plan, gear.friction)
        self._rows: dict[tuple[int, ...], Row] = {}
        self._faces: dict[tuple[Row, int, Way], tuple[Face, int] | None] = {}
        self._counts: dict[tuple[Row, _Blocking, _Blocking], _Counted] = {}

    def counted(self, leg: int) -> list[_Counted]:
        carried = [number for number, unit in enumerate(self._units) if leg in unit.legs]
        rows = [self._row(numbers) for numbers in cut_into_rows(self._units, carried)]
        front, rear = dict(self._blocked(rows, FORWARD)), dict(self._blocked(rows[::-1], REARWARD))
        return [self._count(row, front.get(row), rear.get(row)) for row in rows]

    def _row(self, numbers: tuple[int, ...]) -> Row:
        if numbers not in self._rows:
            self._rows[numbers] = Row([self._units[number] for number in numbers], self._width)
        return self._rows[numbers]

    def _blocked(self, rows: list[Row], way: Way) -> Iterator[tuple[Row, _Blocking]]:
        """The rows that push on that wall. It takes the nearest rows' push first."""
        is_forward, face = way is FORWARD, WALL
        strength = self._gear.front_dan if is_forward else self._gear.rear_dan
        on_deck = on_mats = 0.0
        for row in rows if strength else ():
            if (key := (row, id(face), way)) not in self._faces:
                self._faces[key] = pushing_on(
                    face, row, 0 if is_forward else self._length, is_forward
                )
            if (pushes := self._faces[key]) is None:
                return
            if face is WALL:
                on_deck = on_mats = strength * min(1, pushes[1] / self._width)
            yield row, (on_deck, on_mats)
            on_deck = left_after(on_deck, row.weight_dan, way, row.friction)
            on_mats = left_after(on_mats, row.weight_dan, way, MATS)
            face = pushes[0]

    def _count(self, row: Row, front: _Blocking, rear: _Blocking) -> _Counted:
        if (row, front, rear) not in self._counts:
            gear, side = self._gear, None
            if row.is_tight and gear.side_dan:
                side = gear.side_dan * (row.end - row.start) / self._length
            on_deck, on_mats = (
                needed(row, friction, [front and front[n], rear and rear[n], side], gear)
                for n, friction in enumerate((row.friction, MATS))
            )
            self._counts[row, front, rear] = _Counted(row, on_deck, on_mats.straps)
        return self._counts[row, front, rear]


def _as_published(row: Row, need: Need) -> PlannedStraps:
    start_m, end_m = row.start / METRE, row.end / METRE
    return {"start_m": start_m, "end_m": end_m, "count": need.straps, "against": need.against}


class _Flaws:
    """Each is said once for a run of rows, on the first leg that has it."""

    def __init__(self) -> None:
        self._forces: list[Detail] = []
        self._said_dan: dict[tuple[Row, str], float] = {}
        self._assumed: dict[str, tuple[int, int]] = {}  # by cause, from where to where on any leg

    def note(self, counted: Sequence[_Counted], stop: int | None) -> None:
        runs: list[list[_Counted]] = []
        for each in (each for each in counted if each.need.straps):
            row, need, _ = each
            for cause in _assumptions(row):
                start, end = self._assumed.get(cause, (row.start, row.end))
                self._assumed[cause] = min(start, row.start), max(end, row.end)
            if _is_beyond_straps(row, need) and need.force_dan > self._said_dan.get(
                (row, need.way), 0
            ):
                self._said_dan[row, need.way] = need.force_dan
                ahead = runs[-1][-1] if runs else None
                if not (ahead and (ahead.row.end, ahead.need.way) == (row.start, need.way)):
                    runs.append([])
                runs[-1].append(each)
        self._forces += [
            Detail(
                cause=run[0].need.way,
                stop=stop,
                start_m=run[0].row.start / METRE,
                end_m=run[-1].row.end / METRE,
                force_dan=ceil(sum(each.need.force_dan for each in run)),
            )
            for run in runs
        ]

    def warnings(self) -> list[Caution]:
        assumed = [
            Detail(cause=cause, start_m=start / METRE, end_m=end / METRE)
            for cause, (start, end) in self._assumed.items()
        ]
        by_code = {"cannot_strap": self._forces, "straps_assume": assumed}
        return [listing(code, details) for code, details in by_code.items() if details]


def _is_beyond_straps(row: Row, need: Need) -> bool:
    room = max(1, _STRAPS_A_METRE * (row.end - row.start) / METRE)
    return ceil(need.if_level) > room or need.sine < FLATTEST


def _assumptions(row: Row) -> Iterator[str]:
    if not all(unit.has_width for unit in row.units):
        yield "no_width"
    if any(unit.low != unit.high for unit in row.units):
        yield "no_height"
    elif any(bundles[1:] for bundles in row.lines):
        yield "uneven"
