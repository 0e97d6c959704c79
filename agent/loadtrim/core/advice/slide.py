"""Sliding the trailer's axle group, which leaves the cargo where it is."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from loadtrim_protocol import Vehicle
from loadtrim_protocol.facts import Action

from .. import costs
from ..ordering.budget import Budget
from ..planning.problem.statement import CLEAR
from ..vehicle.limits import Limit, Weight, limits_of
from ..vehicle.scale import Cargo
from ..vehicle.statics import Linear, axle_loads, holes_on_the_rail, slid

_MOST_TRIED = 4  # holes that are legal by the figures, and then get a trial of the planner


def slide(
    vehicle: Vehicle,
    loads: list[Linear],
    legs: Sequence[Cargo],
    works: Callable[[Vehicle], bool],
    budget: Budget,
) -> Iterator[Action]:
    """The nearest hole that leaves every axle clear, or else the one with the most room.

    `loads` are on the vehicle's groups as it stands, and `legs` are in driving order. `works` has
    the last word on a hole.
    """
    now, legal = vehicle.slider_holes or 0, []
    slides = [hole - now for hole in holes_on_the_rail(vehicle) if hole != now]
    for holes in sorted(slides, key=abs):
        after = vehicle.model_copy(update={"slider_holes": now + holes})
        limits = list(limits_of(after, slid(vehicle, loads, holes)))
        budget.spend(costs.limits_in_a_hole(len(limits)))
        if (room := _room(limits, legs, budget)) is not None:
            legal.append((room, holes, after))
        if room == CLEAR or budget.spent:
            break
    for _, holes, after in sorted(legal, key=lambda each: -each[0])[:_MOST_TRIED]:
        if works(after):
            groups = zip(vehicle.axles or [], slid(vehicle, loads, holes), strict=True)
            yield Action(
                action="slide",
                holes=holes,
                axles_kg={axle.id: Weight.of(load).grams(*legs[0]) / 1000 for axle, load in groups},
            )
            return


def slide_to_clear(vehicle: Vehicle, legs: Sequence[Cargo]) -> Action | None:
    """The nearest hole that leaves every axle clear, for legs that are legal but near a limit."""

    def is_clear(after: Vehicle) -> bool:
        return _room(limits_of(after, axle_loads(after)), legs, Budget()) == CLEAR

    if vehicle.slider is None:
        return None
    return next(slide(vehicle, axle_loads(vehicle), legs, is_clear, Budget()), None)


def _room(limits: Iterable[Limit], legs: Sequence[Cargo], budget: Budget) -> int | None:
    """The least that a limit on axles has to spare, in thousandths. None if any is broken."""
    least = CLEAR
    for limit in limits:
        budget.spend(len(legs))
        for weight, moment in legs:
            if (over := limit.over.numerator(weight, moment)) > 0:
                return None
            figure = limit.figure.numerator(weight, moment) * limit.over.denominator
            if figure > 0 and (limit.of_axles or limit.run):
                least = min(least, -1000 * over * limit.figure.denominator // figure)
    return least
