"""One column as it is built, and the rules by which it takes another piece."""

from collections.abc import Iterable
from copy import copy
from functools import lru_cache
from typing import NamedTuple

from ..problem.statement import Problem, Ways

Size = tuple[int, int]


class Stackable(NamedTuple):
    """An item that may be stacked."""

    item: int
    ways: Ways
    area: int
    height: int
    rise: int  # what it adds to a column that it is put on
    weight: int
    bears: int
    most: int  # pieces in its column
    floor_only: bool

    @classmethod
    def of(cls, problem: Problem, item: int) -> "Stackable":
        load = problem.load
        # With no deck width, widths still say what lies within what.
        ways = (
            problem.ways[item] if problem.deck_width else ((load.lengths[item], load.widths[item]),)
        )
        _, most, bears, floor_only, nest = load.stacks[item]
        height, area = load.heights[item], ways[0][0] * ways[0][1]
        return cls(
            item, ways, area, height, height - nest, load.weights[item], bears, most, floor_only
        )


class Column:
    __slots__ = ("_bears", "_most", "height", "pieces", "tops")

    def __init__(self, base: Stackable) -> None:
        self.pieces, self.height = [base], base.height
        self._bears, self._most = base.bears, base.most
        # The size of its top, for each way round that it can still stand.
        self.tops = base.ways

    @classmethod
    def of(cls, pieces: Iterable[Stackable], roof: int) -> "Column | None":
        """From the floor up, if the rules allow it."""
        base, *uppers = pieces
        column = cls(base)
        return column if all(column.takes(piece, roof) for piece in uppers) else None

    def takes(self, piece: Stackable, roof: int) -> bool:
        """Put the piece on top, if the rules allow it."""
        if self.height + piece.rise > roof or piece.weight > self._bears or piece.floor_only:
            return False
        most = self._most if self._most < piece.most else piece.most
        if len(self.pieces) >= most:
            return False
        if piece.ways != self.tops:
            if not (tops := _tops(self.tops, piece.ways)):
                return False
            self.tops = tops
        self.pieces.append(piece)
        self.height, self._most = self.height + piece.rise, most
        self._bears = min(self._bears - piece.weight, piece.bears)
        return True

    def heavy_below(self, roof: int) -> "Column":
        """With the heavier of two pieces of one size lower down, if the rules allow it."""
        order = sorted(self.pieces, key=lambda p: (not p.floor_only, -p.area, -p.weight))
        return self if order == self.pieces else Column.of(order, roof) or self

    def copy(self) -> "Column":
        column = copy(self)
        column.pieces = self.pieces.copy()
        return column


def way_on(top: Size, ways: Ways) -> Size | None:
    """How a piece lies wholly within that top: lengthwise as the top does, if it can."""
    if top in ways:
        return top
    fitting = [way for way in ways if way[0] <= top[0] and way[1] <= top[1]]
    return fitting[0] if fitting else None


@lru_cache(maxsize=1024)
def _tops(tops: Ways, ways: Ways) -> Ways:
    return tuple(size for top in tops if (size := way_on(top, ways)))
