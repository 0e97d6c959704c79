"""What a placement or a check gives up to fit in a message: never its verdict or its places."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

from loadtrim_protocol import ProtocolError
from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES

from ..report.wire import Fields

# A broker may drop a client that publishes more than its limit, again at every reconnect.
_TOO_LARGE = (
    f"the placement would be larger than {MAX_PAYLOAD_BYTES // 1024} KiB; "
    "use shorter ids, or fewer items or stops"
)


def shortened(placement: Fields, packed: Callable[[Fields], bytes], reserve: int = 0) -> bytes:
    """The payload for a placement, or a check, that is too large as it is. Raises ProtocolError.

    `reserve` is how much of a message is kept free for warnings.
    """
    limit = MAX_PAYLOAD_BYTES - reserve
    core = {key: value for key, value in placement.items() if key not in ("remedies", "displaced")}
    if len(least := packed(core)) > limit:
        raise ProtocolError("too_large", _TOO_LARGE)
    payload = packed(placement)
    for shorter in _ever_shorter(placement):
        if len(payload := packed(shorter)) <= limit:
            break
    return payload if len(payload) <= MAX_PAYLOAD_BYTES else least


def shortened_response(response: Fields, packed: Callable[[Fields], bytes]) -> bytes:
    """The placement gives way first: a check's remedies are for the true loads."""

    def with_placement(rest: Fields, placement: Fields) -> bytes:
        return packed(rest | {"placement": placement})

    for check in _ever_shorter(response["check"]) if "check" in response else ():
        with suppress(ProtocolError):
            return shortened(response["placement"], partial(with_placement, response))
        response = response | {"check": check}
        if len(payload := packed(response)) <= MAX_PAYLOAD_BYTES:
            return payload
    return shortened(response["placement"], partial(with_placement, response))


def _ever_shorter(placement: Fields) -> Iterator[Fields]:
    """A list of ids goes whole or not at all, since part of one would understate the work."""
    remedies, gone = list(placement["remedies"]), []
    while remedies:
        longest = max(remedies, key=lambda remedy: len(str(remedy)))
        remedies.remove(longest)
        gone.append(f"the {longest['action']} remedy")
        yield _warned(placement | {"remedies": list(remedies)}, gone)
    if count := len(placement.get("displaced", ())):
        rest = {key: value for key, value in placement.items() if key != "displaced"}
        gone.append(f"the list of displaced items, which has {count}; check every place")
        yield _warned(rest | {"remedies": []}, gone)


def _warned(placement: Fields, gone: list[str]) -> Fields:
    warning = {"code": "shortened", "message": f"Left out for lack of room: {', '.join(gone)}."}
    return placement | {"warnings": [*placement["warnings"], warning]}
