"""The plan for what goes, where cargo must be left behind."""

from typing import NamedTuple

from loadtrim_protocol import Item, Placement, Remedy, Request

from ..planning.problem.planned import Planned
from ..planning.stateless import planned
from ..vehicle.rig import rig_of
from .carry_out import carried_out, left_behind


class PartLoad(NamedTuple):
    remedy: Remedy
    left: list[Item]
    request: Request  # for what goes
    placement: Planned  # ok; with no items if nothing can go


def must_leave(placement: Placement) -> bool:
    """Turning and stacking do not count against it, since the goods may not allow them."""
    actions = {remedy.action for remedy in placement.remedies}
    return "leave" in actions and actions.isdisjoint(("slide", "restow"))


def part_load(request: Request, placement: Placement) -> PartLoad | None:
    """By the first of the placement's `leave` remedies, which is the least work."""
    for remedy in placement.remedies:
        if remedy.action == "leave":
            rest = carried_out(request, remedy)
            plan = planned(rest, rig_of(rest.vehicle), unaimed=True)
            if plan.status == "ok":
                return PartLoad(remedy, left_behind(request, remedy), rest, plan)
    return None
