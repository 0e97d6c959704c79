"""Which overloads wait for the search for their remedies, and when each may have it.

That search can take a second or two, and a truck may report every second. So only a vehicle's
latest overload waits, and after a long search the vehicle rests.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from .checks import Checked

_LONG_S = 0.05
_REST = 3  # times as long as the search, so that one vehicle has a quarter of the agent at most


class Searches:
    def __init__(self) -> None:
        self._waiting: dict[str, Checked] = {}
        self._resting_until: dict[str, float] = {}

    def is_waiting(self, name: str) -> bool:
        return name in self._waiting

    def is_resting(self, name: str) -> bool:
        return name in self._resting_until

    def add(self, name: str, overload: Checked) -> bool:
        """Returns whether the vehicle now needs a turn for it. If it rests, `rested` will say."""
        needs_a_turn = not (self.is_waiting(name) or self.is_resting(name))
        self._waiting[name] = overload
        return needs_a_turn

    def take(self, name: str) -> Checked | None:
        return self._waiting.pop(name, None)

    def rested(self) -> list[str]:
        """The vehicles whose rest has just ended, and that need a turn."""
        now = time.monotonic()
        over = [name for name, until in self._resting_until.items() if until <= now]
        for name in over:
            del self._resting_until[name]
        return [name for name in over if name in self._waiting]

    @contextmanager
    def timed(self, name: str) -> Iterator[None]:
        """Around a search, to know how long the vehicle must rest after it."""
        began = time.monotonic()
        yield
        if (took := time.monotonic() - began) > _LONG_S:
            self._resting_until[name] = began + (1 + _REST) * took
