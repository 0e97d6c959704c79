"""A published placement read back into the planner's terms, so that more can be told of it."""

from collections.abc import Iterable
from typing import cast

from pydantic import BaseModel

from loadtrim_protocol import Manifest, Placement

from ...units import from_m
from ...vehicle.rig import Rig
from .answer import Plan
from .load import Load
from .planned import Placed
from .statement import Problem


def placed_items(places: Iterable[BaseModel]) -> list[Placed]:
    """A placement's `items`, or a request's `previous`."""
    return [cast(Placed, place.model_dump(exclude_none=True)) for place in places]


def read_back(manifest: Manifest, rig: Rig, placement: Placement) -> tuple[Problem, Plan]:
    """The placement must be of this manifest."""
    problem = Problem(load := Load(manifest), rig, None)
    layout, index_of = problem.blank(), {name: index for index, name in enumerate(load.ids)}
    for placed in placement.items:
        _, _, length, width = layout.place(index := index_of[placed.id])
        if placed.turned and index not in load.turned:
            length, width = width, length
        left = from_m(placed.left_m or 0) if problem.deck_width else 0
        layout.put(index, from_m(placed.start_m), left, length, width)
    on = {index_of[each.id]: index_of[each.on] for each in placement.items if each.on}
    return problem, Plan(layout, from_m(placement.gap_m), None, placement.proven, on)
