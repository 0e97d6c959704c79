"""Finds out whether the broker has shared subscriptions.

One that has none may take `$share/...` for an ordinary topic, grant it, and deliver nothing. So
the agent sends itself a status through one: that is the only topic it may both write and read.
"""

import logging
import time
from collections.abc import Callable, Generator

from ..mqtt.confirmations import Outgoing
from ..mqtt.link import Delivery, Link
from ..reading.settings import Settings

log = logging.getLogger(__name__)

_PATIENCE_S, _LONGEST_WAIT_S = 1, 10  # for the status, when all is quiet and at most
_HANG_UPS = 2  # on the trial, after which it is skipped


class Sharing:
    def __init__(self, settings: Settings) -> None:
        self._requests = settings.topics.every("request")
        self._group = settings.share_group
        self.shared_requests = f"$share/{self._group}/{self._requests}"
        self._heard_plainly = self._heard_shared = False
        self._unanswered = 0  # trials in a row that ended with the connection

    def hear(self, own_status: Delivery) -> None:
        """The plain subscription to the status has QoS 0, and the shared one QoS 1."""
        if own_status.packet_id:
            self._heard_shared = True
        elif not own_status.retained:
            self._heard_plainly = True

    def request_filter(self, link: Link, status: Outgoing) -> Generator[None, None, str]:
        """Yields while it waits for the broker."""
        if not self._group:
            return self._requests
        if self._unanswered >= _HANG_UPS:  # as some brokers do on what their ACL does not list
            log.warning("the broker hangs up on the trial of the share group, which is skipped")
        elif not self._heard_shared and (yield from self._is_missing(link, status)):
            log.warning(
                "the broker has no shared subscriptions, so LOADTRIM_SHARE_GROUP has no effect "
                "and this agent answers every request"
            )
            return self._requests
        return self.shared_requests

    def _is_missing(self, link: Link, status: Outgoing) -> Generator[None, None, bool]:
        """False also where an ACL keeps the agent from finding out."""
        # One at a time: where both match, Mosquitto delivers only through the plain one.
        link.unsubscribe([status.topic])
        shared = f"$share/{self._group}/{status.topic}"
        granted = yield from self._try(link, shared, 1, status, lambda: self._heard_shared)
        if self._heard_shared or not granted:
            return False
        if not self._heard_plainly:
            yield from self._try(link, status.topic, 0, status, lambda: self._heard_plainly)
        return self._heard_plainly and not self._heard_shared

    def _try(
        self, link: Link, topic: str, qos: int, status: Outgoing, heard: Callable[[], bool]
    ) -> Generator[None, None, bool]:
        """Subscribe for just long enough to hear the status. Returns whether that was granted."""
        answer = link.subscribe([topic], qos)
        self._unanswered += 1
        while answer.awaited:
            yield
        self._unanswered = 0
        if answer.refused:
            return False
        link.publish(trial := status._replace(retain=False))
        while trial in link.unconfirmed and not heard():
            yield
        began = time.monotonic()
        while not heard() and (waited := time.monotonic() - began) < _LONGEST_WAIT_S:
            if min(link.quiet_s, waited) >= _PATIENCE_S:  # until then it may be behind a queue
                break
            yield
        link.unsubscribe([topic])
        return True
