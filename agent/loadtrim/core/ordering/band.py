"""A range of moments that counts as a hit."""

from typing import NamedTuple


class Band(NamedTuple):
    """From `low` to `high`, both included. Its middle is the aim.

    An aim half-way between two integers, with no tolerance, is the empty band (k + 1, k):
    nothing hits it, and `miss` still ranks moments by their distance from the aim.
    """

    low: int
    high: int

    @property
    def middle(self) -> int:
        return (self.low + self.high) // 2

    def miss(self, moment: int) -> int:
        return max(self.low - moment, moment - self.high, 0)

    def widened(self, by: int) -> "Band":
        return Band(self.low - by, self.high + by)

    def clipped(self, low: int, high: int) -> "Band":
        return Band(max(self.low, low), min(self.high, high))
