"""Search is bounded in steps, never in seconds, so one request has one answer on any machine."""

from .segments import Exact

# A step is about a microsecond of work on a server core.
REQUEST_STEPS = 900_000


class Budget:
    __slots__ = ("_whole", "left")

    def __init__(self, steps: int = REQUEST_STEPS, whole: "Budget | None" = None) -> None:
        self.left = steps
        self._whole = whole

    @property
    def spent(self) -> bool:
        return self.left <= 0

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self._whole is not None:
            self._whole.spend(steps)

    def spend_on(self, array: Exact, passes: int) -> None:
        """Pay for so many numpy operations on an array of this size and kind."""
        self.spend(passes + passes * array.size // _cells_per_step(array))

    def affords(self, cells: int, like: Exact) -> bool:
        """Asked before work on a large array, which cannot be stopped half-way."""
        return cells // _cells_per_step(like) < self.left

    def part(self, steps: int) -> "Budget":
        """At most `steps` of what is left. Spending it spends this budget too."""
        return Budget(min(steps, self.left), self)


class BlownError(Exception):
    """A `Fuse` has let through all that it may."""


class Fuse(Budget):
    """A request's budget to the search that holds it, which is stopped once `allowance` is spent.

    Searches choose by what is left. With a fuse they choose as for a request, up to that point.
    """

    __slots__ = ("_allowance",)

    def __init__(self, allowance: Budget) -> None:
        super().__init__(REQUEST_STEPS, allowance)
        self._allowance = allowance

    def spend(self, steps: int) -> None:
        super().spend(steps)
        if self._allowance.spent:
            raise BlownError


def _cells_per_step(array: Exact) -> int:
    return 12 if array.dtype.hasobject else 800
