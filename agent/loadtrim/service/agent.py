"""The agent's one loop: connect, serve, and after any failure wait and connect again.

There is a single thread. A solve is bounded at about a second, and the connection is served
between any two slow ones, so the keep-alive holds without a worker and its hand-over delay.
"""

import logging
import random
import time
import uuid
from collections import deque
from contextlib import ExitStack, closing, suppress
from importlib.metadata import version
from threading import Event
from typing import Literal

from loadtrim_protocol import ProtocolError, Status, decode, encode
from loadtrim_protocol.topics import INPUTS

from ..ordering.curve import Curve
from ..ordering.tables import TABLES
from .desk import Desk
from .link import Delivery, Dialler, Link, LinkError, Outgoing, poll
from .settings import Settings, fit_for_a_topic
from .store import Store, StoreError

log = logging.getLogger(__name__)

_IDLE_S = 0.1  # how soon a stop is noticed
_SLICE_S = 0.02  # of work between two commits
_SLOW_S = 0.1
_QUIET_S = 0.06  # longer than the 40 ms for which TCP may hold back the broker's next packet
_MAX_UNCONFIRMED = 200
_FIRST_WAIT_S, _LONGEST_WAIT_S, _SETTLED_S = 0.5, 30, 30


class Agent:
    """Raises SettingsError or StoreError if it cannot start. After that, only `stop` ends it."""

    def __init__(self, settings: Settings, stop: Event) -> None:
        self._settings, self._topics, self._stop = settings, settings.topics, stop
        self._dialler = Dialler(settings)
        self._boot_id, self._version = uuid.uuid4().hex, version("loadtrim")
        self._client_id = f"{fit_for_a_topic(settings.prefix)}-{settings.agent_id}"
        self._status_topic = self._topics.of("status", settings.agent_id)
        self._unsent: deque[Outgoing] = deque(maxlen=10 * _MAX_UNCONFIRMED)
        self._has_been_online = False
        self.online = False
        self.store = None if settings.vehicles == frozenset() else Store(settings.state_dir)
        self.desk = Desk(settings, self.store)
        for count in range(1, settings.precompute_items + 1):
            TABLES.get(count)

    def counters(self) -> dict[str, int]:
        return {**self.desk.counters, "tables_built": TABLES.built, "curves_built": Curve.built}

    def run(self) -> None:
        longest, store_failed = _FIRST_WAIT_S, False
        with closing(self.store) if self.store else ExitStack():
            while not self._stop.is_set():
                began = time.monotonic()
                try:
                    if store_failed:
                        self.desk.reload()
                        store_failed = False
                    self._session()
                except (LinkError, StoreError) as failure:
                    if time.monotonic() - began > _SETTLED_S:
                        longest = _FIRST_WAIT_S
                    # Jitter keeps a fleet that lost its broker together from returning together.
                    wait = random.uniform(longest / 2, longest)
                    longest = min(2 * longest, _LONGEST_WAIT_S)
                    store_failed = isinstance(failure, StoreError)
                    held_back = "; no input is acknowledged meanwhile" * store_failed
                    log.error("%s%s. Trying again in %.1f s", failure, held_back, wait)
                    self._stop.wait(wait)
        log.info("stopped")

    def _session(self) -> None:
        links: list[Link] = []
        try:
            self._connect(links)
            self._serve(links)
            links[0].publish(self._status("offline"))
            for link in links:
                link.close()
        finally:
            self.online = False
            for link in links:
                link.abandon()
                # Retained messages are published again from the store; only the others are lost.
                self._unsent.extend(m for m in link.unconfirmed.values() if not m.retain)

    def _connect(self, links: list[Link]) -> None:
        settings, topics = self._settings, self._topics
        # The broker keeps a stateful agent's inputs while it is away. It must not keep a share
        # of the requests, or they would wait for this worker while others stand idle.
        main = self._dialler.open(self._client_id, clean=not self.store, will=self._status("lost"))
        links.append(main)
        if not main.resumed:
            self.desk.new_session()
            self.desk.work(0)
        main.subscribe([self._status_topic], qos=0)
        if settings.vehicles is None:
            main.require([topics.every(channel) for channel in INPUTS])
        else:
            main.require([topics.of(c, name) for name in sorted(settings.vehicles) for c in INPUTS])
        requests = topics.every("request")
        if settings.share_group:
            if self.store:
                main.unsubscribe(requests)
                links.append(self._dialler.open(f"{self._client_id}-requests"))
            requests = f"$share/{settings.share_group}/{requests}"
        links[-1].require([requests])
        self.online = True
        log.info("online as %s at %s", settings.agent_id, self._dialler.broker)

    def _serve(self, links: list[Link]) -> None:
        main, desk = links[0], self.desk
        while self._unsent:
            main.publish(self._unsent.popleft())
        # Every placement is published again, since the broker may have lost or rewound any.
        republish_after: str | None = ""
        status_due = listen_until = 0.0
        while not self._stop.is_set():
            if time.monotonic() >= status_due:
                main.publish(self._status("online"))
                status_due = time.monotonic() + self._settings.status_interval_s
            room = len(main.unconfirmed) < _MAX_UNCONFIRMED
            listening = time.monotonic() < listen_until
            unread = not desk.backlog.full and any(link.deliveries for link in links)
            if unread or (
                room and not listening and (desk.backlog.count or republish_after is not None)
            ):
                poll(links, 0)
            else:
                poll(links, _QUIET_S if listening else _IDLE_S)

            taken = self._take_in(links)
            self._has_been_online = True
            began = time.monotonic()
            room = len(main.unconfirmed) < _MAX_UNCONFIRMED
            outgoing = desk.work(_SLICE_S if room and not (listening and taken) else 0)
            for message in outgoing:
                main.publish(message)
            for link, delivery in taken:
                link.acknowledge(delivery)
            main.flush()

            # The broker delivers in order and only a few at a time. After a slow solve, read
            # on past that sender's burst to the others' messages before solving again.
            if (took := time.monotonic() - began) > _SLOW_S:
                listen_until = time.monotonic() + took
            elif not taken:
                listen_until = 0
            if republish_after is not None and len(main.unconfirmed) < _MAX_UNCONFIRMED:
                outgoing, republish_after = desk.stored_placements(republish_after, 20)
                for message in outgoing:
                    main.publish(message)

    def _take_in(self, links: list[Link]) -> list[tuple[Link, Delivery]]:
        taken = []
        for link in links:
            while link.removals:
                self.desk.removal_confirmed(link.removals.pop())
            while link.deliveries and not self.desk.backlog.full:
                delivery = link.take()
                taken.append((link, delivery))
                if delivery.topic == self._status_topic:
                    self._look_for_twin(delivery)
                else:
                    self.desk.take_in(delivery)
        return taken

    def _look_for_twin(self, delivery: Delivery) -> None:
        """MQTT does not say why a client was evicted, but the evictor leaves its status here."""
        with suppress(ProtocolError):
            status = decode(delivery.payload, Status)
            if status.boot_id != self._boot_id and self._has_been_online:
                log.error(
                    "duplicate agent id: another agent is running as %s, and the two evict each "
                    "other from the broker; give each its own LOADTRIM_AGENT_ID",
                    self._settings.agent_id,
                )

    def _status(self, state: Literal["online", "offline", "lost"]) -> Outgoing:
        status = Status(
            state=state, version=self._version, boot_id=self._boot_id, counters=self.counters()
        )
        return Outgoing(self._status_topic, encode(status, self._settings.encoding), retain=True)
