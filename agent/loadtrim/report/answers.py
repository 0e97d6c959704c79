"""Answers as programs get them: the core's facts, each with its message."""

from collections.abc import Mapping
from typing import Any

from loadtrim_protocol import Check, Placement, ProtocolError, Request, Response, Split
from loadtrim_protocol.codec import validate
from loadtrim_protocol.limits import MAX_ID_LENGTH

from ..core.advice.answering import check_for, placement_for
from ..core.splitting.answer import Progress, Watcher, split_over
from .wire import worded_check, worded_placement, worded_split


def solve(request: Request | Mapping[str, Any]) -> Placement:
    """Plan one load. A load that cannot be made legal is a result; bad input is a ProtocolError."""
    request = _validated(request)
    if request.fleet:
        raise ProtocolError("invalid", "fleet is for split; to solve, give one vehicle", "fleet")
    return Placement.model_validate(worded_placement(placement_for(request, False)))


def split(request: Request | Mapping[str, Any]) -> Split:
    """Share a manifest out over the request's `fleet`. Bad input is a ProtocolError."""
    return _split(_validated(request), _unwatched)


def _split(request: Request, watcher: Watcher) -> Split:
    if request.fleet is None:
        raise ProtocolError("invalid", "fleet is missing; give it in place of vehicle", "fleet")
    return Split.model_validate(worded_split(split_over(request.fleet, request.manifest, watcher)))


def _unwatched(_: Progress) -> None:
    pass


def check(request: Request | Mapping[str, Any]) -> Check:
    """Judge a request's `weighing` against its placement. Bad input is a ProtocolError."""
    request = _validated(request)
    if request.weighing is None:
        raise ProtocolError("invalid", "weighing is missing; add it", "weighing")
    return Check.model_validate(worded_check(check_for(request, request.weighing)))


def respond(
    fields: Mapping[str, Any], unaimed: bool = False, watcher: Watcher = _unwatched
) -> Response:
    """The Response to a request's fields, with its id even if the rest is refused.

    `unaimed`: plan for a vehicle that has only a deck and a payload, rather than wait for a target.
    `watcher` is told how a split gets on.
    """
    try:
        request = _validated(fields)
        if request.fleet:
            return Response(id=request.id, split=_split(request, watcher))
        plan = placement_for(request, unaimed)
        judged = request.weighing and check_for(request, request.weighing, plan)
    except ProtocolError as refused:
        return Response(id=id_in(fields), error=refused.error)
    return Response(
        id=id_in(fields),
        placement=Placement.model_validate(worded_placement(plan)),
        check=Check.model_validate(worded_check(judged)) if judged else None,
    )


def _validated(request: Request | Mapping[str, Any]) -> Request:
    if isinstance(request, Request):
        return request
    return validate(dict(request) if isinstance(request, Mapping) else request, Request)


def id_in(fields: Mapping[str, Any]) -> str | None:
    name = fields.get("id")
    if isinstance(name, str) and len(name) <= MAX_ID_LENGTH:
        return name.encode(errors="replace").decode()
    return None
