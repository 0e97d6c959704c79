"""Asking an agent what it holds for a vehicle, and what it makes of a weighing."""

from contextlib import suppress

from loadtrim_protocol import (
    Check,
    Error,
    Placement,
    ProtocolError,
    Request,
    State,
    Summary,
    Weighing,
    decode,
)

from ..mqtt.client import Client, NoAnswerError
from ..mqtt.link import LinkError

IS_IT_SERVED = "is `loadtrim run` serving this vehicle, on this broker and prefix?"
RETAINED_S = 0.3  # a broker sends what it has retained straight after the subscription
_PATIENCE_S = 2  # short, since under an older ACL no answer ever comes


def held(
    client: Client, name: str, timeout_s: float = _PATIENCE_S
) -> tuple[State | None, Placement | None]:
    """Either is None if it cannot be learnt: an older agent or ACL has no `get`."""
    placement = None
    with suppress(LinkError, ProtocolError):
        client.follow(name, "placement", optional=True)
        client.follow(name, "state")
        client.publish("get", name, None)
        for heard in client.listen(min(timeout_s, _PATIENCE_S)):
            if heard.channel == "placement" and heard.payload:
                placement = decode(heard.payload, Placement)
            elif heard.channel == "state" and heard.payload:
                return decode(heard.payload, State), placement
    return None, placement


def overload_held(client: Client, name: str) -> Summary | None:
    """The retained summary, if a weighing keeps the vehicle from going whatever its plan says."""
    with suppress(LinkError, ProtocolError):  # an older ACL has no summary
        client.follow(name, "summary", optional=True)
        for heard in client.listen(RETAINED_S):
            if heard.channel == "summary" and heard.payload:
                summary = decode(heard.payload, Summary)
                return summary if summary.reason in ("over_limit", "weigh_again") else None
    return None


def whole_request(client: Client, name: str, sent: Request, answer: Placement) -> Request | None:
    """With the target and the vehicle that the agent held. None if they cannot be learnt."""
    if sent.vehicle and sent.target:
        return sent
    state, _ = held(client, name)
    if state is None or state.revs != answer.revs:
        return None
    return sent.model_copy(update={"target": state.target, "vehicle": state.vehicle})


def weigh_at_agent(
    client: Client, name: str, weighing: Weighing, timeout_s: float
) -> Check | Error:
    client.follow(name, "check", "error")
    try:
        return client.weigh(name, weighing, timeout_s)
    except NoAnswerError as silence:
        raise NoAnswerError(f"{silence}; {IS_IT_SERVED}") from None
