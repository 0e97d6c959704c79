"""What a placement's straps come to in all, and their forces in words."""

from collections.abc import Mapping

from loadtrim_protocol import Leg, Straps

from ..core.planning.securing.straps import WAYS
from .units import Units


def total(leg: Leg) -> int:
    """The straps over the top. Where direct lashing takes their place, there are none."""
    return sum(straps.count for straps in stretches(leg) if not straps.lash_dan)


def is_lashed(leg: Leg) -> bool:
    return any(row.lash_dan for row in leg.straps or ())


def stretches(leg: Leg | None) -> list[Straps]:
    """Where straps must lie: each row, or else its parts."""
    return [part for row in (leg and leg.straps) or () for part in row.parts or [row]]


def forces(lash_dan: Mapping[str, float], units: Units) -> str:
    ways = [way.name for way in WAYS if way.name in lash_dan]
    said = [f"for {units.force(lash_dan[way])} {way}" for way in ways if lash_dan[way]]
    said[1:] = [each.removeprefix("for ") for each in said[1:]]
    if wandering := [way for way in ways if not lash_dan[way]]:
        said.append(f"against wandering {' or '.join(wandering)}")
    return " and ".join(filter(None, [", ".join(said[:-1]), *said[-1:]]))
