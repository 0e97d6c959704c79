"""One MQTT connection, driven from the caller's thread.

A link is never reconnected: the caller opens a new one. So an acknowledgement cannot go out on
another connection than its message came in on, and nothing stale is resent from a hidden queue.
Callbacks only take notes, so that no message can raise inside the MQTT client.
"""

import logging
import select
import socket
import ssl
import time
from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from threading import Event
from typing import Any, NamedTuple

from paho.mqtt.client import Client, ConnectFlags, MQTTMessage
from paho.mqtt.enums import MQTTErrorCode
from paho.mqtt.reasoncodes import ReasonCode

from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES

from ..reading.settings import Broker
from .confirmations import Outgoing, Pending, Unconfirmed

log = logging.getLogger(__name__)

_HANDSHAKE_S = 10  # for the answer to a login or a subscription
_CHASE_EVERY_S = 0.1  # between two looks for publishes that are overdue
_COMPLAIN_EVERY_S = 60  # so that a broker which limits rates does not fill the log
_STALLED_S = 30  # with no confirmation at all, after which the connection counts as dead
_MAX_REPEATS = 8  # of one publish, which take about half a minute
# OpenSSL's X509_V_ERR_ codes for what only strict checking refuses, as Python does from 3.13.
_STRICT_FAULTS = range(80, 95)
_FILTERS_A_PACKET = 8  # the most that AWS IoT takes
_READS_A_POLL = 200  # packets, so that a flood cannot keep the caller from its work
_MAX_UNREAD_BYTES = 2**20  # past this the socket is left unread, and TCP holds the broker back


class LinkError(Exception):
    """There is no connection, or it has ended. The message names the cause."""


class LoginError(LinkError):
    """The broker is there, and did not let this client in."""

    def __init__(self, message: str, was_refused: bool) -> None:
        super().__init__(message)
        self.was_refused = was_refused  # or else it was not answered


@dataclass(slots=True)
class Answer:
    """To a subscription or its end; filled in as the link is polled."""

    awaited: int = 0
    refused: list[str] = field(default_factory=list)


class Delivery(NamedTuple):
    topic: str
    payload: bytes  # cut just past the size limit, which is enough to refuse it
    retained: bool
    duplicate: bool
    packet_id: int  # 0 at QoS 0


