"""Trying a remedy: the planner's own search for the changed request, cut short.

A trial starts with the budget that a real request gets, so it takes the very same steps until it
has an ok plan or its fuse blows. Whoever then asks for real gets that plan, or a better one.
"""

from collections.abc import Collection
from typing import NamedTuple

from loadtrim_protocol import Manifest, NewTarget, Stack, Target

from .. import costs
from ..ordering.budget import Budget
from ..planning.planner import longest_trial, try_out
from ..planning.problem.load import Load
from ..planning.problem.manifests import on_the_dock, with_items
from ..planning.problem.planned import Planned
from ..vehicle.rig import NO_VEHICLE, Rig

# A new target is met within this, unless the old one allowed more. Scales resolve about 13 cm.
_TOLERANCE_M = 0.05
# Once a trial has worked, a later one may take so many times as long, and so many steps an item
# more.
_PATIENCE, _PATIENCE_AN_ITEM = 4, 400
_HASTY_TRIALS = 24  # that may fail before the steps run out


class Change(NamedTuple):
    """What a remedy does to the manifest, by index."""

    off: frozenset[int] = frozenset()
    left_behind: frozenset[int] = frozenset()
    turnable: frozenset[int] = frozenset()
    stackable: frozenset[int] = frozenset()


class Aim(NamedTuple):
    """Whether a change gives an ok plan, and the new target that it needs for that, if any."""

    ok: bool
    target: Target | None = None


class Trials:
    """Changes to one request, each planned at most once, and paid for from `budget`."""

    def __init__(self, manifest: Manifest, target: Target | None, rig: Rig, budget: Budget) -> None:
        self.manifest, self.items = manifest, manifest.items
        self.target = target if target and (target.at or 0) == (manifest.at or 0) else None
        self.rig, self.budget = rig, budget
        self.limits = rig  # what the load must truly keep to
        self._known: dict[tuple[Change, Target | None], Planned | None] = {}
        # Once one has worked, others that take far longer are not worth waiting for.
        self._patience: int | None = None

    def afresh(self, budget: Budget, is_hasty: bool = False) -> None:
        """Begin another search, with this much to spend.

        One that `is_hasty` has many changes to choose from, so it gives up on each early.
        """
        at_least = _PATIENCE_AN_ITEM * len(self.items)
        self.budget = budget
        self._patience = max(at_least, budget.left // _HASTY_TRIALS) if is_hasty else None

    def as_asked(self, change: Change) -> Planned | None:
        """The ok placement after the change, with the target as it is."""
        return self._tried(change, self.target)

    def legal(self, change: Change) -> Planned | None:
        """The ok placement with no target, for which `target_for` then finds one.

        With no vehicle the target is all that there is to meet, so it is kept.
        """
        return self._tried(change, self.target if self.rig is NO_VEHICLE else None)

    def target_for(self, change: Change) -> Aim:
        """For a change that is legal: the target as it is, or else one where its CG falls."""
        self._patience = None
        if self.as_asked(change):
            return Aim(ok=True)
        plan = self.legal(change)
        if self.target is None or plan is None or plan.cg_m is None:
            return Aim(ok=False)
        tolerance = max(self.target.tolerance_m, _TOLERANCE_M)
        target = Target(
            cg_m=round(plan.cg_m, 3), tolerance_m=tolerance, at=self.manifest.at or None
        )
        return Aim(ok=self._tried(change, target) is not None, target=target)

    def ids(self, indices: Collection[int]) -> list[str]:
        return [self.items[index].id for index in sorted(indices)]

    def _tried(self, change: Change, target: Target | None) -> Planned | None:
        if (change, target) not in self._known:
            count, budget = len(self.items), self.budget
            if budget.spent:
                return None
            before = budget.left
            fuse = min(longest_trial(count), self._patience or before, before)
            budget.spend(costs.changed_load(count))
            plan = try_out(Load(self.changed(change)), target, self.rig, budget.part(fuse))
            if plan:
                patience = _PATIENCE * (before - budget.left) + _PATIENCE_AN_ITEM * count
                self._patience = max(self._patience or 0, patience)
            self._known[change, target] = plan
        return self._known[change, target]

    def changed(self, change: Change) -> Manifest:
        items = list(self.items)
        for index in change.off:
            items[index] = on_the_dock(items[index], self.manifest.at)
        for index in change.turnable:
            items[index] = items[index].model_copy(update={"turnable": True})
        for index in change.stackable:
            items[index] = items[index].model_copy(update={"stack": Stack()})
        going = (item for index, item in enumerate(items) if index not in change.left_behind)
        return with_items(self.manifest, going)


def new_target(target: Target | None) -> NewTarget | None:
    return (
        NewTarget(cg_m=target.cg_m, tolerance_m=target.tolerance_m, at=target.at)
        if target
        else None
    )
