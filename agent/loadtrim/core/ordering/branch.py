"""Branch and bound: every moment within a band that some order has.

Segments are placed front to rear. With the front fixed, the rest reaches exactly from its
densest-first moment to its densest-last one, so a branch whose reach misses the band is cut.
Equal segments are one kind with a count, and two fronts that leave the same rest at the same
moment are one branch. The last few segments are looked up in a sorted table of their orders.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import costs
from .band import Band
from .budget import Budget
from .curve import Curve
from .neighbours import all_orders, permutation_shifts
from .polish import Ordered
from .segments import Exact, Indices

TAIL = 6  # segments at the rear, whose 720 orders numpy searches faster than Python could branch
_MAX_TAILS = 2000  # tables kept, which bounds their memory to about 15 MB

# Says which of some moments are wanted, where the band alone cannot.
Sieve = Callable[[Exact], NDArray[np.bool_]]


class _Node(NamedTuple):
    """A front of the line, and the totals of the rest."""

    rest: int  # names the remaining counts, as one mixed-radix number
    moment: int  # with the rest's weight at its own front edge
    lowest: int  # the rest's own moment, densest first
    length: int
    weight: int
    product: int  # the sum of length times weight


# A branch not yet taken: how far the aim is from the middle of its reach, the kind to place next,
# and the `moment` and `lowest` that follow. Thousands wait at once, so it is a bare tuple.
_Branch = tuple[int, int, int, int]


class _Tail(NamedTuple):
    segments: Indices
    shifts: Exact  # from densest first; sorted and distinct
    choices: NDArray[np.int16]


class Walk:
    """One pass over the orders. Narrow `band` while iterating to look only for better ones."""

    def __init__(
        self, tree: "Tree", band: Band, aim: int, budget: Budget, sieve: Sieve | None = None
    ) -> None:
        self.band = band
        self.complete = False
        self._tree, self._aim, self._budget, self._sieve = tree, aim, budget, sieve
        self._counts = [len(members) for members in tree.members]

    def __iter__(self) -> Iterator[Ordered]:
        tree, counts, budget = self._tree, self._counts, self._budget
        depth = len(tree.curve) - TAIL
        if depth <= 0:
            yield from self._finish(tree.root, [])
            self.complete = not budget.spent
            return
        seen: set[tuple[int, int]] = set()
        front: list[int] = []
        stack = [(tree.root, self._branches(tree.root))]
        while stack and not budget.spent:
            parent, branches = stack[-1]
            if not branches:
                stack.pop()
                if front:
                    counts[tree.kind_of[front.pop()]] += 1
                continue
            _, kind, moment, lowest = branches.pop()
            length, weight, digit = tree.kinds[kind]
            rest = parent.rest - digit
            if (rest, moment) in seen:
                continue
            seen.add((rest, moment))
            totals = (
                parent.length - length,
                parent.weight - weight,
                parent.product - length * weight,
            )
            node = _Node(rest, moment, lowest, *totals)
            front.append(tree.members[kind][-counts[kind]])
            counts[kind] -= 1
            if len(front) == depth:
                yield from self._finish(node, front)
            stack.append((node, self._branches(node) if len(front) < depth else []))
        self.complete = not budget.spent

    def _branches(self, node: _Node) -> list[_Branch]:
        """Those that can reach the band, the most promising last."""
        (low, high), aim, branches = self.band, self._aim, []
        _, front_moment, front_lowest, total_length, total_weight, product = node
        ahead, behind = 0, total_weight
        for kind, count in enumerate(self._counts):
            if not count:
                continue
            length, weight, _ = self._tree.kinds[kind]
            moment = front_moment + length * (total_weight - weight)
            lowest = front_lowest - weight * ahead - length * (behind - weight)
            # The moments of any order of the rest and of its reverse add up to this.
            both_ends = (
                (total_length - length) * (total_weight - weight) - product + length * weight
            )
            if moment + lowest <= high and moment + both_ends - lowest >= low:
                branches.append((abs(2 * (moment - aim) + both_ends), kind, moment, lowest))
            ahead += length * count
            behind -= weight * count
        self._budget.spend(costs.branching(len(self._counts), len(branches)))
        branches.sort(reverse=True)
        return branches

    def _finish(self, node: _Node, front: list[int]) -> Iterator[Ordered]:
        """The moments in the band with this front, nearest the aim first."""
        tail = self._tree.tail(node.rest, self._counts, self._budget)
        base = node.moment + node.lowest
        self._budget.spend(costs.TAIL_LOOKUP)
        first = tail.shifts.searchsorted(self.band.low - base)
        if first == len(tail.shifts) or tail.shifts.item(first) > self.band.high - base:
            return
        inside = np.arange(first, tail.shifts.searchsorted(self.band.high - base, "right"))
        self._budget.spend_on(tail.shifts, 6)
        if self._sieve:
            inside = inside[self._sieve(tail.shifts[inside] + base)]
        for index in inside[abs(tail.shifts[inside] + base - self._aim).argsort(kind="stable")]:
            moment = base + tail.shifts.item(index)
            if self._budget.spent or self.band.miss(moment):
                return
            self._budget.spend(costs.finished_order(len(front)))
            rear = tail.segments[all_orders(len(tail.segments))[tail.choices[index]]]
            yield Ordered(front + rear.tolist(), moment)


class Tree:
    """The kinds of one set of segments, and the tail tables that its walks share."""

    def __init__(self, curve: Curve) -> None:
        self.curve = curve
        lengths, weights = curve.sizes.tolist()
        by_kind: dict[tuple[int, int], list[int]] = {}
        for index in curve.densest:
            by_kind.setdefault((lengths[index], weights[index]), []).append(index)
        self.members = list(by_kind.values())
        self.kind_of = {i: kind for kind, members in enumerate(self.members) for i in members}
        self.kinds: list[tuple[int, int, int]] = []
        digit = 1
        for (length, weight), members in by_kind.items():
            self.kinds.append((length, weight, digit))
            digit *= len(members) + 1
        product = sum(length * weight for length, weight in zip(lengths, weights, strict=True))
        self.root = _Node(digit - 1, 0, curve.lowest, sum(lengths), sum(weights), product)
        self._tails: dict[int, _Tail] = {}

    def tail(self, rest: int, counts: list[int], budget: Budget) -> _Tail:
        if rest not in self._tails:
            if len(self._tails) >= _MAX_TAILS:
                self._tails.clear()
            left = [i for kind, n in enumerate(counts) if n for i in self.members[kind][-n:]]
            segments = np.array(left, np.intp)
            shifts = permutation_shifts(self.curve.sizes.take(segments, 1))
            budget.spend_on(shifts, 25)
            budget.spend(costs.tail_segments(len(counts)))
            distinct, choices = np.unique(shifts, return_index=True)
            self._tails[rest] = _Tail(segments, distinct, choices.astype(np.int16))
        return self._tails[rest]
