"""What a placement's straps come to in all, and what the counts rest on."""

from collections.abc import Mapping, Sequence

from loadtrim_protocol import Leg, Straps, Vehicle

from ..core.planning.securing.straps import MATS, WAYS, Gear
from .units import Units


def basis(vehicle: Vehicle | None, units: Units) -> str:
    """What the counts rest on, and how far to trust them."""
    estimate = "Straps are an estimate by EN 12195-1:2010, for the road only"
    if not (vehicle and vehicle.securing):
        return f"{estimate}."
    gear = Gear.of(vehicle.securing)
    walls = {"front wall": gear.front_dan, "side walls": gear.side_dan, "rear": gear.rear_dan}
    holding = ", ".join(f"{name} {units.force(dan)}" for name, dan in walls.items() if dan)
    return (
        f"{estimate}: over the top, with STF "
        f"{units.force(gear.stf_dan)} and LC {units.force(gear.lc_dan)}, at a friction of "
        f"{gear.friction:g}; {holding or 'no wall holds anything'}."
    )


def mats(vehicle: Vehicle | None, legs: Sequence[Leg], on_mats: Sequence[Leg]) -> str | None:
    """Mats go down before the cargo, so they must be known of before loading begins."""
    friction = vehicle and vehicle.securing and vehicle.securing.friction
    # No bare deck has the friction of mats, so counts that rest on it must say so.
    if friction and friction >= MATS and any(leg.straps is not None for leg in legs):
        return "Lay anti-slip mats under everything: the straps are counted for that."
    if not on_mats:
        return None
    return (
        "If you have anti-slip mats, lay them under everything as you load, and between layers. "
        f"Straps to carry then: {most_needed(on_mats)}."
    )


def mats_save_much(on_deck: Sequence[Leg], on_mats: Sequence[Leg]) -> bool:
    """Whether they spare any row its lashing, or else save a third of the straps."""

    def lashed(legs: Sequence[Leg]) -> int:
        return sum(bool(straps.lash_dan) for leg in legs for straps in stretches(leg))

    straps, fewer = (max(map(total, legs)) for legs in (on_deck, on_mats))
    return lashed(on_mats) < lashed(on_deck) or (fewer < straps and 3 * fewer <= 2 * straps)


def most_needed(legs: Sequence[Leg]) -> str:
    """The straps to carry."""
    count = max(map(total, legs))
    if any(map(is_lashed, legs)):
        return f"{count} + lashings" if count else "lashings only"
    return str(count)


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
