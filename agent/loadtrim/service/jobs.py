"""A search as a plain call, which can be made in the agent's loop or in another process."""

from collections.abc import Callable
from typing import Any, NamedTuple, Protocol, TypeVar

Result = TypeVar("Result")


class Job(NamedTuple):
    """The function is pure and stands at the top of its module, so the job can be pickled."""

    function: Callable[..., Any]
    arguments: tuple[object, ...]

    def run(self) -> Any:
        return self.function(*self.arguments)


class Postponed(BaseException):
    """The job is too long for the agent's loop, so the turn that needs it must be taken again
    later.

    This is no fault, so no `except Exception` may catch it.
    """

    def __init__(self, job: Job) -> None:
        self.job = job


class Searcher(Protocol):
    def __call__(self, job: Job, here: Callable[[], Result]) -> Result:
        """The job's result. Raises Postponed.

        `here` gives that same result in this process, where it may use caches.
        """
