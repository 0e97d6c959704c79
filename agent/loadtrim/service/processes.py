"""The processes that run long searches, as the agent sees them. `searcher` is the other end.

One is started when a job finds none free, and ended after a minute without one, so an idle agent
has none. Each has a thread that writes to it and one that reads from it, so the agent's loop never
waits on a pipe.

The standard library's pools do not serve here. They cannot stop a job that is running, the death of
one process fails the jobs of all, and they keep a process of their own alive.
"""

import logging
import pickle
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from threading import Thread
from typing import NamedTuple

from .backlog import Sender
from .rules import todays_rules
from .searcher import NO_RESULT, STOP

log = logging.getLogger(__name__)

_IDLE_S = 60  # longer than the time between two scans of a truck that is being loaded


class _Order(NamedTuple):
    job: bytes
    can_wait: bool  # behind all that cannot
    is_a_retry: bool = False


class _Process:
    def __init__(self, hear: Callable[["_Process", bytes | None], None]) -> None:
        """`hear` is called from another thread with each answer, and with None at the end."""
        self.order: _Order | None = None  # which it has yet to answer
        self.idle_since = 0.0
        self._unsent: SimpleQueue[bytes | None] = SimpleQueue()
        # -P keeps the working folder out of its imports. In a session of its own it gets no Ctrl-C.
        command = [sys.executable, "-P", "-m", f"{__package__}.searcher", todays_rules()]
        self._popen = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
        Thread(target=self._write, daemon=True).start()
        Thread(target=self._read, args=(hear,), daemon=True).start()

    def send(self, message: bytes) -> None:
        self._unsent.put(message)

    def end(self) -> None:
        self._unsent.put(None)
        self._popen.kill()
        self._popen.wait()

    def _write(self) -> None:
        assert self._popen.stdin is not None
        with suppress(OSError), self._popen.stdin as pipe:
            for message in iter(self._unsent.get, None):
                pickle.dump(message, pipe)
                pipe.flush()

    def _read(self, hear: Callable[["_Process", bytes | None], None]) -> None:
        assert self._popen.stdout is not None
        with suppress(EOFError, OSError, pickle.UnpicklingError), self._popen.stdout as pipe:
            while True:
                hear(self, pickle.load(pipe))
        hear(self, None)


class Processes:
    """A sender has one job at most. `bell` becomes readable when `finished` has news."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._processes: list[_Process] = []
        self._waiting: dict[Sender, _Order] = {}
        self._running: dict[_Process, Sender] = {}  # without those whose job has been dropped
        self._answers: SimpleQueue[tuple[_Process, bytes | None]] = SimpleQueue()
        self.bell, self._rope = socket.socketpair()
        self._has_rung = False  # which is cheaper to look at than the bell
        self.bell.setblocking(False)
        self._rope.setblocking(False)

    def start(self, sender: Sender, job: bytes, can_wait: bool) -> None:
        self.drop(sender)
        self._waiting[sender] = _Order(job, can_wait)
        self._ring()  # so that the agent comes round to `finished`, which hands it out

    def drop(self, sender: Sender) -> None:
        self._waiting.pop(sender, None)
        for process in [process for process, whose in self._running.items() if whose == sender]:
            del self._running[process]
            process.send(STOP)

    def finished(self) -> dict[Sender, bytes | None]:
        """Each pickled result. None: no process could give one, so the agent must search itself."""
        results: dict[Sender, bytes | None] = {}
        if not (self._has_rung or self._processes):
            return results
        self._has_rung = False
        with suppress(BlockingIOError):
            while self.bell.recv(4096):
                pass
        while not self._answers.empty():
            process, answer = self._answers.get()
            order, sender = process.order, self._running.pop(process, None)
            process.order, process.idle_since = None, time.monotonic()
            if answer is None and process in self._processes:
                log.warning("a search process has died, and is replaced")
                self._end(process)
            if sender and order and answer is None and not order.is_a_retry:
                self._waiting = {sender: order._replace(is_a_retry=True)} | self._waiting
            elif sender:
                results[sender] = None if answer == NO_RESULT else answer
        for process in self._processes.copy():
            if process.order is None and time.monotonic() - process.idle_since > _IDLE_S:
                self._end(process)
        return results | dict.fromkeys(self._hand_out())

    def close(self) -> None:
        for process in self._processes.copy():
            self._end(process)
        self.bell.close()
        self._rope.close()

    def _hand_out(self) -> list[Sender]:
        """Give waiting jobs to free processes. Returns the senders for whom none would start."""
        unserved = []
        while self._waiting:
            process = next((each for each in self._processes if each.order is None), None)
            # A process that has been told to stop is free in a moment, which is sooner than a new
            # one.
            is_soon_free = len(self._running) < len(self._processes)
            if process is None and (is_soon_free or len(self._processes) >= self._most):
                break
            sender = min(self._waiting, key=lambda sender: self._waiting[sender].can_wait)
            order = self._waiting.pop(sender)
            try:
                if process is None:
                    self._processes.append(process := _Process(self._hear))
            except (OSError, RuntimeError) as error:
                log.warning("cannot start a search process (%s), so others must wait", error)
                unserved.append(sender)
                continue
            process.order, self._running[process] = order, sender
            process.send(order.job)
        return unserved

    def _end(self, process: _Process) -> None:
        self._processes.remove(process)
        process.end()

    def _hear(self, process: _Process, answer: bytes | None) -> None:
        self._answers.put((process, answer))
        self._ring()

    def _ring(self) -> None:
        with suppress(OSError):  # it is ringing already, or the agent has stopped
            self._rope.send(b"!")
        self._has_rung = True
