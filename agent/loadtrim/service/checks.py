"""From a weighing and a vehicle's state to the check that is published. No I/O, and no clock."""

from functools import partial
from typing import NamedTuple

from cachetools import LRUCache

from loadtrim_protocol import Encoding, Manifest, ProtocolError, Vehicle, Weighing, decode
from loadtrim_protocol.codec import pack, unpack_own
from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES

from ..advice.check import judge
from ..advice.papers import Papers, papers_of
from ..advice.remedies import REMEDY_STEPS
from .shortening import shortened
from .state import VehicleState

_CACHED_ITEMS = 4000  # about 6 MB


class Checked(NamedTuple):
    payload: bytes
    status: str


class Checker:
    """A scale reports far more often than the inputs change, so those stay parsed."""

    def __init__(self, encoding: Encoding) -> None:
        self._packed = partial(pack, encoding=encoding)
        self._papers: LRUCache[tuple[str, int], Papers] = LRUCache(_CACHED_ITEMS, _size)

    def check(
        self, name: str, state: VehicleState, payload: bytes, time: str, search: bool
    ) -> Checked:
        """`search`: for remedies. Raises ProtocolError."""
        weighing, held = decode(payload, Weighing), self._papers.get((name, state.seq))
        if held is None:
            held = self._papers[name, state.seq] = _papers(state)
        check = judge(weighing, held, REMEDY_STEPS if search else 0).check
        warned = held.placement["warnings"] if held.placement else ()
        check["warnings"] += [each for each in warned if each["code"] == "input_refused"]
        check |= {"seq": state.seq, "time": time}
        if len(answer := self._packed(check)) > MAX_PAYLOAD_BYTES:
            answer = shortened(check, self._packed)
        return Checked(answer, check["status"])


def _size(papers: Papers) -> int:
    return 4 + len(papers.items)


def _papers(state: VehicleState) -> Papers:
    held, vehicle = state.inputs.contents, None
    placement = unpack_own(state.placement) if state.placement else None
    if "vehicle" in held:
        try:
            vehicle = decode(held["vehicle"].encode(), Vehicle)
        except ProtocolError as refusal:
            advice = f"vehicle is no longer accepted ({refusal.error.message}); send it again"
            raise ProtocolError("invalid", advice, "vehicle") from None
    placed = placement and placement["items"]
    items = Manifest.model_validate_json(held["manifest"]).items if placed else []
    return papers_of(vehicle, items, None, placement)
