"""A search that can be stopped and taken up again, so that several stackings can take turns."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import NamedTuple

from ...ordering.budget import Budget
from ..problem.answer import Misfit, Plan
from ..problem.previous import Previous
from ..problem.statement import Problem


class Shortfall(NamedTuple):
    """How far the best layout is from an ok plan, the gravest fault first."""

    overhang: int = 0
    excess: int = 0
    off_target: int = 0


class TakingTurns(ABC):
    def __init__(
        self, problem: Problem, previous: Previous | None, budget: Budget, is_alone: bool
    ) -> None:
        """Several stackings may share one budget. A search that `is_alone` may stop as soon as its
        verdict is settled. One that shares must spend the same steps in a hurried trial as for a
        real request, or the others' answers would differ between the two.
        """
        self._is_alone = is_alone
        self._problem, self._previous, self._whole = problem, previous, budget
        self._budget = budget.part(budget.left)
        self._turns = self._run()
        self.ended = False

    def take_a_turn(self) -> None:
        self._budget.left = min(self._budget.left, self._whole.left)
        self.ended = next(self._turns, True)

    def advance(self, steps: int, until_it_fits: bool) -> None:
        """Search until the plan is ok, or about so many steps are spent."""
        until = self._whole.left - steps
        self.take_a_turn()
        while (
            not (self.ended or self.is_ok or (until_it_fits and self.fits))
            and self._whole.left > until
        ):
            self.take_a_turn()

    @abstractmethod
    def finish(self) -> Plan | Misfit:
        """Search to the end, and give the best that was found."""

    @property
    @abstractmethod
    def fits(self) -> bool: ...

    @property
    @abstractmethod
    def is_ok(self) -> bool: ...

    @property
    @abstractmethod
    def shortfall(self) -> Shortfall: ...

    @abstractmethod
    def _run(self) -> Iterator[bool]:
        """The whole search. It pauses now and then, with False for `ended`."""
