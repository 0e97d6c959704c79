"""Answering a whole request, with no state but what it brings."""

from collections.abc import Mapping
from typing import Any

from loadtrim_protocol import Check, Placement, ProtocolError, Request, Response, Weighing
from loadtrim_protocol.codec import validate
from loadtrim_protocol.limits import MAX_ID_LENGTH

from ..core.advice.check import judge
from ..core.advice.papers import papers_of
from ..core.advice.remedies import REFUSALS, REMEDY_STEPS, remedies
from ..core.planning.problem.answer import Fields
from ..core.planning.stateless import planned
from ..core.vehicle.rig import Rig, rig_of


def solve(request: Request | Mapping[str, Any]) -> Placement:
    """Plan one load. A load that cannot be made legal is a result; bad input is a ProtocolError."""
    return Placement.model_validate(_placement(_validated(request), unaimed=False))


def check(request: Request | Mapping[str, Any]) -> Check:
    """Judge a request's `weighing` against its placement. Bad input is a ProtocolError."""
    request = _validated(request)
    if request.weighing is None:
        raise ProtocolError("invalid", "weighing is missing; add it", "weighing")
    return _check(request, request.weighing, planned(request, _rig(request), unaimed=False))


def respond(fields: Mapping[str, Any], unaimed: bool = False) -> Response:
    """The Response to a request's fields, with its id even if the rest is refused.

    `unaimed`: plan for a vehicle that has only a deck and a payload, rather than wait for a target.
    """
    try:
        request = _validated(fields)
        placement = _placement(request, unaimed)
        checked = _check(request, request.weighing, placement) if request.weighing else None
    except ProtocolError as refused:
        return Response(id=id_in(fields), error=refused.error)
    return Response(id=id_in(fields), placement=Placement.model_validate(placement), check=checked)


def _validated(request: Request | Mapping[str, Any]) -> Request:
    if isinstance(request, Request):
        return request
    return validate(dict(request) if isinstance(request, Mapping) else request, Request)


def _rig(request: Request) -> Rig:
    try:
        return rig_of(request.vehicle)
    except ProtocolError as refused:
        raise _within("vehicle", refused) from None


def _placement(request: Request, unaimed: bool) -> Fields:
    placement = planned(request, _rig(request), unaimed)
    if placement["status"] in REFUSALS:
        # The check of a weighing has remedies too, and the two share one budget.
        steps = REMEDY_STEPS // 2 if request.weighing else REMEDY_STEPS
        items = request.manifest.items
        placement["remedies"] = remedies(items, request.target, request.vehicle, placement, steps)
    return placement


def _check(request: Request, weighing: Weighing, placement: Fields) -> Check:
    steps = REMEDY_STEPS // 2 if placement["status"] in REFUSALS else REMEDY_STEPS
    try:
        papers = papers_of(request.vehicle, request.manifest.items, request.target, placement)
        fields = judge(weighing, papers, steps).check
    except ProtocolError as refused:
        raise (
            refused if refused.error.field == "vehicle" else _within("weighing", refused)
        ) from None
    return Check.model_validate(fields)


def _within(part: str, refused: ProtocolError) -> ProtocolError:
    error = refused.error
    return ProtocolError("invalid", f"{part}.{error.message}", f"{part}.{error.field}")


def id_in(fields: Mapping[str, Any]) -> str | None:
    name = fields.get("id")
    if isinstance(name, str) and len(name) <= MAX_ID_LENGTH:
        return name.encode(errors="replace").decode()
    return None
