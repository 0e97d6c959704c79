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
from .straps import (
    FLATTEST,
    FORWARD,
    MATS,
    REARWARD,
    Blocking,
    Gear,
    Need,
    Way,
    left_after,
    left_over,
    needed,
)

_STRAPS_A_METRE = 3  # more than this find no lashing points, and crush the cargo


def add_straps(planned: Planned, problem: Problem, plan: Plan, securing: Securing) -> None:
    trip, flaws = _Trip(problem, plan, Gear.of(securing)), _Flaws()
    for number, leg in zip(reversed(range(len(planned.legs))), planned.legs, strict=True):
        counted = trip.counted(number)
        strapped = [each for each in counted if each.need.straps]
        leg["straps"] = [_as_published(each.row, each.need) for each in strapped]
        leg["straps_on_mats"] = sum([each.on_mats for each in counted])
        flaws.note(strapped, None if leg is planned.legs[0] else leg["stop"])
    planned.warnings += flaws.warnings()


class _Counted(NamedTuple):
    row: Row
    blocking: Blocking
    need: Need
    on_mats: int


class _Wall(NamedTuple):
    """What it still takes when a row pushes on it, in daN. On mats, the rows ahead push less."""

    on_deck: float | None = None
    on_mats: float | None = None


_NO_WALL = _Wall()


class _Trip:
    """Most rows stand alike on several legs, so each is worked out once."""

    def __init__(self, problem: Problem, plan: Plan, gear: Gear) -> None:
        self._gear, self._length, self._width = gear, problem.rig.deck_length, deck_width(problem)
        self._units = units_of(problem, plan, gear.friction)
        self._rows: dict[tuple[int, ...], Row] = {}
        self._faces: dict[tuple[Face, Row, bool], tuple[Face, int] | None] = {}
        self._counts: dict[tuple[Row, _Wall, _Wall], _Counted] = {}

    def counted(self, leg: int) -> list[_Counted]:
        carried = [number for number, unit in enumerate(self._units) if leg in unit.legs]
        rows = [self._row(numbers) for numbers in cut_into_rows(self._units, carried)]
        front, rear = dict(self._blocked(rows, FORWARD)), dict(self._blocked(rows[::-1], REARWARD))
        return [self._count(row, front.get(row, _NO_WALL), rear.get(row, _NO_WALL)) for row in rows]

    def _row(self, numbers: tuple[int, ...]) -> Row:
        if numbers not in self._rows:
            self._rows[numbers] = Row([self._units[number] for number in numbers], self._width)
        return self._rows[numbers]

    def _blocked(self, rows: list[Row], way: Way) -> Iterator[tuple[Row, _Wall]]:
        """The rows that push on that wall. It takes the nearest rows' push first."""
        is_forward, face = way is FORWARD, WALL
        strength, wall_at = (
            (self._gear.front_dan, 0) if is_forward else (self._gear.rear_dan, self._length)
        )
        on_deck = on_mats = 0.0
        for row in rows if strength else ():
            if (key := (face, row, is_forward)) not in self._faces:
                self._faces[key] = pushing_on(face, row, wall_at, is_forward)
            if (pushes := self._faces[key]) is None:
                return
            if face is WALL:
                on_deck = on_mats = strength * min(1, pushes[1] / self._width)
            yield row, _Wall(on_deck, on_mats)
            on_deck = left_after(on_deck, row.weight_dan, way, row.friction)
            on_mats = left_after(on_mats, row.weight_dan, way, MATS)
            face = pushes[0]

    def _count(self, row: Row, front: _Wall, rear: _Wall) -> _Counted:
        if (counted := self._counts.get((row, front, rear))) is None:
            gear, side = self._gear, None
            if gear.side_dan and row.is_tight:
                side = gear.side_dan * (row.end - row.start) / self._length
            blocking = front.on_deck, rear.on_deck, side
            on_mats = needed(row, MATS, (front.on_mats, rear.on_mats, side), gear).straps
            counted = _Counted(row, blocking, needed(row, row.friction, blocking, gear), on_mats)
            self._counts[row, front, rear] = counted
        return counted


def _as_published(row: Row, need: Need) -> PlannedStraps:
    start_m, end_m = row.start / METRE, row.end / METRE
    return {"start_m": start_m, "end_m": end_m, "count": need.straps, "against": need.against}


class _Force(NamedTuple):
    """What blocking or direct lashing must take, over a stretch of deck."""

    way: str
    start: int
    end: int
    dan: float


class _Flaws:
    """Each is said once for a run of rows, on the first leg that has it."""

    def __init__(self) -> None:
        self._seen: set[tuple[Row, Blocking]] = set()
        self._forces: list[Detail] = []
        self._said_dan: dict[tuple[Row, str], float] = {}
        self._assumed: dict[str, tuple[int, int]] = {}  # by cause, from where to where on any leg

    def note(self, strapped: Sequence[_Counted], stop: int | None) -> None:
        forces: list[_Force] = []
        for row, blocking, need, _ in strapped:
            if (row, blocking) in self._seen:
                continue
            self._seen.add((row, blocking))
            for cause in _assumptions(row):
                start, end = self._assumed.get(cause, (row.start, row.end))
                self._assumed[cause] = min(start, row.start), max(end, row.end)
            if not _is_beyond_straps(row, need):
                continue
            dan, way = left_over(row, blocking, need.against)
            if dan > self._said_dan.get((row, way), 0):
                self._said_dan[row, way] = dan
                goes_on = forces and (forces[-1].way, forces[-1].end) == (way, row.start)
                run = forces.pop() if goes_on else _Force(way, row.start, row.start, 0)
                forces.append(run._replace(end=row.end, dan=run.dan + dan))
        self._forces += [
            Detail(
                cause=way, stop=stop, start_m=start / METRE, end_m=end / METRE, force_dan=ceil(dan)
            )
            for way, start, end, dan in forces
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