class Link:
    def __init__(self, client: Client, broker: Broker, keepalive_s: int, stop: Event) -> None:
        self.unconfirmed = Unconfirmed()
        self.deliveries: deque[Delivery] = deque()
        self._client, self._broker, self._unread_bytes = client, broker, 0
        self._login: tuple[ConnectFlags, ReasonCode] | None = None
        self._asked: dict[int, tuple[Answer, Sequence[str]]] = {}
        self._heard_at = self._asked_at = self._held_up_at = time.monotonic()
        self._chase_at = self._complain_at = 0.0
        self._timed_out = False
        client.on_disconnect = self._on_disconnect
        client.on_unsubscribe = self._on_subscribe
        client.on_connect = self._on_connect
        client.on_subscribe = self._on_subscribe
        client.on_publish = self._on_publish
        client.on_message = self._on_message
        client.on_socket_open = _no_delay
        client.on_socket_register_write = lambda *_: None  # write in `flush`, not at each call
        try:
            client.connect(broker.host, broker.port, keepalive_s)
        except (OSError, ValueError) as error:
            raise LinkError(_unreachable(broker, error)) from None
        with suppress(LinkError):
            self._wait(lambda: self._login is not None or stop.is_set(), _HANDSHAKE_S)
        if self._login is None or self._login[1].is_failure:
            self.abandon()
            raise LoginError(self._login_failure(), was_refused=self._login is not None)
        self.resumed: bool = self._login[0].session_present

    @property
    def quiet_s(self) -> float:
        """For how long the broker has had nothing to deliver."""
        return 0 if self.deliveries else time.monotonic() - self._heard_at

    def subscribe(self, filters: Sequence[str], qos: int = 1) -> Answer:
        return self._ask(filters, lambda some: self._client.subscribe([(f, qos) for f in some])[1])

    def unsubscribe(self, filters: Sequence[str]) -> Answer:
        return self._ask(filters, lambda some: self._client.unsubscribe(list(some))[1])

    def publish(self, message: Outgoing) -> None:
        """It is repeated until it is confirmed, or a later retained message replaces it."""
        self._send(self.unconfirmed.add(message, time.monotonic()))

    def take(self) -> Delivery:
        delivery = self.deliveries.popleft()
        self._unread_bytes -= _size(delivery)
        return delivery

    def acknowledge(self, delivery: Delivery) -> None:
        if delivery.packet_id:
            self._client.ack(delivery.packet_id, 1)

    def flush(self) -> None:
        if self._client.want_write():
            self._check(self._client.loop_write())

    def close(self, patience_s: float = 2) -> None:
        """Give what is published a moment to arrive, then leave without the will."""
        with suppress(LinkError):
            self._wait(lambda: not self.unconfirmed, patience_s)
            self._client.disconnect()
            self._client.loop_write()
        self.abandon()

    def abandon(self) -> None:
        """Drop the connection, so that the broker publishes the will."""
        if (sock := self._client.socket()) is not None:
            sock.close()

    def _ask(self, filters: Sequence[str], send: Callable[[Sequence[str]], int | None]) -> Answer:
        answer, self._asked_at = Answer(), time.monotonic()
        for first in range(0, len(filters), _FILTERS_A_PACKET):
            some = filters[first : first + _FILTERS_A_PACKET]
            self._asked[send(some) or 0] = answer, some
            answer.awaited += 1
        return answer

    def _send(self, pending: Pending) -> None:
        topic, payload, retain = pending.message
        packet_id = self._client.publish(topic, payload, qos=1, retain=retain).mid
        self.unconfirmed.sent(pending, packet_id, time.monotonic())

    def _chase(self) -> None:
        """Repeat what the broker has dropped, and give up on one that takes nothing any more."""
        now = time.monotonic()
        if now < self._chase_at:
            return
        self._chase_at = now + _CHASE_EVERY_S
        if self._unread_bytes >= _MAX_UNREAD_BYTES or self._client.want_write():
            self._held_up_at = now  # its answers may be behind what we have not read or written
            return
        if self._asked and min(self.quiet_s, now - self._asked_at) > _HANDSHAKE_S:
            raise LinkError(f"the broker at {self._broker} did not answer a subscription")
        waited = now - max(self.unconfirmed.waiting_since, self._held_up_at)
        if self.unconfirmed and waited > _STALLED_S:
            raise LinkError(f"the broker at {self._broker} confirms nothing that is published")
        for pending in self.unconfirmed.overdue(now):
            self._repeat(pending, now)

    def _repeat(self, pending: Pending, now: float) -> None:
        fault = f"the broker at {self._broker} did not confirm a publish on {pending.message.topic}"
        if now >= self._complain_at:
            self._complain_at = now + _COMPLAIN_EVERY_S
            log.warning("%s; it may limit rates, so what it drops is repeated", fault)
        if not pending.outdated:
            if len(pending.packet_ids) <= _MAX_REPEATS:
                self._send(pending)
                return
            if pending.message.retain:
                raise LinkError(f"{fault}, though it was repeated; check its ACL and its limits")
            log.error("%s, though it was repeated; it is given up", fault)
        self.unconfirmed.remove(pending)

    def _wait(self, done: Callable[[], bool], patience_s: float) -> bool:
        deadline = time.monotonic() + patience_s
        while not done() and time.monotonic() < deadline:
            poll([self], 0.1)
        return done()

    def _check(self, result: MQTTErrorCode) -> None:
        if self._timed_out:
            raise LinkError(f"the broker at {self._broker} stopped answering")
        if result or self._client.socket() is None:
            raise LinkError(f"the connection to the broker at {self._broker} was lost")

    def _login_failure(self) -> str:
        if self._login:
            advice = "check LOADTRIM_USERNAME, the password and the client certificate"
            return f"the broker at {self._broker} refused the login ({self._login[1]}); {advice}"
        wanted = "a client certificate" if self._broker.secure else "TLS (mqtts:// or wss://)"
        return f"the broker at {self._broker} did not answer the login; it may need {wanted}"

    def _on_subscribe(
        self, _c: Client, _u: Any, mid: int, codes: list[ReasonCode], _p: Any
    ) -> None:
        self._asked_at = time.monotonic()
        if mid in self._asked:
            answer, filters = self._asked.pop(mid)
            answer.awaited -= 1
            results = zip(filters, codes, strict=False)
            answer.refused += [topic for topic, code in results if code.is_failure]

    def _on_disconnect(self, _c: Client, _u: Any, _f: Any, code: ReasonCode, _p: Any) -> None:
        """Only here does paho tell a missed keep-alive from any other loss."""
        self._timed_out |= code == "Keep alive timeout"

    def _on_connect(
        self, _c: Client, _u: Any, flags: ConnectFlags, code: ReasonCode, _p: Any
    ) -> None:
        self._login = flags, code

    def _on_publish(self, _client: Client, _userdata: Any, mid: int, *_: Any) -> None:
        for lost in self.unconfirmed.confirm(mid, time.monotonic()):
            # paho has no call for this, and would keep each payload and its id for ever.
            self._client._out_messages.pop(lost, None)

    def _on_message(self, _client: Client, _userdata: Any, message: MQTTMessage) -> None:
        try:
            topic = message.topic
        except UnicodeDecodeError:
            topic = "(not UTF-8)"
        payload = bytes(message.payload[: MAX_PAYLOAD_BYTES + 1])
        packet_id = message.mid if message.qos else 0
        self.deliveries.append(Delivery(topic, payload, message.retain, message.dup, packet_id))
        self._unread_bytes += _size(self.deliveries[-1])
        self._heard_at = time.monotonic()


