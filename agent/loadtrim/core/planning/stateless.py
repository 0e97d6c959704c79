"""Planning for a request, which does not say what has changed since its `previous`.

The agent knows when items have only come aboard, and then keeps the plan even if it is not ok. A
request must get the same treatment, or its plan could change with every pallet. So where the items
aboard stand just as `previous` put them, the load is planned both ways, and the old plan stays
unless there are signs that something else has changed.
"""

from collections.abc import Callable
from functools import partial

from loadtrim_protocol import Request

from .. import costs
from ..ordering.budget import Budget
from ..vehicle.rig import Rig
from .planner import History, place
from .problem.load import Load
from .problem.manifests import on_the_dock, with_items
from .problem.measured import as_meant
from .problem.planned import Placed, Planned
from .problem.previous import Previous
from .problem.published import placed_items

_STEPS_TO_KEEP = 50_000  # the kept plan is only judged, and a short search looks for its proof
_WORTH_A_NEW_PLAN = 0.9  # of the old shortfall: 500 kg too much is not planned again to reach 470


def planned(request: Request, rig: Rig, unaimed: bool) -> Planned:
    plan = partial(place, target=request.target, rig=rig, unaimed=unaimed)
    load, budget = Load(request.manifest), Budget()
    earlier = placed_items(request.previous or ())
    aboard = []
    if load.aboard and earlier:
        meant = as_meant(load, rig.position_error, Previous(load, earlier))
        aboard = Previous(meant, earlier).came_aboard()
    if not aboard:
        return plan(load, history=History(earlier), budget=budget)
    fresh = plan(load, history=History(earlier), budget=budget.part(budget.left // 2))
    if fresh.items == earlier or fresh.status == "waiting":
        return fresh
    loading = History(earlier, only_progress=True, may_start_afresh=False)
    kept = plan(load, history=loading, budget=Budget(_STEPS_TO_KEEP))
    if fresh.status == "ok" and kept.violations:
        return fresh  # what changed may be a remedy, which must work with `previous` too
    stays = _barely_better(fresh, kept) or _was_the_plan(request, plan, earlier, aboard, budget)
    return kept if stays else fresh


def _barely_better(fresh: Planned, kept: Planned) -> bool:
    """A search that proves nothing finds a little more each time, which is no reason to re-plan."""
    if fresh.proven and fresh.lateral_cg_m is None:
        return False

    def shortfall(placement: Planned) -> float:
        excesses = [each.by_kg or each.by_m or 0 for each in placement.violations]
        return max(excesses, default=placement.deviation_m or 0)

    fail_alike = fresh.status == kept.status != "ok"
    return fail_alike and shortfall(fresh) >= _WORTH_A_NEW_PLAN * shortfall(kept)


def _was_the_plan(
    request: Request,
    plan: Callable[..., Planned],
    earlier: list[Placed],
    aboard: list[int],
    budget: Budget,
) -> bool:
    """Whether `previous` is what these very inputs give with fewer items aboard.

    A request does not say what changed. If this holds, loading is the only change, and the plan
    must stay although a second gap behind the cargo aboard would now be allowed.
    """
    items, history = list(request.manifest.items), History(earlier, may_start_afresh=False)
    at = request.manifest.at or 0
    for index in (i for i in reversed(aboard) if (items[i].pickup or 0) == at):
        items[index] = on_the_dock(items[index])
        share = budget.part(budget.left // 2)
        budget.spend(costs.planning_again(len(items)))
        if budget.spent:
            break
        if (
            plan(Load(with_items(request.manifest, items)), history=history, budget=share).items
            == earlier
        ):
            return True
    return False
