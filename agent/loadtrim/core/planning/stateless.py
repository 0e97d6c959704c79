"""Planning for a request, which does not say what has changed since its `previous`."""

from collections.abc import Callable
from functools import partial

from loadtrim_protocol import Request

from ..ordering.budget import Budget
from ..vehicle.rig import Rig
from .planner import place
from .problem.answer import Fields
from .problem.load import Load, on_the_dock
from .problem.measured import as_meant
from .problem.previous import Previous


def planned(request: Request, rig: Rig, unaimed: bool) -> Fields:
    plan = partial(place, target=request.target, rig=rig, unaimed=unaimed)
    load, budget = Load(request.manifest.items), Budget()
    earlier = [item.model_dump(exclude_none=True) for item in request.previous or ()]
    aboard = []
    if load.aboard and earlier:
        meant = as_meant(load, rig.position_error, Previous(load, earlier))
        aboard = Previous(meant, earlier).came_aboard()
    if not aboard:
        return plan(load, earlier=earlier, budget=budget)
    fresh = plan(load, earlier=earlier, budget=budget.part(budget.left // 2))
    if fresh["items"] == earlier or fresh["status"] == "waiting":
        return fresh
    kept = plan(load, earlier=earlier, only_loaded=True, budget=Budget(50_000), try_afresh=False)
    if fresh["status"] == "ok" and kept["violations"]:
        return fresh  # what changed may be a remedy, which must work with `previous` too
    stays = _barely_better(fresh, kept) or _was_the_plan(request, plan, earlier, aboard, budget)
    return kept if stays else fresh


def _barely_better(fresh: Fields, kept: Fields) -> bool:
    """A search that proves nothing finds a little more each time, which is no reason to re-plan."""
    if fresh["proven"] and "lateral_cg_m" not in fresh:
        return False

    def shortfall(placement: Fields) -> float:
        excesses = [each.get("by_kg") or each.get("by_m", 0) for each in placement["violations"]]
        return float(max(excesses, default=placement.get("deviation_m", 0)))

    return fresh["status"] == kept["status"] != "ok" and shortfall(fresh) >= 0.9 * shortfall(kept)


def _was_the_plan(
    request: Request,
    plan: Callable[..., Fields],
    earlier: list[Fields],
    aboard: list[int],
    budget: Budget,
) -> bool:
    """Whether `previous` is what these very inputs give with fewer items aboard.

    A request does not say what changed. If this holds, loading is the only change, and the plan
    must stay although a second gap behind the cargo aboard would now be allowed.
    """
    items = list(request.manifest.items)
    for index in reversed(aboard):
        items[index] = on_the_dock(items[index])
        share = budget.part(budget.left // 2)
        budget.spend(2000 + 100 * len(items))
        if budget.spent:
            break
        if plan(Load(items), earlier=earlier, budget=share, try_afresh=False)["items"] == earlier:
            return True
    return False
