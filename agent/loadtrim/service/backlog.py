"""Messages waiting for their turn: one queue a sender, served round robin."""

from collections import deque
from dataclasses import dataclass
from typing import Literal, NamedTuple

from loadtrim_protocol.topics import Input, Query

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
    """A message, by its channel, or the search for the remedies of a vehicle's overload."""

    kind: Literal[Input, Query, "request", "search"]
    payload: bytes = b""
    may_be_old: bool = False  # an input that was retained, or a weighing that was seen before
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
        self._served: Sender | None = None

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

    def holds_a_change(self, sender: Sender) -> bool:
        """Whether an input or a weighing of this vehicle is waiting."""
        return any(each.kind not in ("get", "search") for each in self._queues.get(sender, ()))

    def put_back(self, sender: Sender, taken: list[Waiting], singly: bool = False) -> None:
        """Ahead of the sender's other messages; `singly`, for a turn each."""
        for waiting in taken:
            waiting.singly = singly
            self.add(sender, waiting)
        self._queues[sender].rotate(len(taken))

    def peek(self) -> tuple[Sender, Waiting]:
        """Whoever has waited longest. The last one served is behind all who have come since."""
        if self._served is not None and self._served in self._queues:
            self._queues[self._served] = self._queues.pop(self._served)
        sender, queue = next(iter(self._queues.items()))
        return sender, queue[0]

    def next_turn(self) -> tuple[Sender, list[Waiting]]:
        """The next sender's request, or its search, its weighings, or its inputs and gets."""
        sender, first = self.peek()
        self._served = sender
        queue, left = self._queues.pop(sender), self._bytes_of.pop(sender)
        taken: list[Waiting] = []
        size = 0
        while queue and len(taken) < _TURN_MESSAGES and size < _TURN_BYTES:
            if taken and not _go_together(first, queue[0]):
                break
            taken.append(queue.popleft())
            size += taken[-1].size
        if queue:
            self._queues[sender], self._bytes_of[sender] = queue, left - size
        self._bytes -= size
        self.count -= len(taken)
        return sender, taken


def _go_together(first: Waiting, later: Waiting) -> bool:
    """A weighing must see the inputs that came before it, and none of those that came after."""
    if first.singly or {first.kind, later.kind} & {"request", "search"}:
        return False
    return (first.kind == "weighing") == (later.kind == "weighing")
