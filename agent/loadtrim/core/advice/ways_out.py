"""Whether leave to turn or to stack the whole load would make it ok.

A `turn` or `stack` remedy names the few items that need it. But a user of the command line gives
leave for a whole file, which reaches more items and so is another search. It is tried here as a
remedy is.
"""

from collections.abc import Callable
from typing import NamedTuple

from loadtrim_protocol import Placement, Request

from ..ordering.budget import Budget
from ..planning.planner import longest_trial, try_out
from ..planning.problem.load import Load
from ..vehicle.rig import rig_of
from ..vehicle.rules import ON_THE_WHOLE
from .remedies import REFUSALS


class Permit(NamedTuple):
    turn: bool = False
    stack: bool = False


TURN, STACK, BOTH = Permit(turn=True), Permit(stack=True), Permit(turn=True, stack=True)


def working_permits(
    request: Request, placement: Placement, with_permit: Callable[[Permit], Request | None]
) -> list[Permit]:
    """Each that is enough alone, or else both together if they are.

    `with_permit` gives the request as it would then be read, of which only the manifest is used.
    """
    too_heavy = any(violation.limit in ON_THE_WHOLE for violation in placement.violations)
    if placement.status not in REFUSALS or too_heavy:
        return []
    tried = [request.manifest.items]

    def works(permit: Permit) -> bool:
        if (changed := with_permit(permit)) is None or changed.manifest.items in tried:
            return False
        tried.append(changed.manifest.items)
        load = Load(changed.manifest)
        allowance = Budget(longest_trial(len(load)))
        return try_out(load, request.target, rig_of(request.vehicle), allowance) is not None

    return [permit for permit in (TURN, STACK) if works(permit)] or [BOTH] * works(BOTH)
