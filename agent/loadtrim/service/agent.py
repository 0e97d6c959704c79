"""The agent's one loop: connect, serve, and after any failure wait and connect again.

Each round of `_serve` reads what the broker has delivered, lets the desk work and commit for a
short slice, publishes the answers, and only then acknowledges. Subscribing takes several answers
from the broker, so it is a generator that goes on by a step in each round. Long searches run in
other processes, so no round takes long, and the keep-alive holds.
"""

import logging
import time
import uuid
from collections.abc import Generator
from contextlib import ExitStack, suppress
from importlib.metadata import version
from threading import Event
from typing import Literal

from loadtrim_protocol import ProtocolError, Status, decode, encode

from ..core.ordering.curve import Curve
from ..core.ordering.tables import TABLES
from ..mqtt.backoff import Backoff
from ..mqtt.confirmations import Outgoing
from ..mqtt.dialler import Dialler, LoginInUseError
from ..mqtt.link import Delivery, Link, LinkError, LoginError, poll, refusal
from ..mqtt.pulse import Pulse
from ..reading.settings import Settings
from .database import StoreError
from .desk import Desk
from .outbox import Outbox
from .recall import Recall
from .sharing import Sharing
from .store import Store
from .subscriptions import Subscriptions
from .vehicles import now

log = logging.getLogger(__name__)

_IDLE_S = 0.1  # how soon a stop is noticed
_SLICE_S = 0.02  # of work between two commits


