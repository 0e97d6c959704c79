"""The loading sequence as people read it: columns from the floor up, and equal pieces on one line.

A column is a stack, or an item alone. Columns are numbered in the loading order.
"""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from loadtrim_protocol import Item, Leg, PlacedItem, Placement

from ..core.planning.problem.manifests import is_carried_to

_SAME_M = 0.0005  # places are shown to the millimetre
_SAME_KG = 0.0015  # a list's weight for a row is dealt out in whole grams
_NUMBERED = re.compile(r"(.*?)([0-9]{0,18})", re.DOTALL)
_Member = TypeVar("_Member")


def width_across(item: Item, placed: PlacedItem) -> float | None:
    """How much of the deck's width the item takes, as it stands."""
    return item.length_m if placed.turned else item.width_m


class PlacedPiece(NamedTuple):
    placed: PlacedItem
    item: Item | None  # a placement alone does not carry it
    displaced: bool

    @property
    def aboard(self) -> bool:
        return self.item is not None and self.item.start_m is not None

    @property
    def width_m(self) -> float | None:
        return width_across(self.item, self.placed) if self.item else None


class NumberedColumn(NamedTuple):
    number: int
    pieces: list[PlacedPiece]  # from the floor up

    @property
    def base(self) -> PlacedItem:
        return self.pieces[0].placed


@dataclass(frozen=True)
class SequenceLine:
    """Equal pieces, in the same layers of equal columns that stand in a block."""

    rows: Sequence[Sequence[NumberedColumn]]
    layers: range  # 0 is on the floor

    @property
    def pieces(self) -> list[PlacedPiece]:
        return [c.pieces[layer] for row in self.rows for c in row for layer in self.layers]

    @property
    def first(self) -> PlacedPiece:
        return self.rows[0][0].pieces[self.layers[0]]

    @property
    def last(self) -> PlacedPiece:
        return self.rows[-1][-1].pieces[self.layers[-1]]

    @property
    def numbers(self) -> str:
        first, last = self.rows[0][0].number, self.rows[-1][-1].number
        return str(first) if first == last else f"{first}-{last}"

    @property
    def ids(self) -> str:
        """Equal pieces may change places, so they are sorted.

        A placement alone does not show that they weigh the same. Its pieces are named layer by
        layer from the floor up, each in the loading order.
        """
        if self.first.item:
            return in_ranges(piece.placed.id for piece in self.pieces)
        columns = [column for row in self.rows for column in row]
        return "; ".join(in_turn(c.pieces[n].placed.id for c in columns) for n in self.layers)

    @property
    def arrangement(self) -> str:
        """As in "2 rows, 3 across, 2 high". Empty for one piece on the floor."""
        counts = {"rows": len(self.rows), "across": len(self.rows[0]), "high": len(self.layers)}
        words = [f"{count} {word}" for word, count in counts.items() if count > 1]
        if self.layers[0] == 0:
            return ", ".join(words)
        on = "on each" if counts["rows"] * counts["across"] > 1 else "on top"
        return f"{len(self.layers)} {on}"


def columns_of(placement: Placement, items: Mapping[str, Item]) -> list[NumberedColumn]:
    displaced = set(placement.displaced)
    pieces = (
        PlacedPiece(each, items.get(each.id), each.id in displaced) for each in placement.items
    )
    stacks = _runs(pieces, lambda below, piece: piece.placed.on == below[-1].placed.id)
    return [NumberedColumn(number, stack) for number, stack in enumerate(stacks, 1)]


def on_leg(columns: Iterable[NumberedColumn], leg: Leg) -> list[NumberedColumn]:
    """Those that it carries. Without the manifest, that is taken to be all."""
    return [
        column
        for column in columns
        if (item := column.pieces[0].item) is None or is_carried_to(item, leg.stop)
    ]


def lines_of(columns: Sequence[NumberedColumn]) -> list[SequenceLine]:
    lines = []
    for block in _runs(_runs(columns, _stands_beside), _stands_behind):
        lowest = 0
        for tier in _runs(block[0][0].pieces, _continues_tier):
            lines.append(SequenceLine(block, range(lowest, lowest + len(tier))))
            lowest += len(tier)
    return lines


def _runs(
    members: Iterable[_Member], joins: Callable[[list[_Member], _Member], bool]
) -> list[list[_Member]]:
    runs: list[list[_Member]] = []
    for member in members:
        if runs and joins(runs[-1], member):
            runs[-1].append(member)
        else:
            runs.append([member])
    return runs


def _stem_and_number(name: str) -> tuple[str, str]:
    match = _NUMBERED.fullmatch(name)
    assert match is not None
    return match[1], match[2]


