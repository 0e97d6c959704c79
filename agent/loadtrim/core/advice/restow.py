"""Taking cargo off again, from the door, so that it can be planned afresh."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from loadtrim_protocol import Item
from loadtrim_protocol.facts import Action

from .. import costs
from ..planning.problem.load import Load
from ..planning.problem.statement import Problem
from ..splitting.leaving import fewest
from .trials import Change, Trials, new_target


class _Aboard(NamedTuple):
    """An item as the door sees it."""

    nearness: int
    level: int
    left: int
    right: int


class Unloading:
    """`order` is the items aboard as they can come off: from the door, and stacks from the top.

    The door is the rear where that is open. What is due off at this stop anyway is left out.
    """

    def __init__(self, trials: Trials) -> None:
        problem, self._places = Problem(Load(trials.manifest), trials.rig, None), {}
        load, blank = problem.load, problem.blank()
        doors, stacks = problem.doors(load.route.at), load.stacks_aboard()
        level = {i: n for stack in stacks.values() for n, i in enumerate(stack)}
        base = {i: lowest for lowest, stack in stacks.items() for i in stack}
        for index in filter(load.span, load.aboard):
            lowest = base.get(index, index)
            start, left, length, width = blank.place(lowest)
            nearness, edges = start, (left, left + width)
            if doors.isdisjoint(("rear", "top")):
                nearness, edges = -left if "left" in doors else left, (start, start + length)
            self._places[index] = _Aboard(nearness, level.get(index, 0), *edges)
        self.order = sorted(self._places, key=self._places.__getitem__, reverse=True)

    def least(self, works: Callable[[frozenset[int]], object], trials: Trials) -> frozenset[int]:
        """A small set that can come off and that works, given that taking all off does."""
        off = self.order[: fewest(len(self.order), lambda n: works(frozenset(self.order[:n])))]
        # Whole rows are more than it takes where the fault is in one lane.
        stays = [self._places[index] for index in off[-1:]]
        for index in reversed(off[:-1]):
            place = self._places[index]
            trials.budget.spend(costs.way_to_the_door(len(stays)))
            in_the_way = any(
                place.left < other.right and other.left < place.right for other in stays
            )
            if not in_the_way and works(frozenset(off) - {index}):
                off.remove(index)
            else:
                stays.append(place)
        return frozenset(off)

    def ids(self, items: Sequence[Item], off: frozenset[int]) -> list[str]:
        return [items[index].id for index in self.order if index in off]


def restow(trials: Trials) -> Iterator[Action]:
    unloading = Unloading(trials)
    everything = frozenset(unloading.order)
    # The target as it is, if that can be met at all.
    works = next((w for w in (trials.as_asked, trials.legal) if w(Change(off=everything))), None)
    if works is None:
        return
    off = unloading.least(lambda these: works(Change(off=these)), trials)
    ok, target = trials.target_for(Change(off=off))
    if ok and (off or target):
        ids = unloading.ids(trials.items, off)
        yield Action(
            action="restow",
            take_off=ids,
            target=new_target(target),
        )
