"""The warnings of a check: reasons to doubt the papers, the readings or the plan."""

from collections.abc import Iterator

from loadtrim_protocol import Weighing
from loadtrim_protocol.facts import Breach, Caution, Detail

from ..units import GRAM, from_kg
from ..vehicle.rules import ON_THE_WHOLE
from ..vehicle.scale import Scale
from .papers import NO_CARGO, Papers, on_the_scale
from .readings import Readings, WeighedLeg

# Fuel, the driver and the fifth wheel's setting move a steer axle's empty load by up to this share.
_EMPTY_VARIES = 0.1


def differs(weighing: Weighing, papers: Papers, now: Readings) -> Iterator[Caution]:
    scale, aboard = papers.scale, papers.aboard
    if aboard is None:
        return
    names: list[str | None] = [*scale.rig.axles] or [None]  # None is the whole vehicle
    each = list(zip(names, now.groups, scale.loads(aboard), strict=True))
    if not now.complete:
        each.append((None, now.gross, scale.empty + aboard.weight))
    differing = [
        Detail(axle=name, weight_kg=int((read - due) / GRAM) / 1000)
        for name, read, due in each
        if read is not None and abs(read - due) > weighing.error_share * read
    ]
    if differing:
        yield Caution(code="differs", details=differing)


def implausible(weighing: Weighing, papers: Papers, now: Readings) -> Iterator[Caution]:
    """Readings like these must neither mean go nor end an overload."""
    error = weighing.error_share
    if cause := _impossible(papers.scale, now, error) or _too_light(papers, now, error):
        yield Caution(code="implausible", details=[Detail(cause=cause)])


def _impossible(scale: Scale, now: Readings, error_share: float) -> str | None:
    """Why no cargo on this deck gives these readings. It takes every group to tell."""
    if (cargo := now.cargo(scale)) is None:
        return None
    (weight, moment), total, gross = cargo, scale.empty + cargo.weight, now.gross
    slack, deck = error_share * total + _EMPTY_VARIES * scale.empty, scale.rig.deck_length
    if gross is not None and abs(gross - total) > error_share * (total + gross):
        return "wrong_sum"
    if weight < -slack:
        return "under_empty"
    if scale.rig.axles and not -slack * deck <= moment <= (max(weight, 0) + slack) * deck:
        return "off_the_deck"
    if len(now.groups) == 3:
        steer, due, empty = now.groups[0] or 0, scale.loads(cargo)[0], scale.loads(NO_CARGO)[0]
        if abs(steer - due) > error_share * steer + _EMPTY_VARIES * empty:
            return "heavy_steer" if steer > due else "light_steer"  # against the lever rule
    return None


def _too_light(papers: Papers, now: Readings, error_share: float) -> str | None:
    """Whether what was weighed is far too light, as with a wheel off the platform.

    That is the whole vehicle where it is known, and else the groups that were read, together.
    """
    scale, aboard = papers.scale, papers.aboard or NO_CARGO
    weighed = [group for group, read in enumerate(now.groups) if read is not None]
    found = sum(read or 0 for read in now.groups)
    if now.gross is not None and not now.complete:
        weighed, found = list(range(len(now.groups))), now.gross
    empty, due = (
        sum(loads[group] for group in weighed) for loads in map(scale.loads, (NO_CARGO, aboard))
    )
    if papers.is_unplanned and len(weighed) == len(now.groups):
        due += sum(from_kg(item.weight_kg) for item in on_the_scale(papers.manifest))
    if 2 * found < min(empty, due):
        return "under_half_empty"
    # A light load can be lost in the scale's error and a tank of fuel, which is no cause for doubt.
    missing = due - found > error_share * found + _EMPTY_VARIES * empty
    if missing and due > empty and 2 * (found - empty) < due - empty:
        return "under_half_cargo"
    return None


def plan_refused(papers: Papers, leaving: WeighedLeg) -> Iterator[Caution]:
    """A scale overrules the papers on what it can see, which is not the floor, nor a later leg."""
    violations = papers.placement.violations if papers.placement else []
    if unseen := [each for each in violations if not _sees(papers, leaving, each)]:
        yield Caution(code="plan_refused", breaches=[unseen[0]])


def _sees(papers: Papers, leaving: WeighedLeg, violation: Breach) -> bool:
    scale, at = papers.scale, papers.manifest.at or 0
    if leaving.stop is None or (cargo := leaving.readings.cargo(scale)) is None:
        return False
    # What the scale misses may be in the cargo that is still to come off here.
    if violation.limit == "max_gap_m" or any(item.stop == at for item in papers.manifest.items):
        return False
    if violation.limit in ON_THE_WHOLE:
        # Until more cargo is collected, no later leg is heavier than this one.
        stop = violation.stop or leaving.stop
        return not any(at < (item.pickup or 0) < stop for item in papers.manifest.items)
    if violation.stop != leaving.stop:
        return False
    return violation.by_kg is not None or scale.shows_the_cg(cargo)
