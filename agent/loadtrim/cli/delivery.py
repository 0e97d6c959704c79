"""Publishing a vehicle's inputs with revisions that the agent takes, and awaiting its answer."""

import random

from loadtrim_protocol import Error, Placement, Status, decode
from loadtrim_protocol.limits import MAX_REV
from loadtrim_protocol.topics import Input

from ..mqtt.client import Client, Content, NoAnswerError
from .held import IS_IT_SERVED, RETAINED_S

_ATTEMPTS = 3  # where other senders keep raising the revisions first

Given = dict[Input, Content | None]


def deliver(client: Client, name: str, given: Given, timeout_s: float) -> Placement | Error:
    client.follow(name, "error")
    for _ in range(_ATTEMPTS):
        revs = _held_revisions(client, name)
        revs["edit"] = revs.get("manifest")
        # A random step, so that two senders at once do not take each other's answer.
        step = random.randint(1, 10_000)
        inputs = {
            channel: content.model_copy(
                update={"rev": min((revs.get(channel) or 0) + step, MAX_REV)}
            )
            for channel, content in given.items()
            if content
        }
        try:
            answer = client.exchange(name, inputs, timeout_s)
        except NoAnswerError as silence:
            advice = f"{IS_IT_SERVED} The broker may still deliver the load"
            raise NoAnswerError(f"{silence}; {advice}") from None
        # Somebody else may have raised a revision between our reading and our writing.
        if not (isinstance(answer, Error) and answer.code in ("stale_rev", "rev_conflict")):
            break
    return answer


def _held_revisions(client: Client, name: str) -> dict[str, int | None]:
    """From the retained placement. Raises NoAnswerError if every known agent is away."""
    client.follow(name, "placement")
    client.follow(None, "status", optional=True)
    revs: dict[str, int | None] = {}
    states = {}
    for heard in client.listen(RETAINED_S):
        if heard.payload and heard.channel == "placement":
            revs = decode(heard.payload, Placement).revs or {}
        elif heard.payload and heard.channel == "status":
            states[heard.id] = decode(heard.payload, Status).state
    if states and "online" not in states.values():
        raise NoAnswerError("no agent is online, so nothing was sent; start `loadtrim run`")
    return revs