class Agent:
    """Raises SettingsError or StoreError if it cannot start.

    After that only `stop` ends it, or LoginInUseError if a worker would erase another's session.
    """

    def __init__(self, settings: Settings, stop: Event) -> None:
        self._settings, self._topics, self._stop = settings, settings.topics, stop
        self._dialler, self._backoff = Dialler(settings), Backoff()
        self._boot_id, self._version = uuid.uuid4().hex, version("loadtrim")
        self._status_topic = self._topics.of("status", settings.agent_id)
        self._status_due = 0.0
        self._has_been_online = False
        self._one_connection: bool | None = None  # for this login, if the broker has told
        self.online = False
        self.store = Store(settings.state_dir) if settings.keeps_vehicles else None
        self.desk = Desk(settings, self.store)
        self._outbox = Outbox(self.desk)
        self._subscriptions, self._sharing = Subscriptions(settings, self.store), Sharing(settings)
        self._recall, self._pulse = Recall(settings, self.store), Pulse(settings)
        self._pulse.beat(self._status("offline"))
        for count in range(1, settings.precompute_items + 1):
            TABLES.get(count)

    def counters(self) -> dict[str, int]:
        return {
            **self.desk.tally.counters,
            "tables_built": TABLES.built,
            "curves_built": Curve.built,
        }

    def run(self) -> None:
        store_failed = False
        with ExitStack() as stack:
            if self.store:
                stack.callback(self.store.close)
            if processes := self.desk.searches.processes:
                stack.callback(processes.close)
            while not self._stop.is_set():
                try:
                    if store_failed:
                        self.desk.reload()
                        store_failed = False
                    self._session()
                except (LinkError, StoreError) as failure:
                    if self._stop.is_set():
                        break
                    wait = self._backoff.next_wait_s()
                    store_failed = isinstance(failure, StoreError)
                    held_back = "; no input is acknowledged meanwhile" * store_failed
                    self._pulse.beat(self._status("lost"), str(failure))
                    log.error("%s%s. Trying again in %.1f s", failure, held_back, wait)
                    self._stop.wait(wait)
        self._pulse.beat(self._status("offline"))
        log.info("stopped")

    def _session(self) -> None:
        links: list[Link] = []
        try:
            self._connect(links)
            self._serve(links)
            if self.store and self._settings.share_group and len(links) == 1:
                links[0].unsubscribe([self._sharing.shared_requests])
            links[0].publish(self._outgoing(self._status("offline")))
            for link in links:
                link.close()
        finally:
            self.online = False
            self._pulse.stop()
            for link in links:
                link.abandon()
            if links:
                self._outbox.link_ended(links[0], settled=self._backoff.is_settled)

    def _connect(self, links: list[Link]) -> None:
        settings, will = self._settings, self._outgoing(self._status("lost"))
        self._learn_about_the_login()
        main = self._dialler.open(settings.client_id, self._stop, clean=not self.store, will=will)
        links.append(main)
        if not main.resumed:
            self.desk.new_session()
            self._subscriptions.new_session()
        # The broker keeps a stateful agent's inputs while it is away. It should not keep a share
        # of the requests, or they would wait for this worker while others stand idle.
        if settings.share_group and self.store and self._one_connection is False:
            links.append(self._dialler.open(f"{settings.client_id}-requests", self._stop))

    def _learn_about_the_login(self) -> None:
        """A worker asks each time, since an agent with its login may have begun a session."""
        if self._one_connection is False or (self._one_connection and self.store):
            return
        try:
            self._one_connection = self._dialler.ties_id_to_login(self._stop)
        except LoginInUseError:
            if not self.store:
                raise
            self._one_connection = True
        except LoginError:  # the broker may let in only the ids that it knows
            return
        self._pulse.sole_login = self._dialler.login if self._one_connection else None

    def _subscribe(self, links: list[Link]) -> Generator[None]:
        """Yields while it waits for the broker."""
        main, last = links[0], links[-1]
        trial = self._outgoing(self._status("offline"))
        requests = yield from self._sharing.request_filter(last, trial)
        main.subscribe([self._status_topic], qos=0)
        yield from self._subscriptions.settle(main, [requests] if last is main else [])
        if last is not main:
            answer = last.subscribe([requests])
            while answer.awaited:
                yield
            if answer.refused:
                raise refusal(requests)
        yield from self._recall.listen(main)
        while any(link.deliveries for link in links):
            yield

    def _serve(self, links: list[Link]) -> None:
        main, desk, outbox = links[0], self.desk, self._outbox
        bell = desk.searches.processes.bell if desk.searches.processes else None
        next(subscribing := self._subscribe(links))
        while not self._stop.is_set():
            # A full backlog cannot wait for room: the confirmations may be stuck behind it.
            may_work = desk.backlog.full or self._may_answer(main)
            can_take_in = not desk.backlog.full and any(link.deliveries for link in links)
            is_behind = outbox.behind and self._may_answer(main)
            is_busy = can_take_in or is_behind or (may_work and desk.backlog.has_a_turn)
            poll(links, 0 if is_busy else _IDLE_S, bell)
            taken = self._take_in(links)
            may_work = desk.backlog.full or self._may_answer(main)
            outbox.send(main, desk.work(_SLICE_S if may_work else 0))
            for link, delivery in taken:
                link.acknowledge(delivery)
            main.flush()
            self._report(main, subscribing)
            if not self._recall.is_due:
                outbox.catch_up(main)

    def _may_answer(self, main: Link) -> bool:
        return self._outbox.has_room(main) and not self._recall.is_due

    def _report(self, main: Link, subscribing: Generator[None]) -> None:
        if not self.online and next(subscribing, "done"):
            self.online, self._has_been_online, self._status_due = True, True, 0.0
            self._pulse.beat(self._status("online"))
            log.info("online as %s at %s", self._settings.agent_id, self._dialler.broker)
        if self.online and time.monotonic() >= self._status_due:
            self._status_due = time.monotonic() + self._settings.status_interval_s
            status = self._status("online")
            self._pulse.beat(status)
            main.publish(self._outgoing(status))

    def _take_in(self, links: list[Link]) -> list[tuple[Link, Delivery]]:
        taken = []
        for link in links:
            while link.deliveries and not self.desk.backlog.full:
                delivery = link.take()
                taken.append((link, delivery))
                if delivery.topic == self._status_topic:
                    self._hear_status(delivery)
                else:
                    self._recall.hear(delivery)
                    # A broker restored from a save replays its queue without marking it so.
                    replayed = delivery.duplicate or not self.online
                    self.desk.take_in(delivery._replace(duplicate=replayed))
        return taken

    def _hear_status(self, delivery: Delivery) -> None:
        """MQTT does not say why a client was evicted, but the evictor leaves its status here."""
        with suppress(ProtocolError):
            status = decode(delivery.payload, Status)
            if status.boot_id == self._boot_id:
                self._sharing.hear(delivery)
            elif self._has_been_online:
                log.error(
                    "duplicate agent id: another agent is running as %s, and the two evict each "
                    "other from the broker; give each its own LOADTRIM_AGENT_ID",
                    self._settings.agent_id,
                )

    def _status(self, state: Literal["online", "offline", "lost"]) -> Status:
        return Status(
            state=state,
            version=self._version,
            boot_id=self._boot_id,
            counters=self.counters(),
            time=now(),
            interval_s=self._settings.status_interval_s,
        )

    def _outgoing(self, status: Status) -> Outgoing:
        return Outgoing(self._status_topic, encode(status, self._settings.encoding), retain=True)
