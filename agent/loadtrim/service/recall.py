"""Learning from the broker what the agent's own state has lost.

A state that was restored from a backup, made afresh or written by release 0.2.0 is behind the
trucks, and would let some go that must not. But the broker retains what the agent last said. So at
its start the agent reads that, before it publishes anything about a vehicle:

- A check with an overload that the state has not heard of becomes the state's own.
- A summary that is ahead of the state shows that inputs were lost, so the vehicle is in doubt.
- A summary or a check for a vehicle that the state does not hold is removed.
"""

import logging
import time
from collections.abc import Generator
from dataclasses import replace

from loadtrim_protocol import Check, ProtocolError, Summary, decode
from loadtrim_protocol.codec import pack, unpack_own
from loadtrim_protocol.topics import Channel

from ..core.advice.check import WHOLE_VEHICLE
from ..mqtt.confirmations import Outgoing
from ..mqtt.link import Delivery, Link
from ..reading.settings import Settings
from .findings import Findings, Overload, shows_an_overload
from .state import SLOTS, VehicleState
from .store import Store

log = logging.getLogger(__name__)

# MQTT does not mark the end of what is retained. A broker sends it straight after it grants the
# subscription, so this long with none is taken for the end.
_QUIET_S = 0.15
# Some brokers hang up on a subscription that their ACL does not list.
_HANG_UPS = 3


_BEHIND = (
    "The agent's state is older than its last verdict, as after a restore; send the inputs again."
)
_MOST_UNCONFIRMED = 100  # removals, so that a large fleet does not flood the broker
_RECALLED: tuple[Channel, ...] = ("check", "summary")


class Recall:
    def __init__(self, settings: Settings, store: Store | None) -> None:
        self._settings, self._store = settings, store
        self._unread = list(_RECALLED) if store else []
        self._unanswered = 0  # subscriptions in a row that ended with the connection
        self._strays: list[str] = []  # the topics on which something is to be removed
        self._heard_at = 0.0

    @property
    def is_due(self) -> bool:
        return bool(self._unread)

    def listen(self, link: Link) -> Generator[None]:
        """Yields while it waits for the broker. Deliveries go to `hear` meanwhile."""
        for channel in list(self._unread):
            topics = self._settings.topics.every(channel)
            self._unanswered += 1
            if self._unanswered > _HANG_UPS or not (yield from self._read(link, topics)):
                log.warning(
                    "the broker does not let the agent read %s, so what its state has lost cannot "
                    "be recalled; check its ACL",
                    topics,
                )
            while self._strays:
                link.publish(Outgoing(self._strays.pop(), b"", retain=True))
                while len(link.unconfirmed) > _MOST_UNCONFIRMED:
                    yield
            self._unread.remove(channel)

    def _read(self, link: Link, topics: str) -> Generator[None, None, bool]:
        """Subscribe for just long enough. Returns whether that was granted."""
        # At QoS 1 a default Mosquitto drops all but a thousand retained messages.
        granted = link.subscribe([topics], qos=0)
        while granted.awaited:
            yield
        self._unanswered = 0
        if granted.refused:
            return False
        self._heard_at = time.monotonic()
        while time.monotonic() - self._heard_at < _QUIET_S:
            yield
        ended = link.unsubscribe([topics])
        while ended.awaited:
            yield
        return True

    def hear(self, delivery: Delivery) -> None:
        if not (self.is_due and self._store and delivery.retained):
            return
        address = self._settings.topics.parse(delivery.topic)
        if not (address and address.channel in _RECALLED and self._settings.serves(address.id)):
            return
        before, after = self._store.get(address.id), None
        if address.channel == "summary":
            after = _in_doubt(before, delivery.payload)
        elif findings := self._recalled(before, delivery.payload):
            after = replace(before, findings=findings)
        if after:
            log.warning("the state is behind the broker's %s of %s", address.channel, address.id)
            self._store.put(address.id, after, before)
        elif not before.placement and not (address.channel == "check" and before.findings.check):
            self._strays.append(delivery.topic)
        self._heard_at = time.monotonic()

    def _recalled(self, state: VehicleState, retained: bytes) -> Findings | None:
        """None unless that check shows an overload of which the state has not heard."""
        try:
            check = decode(retained, Check).model_dump(exclude_none=True)
        except ProtocolError:
            return None
        stored, when = state.findings, check.get("time", "")
        if not shows_an_overload(check) or when <= stored.time:
            return None  # if it is older, it is the broker that has gone back
        # Of a run of equal verdicts only the first is stored, and the broker has the last.
        seq = check.pop("seq", None)
        if stored.overload and unpack_own(stored.check).get("seq") == seq:
            return None
        # With no `seq` it is current for no inputs, whichever numbers the state goes on to use.
        unknown = Overload(frozenset([WHOLE_VEHICLE, *check["measured_kg"]]), items=None)
        return Findings(pack(check, self._settings.encoding), unknown, when)


def _in_doubt(state: VehicleState, retained: bytes) -> VehicleState | None:
    """None unless that summary answers later inputs than the state holds."""
    try:
        seq = decode(retained, Summary).seq
    except ProtocolError:
        return None
    held = [slot for slot in SLOTS if slot in state.inputs.contents]
    if not held or seq <= state.seq:
        return None
    inputs = replace(state.inputs, refused={**state.inputs.refused, held[0]: _BEHIND})
    # With no `rules` it is judged again before it is published, which brings in the warning.
    return replace(state, inputs=inputs, seq=seq, rules="")
