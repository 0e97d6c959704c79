"""The overloads whose checks still lack their remedies, and when each may be searched for them.

That search can take a second or two, and an overloaded truck may report every second for hours. So
behind the one that is being searched only a vehicle's latest overload waits, and after a long
search the vehicle rests.
"""

import time
from typing import NamedTuple

from .checks import Checked

_LONG_S = 0.05  # a shorter search costs no more than a few weighings do
# The clock may also have run through a wait for a process, or for the broker. No search takes
# longer.
_LONGEST_S = 2
_REST = 3  # times as long as the search, so that one vehicle has a quarter of a core at most


class _Begun(NamedTuple):
    overload: Checked
    at: float


class Unadvised:
    def __init__(self) -> None:
        self._waiting: dict[str, Checked] = {}
        self._begun: dict[str, _Begun] = {}
        self._resting_until: dict[str, float] = {}

    def __contains__(self, name: str) -> bool:
        return name in self._waiting or name in self._begun

    def has_a_newer(self, name: str) -> bool:
        """Than the overload that is being searched for."""
        return name in self._waiting

    def is_resting(self, name: str) -> bool:
        return name in self._resting_until

    def add(self, name: str, overload: Checked) -> bool:
        """Returns whether the vehicle now needs a turn for it. If not, `rested` will say when."""
        needs_a_turn = not (name in self or self.is_resting(name))
        self._waiting[name] = overload
        return needs_a_turn

    def discard(self, name: str) -> None:
        self._waiting.pop(name, None)
        self._begun.pop(name, None)

    def begin(self, name: str) -> Checked | None:
        """The overload to search for. It stays the same until `end`, or no search would finish."""
        if name not in self._begun and name in self._waiting:
            self._begun[name] = _Begun(self._waiting.pop(name), time.monotonic())
        return self._begun[name].overload if name in self._begun else None

    def end(self, name: str) -> None:
        now, begun = time.monotonic(), self._begun.pop(name, None)
        took = min(now - begun.at, _LONGEST_S) if begun else 0
        if took > _LONG_S or name in self._waiting:
            self._resting_until[name] = now + _REST * took

    def rested(self) -> list[str]:
        """The vehicles whose rest has just ended, and that need a turn."""
        now = time.monotonic()
        over = [name for name, until in self._resting_until.items() if until <= now]
        for name in over:
            del self._resting_until[name]
        return [name for name in over if name in self._waiting]
