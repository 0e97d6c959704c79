"""The straps of every leg."""

from dataclasses import replace
from math import ceil
from typing import NamedTuple

from loadtrim_protocol import Securing, Straps

from ... import costs
from ...ordering.budget import Budget
from ...units import METRE
from ..problem.answer import Plan
from ..problem.planned import Planned, PlannedHeight, PlannedStraps
from ..problem.statement import VOID, Problem
from .doubts import Doubts, Strapped
from .rows import FLATTEST, Line, Row, cut_into_rows
from .straps import FORWARD, MATS, REARWARD, Gear, Wall, Way, added_up, needed, push, to_lash
from .units import Unit, deck_width, units_of
from .walls import BARE_WALL, Face, pushing_on, side_walls

_STRAPS_A_METRE = 3  # more than this find no lashing points, and crush the cargo


def add_straps(planned: Planned, problem: Problem, plan: Plan, securing: Securing) -> None:
    gear, doubts = Gear.of(securing), Doubts()
    trip = _Trip(problem, units_of(problem, plan, gear.friction), gear)
    # The planner numbers the legs from the last one back.
    for number, leg in zip(reversed(range(len(planned.legs))), planned.legs, strict=True):
        counted = trip.counted(number)
        strapped = [each for each in counted if each.parts]
        leg["straps"] = [_as_published(each.row, each.parts) for each in strapped]
        leg["straps_on_mats"] = sum([each.on_mats for each in counted])
        doubts.note(strapped, None if leg is planned.legs[0] else leg["stop"])
    planned.warnings += doubts.warnings()


def straps_on_mats(problem: Problem, plan: Plan, securing: Securing) -> dict[int, list[Straps]]:
    """By stop, where the straps go on the way there, with anti-slip mats under everything."""
    units = [replace(unit, friction=MATS) for unit in units_of(problem, plan, MATS)]
    trip = _Trip(problem, units, Gear.of(securing))
    return {
        stop: [
            Straps.model_validate(_as_published(each.row, each.parts))
            for each in trip.counted(leg)
            if each.parts
        ]
        for leg, stop in enumerate(problem.load.stops)
    }


def needs_none_once_packed(problem: Problem, plan: Plan, securing: Securing) -> bool:
    """Whether no leg would need a strap, with the floor behind the cargo packed up to the doors."""
    gear = Gear.of(securing)
    units = units_of(problem, plan, gear.friction)
    trip = _Trip(problem, units, gear, rear=max(unit.end for unit in units))
    legs = range(len(problem.load.stops))
    return not any(each.parts for leg in legs for each in trip.counted(leg))


class _Blocked(NamedTuple):
    """One line's share of the front or the rear wall. On mats, the lines ahead leave it more."""

    on_deck: Wall | None = None
    on_mats: Wall | None = None


_Ends = tuple[tuple[_Blocked, _Blocked], ...]  # for each line of a row: forward, and rearward
_FREE = _Blocked()


