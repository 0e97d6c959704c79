"""What the agent subscribes to, and how a session gets there from what it held before.

The steps are generators that yield while they wait for the broker. The agent goes on serving
meanwhile, because a long queue of inputs may come ahead of the broker's answer.
"""

import logging
import time
from collections.abc import Generator, Iterable
from hashlib import blake2b
from typing import NamedTuple

from loadtrim_protocol import Topics
from loadtrim_protocol.topics import INPUTS, QUERIES, Channel

from ..mqtt.link import Link, refusal
from ..reading.settings import Settings
from .store import Session, Store

log = logging.getLogger(__name__)

_ROOM = 48  # AWS IoT takes 50 subscriptions, and status and requests need one each; NATS takes 63
_DROPS = 2  # hang-ups on a list of filters, after which it counts as refused
_QUIET_S, _LONGEST_DRAIN_S = 0.3, 10  # the broker's queue counts as drained after either
_MOST_GUESSED_VEHICLES = 1000  # each costs six filters to unsubscribe from


class Way(NamedTuple):
    inputs: list[str]
    queries: list[str]  # an ACL from an earlier release lacks them, so the agent can do without

    @property
    def filters(self) -> list[str]:
        return self.inputs + self.queries


def ways_to_hear(topics: Topics, vehicles: frozenset[str] | None) -> list[Way]:
    """Lists of filters that each bring these vehicles' messages, the best first.

    Naming each topic brings nothing unwanted, and suits the strictest ACL. One filter a vehicle
    also brings back what the agent publishes. The fleet's filters bring other agents' vehicles.
    """
    fleet = _whole_fleet(topics)
    if vehicles is None:
        return [fleet]
    if not vehicles:
        return [Way([], [])]
    by_topic = _by_topic(topics, vehicles)
    stems = [topics.of("edit", name).rpartition("/")[0] for name in sorted(vehicles)]
    by_vehicle = Way([f"{stem}/+" for stem in stems], [])
    if len(by_topic.filters) <= _ROOM:
        return [by_topic, by_vehicle, fleet]
    if len(by_topic.inputs) <= _ROOM:
        # Some brokers give a wildcard no retained messages. Queries are never retained.
        return [Way(by_topic.inputs, fleet.queries), by_vehicle, fleet]
    return [by_vehicle, fleet, by_topic]


def _whole_fleet(topics: Topics) -> Way:
    return Way([*map(topics.every, INPUTS)], [*map(topics.every, QUERIES)])


def _by_topic(topics: Topics, vehicles: Iterable[str]) -> Way:
    def named(channels: Iterable[Channel]) -> list[str]:
        return [topics.of(channel, name) for name in sorted(vehicles) for channel in channels]

    return Way(named(INPUTS), named(QUERIES))


class Subscriptions:
    """MQTT cannot list a session's subscriptions, so the store has all that it may hold."""

    def __init__(self, settings: Settings, store: Store | None) -> None:
        self._settings, self._store = settings, store
        self._ways = {
            blake2b(" ".join(way.inputs).encode(), digest_size=8).hexdigest(): way
            for way in ways_to_hear(settings.topics, settings.vehicles)
        }
        session = store.session() if store else Session([], [])
        self._held = set(session.subscriptions or self._guessed())
        self._refused = set(session.refused) & self._ways.keys()
        self._working = set(self._held)  # kept until others have taken their place
        self._unanswered: list[str] = []
        self._unanswered_queries = 0

    def new_session(self) -> None:
        self._held, self._working = set(), set()

    def settle(self, link: Link, requests: list[str]) -> Generator[None]:
        """Subscribe in the best way that the broker takes, and drop everything else."""
        if all(self._held - {*way.filters, *requests} for way in self._ways.values()):
            yield from _drained(link)
        while True:
            refused = None
            for name, way in self._ways.items():
                if self._unanswered.count(name) >= _DROPS and len(self._ways) > 1:
                    count = len(way.inputs)
                    log.warning("the broker hangs up on %d filters, so others are tried", count)
                    self._refused.add(name)
                    self._unanswered = []
                if name in self._refused:
                    continue
                if refused:
                    log.warning("the broker refused %s, so other filters are tried", refused)
                if not (refused := (yield from self._try(link, name, way, requests))):
                    return
                self._refused.add(name)
            self._refused, self._unanswered = set(), []
            if refused and not self._working:
                raise refusal(refused)
            if refused:
                self._working = set()  # they may be what takes up the room

    def _try(
        self, link: Link, name: str, way: Way, requests: list[str]
    ) -> Generator[None, None, str | None]:
        """Returns a filter that the broker refused."""
        wanted = {*way.filters, *requests}
        yield from self._drop(link, self._held - self._working - wanted)
        self._hold(self._held | wanted)
        self._unanswered.append(name)
        for answer in (link.subscribe(way.inputs), link.subscribe(requests)):
            while answer.awaited:
                yield
            if answer.refused:
                return answer.refused[0]
        self._unanswered, self._working = [], wanted
        yield from self._drop(link, self._held - wanted)
        yield from self._try_queries(link, way.queries)
        return None

    def _try_queries(self, link: Link, filters: list[str]) -> Generator[None]:
        if not filters:
            return
        advice = "all else is served. Check its ACL and how many subscriptions it allows"
        if self._unanswered_queries >= _DROPS:
            log.warning("the broker hangs up on the subscription to %s; %s", filters[0], advice)
            return
        self._unanswered_queries += 1
        answer = link.subscribe(filters)
        while answer.awaited:
            yield
        self._unanswered_queries = 0
        if answer.refused:
            log.warning("the broker refused the subscription to %s; %s", answer.refused[0], advice)

    def _drop(self, link: Link, filters: set[str]) -> Generator[None]:
        if filters:
            answer = link.unsubscribe(sorted(filters))
            while answer.awaited:
                yield
            self._hold(self._held - filters)

    def _hold(self, filters: set[str]) -> None:
        self._held = filters
        session = Session(sorted(filters), sorted(self._refused))
        if self._store and session != self._store.session():
            self._store.set_session(session)
            self._store.commit()

    def _guessed(self) -> list[str]:
        """What a session may hold of which there is no record, as format 1 kept none."""
        if not self._store:
            return []
        topics = self._settings.topics
        names = {*self._store.names(_MOST_GUESSED_VEHICLES), *(self._settings.vehicles or ())}
        named = _by_topic(topics, names).filters
        return [*_whole_fleet(topics).filters, topics.every("request"), *named]


def _drained(link: Link) -> Generator[None]:
    """NATS discards what it has queued for a subscription when that is dropped."""
    deadline = time.monotonic() + _LONGEST_DRAIN_S
    while link.quiet_s < _QUIET_S and time.monotonic() < deadline:
        yield
