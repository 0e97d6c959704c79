"""Which rows are blocked by a wall, either directly or through the rows that they push on."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

from ..problem.statement import HOLDS, VOID
from .rows import Line, Row
from .straps import Wall
from .units import Unit


@dataclass(eq=False)
class Face:
    """What a wall, or a row that it blocks, offers the next row to push on."""

    voids: Mapping[Unit, int]  # for each unit of that row, all the voids between it and the wall
    height: float  # of the lowest cargo between that row and the wall
    width_at_the_wall: int


BARE_WALL = Face({}, inf, 0)  # a wall is taken to be as high as the cargo


def pushing_on(face: Face, row: Row, wall_at: int, overlap: int) -> Face | None:
    """The row's own face, if all of it is blocked by the wall at that place.

    So it is if each unit is held, and the voids from there to the wall add up to no more than one.
    """
    if face.voids and HOLDS * sum([unit.weight_dan for unit in face.voids]) < row.weight_dan:
        return None
    voids, braced, at_the_wall = dict(face.voids), face.height, face.width_at_the_wall
    for unit in sorted(row.units, key=lambda unit: -unit.end) if wall_at else row.units:
        to_the_wall = wall_at - unit.end if wall_at else unit.start
        if unit.blocked_from == inf:
            return None
        if to_the_wall <= VOID:
            voids[unit] = max(0, to_the_wall)
            at_the_wall += (unit.right - unit.left) * (face is BARE_WALL)
            continue
        most, covered, holding_dan = 0, 0, 0.0
        for other, beyond in voids.items():
            gap = other.start - unit.end if wall_at else unit.start - other.end
            if -overlap <= gap <= VOID and other.low >= unit.blocked_from:
                across = min(unit.right, other.right) - max(unit.left, other.left)
                if across > 0:
                    most, braced = max(most, gap + beyond), min(braced, other.low)
                    covered, holding_dan = covered + across, holding_dan + other.weight_dan
        is_held = 4 * covered >= unit.right - unit.left and HOLDS * holding_dan >= unit.weight_dan
        if not is_held or most > VOID:
            return None
        voids[unit] = most
    return Face({unit: voids[unit] for unit in row.units}, braced, at_the_wall)


def side_walls(row: Row, dan_a_length: float, deck: int) -> dict[Line, Wall]:
    """Each line's share of a side wall, if the row fills the deck's width."""
    for unit in row.units:
        middle = (unit.start + unit.end) // 2
        filled = sum([u.right - u.left for u in row.units if u.start <= middle < u.end])
        if deck - filled > VOID or not unit.has_width or unit.blocked_from > row.lowest:
            return {}
    # Staggered lines overlap, and between them have no more of the wall than their row.
    overlapping = max(1, sum([each.end - each.start for each in row.lines]) / (row.end - row.start))
    braced = row.lowest if row.units[1:] else inf
    return {
        line: Wall(dan_a_length * (line.end - line.start) / overlapping, braced)
        for line in row.lines
    }
