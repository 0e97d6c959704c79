"""A placement read stop by stop: the work at each, in an order in which it can be done."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from loadtrim_protocol import Placement
from loadtrim_protocol.inputs.fields import Door

from ..units import METRE
from .problem.answer import Plan
from .problem.statement import Problem
from .verdict.doors import Doors
from .verdict.floor import Floor
from .verdict.notices import open_stretches

Deed = Literal["set aside", "unload", "load", "put back"]


class Job(NamedTuple):
    deed: Deed
    item: str  # on the floor; what stands on it goes with it
    door: Door


class Visit(NamedTuple):
    stop: int
    jobs: list[Job]
    # The free floor ahead of each item that this stop leaves loose, or 0 behind too light cargo.
    voids_m: dict[str, float]
    opened: list[str]  # the items that it leaves with much free floor beside them


def visits(problem: Problem, plan: Plan, placement: Placement) -> list[Visit]:
    """In driving order, from where the vehicle stands. The plan is the placement, read back."""
    load, ids, layout = problem.load, problem.load.ids, plan.layout
    floor, index_of = Floor(problem, layout, plan.on), {name: i for i, name in enumerate(ids)}

    def indices(names: Sequence[str] | None) -> list[int]:
        return [index_of[name] for name in names or ()]

    aside = {leg.stop: indices(leg.set_aside) for leg in placement.legs}
    aside[load.route.at] = indices(placement.set_aside)
    order = indices([each.id for each in placement.items if not each.on])
    calls = list(Doors(problem, layout, floor).calls(aside, order))
    voids_m: dict[int, dict[str, float]] = {}
    for item, leg, length in floor.voids():
        voids_m.setdefault(load.stops[leg], {})[ids[item]] = length / METRE
    opened: dict[int, list[str]] = {}
    for stretch in open_stretches(problem, layout, floor):
        opened.setdefault(load.stops[stretch[0].leg], []).extend(ids[v.item] for v in stretch)
    found = []
    for call, following in zip(calls, [*calls[1:], None], strict=True):
        moved = set(call.aside)
        jobs = [Job("set aside" if i in moved else "unload", ids[i], by) for i, by, _ in call.off]
        jobs += [Job("put back" if i in moved else "load", ids[i], by) for i, by, _ in call.on]
        to = following.stop if following else 0
        found.append(Visit(call.stop, jobs, voids_m.get(to, {}), opened.get(to, [])))
    return found
