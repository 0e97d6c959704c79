"""Which options would make a refused load ok, found by solving with them as the user would."""

from collections.abc import Callable
from typing import Any

from loadtrim_protocol import Placement, ProtocolError, Request
from loadtrim_protocol.codec import validate

from ..core.advice.remedies import REFUSALS
from ..core.ordering.budget import Budget
from ..core.planning.planner import longest_trial, try_out
from ..core.planning.problem.load import Load
from ..core.planning.stateless import planned
from ..core.vehicle.rig import rig_of
from ..core.vehicle.rules import ON_THE_WHOLE
from ..reading.textfile import FileError
from ..report.instructions import BOTH, STACK, TURN, Flags


def ok_for_solve(request: Request) -> bool:
    return bool(planned(request, rig_of(request.vehicle), unaimed=True)["status"] == "ok")


def ok_for_an_agent(request: Request) -> bool:
    """An agent plans from its previous placement. What a trial finds, it finds from any."""
    load = Load(request.manifest.items)
    allowance = Budget(longest_trial(len(load)))
    return try_out(load, request.target, rig_of(request.vehicle), allowance) is not None


def working_options(
    request: Request,
    placement: Placement,
    fields_with: Callable[[Flags], dict[str, Any]],
    is_ok: Callable[[Request], bool] = ok_for_solve,
) -> list[Flags]:
    """An option reaches more items than a remedy names, so the remedy proves nothing of it."""
    too_heavy = any(violation.limit in ON_THE_WHOLE for violation in placement.violations)
    if placement.status not in REFUSALS or too_heavy:
        return []
    tried = [request]

    def works(flags: Flags) -> bool:
        try:
            changed = validate(fields_with(flags), Request)
        except (FileError, ProtocolError):
            return False
        if changed in tried:
            return False
        tried.append(changed)
        return is_ok(changed)

    return [flags for flags in (TURN, STACK) if works(flags)] or [BOTH] * works(BOTH)
