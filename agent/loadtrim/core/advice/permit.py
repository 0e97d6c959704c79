"""Remedies that only permit something: that items be turned, or stacked."""

from collections.abc import Callable, Iterator

from loadtrim_protocol.facts import Action

from ..planning.problem.planned import Planned
from ..splitting.leaving import fewest
from .trials import Change, Trials


def turn(trials: Trials) -> Iterator[Action]:
    """An item whose `turnable` is false has been asked about already."""
    able = [
        index
        for index, item in enumerate(trials.items)
        if item.width_m not in (None, item.length_m)
        and item.turnable is None
        and item.cg_m is None
        and item.start_m is None
    ]
    if not trials.rig.deck_width:
        return
    if ids := trials.ids(_fewest_of(trials, able, lambda these: Change(turnable=these), _turned)):
        yield Action(action="turn", items=ids)


def stack(trials: Trials) -> Iterator[Action]:
    able = [
        index
        for index, item in enumerate(trials.items)
        if item.width_m and item.height_m and item.stack is None and item.start_m is None
    ]
    if not trials.rig.deck_height:
        return
    if ids := trials.ids(_fewest_of(trials, able, lambda these: Change(stackable=these), _stacked)):
        yield Action(action="stack", items=ids)


def _turned(plan: Planned) -> list[str]:
    return [placed["id"] for placed in plan.items if "turned" in placed]


def _stacked(plan: Planned) -> list[str]:
    """Stack by stack, so that the first few of them are whole stacks too."""
    pairs = ((placed["on"], placed["id"]) for placed in plan.items if "on" in placed)
    return list(dict.fromkeys(name for pair in pairs for name in pair))


def _fewest_of(
    trials: Trials,
    able: list[int],
    change: Callable[[frozenset[int]], Change],
    used_in: Callable[[Planned], list[str]],
) -> list[int]:
    """Permit it for all of them, then only those that the plan used, then ever fewer of those."""

    def plan_with(these: list[int]) -> Planned | None:
        return trials.as_asked(change(frozenset(these)))

    if not able or not (plan := plan_with(able)):
        return []
    index_of = {trials.items[index].id: index for index in able}
    used = [index_of[name] for name in used_in(plan) if name in index_of]
    if not used or not plan_with(used):
        return able
    return used[: fewest(len(used), lambda count: plan_with(used[:count]), least=1)]
