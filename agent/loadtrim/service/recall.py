"""Recalling from the broker the overloads that the agent's own state has lost.

A state that was restored from a backup, made afresh or written by release 0.2.0 knows nothing of
some overloads, and would let those trucks go. But the broker retains each vehicle's last check. So
at its start the agent reads those, before it publishes anything about a vehicle.
"""

import logging
import time
from collections.abc import Generator
from dataclasses import replace

from loadtrim_protocol import Check, ProtocolError, decode
from loadtrim_protocol.codec import pack, unpack_own

from ..core.advice.check import WHOLE_VEHICLE
from ..mqtt.link import Delivery, Link
from ..reading.settings import Settings
from .findings import Findings, Overload, shows_an_overload
from .state import VehicleState
from .store import Store

log = logging.getLogger(__name__)

# MQTT does not mark the end of what is retained. A broker sends it straight after it grants the
# subscription, so this long with none is taken for the end.
_QUIET_S = 0.2
# Some brokers hang up on a subscription that their ACL does not list.
_HANG_UPS = 3


class Recall:
    def __init__(self, settings: Settings, store: Store | None) -> None:
        self._settings, self._store = settings, store
        self.is_due = store is not None
        self._attempts, self._heard_at = 0, 0.0

    def listen(self, link: Link) -> Generator[None]:
        """Yields while it waits for the broker. Deliveries go to `hear` meanwhile."""
        if not self.is_due:
            return
        checks, self._attempts = self._settings.topics.every("check"), self._attempts + 1
        if self._attempts > _HANG_UPS or not (yield from self._read(link, checks)):
            log.warning(
                "the broker does not let the agent read %s, so an overload that its state has lost "
                "cannot be recalled; check its ACL",
                checks,
            )
        self.is_due = False

    def _read(self, link: Link, checks: str) -> Generator[None, None, bool]:
        """Subscribe for just long enough. Returns whether that was granted."""
        # At QoS 1 a default Mosquitto drops all but a thousand retained messages.
        granted = link.subscribe([checks], qos=0)
        while granted.awaited:
            yield
        if granted.refused:
            return False
        self._heard_at = time.monotonic()
        while time.monotonic() - self._heard_at < _QUIET_S:
            yield
        ended = link.unsubscribe([checks])
        while ended.awaited:
            yield
        return True

    def hear(self, delivery: Delivery) -> None:
        if not (self.is_due and self._store and delivery.retained):
            return
        address = self._settings.topics.parse(delivery.topic)
        if address and address.channel == "check" and self._settings.serves(address.id):
            before = self._store.get(address.id)
            if findings := self._recalled(before, delivery.payload):
                log.warning("recalled an overload of %s from the broker", address.id)
                self._store.put(address.id, replace(before, findings=findings), before)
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