class _Trip:
    """Most rows stand alike on several legs, so each is worked out once."""

    def __init__(self, problem: Problem, units: list[Unit], gear: Gear, rear: int = 0) -> None:
        """`rear` is where the doors take the cargo's push, if not at the end of the deck."""
        self._rear = rear or problem.rig.deck_length
        self._gear, self._length, self._width = gear, problem.rig.deck_length, deck_width(problem)
        self._overlap = 2 * problem.rig.position_error if problem.load.aboard else 0
        self._units = units
        self._rows: dict[tuple[int, ...], Row] = {}
        self._faces: dict[tuple[Face, Row, str], Face | None] = {}
        self._counts: dict[tuple[Row, _Ends], Strapped] = {}

    def counted(self, leg: int) -> list[Strapped]:
        carried = [number for number, unit in enumerate(self._units) if leg in unit.legs]
        # Counting never stops short, but the agent must learn that it takes long.
        Budget().spend(costs.strapping_a_leg(len(carried)))
        rows = [self._row(each) for each in cut_into_rows(self._units, carried, self._overlap)]
        front = self._blocked(rows, FORWARD, self._gear.front_dan)
        rear = self._blocked(rows[::-1], REARWARD, self._gear.rear_dan)
        counted = []
        for row in rows:
            ends = tuple([(front.get(line, _FREE), rear.get(line, _FREE)) for line in row.lines])
            if (row, ends) not in self._counts:
                self._counts[row, ends] = self._count(row, ends)
            counted.append(self._counts[row, ends])
        return counted

    def _row(self, numbers: tuple[int, ...]) -> Row:
        if numbers not in self._rows:
            self._rows[numbers] = Row([self._units[number] for number in numbers], self._width)
        return self._rows[numbers]

    def _blocked(self, rows: list[Row], way: Way, strength_dan: float) -> dict[Line, _Blocked]:
        """The lines that push on that wall. It takes the nearest lines' push first."""
        blocked: dict[Line, _Blocked] = {}
        ahead, on_deck, on_mats = BARE_WALL, 0.0, 0.0
        for row in rows if strength_dan else ():
            if (key := (ahead, row, way.name)) not in self._faces:
                self._faces[key] = pushing_on(ahead, row, way, self._rear, self._overlap)
            if (face := self._faces[key]) is None:
                break
            if ahead is BARE_WALL:
                on_deck = on_mats = strength_dan * min(1, face.width_at_the_wall / self._width)
            for line in row.lines if way is FORWARD else row.lines[::-1]:
                blocked[line] = _Blocked(Wall(on_deck, face.height), Wall(on_mats, face.height))
                on_deck = max(0, on_deck - push(line, way, row.friction, face.height))
                on_mats = max(0, on_mats - push(line, way, MATS, face.height))
            ahead = face
        return blocked

    def _count(self, row: Row, ends: _Ends) -> Strapped:
        gear, on_mats, needs = self._gear, 0, []
        sides = side_walls(row, gear.side_dan / self._length, self._width) if gear.side_dan else {}
        for line, (front, rear) in zip(row.lines, ends, strict=True):
            side = sides.get(line)
            on_mats += sum(needed(line, MATS, (front.on_mats, rear.on_mats, side), gear).by_bundle)
            walls = front.on_deck, rear.on_deck, side
            needs.append((line, walls, needed(line, row.friction, walls, gear)))
        is_crowded, parts = _is_crowded(row, sum([need.exactly for _, _, need in needs])), []
        for line, walls, need in needs:
            if count := sum(need.by_bundle):
                parts.append(_straps(line, count, need.against))
                if line.bundles[1:]:
                    parts[-1]["by_height"] = _by_height(line, need.by_bundle)
                if is_crowded or _is_crowded(line, need.exactly) or need.sine < FLATTEST:
                    parts[-1]["lash_dan"] = to_lash(line, row.friction, walls)
        return Strapped(row, parts, on_mats)


def _is_crowded(stretch: Row | Line, straps: float) -> bool:
    return ceil(straps) > max(1, _STRAPS_A_METRE * (stretch.end - stretch.start) / METRE)


def _straps(stretch: Row | Line, count: int, against: str) -> PlannedStraps:
    start_m, end_m = stretch.start / METRE, stretch.end / METRE
    return {"start_m": start_m, "end_m": end_m, "count": count, "against": against}


def _by_height(line: Line, counts: list[int]) -> list[PlannedHeight]:
    levels: list[PlannedHeight] = []
    for bundle, count in zip(line.bundles, counts, strict=True):
        if count:
            levels.append({"count": count})
            if (unit := bundle.units[0]).low == unit.high:
                levels[-1]["height_m"] = unit.high / METRE
    return levels


def _as_published(row: Row, parts: list[PlannedStraps]) -> PlannedStraps:
    """The parts are told where a strap just anywhere on the row could miss a piece."""
    most = max(parts, key=lambda part: part["count"])
    whole = _straps(row, sum([part["count"] for part in parts]), most["against"])
    if lashed := [part["lash_dan"] for part in parts if "lash_dan" in part]:
        whole["lash_dan"] = added_up(lashed)
    line = row.lines[0]
    if row.lines[1:] or (row.end - row.start) - (line.end - line.start) > VOID:
        whole["parts"] = parts
    elif "by_height" in most:
        whole["by_height"] = most["by_height"]
    return whole
