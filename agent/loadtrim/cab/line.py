"""One connection to the broker. Its calls block, and nothing is kept for a later connection."""

import time
from collections.abc import Sequence

from loadtrim_protocol import encode
from loadtrim_protocol.topics import Channel

from ..mqtt.client import Heard
from ..mqtt.confirmations import Outgoing
from ..mqtt.dialler import Dialler, LoginInUseError
from ..mqtt.link import LinkError, poll, refusal
from ..mqtt.pulse import sole_logins
from ..reading.settings import Settings
from .orders import Message

# The largest last, so that a full queue at the broker costs only placements.
_HEARD: tuple[Channel, ...] = ("status", "state", "error", "check", "placement")
_TURN_S = 0.02
_SILENT_S = 2.5


class Line:
    """Raises LinkError, or LoginInUseError rather than cost an agent its session."""

    def __init__(self, settings: Settings, dialler: Dialler, summaries: bool) -> None:
        if dialler.login and dialler.login in sole_logins(settings.state_dir):
            raise LoginInUseError(dialler.broker)
        self._topics, self._broker = settings.topics, dialler.broker
        self._link = dialler.visit()
        # At QoS 1 a default Mosquitto drops all but a thousand retained messages; at 0, fewer.
        self._answer = self._link.subscribe([self._topics.every(c) for c in _HEARD], qos=0)
        # An older ACL may refuse these, and the page does without them.
        self._summaries = self._link.subscribe([self._topics.every("summary")] * summaries, qos=0)

    @property
    def waits_for_summaries(self) -> bool:
        """Whether the broker has yet to answer that subscription."""
        return bool(self._summaries.awaited)

    def close(self) -> None:
        self._link.close(patience_s=0)

    def turn(self, sends: Sequence[tuple[str, Message]], asks: Sequence[str]) -> list[Heard]:
        """Publish, ask about these vehicles, and listen for a moment."""
        link, topics = self._link, self._topics
        for name, (channel, content) in sends:
            link.publish(Outgoing(topics.of(channel, name), encode(content) if content else b""))
        # To subscribe is to be sent what is retained, which mends whatever the broker has dropped.
        for name in asks:
            retained = [topics.of("check", name), topics.of("placement", name)]
            link.subscribe(retained, qos=0)
            link.unsubscribe(retained)
            link.publish(Outgoing(topics.of("get", name), b""))
        poll([link], _TURN_S)
        if self._answer.refused:
            raise refusal(self._answer.refused[0])
        waited_s = time.monotonic() - link.unconfirmed.waiting_since if link.unconfirmed else 0
        if min(waited_s, link.quiet_s) > _SILENT_S:
            raise LinkError(f"the broker at {self._broker} stopped answering")
        heard = []
        while link.deliveries:
            delivery = link.take()
            link.acknowledge(delivery)
            if address := topics.parse(delivery.topic):
                heard.append(Heard(*address, delivery.payload, delivery.retained))
        return heard
