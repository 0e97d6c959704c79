"""Whether the truck stands still, and for how long each of its scales has been steady."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import NamedTuple

STEADY_KG = 100  # a change that no scale is trusted to tell from noise, however good it is
STALE_S = 30  # three of the slowest frame's periods
SPEED_STALE_S = 5  # a truck sends its speed ten times a second or more


class Motion:
    """A standstill needs a fresh speed of zero, and no sender that says otherwise."""

    def __init__(self) -> None:
        self._since = math.inf
        self._zero_at: dict[Hashable, float] = {}
        self._moving_at: dict[Hashable, float] = {}
        self._stands_until = self._moves_until = self._moved_at = -math.inf

    def hear(self, sender: Hashable, speed: float | None, now: float) -> None:
        if speed is None:
            # Senders that never know the speed are common, and change nothing.
            if self._zero_at.pop(sender, None) is not None:
                self._stands_until = _fresh_until(self._zero_at)
        elif speed:
            self._zero_at.pop(sender, None)
            self._moving_at[sender] = self._moved_at = now
            self._moves_until, self._stands_until = now + SPEED_STALE_S, -math.inf
        else:
            if self._moving_at.pop(sender, None) is not None:
                self._moves_until = _fresh_until(self._moving_at)
            self._zero_at[sender] = now
            if now > self._moves_until:
                if now > self._stands_until:
                    self._since = now
                self._stands_until = now + SPEED_STALE_S

    @property
    def has_only_paused(self) -> bool:
        """The present standstill came straight from driving, with no silence of the bus between."""
        return self._since - self._moved_at <= SPEED_STALE_S

    def is_moving(self, now: float) -> bool:
        return now <= self._moves_until

    def standing_since(self, now: float) -> float:
        """Infinite unless the truck is known to stand."""
        return self._since if now <= self._stands_until else math.inf


def _fresh_until(heard_at: dict[Hashable, float]) -> float:
    return max(heard_at.values(), default=-math.inf) + SPEED_STALE_S


class Steady(NamedTuple):
    """Readings are steady once they have agreed, within the scale's error, for so long."""

    error_share: float
    for_s: float

    def within_kg(self, kg: float) -> float:
        return max(STEADY_KG, self.error_share * kg)


@dataclass(slots=True)
class SteadyRun:
    """One scale's latest readings, as far back as they agree and the truck has stood."""

    kg: float | None = None  # None: it reports an error, or no value
    since: float = -math.inf
    heard_at: float = -math.inf
    low: float = 0
    high: float = 0
    # When it last left the range that it had shown. A pallet may do that within the scale's error.
    changed_at: float = -math.inf
    peak_at: float = -math.inf

    def hear(self, kg: float | None, now: float, standing_since: float, steady: Steady) -> None:
        """`kg` becomes the highest reading of the last few seconds, so that noise hides nothing."""
        goes_on = (
            self.kg is not None and self.since >= standing_since and now - self.heard_at <= STALE_S
        )
        self.heard_at = now
        if kg is None:
            self.kg = None
            return
        if goes_on and not self.low <= kg <= self.high:
            if not self.low - STEADY_KG <= kg <= self.high + STEADY_KG:
                self.changed_at = now
            self.low, self.high = min(self.low, kg), max(self.high, kg)
            goes_on = self.high - self.low <= steady.within_kg(self.low)
        if not goes_on:
            self.since, self.changed_at, self.low, self.high = now, now, kg, kg
        if not goes_on or kg >= (self.kg or 0) or now - self.peak_at > steady.for_s:
            self.kg, self.peak_at = kg, now

    def is_stale(self, now: float) -> bool:
        return now - self.heard_at > STALE_S
