"""Answering a whole request, with no state but what it brings: its plan, remedies and check."""

from loadtrim_protocol import ProtocolError, Request, Weighing

from ..planning.problem.planned import Planned
from ..planning.stateless import planned
from ..vehicle.rig import Rig, rig_of
from .check import Judged, judge
from .papers import papers_of
from .remedies import REFUSALS, REMEDY_STEPS, remedies


def placement_for(request: Request, unaimed: bool) -> Planned:
    """Raises ProtocolError.

    With `unaimed`, a vehicle that has only a deck and a payload gets a plan. Without it, the answer
    waits for a target.
    """
    placement = planned(request, _rig(request), unaimed)
    if placement.status in REFUSALS:
        # The check of a weighing has remedies too, and the two share one budget.
        steps = REMEDY_STEPS // 2 if request.weighing else REMEDY_STEPS
        placement.remedies = remedies(
            request.manifest, request.target, request.vehicle, placement, steps
        )
    return placement


def check_for(request: Request, weighing: Weighing, placement: Planned | None = None) -> Judged:
    """Against the request's placement, which is made here if not given. Raises ProtocolError."""
    placement = placement or planned(request, _rig(request), unaimed=False)
    steps = REMEDY_STEPS // 2 if placement.status in REFUSALS else REMEDY_STEPS
    try:
        papers = papers_of(request.vehicle, request.manifest, request.target, placement)
        return judge(weighing, papers, steps)
    except ProtocolError as refused:
        if refused.error.field == "vehicle":
            raise
        raise refused.within("weighing") from None


def _rig(request: Request) -> Rig:
    try:
        return rig_of(request.vehicle)
    except ProtocolError as refused:
        raise refused.within("vehicle") from None
