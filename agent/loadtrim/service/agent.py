"""The agent's one loop: connect, serve, and after any failure wait and connect again.

There is a single thread. A solve is bounded at about a second, and the connection is served
between any two slow ones, so the keep-alive holds without a worker and its hand-over delay.
"""

import logging
import random
import time
import uuid
from contextlib import ExitStack, closing, suppress
from importlib.metadata import version
from threading import Event
from typing import Literal

from loadtrim_protocol import ProtocolError, Status, decode, encode
from loadtrim_protocol.topics import INPUTS

from ..ordering.curve import Curve
from ..ordering.tables import TABLES
from .desk import Desk, now
from .link import Delivery, Dialler, Link, LinkError, Outgoing, poll
from .outbox import Outbox
from .settings import Settings, fit_for_a_topic
from .store import Store, StoreError

log = logging.getLogger(__name__)

_IDLE_S = 0.1  # how soon a stop is noticed
_SLICE_S = 0.02  # of work between two commits
_SLOW_S = 0.1
_QUIET_S = 0.06  # longer than the 40 ms for which TCP may hold back the broker's next packet
_FIRST_WAIT_S, _LONGEST_WAIT_S, _SETTLED_S = 0.5, 30, 30


class Agent:
    """Raises SettingsError or StoreError if it cannot start. After that, only `stop` ends it."""

    def __init__(self, settings: Settings, stop: Event) -> None:
        self._settings, self._topics, self._stop = settings, settings.topics, stop
        self._dialler = Dialler(settings)
        self._boot_id, self._version = uuid.uuid4().hex, version("loadtrim")
        self._client_id = f"{fit_for_a_topic(settings.prefix)}-{settings.agent_id}"
        self._status_topic = self._topics.of("status", settings.agent_id)
        self._status_due = 0.0
        self._has_been_online = False
        self.online = False
        self.store = None if settings.vehicles == frozenset() else Store(settings.state_dir)
        self.desk = Desk(settings, self.store)
        self._outbox = Outbox(self.desk)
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
                    if self._stop.is_set():
                        break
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
        began = time.monotonic()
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
            if links:
                self._outbox.link_ended(links[0], settled=time.monotonic() - began > _SETTLED_S)

    def _connect(self, links: list[Link]) -> None:
        """Subscriptions are not waited for: a long queue may come ahead of their answers."""
        settings, topics = self._settings, self._topics
        # The broker keeps a stateful agent's inputs while it is away. It must not keep a share
        # of the requests, or they would wait for this worker while others stand idle.
        will = self._status("lost")
        main = self._dialler.open(self._client_id, self._stop, clean=not self.store, will=will)
        links.append(main)
        if not main.resumed:
            self.desk.new_session()
        main.subscribe([self._status_topic], qos=0, required=False)
        inputs = [topics.every(channel) for channel in INPUTS]
        if settings.vehicles is not None:
            main.unsubscribe(inputs)  # which the session may hold from other settings
            inputs = [topics.of(c, name) for name in sorted(settings.vehicles) for c in INPUTS]
        main.subscribe(inputs)
        requests = topics.every("request")
        if settings.share_group:
            if self.store:
                main.unsubscribe([requests])
                links.append(self._dialler.open(f"{self._client_id}-requests", self._stop))
            requests = f"$share/{settings.share_group}/{requests}"
        links[-1].subscribe([requests])

    def _serve(self, links: list[Link]) -> None:
        main, desk, outbox = links[0], self.desk, self._outbox
        listen_until = 0.0
        while not self._stop.is_set():
            listening = time.monotonic() < listen_until
            due = outbox.has_room(main) and not listening and (desk.backlog.count or outbox.behind)
            if due or desk.backlog.full or any(link.deliveries for link in links):
                poll(links, 0)
            else:
                poll(links, _QUIET_S if listening else _IDLE_S)
            taken = self._take_in(links)

            # A full backlog cannot wait for room: the confirmations may be stuck behind it.
            may_work = desk.backlog.full or (outbox.has_room(main) and not (listening and taken))
            began = time.monotonic()
            outbox.send(main, desk.work(_SLICE_S if may_work else 0))
            for link, delivery in taken:
                link.acknowledge(delivery)
            main.flush()

            # The broker delivers in order and only a few at a time. After a slow solve, read
            # on past that sender's burst to the others' messages before solving again.
            if (took := time.monotonic() - began) > _SLOW_S:
                listen_until = time.monotonic() + took
            elif not taken:
                listen_until = 0
            self._report(links)
            outbox.catch_up(main)

    def _report(self, links: list[Link]) -> None:
        if not self.online and all(link.subscribed and not link.deliveries for link in links):
            self.online, self._has_been_online, self._status_due = True, True, 0.0
            log.info("online as %s at %s", self._settings.agent_id, self._dialler.broker)
        if self.online and time.monotonic() >= self._status_due:
            self._status_due = time.monotonic() + self._settings.status_interval_s
            links[0].publish(self._status("online"))

    def _take_in(self, links: list[Link]) -> list[tuple[Link, Delivery]]:
        taken = []
        for link in links:
            while link.deliveries and not self.desk.backlog.full:
                delivery = link.take()
                taken.append((link, delivery))
                if delivery.topic == self._status_topic:
                    self._look_for_twin(delivery)
                else:
                    # A broker restored from a save replays its queue without marking it so.
                    replayed = delivery.duplicate or not self.online
                    self.desk.take_in(delivery._replace(duplicate=replayed))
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
            state=state,
            version=self._version,
            boot_id=self._boot_id,
            counters=self.counters(),
            time=now(),
            interval_s=self._settings.status_interval_s,
        )
        return Outgoing(self._status_topic, encode(status, self._settings.encoding), retain=True)
