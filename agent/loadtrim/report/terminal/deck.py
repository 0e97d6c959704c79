"""The deck from above, in ASCII: front wall at the left, the vehicle's right side at the top."""

from collections.abc import Mapping, Sequence

from loadtrim_protocol import Item, Leg, Placement, Vehicle

from ..sequence import NumberedColumn, columns_of, on_leg
from ..units import METRIC, Units
from .across import Span, spans_across
from .side import side_picture

_UNKNOWN = Vehicle.model_construct()  # has no sizes
_MAX_ROWS = 12  # half of a small terminal
_NEAR = 0.06  # of the deck's width, about 15 cm: an edge drawn this near is in its place


def deck_picture(
    placement: Placement,
    items: Mapping[str, Item],
    vehicle: Vehicle | None,
    characters: int,
    units: Units = METRIC,
    leg: Leg | None = None,
) -> list[str]:
    """Columns show their number in the loading order and their count, where there is room.

    It shows that leg, or else the first.
    """
    leg = leg or placement.legs[0]
    deck = vehicle or _UNKNOWN
    window = leg.window_m
    length = deck.deck_length_m or max(
        *(item.end_m for item in placement.items), *window or (), 0.001
    )
    cells = max(10, characters - len("front || door"))

    def cell(x_m: float) -> int:
        return min(max(round(x_m / length * cells), 0), cells)

    columns = on_leg(columns_of(placement, items), leg)
    bases = [column.base for column in columns]
    spans, estimated = spans_across(
        bases, [c.pieces[0].width_m for c in columns], deck.deck_width_m
    )
    lanes, count = _lanes(spans)
    firsts = [min(cell(base.start_m), cells - 1) for base in bases]
    widths = [max(1, cell(base.end_m) - first) for base, first in zip(bases, firsts, strict=True)]
    labels, labels_key = _labels(columns, widths)
    grid = [["."] * cells for _ in range(count)]
    for base, rows, first, width, label in zip(bases, lanes, firsts, widths, labels, strict=True):
        for row in rows:
            grid[row][first : first + width] = _box(label, width, bool(base.turned))
    marks = [" "] * (cells + 1)
    if window:
        for at in range(cell(window[0]), cell(window[1]) + 1):
            marks[at] = "="
    marks[cell(leg.cg_m)] = "^"
    lines = [f"      |{''.join(row)}|" for row in reversed(grid)]
    # Without the deck's length, the picture ends with the cargo and not at the door.
    lines[count // 2] = f"front{lines[count // 2][5:]} {'door' if deck.deck_length_m else 'rear'}"
    key = "  (^ CG, = legal)" if window else " CG"
    lines.append(f"       {''.join(marks).rstrip()}{key}")
    if any(column.pieces[1:] for column in columns):
        side = side_picture(columns, cell, cells, length, deck.deck_height_m, units)
        lines = [*side, *lines, f"       ({labels_key})"]
    if any(base.turned for base in bases):
        lines.append("       (< > turned: its width lies along the deck)")
    return [*lines, "       (widths are estimated)"] if estimated else lines


def _labels(columns: Sequence[NumberedColumn], widths: Sequence[int]) -> tuple[list[str], str]:
    """And their key. A narrow stack shows only "x2". If that is too wide, all show counts."""
    labels = []
    for (number, pieces), width in zip(columns, widths, strict=True):
        count = f"x{len(pieces)}" * (len(pieces) > 1)
        if len(count) >= width:
            counts = [str(len(column.pieces)) for column in columns]
            return counts, "from above; each figure is how many stand there"
        labels.append(f"{number}{count}" if len(f"{number}{count}") < width else count)
    return labels, "from above; 7x2 is number 7, stacked 2 high"


def _box(label: str, width: int, turned: bool) -> str:
    front, rear, alone = ("<", ">", "<") if turned else ("[", "]", "|")
    if width >= len(label) + 2:
        return f"{front}{label:^{width - 2}}{rear}"
    if width > len(label):
        return f"{front}{label}"
    return f"{front}{' ' * (width - 2)}{rear}" if width > 1 else alone


def _lanes(spans: Sequence[Span]) -> tuple[list[range], int]:
    """The rows that each item covers, and how many there are: the fewest that show it truly."""

    def rows(span: Span, count: int) -> range:
        first = min(max(round(span.left * count), 0), count - 1)
        return range(first, min(max(round(span.right * count), first + 1), count))

    def error(count: int) -> float:
        worst = _NEAR
        for span in set(spans):
            drawn = rows(span, count)
            left, right = drawn.start / count - span.left, drawn.stop / count - span.right
            worst = max(worst, abs(left), abs(right), abs(right - left))
        return worst

    def hidden(count: int) -> int:
        """An item too narrow for a row of its own would be drawn over its neighbour."""
        return sum(round(span.left * count) == round(span.right * count) for span in spans)

    count = min(range(1, _MAX_ROWS + 1), key=lambda count: (hidden(count), error(count)))
    return [rows(span, count) for span in spans], count
