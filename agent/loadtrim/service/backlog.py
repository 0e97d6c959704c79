"""Messages waiting for their turn: one queue for each sender, served round robin. No I/O.

A turn takes the first message of a queue, with those behind it that can be dealt with together. If
the turn must wait for a long search, its messages go back and that queue is paused. The others go
on.
"""

from collections import deque
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple

from loadtrim_protocol.topics import INPUTS, Input, Query

MAX_BYTES = 32 * 2**20  # past this the agent takes nothing in, and the broker holds the rest
MAX_BYTES_A_CLIENT = MAX_BYTES // 4  # so that no one client can fill it with requests
_OVERHEAD = 400  # bytes that a waiting message takes beside its payload
# A vehicle's messages are applied together and planned once, up to so much at a time.
_TURN_MESSAGES = 200
_TURN_BYTES = 2**21

# Work for a vehicle that is no message: finding its check's remedies, or publishing all again.
Chore = Literal["advise", "publish"]
_ALONE = frozenset({"request", "advise", "publish"})


class Sender(NamedTuple):
    is_vehicle: bool  # or else it is a client, with requests
    name: str

    @classmethod
    def vehicle(cls, name: str) -> "Sender":
        return cls(True, name)

    @classmethod
    def client(cls, name: str) -> "Sender":
        return cls(False, name)


@dataclass(eq=False, slots=True)
class Waiting:
    kind: Literal[Input, Query, "request", Chore]
    payload: bytes = b""
    # Of an input: the broker had retained it. Of a weighing: the broker has delivered it before.
    may_be_old: bool = False
    row: int | None = None  # in the store's inbox, once it has had to wait
    singly: bool = False  # it shares its turn with no other

    @property
    def size(self) -> int:
        return len(self.payload) + _OVERHEAD


class Backlog:
    def __init__(self) -> None:
        self.count = 0
        self._bytes = 0
        self._queues: dict[Sender, deque[Waiting]] = {}
        self._bytes_of: dict[Sender, int] = {}
        self._ready: dict[Sender, None] = {}  # in the order of their turns
        self._served: Sender | None = None
        self._paused: set[Sender] = set()
        self._turn_sizes: dict[Sender, int] = {}  # of turns that are to be taken again as they were

    @property
    def full(self) -> bool:
        return self._bytes >= MAX_BYTES

    @property
    def has_a_turn(self) -> bool:
        return bool(self._ready)

    def crowded_by(self, sender: Sender) -> bool:
        return self._bytes_of.get(sender, 0) >= MAX_BYTES_A_CLIENT

    def holds_a_change(self, sender: Sender) -> bool:
        """Whether an input or a weighing of this vehicle is waiting."""
        return any(each.kind in (*INPUTS, "weighing") for each in self._queues.get(sender, ()))

    def holds_a_message(self, sender: Sender) -> bool:
        return any(each.kind not in _ALONE for each in self._queues.get(sender, ()))

    def paused_on(self, sender: Sender) -> str | None:
        """The kind of the message that waits for a search, if one does."""
        return self._queues[sender][0].kind if sender in self._paused else None

    def would_join_the_paused_turn(self, sender: Sender) -> bool:
        """Whether all of this sender's messages would be dealt with together."""
        queue = self._queues[sender]
        together = (_go_together(queue[0], later) for later in islice(queue, 1, None))
        return sender in self._paused and len(queue) <= _TURN_MESSAGES and all(together)

    def add(self, sender: Sender, waiting: Waiting) -> None:
        self._queues.setdefault(sender, deque()).append(waiting)
        self._bytes_of[sender] = self._bytes_of.get(sender, 0) + waiting.size
        self._bytes += waiting.size
        self.count += 1
        if sender not in self._paused:
            self._ready[sender] = None

    def put_back(self, sender: Sender, taken: list[Waiting]) -> None:
        """Ahead of the sender's other messages."""
        for waiting in taken:
            self.add(sender, waiting)
        self._queues[sender].rotate(len(taken))

    def pause(self, sender: Sender, taken: list[Waiting]) -> None:
        self.put_back(sender, taken)
        del self._ready[sender]
        self._paused.add(sender)
        self._turn_sizes[sender] = len(taken)

    def resume(self, sender: Sender, with_newer: bool = False) -> None:
        """The paused turn is taken again: as it was, or with the messages that have come since."""
        if sender in self._paused:
            self._paused.remove(sender)
            self._ready[sender] = None
            if with_newer:
                del self._turn_sizes[sender]

    def peek(self) -> tuple[Sender, Waiting]:
        """Whoever has waited longest. The last one served is behind all who have come since."""
        if self._served is not None and self._served in self._ready:
            self._ready[self._served] = self._ready.pop(self._served)
        sender = next(iter(self._ready))
        return sender, self._queues[sender][0]

    def next_turn(self) -> tuple[Sender, list[Waiting]]:
        """The next sender's request or chore, or its weighings, or its inputs and gets."""
        sender, first = self.peek()
        self._served, queue = sender, self._queues[sender]
        most, size = self._turn_sizes.pop(sender, _TURN_MESSAGES), 0
        taken: list[Waiting] = []
        while queue and len(taken) < most and size < _TURN_BYTES:
            if taken and not _go_together(first, queue[0]):
                break
            taken.append(queue.popleft())
            size += taken[-1].size
        self._bytes_of[sender] -= size
        self._bytes -= size
        self.count -= len(taken)
        if not queue:
            del self._queues[sender], self._bytes_of[sender], self._ready[sender]
        return sender, taken


def _go_together(first: Waiting, later: Waiting) -> bool:
    """A weighing must see the inputs that came before it, and none of those that came after."""
    if first.singly or first.kind in _ALONE or later.kind in _ALONE:
        return False
    return (first.kind == "weighing") == (later.kind == "weighing")
