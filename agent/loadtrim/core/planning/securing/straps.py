"""The straps that one line of cargo needs, against sliding, tipping and wandering."""

from collections.abc import Iterable, Mapping
from math import ceil
from typing import NamedTuple

from loadtrim_protocol import Securing
from loadtrim_protocol.inputs.vehicle import USUAL_LC_DAN, USUAL_STF_DAN

from .rows import Bundle, Line
from .units import DAN_A_KG, Unit

MATS = 0.6  # the friction on anti-slip mats
_WANDERING_DAN = DAN_A_KG * 4000  # cargo that could wander gets a strap for each four tonnes
_TIPPING_G = 0.6  # sideways, where a strap may be stretched to half its lashing capacity
# Each leg of a spring lashing is at most 45 degrees steep and 30 degrees aside, so at least this
# share of its pull acts along the deck.
_PULL_ALONG = 0.6


class Way(NamedTuple):
    """A way in which cargo is thrown on the road, by EN 12195-1:2010."""

    name: str
    g: float
    safety: float
    sliding: str
    tipping: str


FORWARD = Way("forward", 0.8, 1.25, "sliding_forward", "tipping_forward")
REARWARD = Way("rearward", 0.5, 1.1, "sliding_rearward", "tipping_rearward")
SIDEWAYS = Way("sideways", 0.5, 1.1, "sliding_sideways", "tipping_sideways")
WAYS = FORWARD, REARWARD, SIDEWAYS


class Wall(NamedTuple):
    """What blocks a line one way."""

    dan: float  # what the wall can still take
    height: float  # up to which the wall, or the cargo between, braces the line


Walls = tuple[Wall | None, Wall | None, Wall | None]  # for each of `WAYS`


class Gear(NamedTuple):
    """`Securing`, with its defaults filled in."""

    front_dan: float
    side_dan: float
    rear_dan: float
    friction: float
    stf_dan: float
    lc_dan: float

    @classmethod
    def of(cls, given: Securing) -> "Gear":
        walls = given.front_dan or 0, given.side_dan or 0, given.rear_dan or 0
        strap = given.stf_dan or USUAL_STF_DAN, given.lc_dan or USUAL_LC_DAN
        return cls(*walls, given.friction or 0.3, *strap)


class Need(NamedTuple):
    by_bundle: list[int]  # each height of the line is rounded up by itself
    exactly: float  # their sum before any rounding, which tells whether straps can do it at all
    against: str  # what asks for most
    sine: float  # of the flattest straps


def needed(line: Line, friction: float, walls: Walls, gear: Gear) -> Need:
    straps, exactly, most, against, sine = [], 0.0, 0.0, "", 1.0
    for bundle in line.bundles:
        count, reason = _most_asked(bundle, line, friction, walls, gear)
        straps.append(ceil(count))
        if count:
            exactly, sine = exactly + count, min(sine, bundle.sine_sliding)
        if count > most:
            most, against = count, reason
    return Need(straps, exactly, against, sine)


def _most_asked(
    bundle: Bundle, line: Line, friction: float, walls: Walls, gear: Gear
) -> tuple[float, str]:
    most, against = bundle.weight_dan / _WANDERING_DAN if None in walls else 0, "wandering"
    for way, wall in zip(WAYS, walls, strict=True):
        wall_g, braced = _help_from(wall, line)
        if (slides := sliding(bundle, way, friction, wall_g, gear)) > most:
            most, against = slides, way.sliding
        could_tip = (
            line.stands_across < _TIPPING_G if way is SIDEWAYS else line.stands_along < way.g
        )
        if could_tip and (tips := tipping(bundle, way, wall_g, braced, gear)) > most:
            most, against = tips, way.tipping
    return most, against


def _help_from(wall: Wall | None, line: Line) -> tuple[float, float]:
    """A line's units share a wall by weight, so it takes so many g from each, up to some height."""
    return (wall.dan / line.weight_dan, wall.height) if wall and line.weight_dan else (0, 0)


def sliding(bundle: Bundle, way: Way, friction: float, wall_g: float, gear: Gear) -> float:
    """The straps, not yet rounded up."""
    left_over_dan = bundle.weight_dan * (way.g - friction - wall_g)
    if left_over_dan <= 0:
        return 0
    return left_over_dan * way.safety / (2 * friction * bundle.sine_sliding * gear.stf_dan)


