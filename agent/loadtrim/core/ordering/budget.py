"""Search is bounded in steps, never in seconds, so one request has one answer on any machine.

A step is about a microsecond of work on a server core, and `core.costs` says how many each piece of
work takes. A search pays as it goes, and stops with the best that it has once its `Budget` is
spent. A budget may be a part of a larger one, which then pays too.

Searches also choose what to try by what is left. So the same request with a smaller budget takes
other turns, and proves nothing about the real one. A `Fuse` and a `Meter` therefore leave the
budget as it is, and break the search off from outside.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .segments import Exact

REQUEST_STEPS = 900_000  # about a second, which is as long as a loader will wait for a plan
# How many cells of an array numpy handles in one step: as int64, and as Python's own integers.
_CELLS_A_STEP, _OBJECTS_A_STEP = 800, 12

_METER: ContextVar["Meter | None"] = ContextVar("meter", default=None)


class Budget:
    __slots__ = ("_whole", "left")

    def __init__(self, steps: int = REQUEST_STEPS, whole: "Budget | None" = None) -> None:
        self.left = steps
        self._whole: Budget | Meter | None = whole or _METER.get()

    @property
    def spent(self) -> bool:
        return self.left <= 0

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self._whole is not None:
            self._whole.spend(steps)

    def spend_on(self, array: Exact, passes: int) -> None:
        """Pay for so many numpy operations on an array of this size and kind."""
        self.spend(passes + passes * array.size // _cells_a_step(array))

    def affords(self, cells: int, like: Exact) -> bool:
        """Asked before work on a large array, which cannot be stopped half-way."""
        return cells // _cells_a_step(like) < self.left

    def part(self, steps: int) -> "Budget":
        """At most `steps` of what is left. Spending it spends this budget too."""
        return Budget(min(steps, self.left), self)


class BlownError(Exception):
    """A `Fuse` has let through all that it may."""


class Fuse(Budget):
    """For the trial of a remedy. It looks like a whole request's budget, but raises BlownError once
    the smaller `allowance` is spent.
    """

    __slots__ = ("_allowance",)

    def __init__(self, allowance: Budget) -> None:
        super().__init__(REQUEST_STEPS, allowance)
        self._allowance = allowance

    def spend(self, steps: int) -> None:
        super().spend(steps)
        if self._allowance.spent:
            raise BlownError


class BrokenOff(BaseException):
    """A `Meter` has ended the work. This is no fault, so no `except Exception` may catch it."""


class Meter:
    """Counts the steps of all budgets that are made while it is `running`.

    It raises BrokenOff once there are too many, or once another thread has set `is_stopped`.
    """

    def __init__(self, most_steps: float) -> None:
        self._left, self.is_stopped = most_steps, False

    def spend(self, steps: int) -> None:
        self._left -= steps
        if self._left < 0 or self.is_stopped:
            raise BrokenOff

    @contextmanager
    def running(self) -> Iterator[None]:
        token = _METER.set(self)
        try:
            yield
        finally:
            _METER.reset(token)


def _cells_a_step(array: Exact) -> int:
    return _OBJECTS_A_STEP if array.dtype.hasobject else _CELLS_A_STEP
