"""Rows from wall to wall, as a loader builds them from pallets of several sizes.

`Rows` cuts one fixed sequence of items into rows. Here any kinds of nearly one length may share a
row, each either way round, and one stop's last pallets may share one with the next stop's first.

What is left to load is a few counts, and a row takes some from them. So a layout is a path, and a
best-first search finds the one with the fewest loose, alone and open-sided. Among those it takes
the fewest beside a hole after a drop, and then the fewest turned. It knows nothing of weights or
axles, so further searches break those ties at random, to give balancing more to choose from.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from heapq import heappop, heappush
from itertools import accumulate, count
from random import Random
from typing import NamedTuple

from ... import costs
from ...ordering.budget import Budget
from ..problem.answer import Layout
from ..problem.statement import VOID, Problem
from .kinds import Kind

# With more kinds for one stop, or more items abreast, there are too many rows to list. Such cargo
# is no groupage, and `lanes` suits it better.
_MOST_KINDS, _MOST_ABREAST = 8, 6
_MOST_ROWS = 40  # that are tried behind one path, the fullest first


class _Place(NamedTuple):
    kind: int
    length: int
    width: int


class _Row(NamedTuple):
    places: tuple[_Place, ...]  # from the left
    length: int
    width: int
    alone: int
    open_sided: int
    holes: int  # items that stay aboard when the others in the row leave
    turned: int


_Counts = tuple[int, ...]  # of each kind, how many are left
_Path = tuple[_Row, "_Path"] | None


class FullRows:
    def __init__(self, problem: Problem, kinds: Sequence[Kind]) -> None:
        self._problem, self._kinds, self._deck = problem, kinds, problem.deck_width or 1
        self._random = Random(0)
        self._rows: dict[tuple[_Counts, bool], list[_Row]] = {}

    @cached_property
    def suits(self) -> bool:
        """Whether there is a choice of rows to make, and one that is small enough."""
        ways = {way for kind in self._kinds for way in kind.ways}
        tiers = [kind.tier for kind in self._kinds]
        is_narrow = min(width for _, width in ways) * (_MOST_ABREAST + 1) <= self._deck
        return len(ways) > 1 and not is_narrow and max(map(tiers.count, set(tiers))) <= _MOST_KINDS

    def search(self, budget: Budget, at_random: bool, lead: int = 0) -> Layout | None:
        """The tidiest rows that fit on the deck, if they are found within the budget.

        The first rows are thin, until they have moved the others back by the `lead`.
        """
        problem, serial = self._problem, count()
        counts = tuple(len(kind.items) for kind in self._kinds)
        whole = sum(kind.area * len(kind.items) for kind in self._kinds)
        # An entry sorts by its flaws. Among equals, the one with the least area left comes first.
        heap: list[tuple[int, int, int, int, int, int, int, int, _Counts, _Path]] = [
            (0, 0, 0, 0, whole, 0, next(serial), problem.held, counts, None)
        ]
        seen: dict[tuple[_Counts, int, bool], int] = {}
        while heap and not budget.spent:
            loose, alone, open_sided, holes, area, turned, _, rear, counts, path = heappop(heap)
            face = path[0].width if path else self._deck
            is_thin = rear - problem.held - (whole - area) // self._deck < lead
            budget.spend(costs.PATH_SEEN_BEFORE)
            # While rows are to be thin, the longer of two paths is the better one.
            used = -rear if is_thin else rear
            if seen.get((counts, face, is_thin), used + 1) <= used:
                continue
            seen[counts, face, is_thin] = used
            if not area:
                return self._laid(path)
            rows = self._rows_from(counts, is_thin, budget)
            budget.spend(costs.extending_a_path(len(rows)))
            for row in rows:
                left = list(counts)
                rest = area
                for kind, length, width in row.places:
                    left[kind] -= 1
                    rest -= length * width
                if rear + row.length + rest // self._deck > problem.rig.deck_length:
                    continue
                flaws = loose + _loose(row, face), alone + row.alone, open_sided + row.open_sided
                if at_random:  # the search still goes deep first, but by another of the rows
                    ties = rest + self._random.randrange(self._deck * row.length), rest, 0
                else:
                    ties = holes + row.holes, rest, turned + row.turned
                step = next(serial), rear + row.length, tuple(left), (row, path)
                heappush(heap, (*flaws, *ties, *step))
        return None

    def _rows_from(self, counts: _Counts, is_thin: bool, budget: Budget) -> list[_Row]:
        """The rows that can come next. No more of a kind matter than fit abreast."""
        left = [min(count, _MOST_ABREAST + 1) for count in counts]
        if (key := (tuple(left), is_thin)) not in self._rows:
            found = [self._row(places) for places in self._fillings(left, (), 0, budget)]
            found.sort(key=lambda row: (row.alone, row.open_sided, -row.width))
            self._rows[key] = [row for row in found if row.open_sided or not is_thin][:_MOST_ROWS]
        return self._rows[key]

    def _fillings(
        self, left: list[int], places: tuple[_Place, ...], first: int, budget: Budget
    ) -> Iterator[tuple[_Place, ...]]:
        """Each way to add to these places, with kinds from `first` on. A stop must be finished
        before the next is begun.
        """
        kinds, room = self._kinds, self._deck - sum(place.width for place in places)
        tier = next((kinds[number].tier for number, count in enumerate(left) if count), None)
        budget.spend(costs.filling_a_row(len(left)))
        for number in range(first, len(kinds)):
            if not left[number] or kinds[number].tier != tier or budget.spent:
                continue
            for length, width in kinds[number].ways:
                place = _Place(number, length, width)
                is_flush = all(abs(length - other.length) <= VOID for other in places)
                if width <= room and is_flush and (not places or place >= places[-1]):
                    left[number] -= 1
                    yield (*places, place)
                    yield from self._fillings(left, (*places, place), number, budget)
                    left[number] += 1

    def _row(self, places: tuple[_Place, ...]) -> _Row:
        lengths, kinds = self._problem.load.lengths, self._kinds
        width = sum(place.width for place in places)
        could_pair = any(2 * across <= self._deck for _, across in kinds[places[0].kind].ways)
        return _Row(
            places,
            max(place.length for place in places),
            width,
            alone=len(places) == 1 and could_pair,
            open_sided=len(places) * (self._deck - width > VOID),
            holes=sum(kinds[p.kind].tier < kinds[places[-1].kind].tier for p in places),
            turned=sum(p.length != lengths[kinds[p.kind].items[0]] for p in places),
        )

    def _laid(self, path: _Path) -> Layout:
        rows: list[_Row] = []
        while path:
            row, path = path
            rows.insert(0, row)
        layout, start = self._problem.blank(), self._problem.held
        waiting = [kind.items.copy() for kind in self._kinds]
        for row in rows:
            widths = [place.width for place in row.places]
            lefts = accumulate(widths, initial=(self._deck - row.width) // 2)
            for left, (kind, length, width) in zip(lefts, row.places, strict=False):
                layout.put(waiting[kind].pop(), start, left, length, width)
            start += row.length
        return layout


def _loose(row: _Row, face: int) -> int:
    """How many of a centred row miss a quarter of their width behind a centred face so wide."""
    if face >= row.width:
        return 0
    count, left = 0, (face - row.width) // 2
    for _, _, width in row.places:
        count += 4 * (min(left + width, face) - max(left, 0)) < width
        left += width
    return count
