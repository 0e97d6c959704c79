"""The warnings of a placement: at most one for each cause."""

from collections.abc import Iterator, Sequence

from loadtrim_protocol import Notice

from ..units import GRAM, METRE
from .floor import Floor
from .lateral import lateral_cg, off_centre
from .plan import Plan
from .problem import Problem
from .wording import kilograms, metres

_SCALE_ERROR_PERCENT = 2
_VOID = METRE * 15 // 100
_NAMED = 5

METHOD_IGNORED = Notice(
    code="method_ignored",
    message="bubble knows no stops, cargo aboard or vehicle, so best was used.",
)


def notices(
    problem: Problem, plan: Plan, moments: Sequence[int], floor: Floor, method_ignored: bool
) -> list[Notice]:
    ids = [f'"{name}"' for name in problem.load.ids]
    found = list(_near_limits(problem, moments))
    loose = sorted(
        (plan.starts[index], f"{metres(void)} ahead of {ids[index]}")
        for index, void in enumerate(floor.voids())
        if void > _VOID
    )
    if loose:
        message = f"Block the free floor: {_some([text for _, text in loose])}."
        if problem.voids > problem.rig.max_gap:
            message += " The cargo aboard stands further off than max_gap_m allows."
        found.append(Notice(code="void", message=message))
    if blocked := [f"{ids[item]} (behind it: {ids[other]})" for item, other in floor.blocked()]:
        message = f"Cargo aboard cannot reach the door at its stop: {_some(blocked)}."
        found.append(Notice(code="blocked", message=message))
    if plan.lefts and off_centre(problem, plan.lefts) > 1:
        offset = lateral_cg(problem, plan.lefts)
        side = "right" if offset > 0 else "left"
        message = f"The CG is {metres(abs(offset))} {side} of the centre line."
        found.append(Notice(code="lateral", message=message))
    return found + [METHOD_IGNORED] * method_ignored


def _near_limits(problem: Problem, moments: Sequence[int]) -> Iterator[Notice]:
    """For each axle limit, the leg that comes nearest to it without breaking it."""
    load, rig = problem.load, problem.rig
    for limit in rig.balance_limits + rig.weight_limits:
        if limit.axle is None:
            continue
        near, axle, over = [], rig.axles[limit.axle], limit.over
        for stop, weight, moment in zip(load.stops, load.leg_weights, moments, strict=True):
            # Both are multiplied by the two denominators, which keeps the comparison exact.
            room = -over.numerator(weight, moment) * axle.denominator
            carried = axle.numerator(weight, moment) * over.denominator
            bound = carried + room if limit.name == "max_kg" else carried - room
            if 0 <= 100 * room <= _SCALE_ERROR_PERCENT * bound:
                near.append((room // (over.denominator * axle.denominator * GRAM), stop))
        if near:
            room, stop = min(near)
            which = "limit" if limit.name == "max_kg" else "minimum"
            yield Notice(
                code="near_limit",
                message=f'On the way to stop {stop}, axle "{limit.axle}" is {kilograms(room)} '
                f"from its {which}, which is within a scale's error. Weigh before leaving.",
            )


def _some(entries: list[str]) -> str:
    more = len(entries) - _NAMED
    return ", ".join(entries[:_NAMED]) + (f" and {more} more" if more > 0 else "")
