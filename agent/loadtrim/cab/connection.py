"""One connection to the broker. Its calls block, and nothing is kept for a later connection."""

from collections.abc import Sequence

from loadtrim_protocol.topics import Channel

from ..mqtt.client import Client, Heard
from ..mqtt.dialler import Dialler
from ..mqtt.link import Answer, LinkError, refusal
from ..reading.settings import Settings
from .orders import Dispatch

# The largest last, so that a full queue at the broker costs only placements.
_HEARD: tuple[Channel, ...] = ("status", "state", "error", "check", "placement")
_TURN_S = 0.02  # the longest that a tap waits to be sent
_SILENT_S = 2.5  # a tablet should show a dead link within about five seconds


class Connection:
    """Raises LinkError, or LoginInUseError rather than cost an agent its session."""

    def __init__(self, settings: Settings, dialler: Dialler, summaries: bool) -> None:
        self._client = client = Client(settings, dialler)
        # At QoS 1 a default Mosquitto drops all but a thousand retained messages; at 0, fewer.
        self._answer = client.subscribe(None, *_HEARD, qos=0)
        # An older ACL may refuse these, and the page does without them.
        self._summaries = client.subscribe(None, "summary", qos=0) if summaries else Answer()

    @property
    def waits_for_summaries(self) -> bool:
        """Whether the broker has yet to answer that subscription."""
        return bool(self._summaries.awaited)

    def close(self) -> None:
        self._client.close()

    def turn(self, sends: Sequence[tuple[str, Dispatch]], asks: Sequence[str]) -> list[Heard]:
        """Publish, ask about these vehicles, and listen for a moment."""
        client = self._client
        for name, (channel, content) in sends:
            client.publish(channel, name, content)
        for name in asks:
            client.fetch_retained(name, "check", "placement")  # which mends whatever was dropped
            client.publish("get", name, None)
        heard = list(client.hear(_TURN_S))
        if self._answer.refused:
            raise refusal(self._answer.refused[0])
        if client.silent_s > _SILENT_S:
            raise LinkError(f"the broker at {client.broker} stopped answering")
        return heard
