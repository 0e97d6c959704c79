"""A round as a few loads of drops, so that the searches of `layout` can plan it.

A *wave* is the cargo of one leg that has no place yet. It is laid out behind and beside the rest of
that leg's cargo, with what stays longest at the front. So a milk run is one wave, of drops run
backwards, and a backhaul is two.

The heaviest leg usually goes first, since it has the least choice. Cargo that stays aboard for the
lighter legs then already stands where the heaviest needs it.
"""

from collections.abc import Generator, Iterable
from dataclasses import replace

from ... import costs
from ...ordering.budget import Budget
from ...vehicle.rig import BY_THE_REAR
from ..balance.single_file import line_up
from ..layout.search import Search
from ..problem import bounds
from ..problem.answer import Misfit, Plan, Rectangle
from ..problem.previous import Previous
from ..problem.statement import Problem


def in_waves(
    problem: Problem, legs: Iterable[int], previous: Previous | None, steps: int, budget: Budget
) -> Generator[bool, None, dict[int, Rectangle]]:
    """Places for the cargo of those legs, with so many steps a wave. It pauses as a search does.

    A wave knows only its own leg. So it may not fit, which ends the work, and its places may meet
    those of cargo on other legs. The caller must see to both.
    """
    load, blank = problem.load, problem.blank()
    places = {index: blank.place(index) for index in load.aboard}
    for leg in legs:
        if budget.spent or len(places) == len(load):
            break
        budget.spend(costs.cargo_of_a_leg(len(load)))
        carried = load.on_leg(leg)
        if all(index in places for index in carried):
            continue
        wave = _as_drops(problem, leg, carried, places)
        budget.spend(costs.starting_a_wave(len(carried)))
        earlier = previous and previous.on_the_floor(wave.load)
        plan = yield from _planned(wave, earlier, budget.part(steps), budget)
        if isinstance(plan, Misfit):
            break
        for number in wave.free:
            start, left, length, width = plan.layout.place(number)
            index = carried[number]
            places[index] = start, left, length, width if wave.deck_width else blank.widths[index]
    return places


def _as_drops(
    problem: Problem, leg: int, carried: list[int], places: dict[int, Rectangle]
) -> Problem:
    load = problem.load
    standing = {index: places[index] for index in carried if index in places}
    waiting = sorted({load.tiers[index] for index in carried if index not in standing})
    # What stands already joins the first tier, or it would count as a leg of its own.
    rank = {tier: number for number, tier in enumerate(waiting)}
    tiers = {index: 0 if index in standing else rank[load.tiers[index]] for index in carried}
    return Problem(
        load.as_drops(tiers, standing),
        replace(problem.rig, doors=BY_THE_REAR),
        problem.target if leg == len(load.stops) - 1 else None,
        # Other waves build on this one, so a trial may cut it short only if it is the whole load.
        hurried=problem.hurried and load.is_nested,
    )


def _planned(
    wave: Problem, previous: Previous | None, share: Budget, whole: Budget
) -> Generator[bool, None, Plan | Misfit]:
    if bounds.is_single_file(wave):
        return line_up(wave, previous, share)
    search = Search(wave, previous, share)
    while not search.ended:
        search.take_a_turn()
        yield False
        share.left = min(share.left, whole.left)  # other stackings may have spent some meanwhile
    return search.finish()
