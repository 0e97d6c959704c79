"""The other end of the protocol: one connection, for every program that talks to an agent."""

import time
import uuid
from collections.abc import Iterator, Sequence
from types import TracebackType
from typing import NamedTuple, Self

from pydantic import BaseModel

from loadtrim_protocol import (
    Check,
    Edit,
    Error,
    Manifest,
    Placement,
    Target,
    Vehicle,
    Weighing,
    decode,
    encode,
)
from loadtrim_protocol.topics import Channel, Input

from ..reading.settings import Settings
from .confirmations import Outgoing
from .dialler import Dialler, LoginInUseError
from .link import Answer, poll, refusal
from .pulse import sole_logins

Content = Manifest | Edit | Target | Vehicle

# Some brokers hang up on a subscription that their ACL lacks, and an older ACL lacks summaries.
# After so many hang-ups on that one, a program goes on without it.
MOST_HANG_UPS = 2
_PATIENCE_S = 2  # on closing, for what has been published to arrive


class Heard(NamedTuple):
    channel: Channel
    id: str
    payload: bytes
    retained: bool


class NoAnswerError(Exception):
    """No agent answered in time."""


class Client:
    def __init__(self, settings: Settings, dialler: Dialler | None = None) -> None:
        """Whoever connects again and again must keep one `dialler`, which knows its own session."""
        self._topics = settings.topics
        dialler = dialler or Dialler(settings)
        if dialler.login and dialler.login in sole_logins(settings.state_dir):
            raise LoginInUseError(dialler.broker)  # even asking the broker would evict the agent
        self._link, self.broker = dialler.visit(), dialler.broker

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, _: BaseException | None, __: TracebackType | None
    ) -> None:
        self.close(patience_s=0 if kind else _PATIENCE_S)

    def close(self, patience_s: float = 0) -> None:
        self._link.close(patience_s)

    @property
    def is_confirmed(self) -> bool:
        """Whether the broker has all that was published."""
        return not self._link.unconfirmed

    @property
    def silent_s(self) -> float:
        """For how long the broker has owed a confirmation, and has delivered nothing either."""
        waiting_since = self._link.unconfirmed.waiting_since
        return 0 if self.is_confirmed else min(time.monotonic() - waiting_since, self._link.quiet_s)

    def subscribe(self, name: str | None, *channels: Channel, qos: int = 1) -> Answer:
        """To these channels of one vehicle or agent, or with None of all. It does not wait."""
        return self._link.subscribe(self._filters(name, channels), qos)

    def follow(self, name: str | None, *channels: Channel, optional: bool = False) -> None:
        """Subscribe, and wait until that is granted."""
        answer = self.subscribe(name, *channels)
        while answer.awaited:
            poll([self._link], 0.1)
        if answer.refused and not optional:
            raise refusal(answer.refused[0])

    def fetch_retained(self, name: str, *channels: Channel) -> None:
        """To subscribe is to be sent what is retained, so it subscribes for just a moment."""
        self.subscribe(name, *channels, qos=0)
        self._link.unsubscribe(self._filters(name, channels))

    def publish(self, channel: Channel, name: str, message: BaseModel | None) -> None:
        """None clears an input."""
        payload = encode(message) if message else b""
        self._link.publish(Outgoing(self._topics.of(channel, name), payload))

    def hear(self, at_most_s: float) -> Iterator[Heard]:
        """What has come, after waiting so long at most for the broker to say anything."""
        poll([self._link], 0 if self._link.deliveries else at_most_s)
        while self._link.deliveries:
            delivery = self._link.take()
            self._link.acknowledge(delivery)
            if address := self._topics.parse(delivery.topic):
                yield Heard(*address, delivery.payload, delivery.retained)

    def listen(self, for_s: float) -> Iterator[Heard]:
        deadline = time.monotonic() + for_s
        yield from self.hear(0)
        while (left := deadline - time.monotonic()) > 0:
            yield from self.hear(min(left, 1))  # each second, so that the keep-alive is served

    def exchange(
        self, name: str, inputs: dict[Input, Content], timeout_s: float
    ) -> Placement | Error:
        """Publish inputs that all have a `rev`, and wait for the answer to just those.

        The caller follows the vehicle's placements and errors.
        """
        for channel, content in inputs.items():
            self.publish(channel, name, content)
        revs = {"manifest" if c == "edit" else c: content.rev for c, content in inputs.items()}
        sent = {self._topics.of(channel, name): content.rev for channel, content in inputs.items()}
        for heard in self.listen(timeout_s):
            if heard.id != name or heard.retained or not heard.payload:
                continue
            if heard.channel == "error":
                error = decode(heard.payload, Error)
                if error.topic in sent and error.rev in (None, sent[error.topic]):
                    return error
            elif heard.channel == "placement":
                placement = decode(heard.payload, Placement)
                if revs.items() <= (placement.revs or {}).items():
                    return placement
        raise NoAnswerError(f"no agent answered for {name} within {timeout_s:g} s")

    def weigh(self, name: str, weighing: Weighing, timeout_s: float) -> Check | Error:
        """Publish a weighing, with an `id` if it has none, and wait for the answer to it.

        The caller follows the vehicle's checks and errors.
        """
        if weighing.id is None:
            weighing = weighing.model_copy(update={"id": uuid.uuid4().hex})
        self.publish("weighing", name, weighing)
        for heard in self.listen(timeout_s):
            if heard.id != name or heard.retained or not heard.payload:
                continue
            if heard.channel == "error":
                error = decode(heard.payload, Error)
                if error.topic == self._topics.of("weighing", name):
                    return error
            elif heard.channel == "check":
                check = decode(heard.payload, Check)
                if check.id == weighing.id:
                    return check
        raise NoAnswerError(f"no agent answered for {name} within {timeout_s:g} s")

    def _filters(self, name: str | None, channels: Sequence[Channel]) -> list[str]:
        return [self._topics.of(c, name) if name else self._topics.every(c) for c in channels]
