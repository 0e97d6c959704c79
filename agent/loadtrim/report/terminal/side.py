"""A stacked load from its left side, in ASCII, to go above the picture of the deck."""

from collections.abc import Callable, Sequence

from ..sequence import NumberedColumn, PlacedPiece
from ..units import Units

_MAX_LINES = 12  # half of a small terminal
_CHARACTER = 2  # times as high as it is wide


def side_picture(
    columns: Sequence[NumberedColumn],
    cell_of: Callable[[float], int],
    cells: int,
    length_m: float,
    roof_m: float | None,
    units: Units,
) -> list[str]:
    """The cargo's outline: to scale where its heights are known, else a line for each layer."""
    tops = [_top_m(column.pieces[-1]) for column in columns]
    if None in tops:
        heights, roof_m = [float(len(column.pieces)) for column in columns], None
        most = wanted = max(heights)
        key = "from the side, by layers; heights are not known"
    else:
        heights = [top or 0 for top in tops]
        most = max(*heights, roof_m or 0)
        wanted = most / length_m * cells / _CHARACTER
        key = f"from the side, {units.length(max(heights))} high"
        key += f" under a roof at {units.length(roof_m)}" if roof_m else ""
    count = min(max(round(wanted), 2), _MAX_LINES)
    outline = [0] * cells
    for column, height in zip(columns, heights, strict=True):
        first = min(cell_of(column.base.start_m), cells - 1)
        for cell in range(first, max(cell_of(column.base.end_m), first + 1)):
            outline[cell] = max(outline[cell], round(height / most * count), 1)
    lines = [
        "      |" + "".join("#" if top > line else " " for top in outline) + "|"
        for line in reversed(range(count))
    ]
    roof = [f" roof  {'_' * cells}"] if roof_m else []
    return [*roof, *lines, f"       ({key})", ""]


def _top_m(piece: PlacedPiece) -> float | None:
    height = piece.item and piece.item.height_m
    return (piece.placed.bottom_m or 0) + height if height else None
