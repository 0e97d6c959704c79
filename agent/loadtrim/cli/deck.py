"""The deck from above, in ASCII: front wall at the left, the vehicle's right side at the top."""

from collections.abc import Mapping

from loadtrim_protocol import Item, Placement

_MAX_LANES = 6


def deck_picture(
    placement: Placement,
    items: Mapping[str, Item],
    deck_m: tuple[float | None, float | None],
    columns: int,
) -> list[str]:
    """Items show their number in the loading order, where there is room for it."""
    window = placement.legs[0].window_m if placement.legs else None
    length = deck_m[0] or max(*(item.end_m for item in placement.items), *window or (), 0.001)
    cells = max(10, columns - len("front || door"))

    def column(x_m: float) -> int:
        return min(max(round(x_m / length * cells), 0), cells)

    lanes, count = _lanes(placement, items, deck_m[1])
    grid = [["."] * cells for _ in range(count)]
    for number, (placed, rows) in enumerate(zip(placement.items, lanes, strict=True), 1):
        first = min(column(placed.start_m), cells - 1)
        width = max(1, column(placed.end_m) - first)
        for row in rows:
            grid[row][first : first + width] = _box(str(number), width)
    marks = [" "] * (cells + 1)
    if window:
        for at in range(column(window[0]), column(window[1]) + 1):
            marks[at] = "="
    marks[column(placement.cg_m or 0)] = "^"
    lines = [f"      |{''.join(row)}|" for row in reversed(grid)]
    lines[count // 2] = f"front{lines[count // 2][5:]} door"
    key = "  (^ CG, = legal)" if window else " CG"
    return [*lines, f"       {''.join(marks).rstrip()}{key}"]


def _box(label: str, width: int) -> str:
    if width >= len(label) + 2:
        return f"[{label:^{width - 2}}]"
    if width > len(label):
        return f"[{label}"
    return f"[{' ' * (width - 2)}]" if width > 1 else "|"


def _lanes(
    placement: Placement, items: Mapping[str, Item], deck_width_m: float | None
) -> tuple[list[range], int]:
    """The rows of the picture that each item covers, and how many there are."""
    placed = placement.items
    beside = [[o for o in placed if o.start_m <= item.start_m < o.end_m] for item in placed]
    count = min(max(1, *map(len, beside)), _MAX_LANES)
    lanes = []
    for item, row in zip(placed, beside, strict=True):
        width = items[item.id].width_m if item.id in items else None
        if item.left_m is None:
            lanes.append(range(count))
        elif width and deck_width_m:
            first = min(int(item.left_m / deck_width_m * count + 0.4), count - 1)
            last = int((item.left_m + width) / deck_width_m * count + 0.4)
            lanes.append(range(first, min(max(last, first + 1), count)))
        else:
            # A placement does not carry widths, so go by who stands to the left.
            lane = min(sum((other.left_m or 0) < item.left_m for other in row), count - 1)
            lanes.append(range(lane, lane + 1))
    return lanes, count