def tipping(bundle: Bundle, way: Way, wall_g: float, braced: float, gear: Gear) -> float:
    """The straps, not yet rounded up."""
    tensions = _lifting(bundle, way, way.g, wall_g, braced) / gear.stf_dan
    if way is SIDEWAYS:
        lifting_dan = _lifting(bundle, way, _TIPPING_G, wall_g, braced)
        tensions = max(tensions, lifting_dan / (gear.lc_dan / 2))
    return tensions * way.safety / (2 * bundle.sine_tipping)


def _lifting(bundle: Bundle, way: Way, g: float, wall_g: float, braced: float) -> float:
    """W (c h / b - 1), added up over the units that would tip, since each tips by itself.

    That is the balance of moments about a bottom edge. The thrust W c acts at the CG, half way up,
    and the weight acts half the base from the edge. A wall pushes back at the CG, or lower down if
    it braces the unit no higher. Every length below is doubled, to be rid of those halves.
    """
    total_dan, wall_g = 0.0, min(g, wall_g)
    for unit in bundle.units:
        base, footing = _footing(unit, way)
        lever = g * unit.high - wall_g * min(2 * braced, unit.high) - footing
        own_dan = unit.weight_dan * lever
        if unit.layers:  # a stack may be heavier at its top than the formula takes it to be
            rises = [(layer.weight_dan, layer.bottom + layer.top) for layer in unit.layers]
            levers = [(dan, g * h - wall_g * min(2 * braced, h) - footing) for dan, h in rises]
            own_dan = max(own_dan, sum([dan * lever for dan, lever in levers if lever > 0]))
        if own_dan > 0:
            total_dan += own_dan / base
    return total_dan


def _footing(unit: Unit, way: Way) -> tuple[int, int]:
    """The base that it tips on, and twice the distance from its CG to the nearer edge of that."""
    if way is SIDEWAYS:
        return unit.base_across, unit.base_across
    return unit.base_along, unit.base_along - 2 * unit.off_middle


def push(line: Line, way: Way, friction: float, braced: float) -> float:
    """What an end wall must take, in daN, for the line neither to slide nor to tip against it.

    For tipping, it is the help from a wall that brings `_lifting` to nothing. Bracing that is lower
    than the CG has less leverage, and so must push harder.
    """
    g = max(0.0, way.g - friction)
    if line.stands_along < way.g:
        leverage = max(1, max([unit.rise for unit in line.units]) / (2 * braced))
        g = max(g, min(way.g, (way.g - line.stands_along) * leverage))
    return g * line.weight_dan


def to_lash(line: Line, friction: float, walls: Walls) -> dict[str, float]:
    """What friction and the walls leave for blocking or direct lashing, in daN, by way.

    Where the line would tip, what holds it up must take the whole thrust. A way with no wall has 0
    at least, since the line must not wander.
    """
    forces: dict[str, float] = {}
    for way, wall in zip(WAYS, walls, strict=True):
        wall_g, braced = _help_from(wall, line)
        g = _TIPPING_G if way is SIDEWAYS else way.g
        if any(_lifting(bundle, way, g, wall_g, braced) for bundle in line.bundles):
            forces[way.name] = ceil(line.weight_dan * g)
        elif (left_over_g := way.g - friction - wall_g) > 0 or wall is None:
            forces[way.name] = max(0, ceil(line.weight_dan * left_over_g))
    return forces


def spring_lashings(weight_dan: float, lash_dan: float, way: Way, gear: Gear) -> int:
    """How many take that force, forward or rearward. Each goes round a face, and so has two legs.

    The force allows for friction. Only half of that is counted here, since cargo must begin to
    slide before a lashing pulls. That the legs also press it down is not counted.
    """
    needed_dan = min(weight_dan * way.g, lash_dan + weight_dan * gear.friction / 2)
    return ceil(needed_dan / (2 * _PULL_ALONG * gear.lc_dan))


def added_up(forces: Iterable[Mapping[str, float]]) -> dict[str, float]:
    """Several lines' forces to lash, by way."""
    in_all: dict[str, float] = {}
    for way, dan in (pair for each in forces for pair in each.items()):
        in_all[way] = in_all.get(way, 0) + dan
    return in_all
