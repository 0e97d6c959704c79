"""The pieces that may share a column: those still to load, for one stop and of one group."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping

from ... import costs
from ...ordering.budget import Budget
from ...units import ceil_div
from ..problem.stack_rules import is_much_lighter
from ..problem.statement import Problem, Ways
from .building import dealt, filled, filled_to_the_roof
from .column import Column, Stackable, way_on

_STEPS_TO_PACK = 40_000  # for each pool, and only where the first stacking was not enough


class Pool:
    """`densest` is the fewest columns found, and `liftable` its uppers, counted by size."""

    def __init__(self, pieces: list[Stackable], roof: int, budget: Budget) -> None:
        self._roof, self._budget = roof, budget
        # No column has more pieces than this.
        self._tallest = max(
            1, min(roof // min([p.rise for p in pieces]), max([p.most for p in pieces]))
        )
        self._orders = self._orders_of(pieces)
        self.pieces = next(self._orders)
        self.sizes = Counter([piece.ways for piece in pieces])
        self._fewest = max(
            ceil_div(len(pieces), self._tallest),
            ceil_div(sum([piece.rise for piece in pieces]), roof),
            sum([piece.floor_only for piece in pieces]),
        )
        self._settle(filled(self.pieces, roof, budget))

    def pack_harder(self) -> bool:
        """Look for fewer columns than the first order gave, and say whether there are."""
        budget, roof, best = self._budget.part(_STEPS_TO_PACK), self._roof, self.densest
        if len(best) == self._fewest:
            return False
        for order in [self.pieces, *self._orders]:
            found = [
                filled(order, roof, budget),
                filled_to_the_roof(order, roof, budget.part(budget.left // 3)),
            ]
            # Filling one column at a time can use up pieces that would have carried others.
            fewest, enough = self._fewest, len(best)
            while fewest < enough and not budget.spent:
                count = (fewest + enough) // 2
                found.append(dealt(order[:count], order[count:], roof, budget))
                fewest, enough = (fewest, count) if found[-1] else (count + 1, enough)
            best = min([best, *filter(None, found)], key=len)
            if budget.spent:
                break
        better = best is not self.densest
        self._settle(best)
        return better

    def columns(self, lifts: Mapping[Ways, int]) -> list[Column]:
        """With so many of each size on top, up to `liftable`: the lightest, if they will go."""
        key = tuple(lifts.get(ways, 0) for ways in self.sizes)
        if key not in self._built:
            by_weight = sorted(self.pieces, key=lambda p: (-p.area, not p.floor_only, -p.weight))
            tries = (self._dealt(order, lifts) for order in (by_weight, self.pieces))
            columns = next(filter(None, tries), None) or self._lowered(lifts)
            self._built[key] = [c.heavy_below(self._roof) for c in columns if len(c.pieces) > 1]
        return self._built[key]

    def has_a_base_for(self, ways: Ways, weight: int) -> bool:
        """Whether a piece of another size could carry that one, and is not much lighter."""
        others = (piece for piece in self.pieces if piece.ways != ways)
        return any(
            not is_much_lighter(p.weight, weight) and way_on(p.ways[0], ways) for p in others
        )

    def _dealt(self, order: list[Stackable], lifts: Mapping[Ways, int]) -> list[Column] | None:
        """The last of each size go on top, with heights as even as may be."""
        on_floor = {ways: count - lifts.get(ways, 0) for ways, count in self.sizes.items()}
        bases: list[Stackable] = []
        uppers: list[Stackable] = []
        for piece in order:
            on_floor[piece.ways] -= 1
            (bases if on_floor[piece.ways] >= 0 else uppers).append(piece)
        return dealt(bases, uppers, self._roof, self._budget)

    def _settle(self, densest: list[Column]) -> None:
        self.densest = densest
        self.liftable = Counter([p.ways for column in densest for p in column.pieces[1:]])
        self._built: dict[tuple[int, ...], list[Column]] = {}

    def _orders_of(self, pieces: list[Stackable]) -> Iterator[list[Stackable]]:
        """Orders in which to build columns, those for the floor first.

        Each has the large below the small. Among equal sizes, the first has the strong below, the
        second the tall, and the third those that gain least by nesting.
        """
        enough = self._tallest * max([piece.weight for piece in pieces])

        def strength(piece: Stackable) -> int:
            """If pieces stand in any order, they do with the most weight plus bearing lowest."""
            return -min(piece.weight + piece.bears, enough)

        ranks: list[Callable[[Stackable], tuple[int, ...]]] = [
            lambda p: (strength(p), -p.height, -p.weight),
            lambda p: (-p.rise, strength(p), -p.weight),
            lambda p: (p.height - p.rise, strength(p), -p.height),
        ]
        seen: list[list[Stackable]] = []
        for rank in ranks:
            keys = {p[1:]: p for p in pieces}
            place = {key: (-p.area, not p.floor_only, rank(p), key) for key, p in keys.items()}
            order = sorted(pieces, key=lambda p: place[p[1:]])
            if order not in seen:
                seen.append(order)
                yield order

    def _lowered(self, lifts: Mapping[Ways, int]) -> list[Column]:
        """The densest columns with pieces put back on the floor, the highest first."""
        surplus = self.liftable - Counter(lifts)
        uppers = [(level, p) for c in self.densest for level, p in enumerate(c.pieces) if level]
        down = set()
        for _, piece in sorted(uppers, key=lambda pair: -pair[0]):
            if surplus[piece.ways] > 0:
                surplus[piece.ways] -= 1
                down.add(piece.item)
        self._budget.spend(costs.lowering_columns(len(self.pieces)))
        # A column that keeps the rules does so with any of its uppers taken out.
        lower = (
            Column.of((p for p in c.pieces if p.item not in down), self._roof) for c in self.densest
        )
        return [column for column in lower if column]


def pools_of(problem: Problem, items: Iterable[int], budget: Budget) -> list[Pool]:
    """Of those of the items that may be stacked."""
    load, roof = problem.load, problem.rig.deck_height
    groups: dict[tuple[int, bool, str], list[Stackable]] = {}
    for item in items:
        if roof and (rule := load.stacks.get(item)):
            key = load.tiers[item], rule.group is None, rule.group or ""
            groups.setdefault(key, []).append(Stackable.of(problem, item))
    budget.spend(costs.ladder(len(load.stacks)))
    return [Pool(groups[key], roof or 0, budget) for key in sorted(groups)]
