"""The previous layout with today's cargo in it: what has gone closed up, and what is new put in."""

from collections.abc import Iterator

from ... import costs
from ...ordering.budget import Budget
from ...ordering.moves import NEW
from ..problem.answer import Layout
from ..problem.holding import loose
from ..problem.previous import Previous
from ..problem.statement import Problem
from .skyline import covered, depth_at, foremost, skyline_of, spots


class Earlier:
    def __init__(self, problem: Problem, previous: Previous, budget: Budget) -> None:
        self._problem, ranks = problem, _with_vacancies_filled(problem, previous)
        self._places = {i: previous.place_at(rank) for i, rank in enumerate(ranks) if rank != NEW}
        # The items still to load: stop by stop, as before, and new ones last.
        self.sequence = [
            index
            for group in problem.load.to_load()
            for index in sorted(group, key=lambda i: (ranks[i] == NEW, ranks[i]))
        ]
        old = problem.blank()
        for index, (start, end, left, turned) in self._places.items():
            width = problem.ways[index][-1 if turned else 0][1]
            old.put(index, start, left or 0, end - start, width)
        # How many of the items still to load the previous placement itself left loose.
        to_load = set(problem.free) & set(self._places)
        self.loose = loose(old, to_load, self._places, budget, problem.unlike_weights)

    def layouts(self, budget: Budget) -> Iterator[tuple[Layout, bool]]:
        """Three layouts, each less like the previous one, and whether each keeps its lanes.

        The first keeps its lanes and its rows, the second only its rows, and the third only its
        order.
        """
        for rows, lanes in ((True, True), (True, False), (False, False)):
            budget.spend(costs.closing_up(len(self._problem.load)))
            yield self._closed_up(rows, lanes), lanes

    def _closed_up(self, rows: bool, lanes: bool) -> Layout:
        problem, places, layout = self._problem, self._places, self._problem.blank()
        deck, aboard, rear = problem.deck_width or 1, problem.load.aboard, problem.held
        reach = max((places[index].end for index in aboard if index in places), default=0)
        # The rest of a row that is being loaded lines up with the part of it that is aboard.
        first = min(rear, *(places[i].start if i in places else rear for i in self.sequence))
        skyline = skyline_of(problem, layout, max([first, *(s for s, _ in aboard.values())]))
        for index in self.sequence:
            place, ways = places.get(index), problem.ways[index]
            length, width = ways[-1] if place and place.turned else ways[0]
            if place:
                if rows and place.start >= reach:
                    skyline = ((0, deck, rear),)
                reach = max(reach, place.end)
            if lanes and place and place.left is not None and 0 <= place.left <= deck - width:
                start, left = depth_at(skyline, place.left, place.left + width), place.left
            else:
                start, left = foremost(spots(skyline, width))
            layout.put(index, start, left, length, width)
            skyline = covered(skyline, left, left + width, start + length)
            rear = max(rear, start + length)
        return layout


def _with_vacancies_filled(problem: Problem, previous: Previous) -> list[int]:
    """The ranks, with new items in the places of removed ones, where length and stop allow."""
    load, ranks = problem.load, previous.ranks.copy()
    tier_at = {ranks[index]: load.tiers[index] for index in problem.free}
    waiting = [index for index in problem.free if ranks[index] == NEW]
    for rank in sorted(set(range(len(previous))) - set(ranks)):
        place = previous.place_at(rank)
        least = tier_at.get(rank - 1, 0) if rank else 0
        most = tier_at.get(rank + 1, len(load.stops))
        for index in waiting:
            length, _ = problem.ways[index][-1 if place.turned else 0]
            if length <= place.end - place.start and least <= load.tiers[index] <= most:
                ranks[index], tier_at[rank] = rank, load.tiers[index]
                waiting.remove(index)
                break
    return ranks
