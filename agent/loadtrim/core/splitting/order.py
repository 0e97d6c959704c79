"""An order's pieces as a dispatcher sees them: what belongs together, and what is urgent."""

from collections.abc import Callable, Collection, Hashable, Iterable

from loadtrim_protocol import Manifest

from ..planning.problem.load import Load
from .estimate import Lot

Pieces = frozenset[int]
# How many pieces of each priority stay behind, the highest priority first. Less is better.
Loss = tuple[int, ...]


class Order:
    def __init__(self, manifest: Manifest) -> None:
        self.manifest, self.items, self.load = manifest, manifest.items, Load(manifest)
        priorities = [item.priority or 0 for item in self.items]
        place = {each: n for n, each in enumerate(sorted(set(priorities), reverse=True))}
        self._priority_count = len(place)
        self.urgency = [place[priority] for priority in priorities]  # 0 is the most urgent
        self.consignments = [item.consignment for item in self.items]
        # Pieces of one `sort` have one size and one stop. The planner cannot tell `twins` apart.
        load, pieces = self.load, range(len(self.items))
        sorts = [
            (load.tiers[i], -load.widths[i], -load.lengths[i], i in load.turnable) for i in pieces
        ]
        self.sorts = _numbered(sorts, sorted(set(sorts)))
        rest = load.offsets, load.heights, load.stacks, load.aboard, load.on
        twins = [(self.sorts[i], load.weights[i], *(each.get(i) for each in rest)) for i in pieces]
        self.twins = _numbered(twins, dict.fromkeys(twins))

    def loss(self, left: Iterable[int]) -> Loss:
        counts = [0] * self._priority_count
        for piece in left:
            counts[self.urgency[piece]] += 1
        return tuple(counts)

    def weight_of(self, pieces: Iterable[int]) -> int:
        return sum(map(self.load.weights.__getitem__, pieces))

    def calls(self, pieces: Iterable[int]) -> set[int]:
        """The stops at which they are collected or delivered."""
        items = [self.items[piece] for piece in pieces]
        return {item.stop for item in items} | {item.pickup for item in items if item.pickup}

    def likeness(self, pieces: Iterable[int]) -> tuple[int, ...]:
        """The same for any two loads that differ only in twins."""
        return tuple(sorted(map(self.twins.__getitem__, pieces)))

    def lots(self, pieces: Iterable[int], parted: Collection[str] = ()) -> list[Lot]:
        """Each consignment that is not `parted`, and each other piece alone."""
        names = self.consignments
        return grouped(pieces, lambda i: i if names[i] is None or names[i] in parted else names[i])

    def to_be_parted(self, pieces: Iterable[int], goes_whole: Callable[[Lot], bool]) -> set[str]:
        """The consignments among these pieces that cannot stay together."""
        named = ((self.consignments[lot[0]], lot) for lot in self.lots(pieces))
        return {name for name, lot in named if name and lot[1:] and not goes_whole(lot)}


def grouped(pieces: Iterable[int], key: Callable[[int], Hashable]) -> list[Lot]:
    groups: dict[Hashable, list[int]] = {}
    for piece in sorted(pieces):
        groups.setdefault(key(piece), []).append(piece)
    return [tuple(group) for group in groups.values()]


def pieces_in(lots: Iterable[Iterable[int]]) -> Pieces:
    return frozenset().union(*lots)


def _numbered(values: Iterable[Hashable], distinct: Iterable[Hashable]) -> list[int]:
    number = {value: n for n, value in enumerate(distinct)}
    return [number[value] for value in values]
