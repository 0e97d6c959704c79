"""The response to a client's request, which leaves no state. No I/O, and no clock."""

import logging
from functools import partial
from typing import NamedTuple

from loadtrim_protocol import Encoding, Error, ProtocolError, Response, encode
from loadtrim_protocol.codec import encoding_of, pack, unpack
from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES

from ..report.answers import id_in, respond
from .dispatcher import INTERNAL
from .shortening import shortened_response

log = logging.getLogger(__name__)

_SPLIT_TOO_LARGE = (
    f"the split would be larger than {MAX_PAYLOAD_BYTES // 1024} KiB; "
    "use shorter ids, or send the order in parts"
)


class Answered(NamedTuple):
    payload: bytes
    error: Error | None
    check_status: str | None = None


def answer(payload: bytes, topic: str, refusal: Error | None = None) -> Answered:
    """The response to a request, in its encoding, and what is to be counted of it. Never raises."""
    encoding, name = encoding_of(payload), None
    try:
        fields = unpack(payload)
        name = id_in(fields)
        response = Response(error=refusal) if refusal else respond(fields)
        if (error := response.error) is None:
            status = response.check.status if response.check else None
            return Answered(_fitted(response, encoding), None, status)
    except ProtocolError as refused:
        error = refused.error
    except Exception:
        log.exception("fault on %s", topic)
        error = Error(code="internal", message=INTERNAL)
    error = error.model_copy(update={"topic": topic})
    return Answered(encode(Response(id=name, error=error), encoding), error)


def _fitted(response: Response, encoding: Encoding) -> bytes:
    if len(payload := encode(response, encoding)) <= MAX_PAYLOAD_BYTES:
        return payload
    if response.split:  # it has no remedies to give up
        raise ProtocolError("too_large", _SPLIT_TOO_LARGE)
    fields = response.model_dump(exclude_none=True)
    return shortened_response(fields, partial(pack, encoding=encoding))
