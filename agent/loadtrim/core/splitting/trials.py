"""Asking the planner whether a load is ok, and remembering what it said."""

from collections.abc import Sequence

from .. import costs
from ..ordering.budget import Budget
from ..planning.planner import try_out
from ..planning.problem.load import Load
from ..planning.problem.manifests import with_items
from .dealing import Laden
from .least import Offer
from .order import Order

# Most ok plans are found in far fewer steps, and another load is seldom harder to find.
_QUICK_STEPS, _QUICK_STEPS_AN_ITEM = 12_000, 150
_WITH_STACKS = 4  # times as many, since the planner first tries hard to do with fewer stacks

_Likeness = tuple[int, tuple[int, ...]]  # a kind of vehicle, and the `twins` of its pieces


class Trials:
    def __init__(self, order: Order, offers: Sequence[Offer], budget: Budget) -> None:
        self._order, self._offers, self._budget = order, offers, budget
        self._passed: set[_Likeness] = set()
        self._refused: dict[_Likeness, int] = {}  # after so many steps

    def may_be_ok(self, laden: Laden) -> bool:
        """Unless its like has been refused."""
        return (laden.kind, self._order.likeness(laden.pieces)) not in self._refused

    def is_ok(self, laden: Laden, steps: int = 0, budget: Budget | None = None) -> bool:
        """The trial is a quick one unless `steps` are given."""
        order, pieces = self._order, sorted(laden.pieces)
        estimate = self._offers[laden.kind].estimate
        if not steps:
            steps = _QUICK_STEPS + _QUICK_STEPS_AN_ITEM * len(pieces)
            steps *= _WITH_STACKS if any(estimate.base[piece] != piece for piece in pieces) else 1
        # An ok is taken over only for twins in the same order, on which a plan may depend.
        in_order = laden.kind, tuple(order.twins[piece] for piece in pieces)
        likeness = laden.kind, order.likeness(pieces)
        if in_order not in self._passed and self._refused.get(likeness, 0) < steps:
            budget = budget or self._budget
            budget.spend(costs.changed_load(len(pieces)))
            load = Load(with_items(order.manifest, (order.items[piece] for piece in pieces)))
            allowance = budget.part(steps)
            allowed = allowance.left
            if try_out(load, None, estimate.problem.rig, allowance):
                self._passed.add(in_order)
            else:
                self._refused[likeness] = allowed
        return in_order in self._passed
