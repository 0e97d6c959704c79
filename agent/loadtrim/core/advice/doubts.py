"""The warnings of a check: reasons to doubt the papers, the readings or the plan."""

from collections.abc import Iterator

from loadtrim_protocol import Weighing

from ..planning.problem.answer import Fields
from ..planning.verdict.wording import kilograms
from ..units import GRAM, from_kg
from ..vehicle.rules import ON_THE_WHOLE
from ..vehicle.scale import Cargo, Scale
from .papers import Papers, on_the_scale
from .readings import Readings, WeighedLeg

# Fuel, the driver and the fifth wheel's setting move a steer axle's empty load by up to this share.
_EMPTY_VARIES = 0.1
_NO_CARGO = Cargo(0, 0)


def differs(weighing: Weighing, papers: Papers, now: Readings) -> Iterator[Fields]:
    scale, aboard = papers.scale, papers.aboard
    if aboard is None:
        return
    names = [f'axle "{name}"' for name in scale.rig.axles] or ["the vehicle"]
    each = list(zip(names, now.groups, scale.loads(aboard), strict=True))
    if not now.complete:
        each.append(("the vehicle", now.gross, scale.empty + aboard.weight))
    differing = [
        f"{name} weighs {kilograms(abs(read - due) // GRAM)} {'more' if read > due else 'less'}"
        for name, read, due in each
        if read is not None and abs(read - due) > weighing.error_share * read
    ]
    if differing:
        advice = "Check the papers, what is marked as aboard, and the empty weights."
        yield {
            "code": "differs",
            "message": f"Against the plan, {' and '.join(differing)}. {advice}",
        }


def implausible(weighing: Weighing, papers: Papers, now: Readings) -> Iterator[Fields]:
    """Readings like these must neither mean go nor end an overload."""
    error = weighing.error_share
    if doubt := _impossible(papers.scale, now, error) or _too_light(papers, now, error):
        advice = (
            "Check that each group stood on its own platform, the units, and the empty weights."
        )
        yield {"code": "implausible", "message": f"These readings are in doubt: {doubt}. {advice}"}


def _impossible(scale: Scale, now: Readings, error_share: float) -> str | None:
    """Why no cargo on this deck gives these readings. It takes every group to tell."""
    if (cargo := now.cargo(scale)) is None:
        return None
    (weight, moment), total, gross = cargo, scale.empty + cargo.weight, now.gross
    slack, deck = error_share * total + _EMPTY_VARIES * scale.empty, scale.rig.deck_length
    if gross is not None and abs(gross - total) > error_share * (total + gross):
        return "the groups do not add up to the gross weight"
    if weight < -slack:
        return "the vehicle weighs less than it does empty"
    if scale.rig.axles and not -slack * deck <= moment <= (max(weight, 0) + slack) * deck:
        return "the cargo's CG would be off the deck"
    if len(now.groups) == 3:
        steer, due, empty = now.groups[0] or 0, scale.loads(cargo)[0], scale.loads(_NO_CARGO)[0]
        if abs(steer - due) > error_share * steer + _EMPTY_VARIES * empty:
            way = "forward" if steer > due else "back"
            return (
                "the tractor's two groups do not share the kingpin's load by the lever rule, "
                f"unless the fifth wheel stands further {way} than the vehicle's figures say"
            )
    return None


def _too_light(papers: Papers, now: Readings, error_share: float) -> str | None:
    """Whether what was weighed is far too light, as with a wheel off the platform.

    That is the whole vehicle where it is known, and else the groups that were read, together.
    """
    scale, aboard = papers.scale, papers.aboard or _NO_CARGO
    weighed = [group for group, read in enumerate(now.groups) if read is not None]
    found = sum(read or 0 for read in now.groups)
    if now.gross is not None and not now.complete:
        weighed, found = list(range(len(now.groups))), now.gross
    empty, due = (
        sum(loads[group] for group in weighed) for loads in map(scale.loads, (_NO_CARGO, aboard))
    )
    if papers.is_unplanned and len(weighed) == len(now.groups):
        due += sum(from_kg(item.weight_kg) for item in on_the_scale(papers.items))
    if 2 * found < min(empty, due):
        return "they are less than half of the empty weight"
    # A light load can be lost in the scale's error and a tank of fuel, which is no cause for doubt.
    missing = due - found > error_share * found + _EMPTY_VARIES * empty
    if missing and due > empty and 2 * (found - empty) < due - empty:
        return "the scale finds less than half of the cargo aboard"
    return None


def plan_refused(papers: Papers, leaving: WeighedLeg) -> Iterator[Fields]:
    """A scale overrules the papers on what it can see, which is not the fit, nor a later leg."""
    violations = papers.placement["violations"] if papers.placement else []
    if unseen := [each for each in violations if not _sees(papers.scale, leaving, each)]:
        message = f"The plan itself is not ok. {unseen[0]['message']}"
        yield {"code": "plan_refused", "message": message}


def _sees(scale: Scale, leaving: WeighedLeg, violation: Fields) -> bool:
    if leaving.stop is None or (cargo := leaving.readings.cargo(scale)) is None:
        return False
    if violation["limit"] in ON_THE_WHOLE:
        return True  # since no later leg is heavier than this one
    if violation.get("stop") != leaving.stop:
        return False
    return "by_kg" in violation or scale.shows_the_cg(cargo)
