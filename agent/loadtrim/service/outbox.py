"""What the agent has yet to publish, within bounds, from one connection to the next.

While the broker keeps up, answers go straight out. When it falls behind, errors, states and
responses wait in a short queue. What is retained never waits: its vehicle is only noted as *owed*,
and the latest is read from the store later. After each lost connection every vehicle is owed.

MQTT 3.1.1 gives a broker no way to refuse a publish but to hang up. So this module also watches for
what was unconfirmed at several hang-ups in a row, and withholds that.
"""

import logging
import time
from collections import Counter, deque

from ..mqtt.confirmations import Outgoing
from ..mqtt.link import Link
from .desk import Desk

log = logging.getLogger(__name__)

_MAX_UNCONFIRMED = 200  # publishes, past which the agent plans no more until the broker catches up
_PAGE = 20  # vehicles that are published again in one round of the loop
_LARGE_BYTES = 16 * 1024  # no broker's packet limit is taken to be lower
_STRIKES = 3  # lost connections in a row, after which the network is no longer blamed
# The ACL of an earlier release lacks these, and some brokers hang up on what their ACL lacks.
_OPTIONAL = frozenset({"check", "summary"})
# The hang-ups may have been the network's, and an old `go` must not stand for good. So what is
# withheld is tried again after this long, and after twice as long each time that it fails.
_FIRST_PAUSE_S = 60


class Outbox:
    """What is retained is never queued here. The store has the latest, and is read again."""

    def __init__(self, desk: Desk) -> None:
        self._desk = desk
        self._waiting: deque[Outgoing] = deque(maxlen=2 * _MAX_UNCONFIRMED)
        self._owed: dict[str, None] = {}  # the vehicles whose retained messages found no room
        self._republish_after: str | None = ""
        self._too_large: int | None = None
        self._strikes = 0
        self._allowed: set[str] = set()  # the channels on which the broker has confirmed anything
        self._hang_ups: Counter[str] = Counter()
        self._withheld_until: dict[str, float] = {}

    def has_room(self, link: Link) -> bool:
        return len(link.unconfirmed) < _MAX_UNCONFIRMED

    @property
    def behind(self) -> bool:
        return bool(self._waiting or self._owed) or self._republish_after is not None

    def send(self, link: Link, messages: list[Outgoing]) -> None:
        for message in messages:
            is_full = len(link.unconfirmed) >= 2 * _MAX_UNCONFIRMED
            if message.retain and (is_full or message.owner in self._owed):
                self._owed[message.owner] = None
            elif is_full:
                self._waiting.append(message)
            else:
                self._publish(link, message)

    def catch_up(self, link: Link) -> None:
        for channel, until in list(self._withheld_until.items()):
            if until <= time.monotonic():
                del self._withheld_until[channel]
                self._republish_after = ""
        while self._owed and self.has_room(link):
            del self._owed[name := next(iter(self._owed))]
            self.send(link, self._desk.publish_again(name))
        while self._waiting and self.has_room(link):
            self._publish(link, self._waiting.popleft())
        if self._republish_after is not None and self.has_room(link):
            page, self._republish_after = self._desk.publish_all_again(self._republish_after, _PAGE)
            self.send(link, page)

    def link_ended(self, link: Link, settled: bool) -> None:
        """All that is retained is published again, since the broker may have lost or rewound any.

        A broker says that a message is too large only by dropping the connection, and would do
        so at every return. So after a few such drops in a row, that size is withheld.
        """
        self._republish_after = ""
        self._waiting.extend(message for message in link.unconfirmed if not message.retain)
        largest = max((len(message.payload) for message in link.unconfirmed), default=0)
        if settled:
            self._too_large, self._strikes = None, 0
        self._strikes = self._strikes + 1 if largest > _LARGE_BYTES else 0
        if self._strikes >= _STRIKES:
            self._too_large = largest
        self._blame_the_acl(link)

    def _blame_the_acl(self, link: Link) -> None:
        """For a few hang-ups on a channel where nothing has ever been confirmed."""
        self._allowed |= link.unconfirmed.confirmed_channels
        suspects = _OPTIONAL - self._allowed
        lost = {each.channel: each for each in link.unconfirmed if each.channel in suspects}
        for channel, message in lost.items():
            self._hang_ups[channel] += 1
            if (again := self._hang_ups[channel] - _STRIKES) >= 0:
                pause_s = _FIRST_PAUSE_S * 2**again
                self._withheld_until[channel] = time.monotonic() + pause_s
                fault = f"the broker does not take publishes on {message.topic}; check its ACL"
                log.warning("%s. They are withheld for %d s", fault, pause_s)

    def _publish(self, link: Link, message: Outgoing) -> None:
        # A check answers a weighing, and an ACL that lets weighings in has checks as well.
        is_an_answer = message.channel == "check" and message.payload
        if message.channel in self._withheld_until and not is_an_answer:
            return
        if self._too_large is None or len(message.payload) < self._too_large:
            link.publish(message)
            return
        log.error(
            "withheld %d bytes on %s: the broker keeps dropping the connection at this size; "
            "raise its packet size limit",
            len(message.payload),
            message.topic,
        )
        if message.retain:
            link.publish(message._replace(payload=b""))  # none, rather than an old one
