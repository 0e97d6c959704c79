"""Which publishes the broker has yet to confirm, and when to repeat them. No I/O, and no clock.

MQTT has a client repeat a publish only on its next connection. But a broker that limits rates may
drop one and stay connected: AWS IoT does so with a topic's second retained publish in a second.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

_FIRST_WAIT_S, _LATER_WAIT_S = 1.5, 4  # before a repeat; past a limit of one a second
_SLOW_BYTES_A_SECOND = 32_000  # a poor mobile link


class Outgoing(NamedTuple):
    topic: str
    payload: bytes
    retain: bool = False

    @property
    def owner(self) -> str:
        """The id of the vehicle, client or agent whose topic it is."""
        return self.topic.rsplit("/", 2)[1]

    @property
    def channel(self) -> str:
        return self.topic.rpartition("/")[2]


@dataclass(eq=False, slots=True)
class Pending:
    message: Outgoing
    packet_ids: list[int] = field(default_factory=list)  # one for each time that it was sent
    sent_at: float = 0
    turn: int = 0
    outdated: bool = False  # by a later retained message, which a repeat of this would replace


class Unconfirmed:
    def __init__(self) -> None:
        self.waiting_since = 0.0  # for any confirmation at all
        self.confirmed_channels: set[str] = set()
        self._pending: dict[Pending, None] = {}
        self._by_id: dict[int, Pending] = {}
        self._retained: dict[str, Pending] = {}
        self._spare: dict[int, int] = {}  # the turn of each copy that nobody waits for any more
        self._turns, self._confirmed_turn = count(1), 0

    def __len__(self) -> int:
        return len(self._pending)

    def __iter__(self) -> Iterator[Outgoing]:
        return (pending.message for pending in self._pending)

    def add(self, message: Outgoing, now: float) -> Pending:
        if not self._pending:
            self.waiting_since = now
        pending = Pending(message)
        self._pending[pending] = None
        if message.retain:
            if earlier := self._retained.get(message.topic):
                earlier.outdated = True
            self._retained[message.topic] = pending
        return pending

    def sent(self, pending: Pending, packet_id: int, now: float) -> None:
        pending.packet_ids.append(packet_id)
        pending.sent_at, pending.turn = now, next(self._turns)
        self._by_id[packet_id] = pending

    def confirm(self, packet_id: int, now: float) -> list[int]:
        """Returns the ids of spare copies that the broker has passed over.

        Until then their confirmations count as progress. On a slow link they would otherwise
        look like silence, and whatever waits behind them would be repeated in its turn.
        """
        self.waiting_since = now
        self._spare.pop(packet_id, None)
        if (pending := self._by_id.get(packet_id)) is None:
            return []
        self.confirmed_channels.add(pending.message.channel)
        if packet_id == pending.packet_ids[-1]:
            self._confirmed_turn = max(self._confirmed_turn, pending.turn)
        self.remove(pending)
        del self._spare[packet_id]
        lost = [other for other, turn in self._spare.items() if turn < self._confirmed_turn]
        for other in lost:
            del self._spare[other]
        return lost

    def remove(self, pending: Pending) -> None:
        del self._pending[pending]
        for packet_id in pending.packet_ids:
            self._by_id.pop(packet_id, None)
            self._spare[packet_id] = pending.turn
        if pending.message.retain and not pending.outdated:
            del self._retained[pending.message.topic]

    def overdue(self, now: float) -> list[Pending]:
        return [pending for pending in self._pending if now >= self._due(pending)]

    def _due(self, pending: Pending) -> float:
        wait = _LATER_WAIT_S if pending.packet_ids[1:] else _FIRST_WAIT_S
        if pending.turn < self._confirmed_turn:  # a broker confirms in order, so this one is lost
            return pending.sent_at + wait
        # On a slow link it may still be on its way, behind those that are being confirmed.
        on_the_way = len(pending.message.payload) / _SLOW_BYTES_A_SECOND
        return max(pending.sent_at, self.waiting_since) + wait + on_the_way
