"""Which rows are blocked by a wall, either directly or through the rows that they push on."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf

from ..problem.statement import HOLDS, VOID
from .rows import Line, Row
from .straps import FORWARD, Wall, Way
from .units import Unit


@dataclass(eq=False)
class Face:
    """What a wall, or a row that it blocks, offers the next row to push on."""

    voids: Mapping[Unit, int]  # for each unit of that row, all the voids between it and the wall
    height: float  # of the lowest cargo between that row and the wall
    width_at_the_wall: int


BARE_WALL = Face({}, inf, 0)  # a wall is taken to be as high as the cargo


def pushing_on(face: Face, row: Row, way: Way, deck_length: int, overlap: int) -> Face | None:
    """The row's own face, if all of it is blocked that way, forward or rearward.

    So it is if each unit is held, and the voids from there to the wall add up to no more than one.
    Where the top piece of a stack is shorter than its base, that is a void too.
    """
    if face.voids and HOLDS * sum([unit.weight_dan for unit in face.voids]) < row.weight_dan:
        return None
    is_forward = way is FORWARD
    voids, braced, at_the_wall = dict(face.voids), face.height, face.width_at_the_wall
    for unit in row.units if is_forward else sorted(row.units, key=lambda unit: -unit.end):
        to_the_wall = max(0, unit.start if is_forward else deck_length - unit.end)
        if to_the_wall <= VOID:
            at_the_wall += (unit.right - unit.left) * (face is BARE_WALL)
        else:
            to_the_wall, covered, holding_dan, high_enough = 0, 0, 0.0, unit.blocked_from
            for other, beyond in voids.items():
                gap = unit.start - other.end if is_forward else other.start - unit.end
                if -overlap <= gap <= VOID and other.low >= high_enough:
                    across = min(unit.right, other.right) - max(unit.left, other.left)
                    if across > 0:
                        to_the_wall, braced = max(to_the_wall, gap + beyond), min(braced, other.low)
                        covered, holding_dan = covered + across, holding_dan + other.weight_dan
            if 4 * covered < unit.right - unit.left or HOLDS * holding_dan < unit.weight_dan:
                return None
        voids[unit] = to_the_wall + (unit.end - unit.start - unit.base_along)
        if voids[unit] > VOID:
            return None
    return Face({unit: voids[unit] for unit in row.units}, braced, at_the_wall)


def side_walls(row: Row, dan_a_length: float, deck: int) -> dict[Line, Wall]:
    """Each line's share of a side wall, if the row fills the deck's width."""
    for unit in row.units:
        middle = (unit.start + unit.end) // 2
        filled = sum([u.base_across for u in row.units if u.start <= middle < u.end])
        if deck - filled > VOID or not unit.has_width or unit.blocked_from > row.lowest:
            return {}
    # Staggered lines overlap, and between them have no more of the wall than their row.
    overlapping = max(1, sum([each.end - each.start for each in row.lines]) / (row.end - row.start))
    braced = row.lowest if row.units[1:] else inf
    return {
        line: Wall(dan_a_length * (line.end - line.start) / overlapping, braced)
        for line in row.lines
    }
