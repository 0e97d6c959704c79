"""What the agent says of one vehicle: its summary, its check, its placement and its state.

All of it comes from the store, with one exception. A truck may report the same verdict every second
for hours, which must not wear out a memory card. So of a run of equal verdicts only the first is
stored, and the latest is kept here. It brings newer figures, and never another `reason`.
"""

from dataclasses import replace
from typing import NamedTuple

from cachetools import LRUCache
from pydantic_core import from_json

from loadtrim_protocol import ProtocolError
from loadtrim_protocol.codec import encoding_of, pack, unpack_own
from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES
from loadtrim_protocol.topics import Channel

from ..mqtt.confirmations import Outgoing
from ..reading.settings import Settings
from .findings import Findings
from .state import SLOTS, VehicleState
from .summary import summary_of

# For the latest checks of some 10,000 vehicles. One that is dropped gives way to the stored one.
_LATEST_BYTES = 8 * 2**20


class _Latest(NamedTuple):
    findings: Findings
    stands_for: bytes  # the stored check


class Publications:
    def __init__(self, settings: Settings) -> None:
        self._topics, self._encoding = settings.topics, settings.encoding
        self._latest: LRUCache[str, _Latest] = LRUCache(_LATEST_BYTES, _size)
        self.reasons: dict[str, str] = {}  # in each vehicle's summary, for the metrics

    def keep_latest(self, name: str, findings: Findings, stored: Findings) -> None:
        self._latest[name] = _Latest(findings, stored.check)

    def with_latest(self, name: str, state: VehicleState) -> VehicleState:
        latest = self._latest.get(name)
        if latest is None or latest.stands_for != state.findings.check:
            return state
        time = max(state.findings.time, latest.findings.time)
        return replace(
            state, findings=Findings(latest.findings.check, state.findings.overload, time)
        )

    def summary(self, name: str, state: VehicleState) -> Outgoing:
        if summary := summary_of(self.with_latest(name, state)):
            self.reasons[name] = summary["reason"]
            return self._retained("summary", name, pack(summary, self._encoding))
        self.reasons.pop(name, None)
        return self._retained("summary", name, b"")

    def check(self, name: str, state: VehicleState) -> Outgoing:
        return self._retained("check", name, self.with_latest(name, state).findings.check)

    def placement(self, name: str, state: VehicleState) -> Outgoing:
        return self._retained("placement", name, state.placement)

    def this_check(self, name: str, payload: bytes) -> Outgoing:
        return self._retained("check", name, payload)

    def no_check(self, name: str) -> Outgoing:
        return self.this_check(name, b"")

    def state(self, name: str, state: VehicleState) -> Outgoing:
        """The answer to a `get`. Raises ProtocolError."""
        inputs, summary = state.inputs, summary_of(self.with_latest(name, state))
        fields = {str(slot): from_json(text) for slot, text in inputs.contents.items()}
        fields |= {"revs": {slot: inputs.revs.get(slot) for slot in SLOTS}, "seq": state.seq}
        payload = pack(fields | ({"summary": summary} if summary else {}), self._encoding)
        if len(payload) > MAX_PAYLOAD_BYTES:
            # Edits can grow a manifest past the limit. Part of one would pass for the whole.
            size = f"the state would be larger than {MAX_PAYLOAD_BYTES // 1024} KiB"
            raise ProtocolError("too_large", f"{size}; use shorter ids and labels, or fewer items")
        return Outgoing(self._topics.of("state", name), payload)

    def _retained(self, channel: Channel, name: str, payload: bytes) -> Outgoing:
        """What was stored under another `ENCODING` goes out in today's."""
        if payload and encoding_of(payload) != self._encoding:
            payload = pack(unpack_own(payload), self._encoding)
        return Outgoing(self._topics.of(channel, name), payload, retain=True)


def _size(latest: _Latest) -> int:
    return len(latest.findings.check) + len(latest.stands_for) + 300
