"""How long to wait before connecting again."""

import random
import time

_FIRST_S = 0.5  # about as long as a broker takes to restart
_SETTLED_S = 30  # a connection that has lasted so long was a good one, and the waits start over


class Backoff:
    """Each wait is up to twice the one before it."""

    def __init__(self, longest_s: float = 30) -> None:
        self._longest_s, self._next_s = longest_s, _FIRST_S
        self._tried_at, self._said = time.monotonic(), ""

    @property
    def is_settled(self) -> bool:
        return time.monotonic() - self._tried_at > _SETTLED_S

    def next_wait_s(self) -> float:
        if self.is_settled:
            self._next_s = _FIRST_S
        # The jitter keeps a fleet that lost its broker together from returning together.
        wait_s = random.uniform(self._next_s / 2, self._next_s)
        self._next_s = min(2 * self._next_s, self._longest_s)
        self._tried_at = time.monotonic() + wait_s
        return wait_s

    def connected(self) -> None:
        self._said = ""

    def is_news(self, failure: Exception) -> bool:
        """Whether it differs from the last failure, so that an outage is logged only once."""
        said, self._said = self._said, str(failure)
        return said != self._said