def poll(links: Sequence[Link], timeout_s: float, bell: socket.socket | None = None) -> None:
    """Write what is due, wait up to `timeout_s` for the broker or the `bell`, and read what has
    come.
    """
    for link in links:
        link.flush()
    for _ in range(_READS_A_POLL):
        sockets: dict[Any, Link] = {
            link._client.socket(): link for link in links if link._unread_bytes < _MAX_UNREAD_BYTES
        }
        # TLS may hold decrypted bytes of which select knows nothing.
        ready = [sock for sock in sockets if hasattr(sock, "pending") and sock.pending()]
        if (sockets or bell) and not ready:
            writing = [sock for sock, link in sockets.items() if link._client.want_write()]
            readable = select.select([*sockets, *filter(None, [bell])], writing, [], timeout_s)[0]
            ready = [sock for sock in readable if sock is not bell]
        if not ready:
            break
        for sock in ready:
            try:
                result = sockets[sock]._client.loop_read()
            except Exception as error:  # what is not MQTT can break the client's parser in any way
                raise LinkError(f"the broker sent something that is not MQTT ({error})") from None
            sockets[sock]._check(result)
        timeout_s = 0
    for link in links:
        link._check(link._client.loop_misc())
        link._chase()


def _size(delivery: Delivery) -> int:
    return len(delivery.payload) + len(delivery.topic) + 300


def _no_delay(_client: Client, _userdata: Any, sock: Any) -> None:
    """Without this, each small packet waits some 40 ms for the one before it to be confirmed."""
    with socket.fromfd(sock.fileno(), socket.AF_INET, socket.SOCK_STREAM) as same:
        same.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def _unreachable(broker: Broker, error: Exception) -> str:
    if isinstance(error, ssl.SSLCertVerificationError):
        advice = "check the host name, LOADTRIM_CA_FILE and this machine's clock"
        if error.verify_code in _STRICT_FAULTS:
            advice = (
                "from 3.13 Python holds certificates to RFC 5280, so issue them again: a CA needs "
                "keyUsage=keyCertSign, critical basicConstraints and key identifiers"
            )
        return f"the certificate of {broker} is not trusted ({error.verify_message}); {advice}"
    if isinstance(error, ssl.SSLError):
        return f"TLS with {broker} failed ({error.reason}); check the port and the certificates"
    reason = getattr(error, "strerror", None) or error
    return f"no broker answers at {broker} ({reason}); start one, or set LOADTRIM_BROKER"


def refusal(topic: str) -> LinkError:
    advice = "check its ACL and how many subscriptions it allows"
    if topic.startswith("$share/"):
        advice = "check its ACL, and that it has shared subscriptions"
    return LinkError(f"the broker refused the subscription to {topic}; {advice}")
