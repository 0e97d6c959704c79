"""Messages waiting for their turn: one queue a sender, served round robin."""

from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

from .state import Message

MAX_BYTES = 32 * 2**20
MAX_BYTES_A_CLIENT = MAX_BYTES // 4
_OVERHEAD = 400
# A vehicle's messages are applied together and planned once, up to so much at a time.
_TURN_MESSAGES = 200
_TURN_BYTES = 2**21


class Sender(NamedTuple):
    is_vehicle: bool
    name: str


@dataclass(eq=False, slots=True)
class Waiting:
    """A vehicle's input, or with no `message` a request."""

    payload: bytes
    message: Message | None = None
    row: int | None = None  # in the store's inbox, once it has had to wait
    singly: bool = False

    @property
    def size(self) -> int:
        return len(self.payload) + _OVERHEAD


class Backlog:
    def __init__(self) -> None:
        self.count = 0
        self._bytes = 0
        self._queues: dict[Sender, deque[Waiting]] = {}
        self._bytes_of: dict[Sender, int] = {}

    @property
    def full(self) -> bool:
        return self._bytes >= MAX_BYTES

    def crowded_by(self, sender: Sender) -> bool:
        return self._bytes_of.get(sender, 0) >= MAX_BYTES_A_CLIENT

    def add(self, sender: Sender, waiting: Waiting) -> None:
        self._queues.setdefault(sender, deque()).append(waiting)
        self._bytes_of[sender] = self._bytes_of.get(sender, 0) + waiting.size
        self._bytes += waiting.size
        self.count += 1

    def retry_singly(self, sender: Sender, taken: list[Waiting]) -> None:
        """Put a turn's messages back, ahead of the sender's others, for a turn each."""
        for waiting in taken:
            waiting.singly = True
            self.add(sender, waiting)
        self._queues[sender].rotate(len(taken))

    def next_turn(self) -> tuple[Sender, list[Waiting]]:
        """What the sender who has waited longest gets done now. It then goes to the back."""
        sender = next(iter(self._queues))
        queue, left = self._queues.pop(sender), self._bytes_of.pop(sender)
        taken: list[Waiting] = []
        size, most = 0, _TURN_MESSAGES if sender.is_vehicle and not queue[0].singly else 1
        while queue and len(taken) < most and size < _TURN_BYTES:
            taken.append(queue.popleft())
            size += taken[-1].size
        if queue:
            self._queues[sender], self._bytes_of[sender] = queue, left - size
        self._bytes -= size
        self.count -= len(taken)
        return sender, taken
