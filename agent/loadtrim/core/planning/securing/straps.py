"""The straps that one row needs, against sliding, tipping and wandering."""

from math import ceil
from typing import NamedTuple

from loadtrim_protocol import Securing

from .rows import Bundle, Row

MATS = 0.6  # the friction on anti-slip mats
FLATTEST = 0.5  # the sine of 30 degrees. A strap that lies flatter presses too little
_WANDERING_DAN = 0.981 * 4000  # cargo that could wander gets a strap for each four tonnes
_TIPPING_G = 0.6  # sideways, where a strap may be stretched to half its lashing capacity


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
# For each of those, what a wall still takes from a row, or None where no wall blocks it.
Blocking = tuple[float | None, float | None, float | None]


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
        return cls(*walls, given.friction or 0.3, given.stf_dan or 400, given.lc_dan or 2000)


class Need(NamedTuple):
    straps: int
    if_level: float  # not rounded up, which an uneven row is for each of its heights
    against: str  # what asks for most
    sine: float  # of the flattest straps


def needed(row: Row, friction: float, blocking_dan: Blocking, gear: Gear) -> Need:
    walls, can_wander = list(blocking_dan), None in blocking_dan
    count, if_level, most, sine = 0, 0.0, (0.0, "wandering"), 1.0
    for bundles in row.lines:
        on_this_line, weight_dan = 0, 0.0
        for bundle in bundles:
            worst = 0.0, "wandering"
            for number, way in enumerate(WAYS):
                if way.g > friction:
                    slides = sliding(bundle, way, friction, walls[number] or 0, gear)
                    worst = max(worst, (slides, way.sliding))
                if (wall := walls[number]) is None:
                    worst = max(worst, (tipping(bundle, way, gear), way.tipping))
                elif bundle is not row.lines[-1][-1]:
                    walls[number] = left_after(wall, bundle.weight_dan, way, friction)
            on_this_line, if_level = on_this_line + ceil(worst[0]), if_level + worst[0]
            most, weight_dan = max(most, worst), weight_dan + bundle.weight_dan
            if worst[0] or can_wander:
                sine = min(sine, _sine(bundle))
        wandering = can_wander * weight_dan / _WANDERING_DAN
        most = max(most, (wandering, "wandering"))
        count += max(on_this_line, ceil(wandering))
    return Need(count, if_level, most[1], sine)


def left_over(row: Row, blocking_dan: Blocking, against: str) -> tuple[float, str]:
    """The greatest force that friction and the walls leave for something else, and its way.

    Where the row would tip, friction is no help: what holds it up must take the whole thrust.
    """
    forces = []
    for way, wall in zip(WAYS, blocking_dan, strict=True):
        friction = 0 if against == way.tipping else row.friction
        forces.append((row.weight_dan * (way.g - friction) - (wall or 0), way.name))
    return max(forces)


def sliding(bundle: Bundle, way: Way, friction: float, wall_dan: float, gear: Gear) -> float:
    """The straps, not yet rounded up. It is negative where friction and the wall are enough."""
    left_over_dan = bundle.weight_dan * (way.g - friction) - wall_dan
    return left_over_dan * way.safety / (2 * friction * _sine(bundle) * gear.stf_dan)


def left_after(wall_dan: float, weight_dan: float, way: Way, friction: float) -> float:
    """What a wall can still take once that cargo pushes on it."""
    return max(0.0, wall_dan - weight_dan * max(0.0, way.g - friction))


def _sine(bundle: Bundle) -> float:
    """Where the height is not known, the straps are taken to lie as flat as is allowed."""
    is_known = bundle.sine_low == bundle.sine_high
    return bundle.sine_low if is_known else max(bundle.sine_low, min(FLATTEST, bundle.sine_high))


def tipping(bundle: Bundle, way: Way, gear: Gear) -> float:
    """The straps, not yet rounded up. Each unit tips by itself."""
    tries = [(way.g, gear.stf_dan)]
    if way is SIDEWAYS:
        tries.append((_TIPPING_G, gear.lc_dan / 2))
    worst = 0.0
    for g, tension_dan in tries:
        lifting_dan = 0.0
        for unit in bundle.units:
            lever = g / (unit.base_across if way is SIDEWAYS else unit.base_along)
            own_dan = unit.weight_dan * (lever * unit.high - 1)
            if unit.pieces:  # a stack may be heavier at its top than the formula takes it to be
                by_pieces = (max(0.0, dan * (lever * rise - 1)) for dan, rise in unit.pieces)
                own_dan = max(own_dan, sum(by_pieces))
            if own_dan > 0:
                lifting_dan += own_dan
        worst = max(worst, lifting_dan * way.safety / (2 * tension_dan * bundle.sine_high))
    return worst