def _by_number(name: str) -> tuple[str, int]:
    stem, digits = _stem_and_number(name)
    return stem, int(digits or -1)


def in_ranges(names: Iterable[str]) -> str:
    """Ids whose order does not matter, as in "a, p1 to p9"."""
    return in_turn(sorted(names, key=_by_number))


def in_turn(names: Iterable[str]) -> str:
    """Ids in their order. Three or more that count up or down are named by the first and last."""
    runs = _runs(names, lambda run, name: _counts_on(run[-1], name) or _counts_on(name, run[-1]))
    return ", ".join(f"{run[0]} to {run[-1]}" if run[2:] else ", ".join(run) for run in runs)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def numbers_of(columns: Sequence[NumberedColumn]) -> str:
    """As the pictures show them."""
    numbers = sorted(column.number for column in columns)
    return f"no{'s' * (len(numbers) > 1)}. {in_turn(map(str, numbers))}"


def _counts_on(before: str, name: str) -> bool:
    stem, digits = _stem_and_number(before)
    return bool(digits) and name == f"{stem}{int(digits) + 1:0{len(digits)}}"


def _near(a: float | None, b: float | None) -> bool:
    return a is b if a is None or b is None else abs(a - b) < _SAME_M


def _are_equal(a: PlacedPiece, b: PlacedPiece) -> bool:
    """In all that a line says of them, and in their ids but for a number at the end."""

    def marks(piece: PlacedPiece) -> tuple[object, ...]:
        item = piece.item
        given = item and (item.label, item.pickup, item.stop, item.height_m, item.cg_m, item.stack)
        stem = _stem_and_number(piece.placed.id)[0]
        return stem, given, piece.width_m, piece.aboard, piece.displaced, bool(piece.placed.turned)

    weights = [piece.item.weight_kg if piece.item else 0 for piece in (a, b)]
    lengths = [piece.placed.end_m - piece.placed.start_m for piece in (a, b)]
    return marks(a) == marks(b) and _near(*lengths) and abs(weights[0] - weights[1]) < _SAME_KG


def _continues_tier(tier: list[PlacedPiece], piece: PlacedPiece) -> bool:
    below, above = tier[0].placed, piece.placed
    flush = _near(below.start_m, above.start_m) and _near(below.left_m, above.left_m)
    return flush and _are_equal(tier[0], piece)


def _are_alike(a: NumberedColumn, b: NumberedColumn) -> bool:
    def offsets(column: NumberedColumn, piece: PlacedPiece) -> tuple[float, float, float]:
        base, placed = column.base, piece.placed
        across = (placed.left_m or 0) - (base.left_m or 0)
        return placed.start_m - base.start_m, across, placed.bottom_m or 0

    return len(a.pieces) == len(b.pieces) and all(
        _are_equal(p, q) and all(map(_near, offsets(a, p), offsets(b, q)))
        for p, q in zip(a.pieces, b.pieces, strict=True)
    )


def _may_follow(a: NumberedColumn, b: NumberedColumn) -> bool:
    """With no manifest to compare them by, only pieces that are numbered in turn count as equal."""
    pairs = zip(a.pieces, b.pieces, strict=False)
    are_in_turn = all(p.item or _counts_on(p.placed.id, q.placed.id) for p, q in pairs)
    return are_in_turn and b.number == a.number + 1


def _stands_beside(row: list[NumberedColumn], column: NumberedColumn) -> bool:
    """It touches the last of the row, or where widths are not known, keeps the row's spacing."""
    lefts = [each.base.left_m or 0 for each in (*row, column)]
    spacing = column.pieces[0].width_m or lefts[1] - lefts[0]
    abreast = _near(row[0].base.start_m, column.base.start_m)
    next_to = abreast and _near(lefts[-1] - lefts[-2], spacing)
    return next_to and _are_alike(row[0], column) and _may_follow(row[-1], column)


def _stands_behind(block: list[list[NumberedColumn]], row: list[NumberedColumn]) -> bool:
    ahead = block[-1]
    return (
        len(ahead) == len(row)
        and _near(ahead[0].base.end_m, row[0].base.start_m)
        and all(_near(a.base.left_m, b.base.left_m) for a, b in zip(ahead, row, strict=True))
        and _are_alike(block[0][0], row[0])
        and _may_follow(ahead[-1], row[0])
    )


def without_empty_columns(rows: Sequence[Mapping[str, str]]) -> list[dict[str, str]]:
    """Each row has its cells by header."""
    filled = {header for row in rows for header, cell in row.items() if cell}
    return [{header: cell for header, cell in row.items() if header in filled} for row in rows]
