"""Keeping long searches out of the agent's loop.

Most plans take a few milliseconds, which is less than handing them to another process would. So
every job is first tried in the loop, under a meter. If that breaks it off, the turn that wanted it
is abandoned with `Postponed` before it has changed anything, and the job starts afresh in a search
process. Once the result is back the desk takes the same turn again, and this time the result is at
hand.

So all state is read and written in the loop, in each sender's order, and a search process only
computes. A result is used only for a job that equals its own. An outdated one can therefore never
be published, and a lost one only costs time.
"""

import pickle
from collections.abc import Callable

from ..core.ordering.budget import BrokenOff, Meter
from .backlog import Sender
from .jobs import Job, Postponed, Result
from .processes import Processes

# About 20 ms, which others may have to wait. Everyday loads need far fewer.
_STEPS_IN_THE_LOOP = 30_000


class Searches:
    """A `Searcher`. With no `processes`, every search runs in the loop."""

    def __init__(self, most_processes: int) -> None:
        self.processes = Processes(most_processes) if most_processes else None
        self._postponed: dict[Sender, Job] = {}
        # Each job with its pickled result, or with None if no process could give one.
        self._done: dict[Sender, list[tuple[Job, bytes | None]]] = {}

    def __call__(self, job: Job, here: Callable[[], Result]) -> Result:
        if self.processes is None:
            return here()
        for done in self._done.values():
            for other, pickled in done:
                if other == job:
                    result: Result = here() if pickled is None else pickle.loads(pickled)
                    return result
        if job in self._postponed.values():
            raise Postponed(job)
        try:
            with Meter(_STEPS_IN_THE_LOOP).running():
                return here()
        except BrokenOff:
            raise Postponed(job) from None

    def begin(self, sender: Sender, job: Job, can_wait: bool) -> bool:
        """Returns whether it replaces another job of this sender, which is then dropped."""
        assert self.processes is not None
        earlier = self._postponed.get(sender)
        if earlier != job:
            self._postponed[sender] = job
            self.processes.start(sender, pickle.dumps(job), can_wait)
        return earlier not in (None, job)

    def finished(self) -> list[Sender]:
        """Those whose turn can now be taken again."""
        results = self.processes.finished() if self.processes else {}
        for sender, pickled in results.items():
            self._done.setdefault(sender, []).append((self._postponed.pop(sender), pickled))
        return list(results)

    def forget(self, sender: Sender) -> None:
        """Its turn is over, so a job that is still running for it is no longer wanted."""
        self._done.pop(sender, None)
        if self._postponed.pop(sender, None) and self.processes:
            self.processes.drop(sender)

    def forget_all(self) -> None:
        for sender in [*self._postponed, *self._done]:
            self.forget(sender)
