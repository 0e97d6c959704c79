"""Fitting a column's number, and its count, into the rectangle that is drawn for it."""

from typing import NamedTuple

_CG_RADIUS = 8  # of the CG's mark, as drawings.html draws it


class Label(NamedTuple):
    number: str
    times: str  # empty for an item alone
    x: float
    y: float
    size: float
    sideways: bool
    two_lines: bool


def label_for(
    number: int,
    pieces: int,
    within: tuple[float, float, float, float],
    cg: tuple[float, float] | None,
) -> Label:
    """As large as fits, and aside from the CG's mark as far as the rectangle allows."""
    left, top, width, height = within
    text, count = str(number), f"\u00d7{pieces}" * (pieces > 1)
    wide = _wide(text + count)
    size = min(width / wide, height * 0.85, 17)
    upright = min(width / _wide(max(text, count, key=len)), height / 2.1, 17) if count else 0
    if two_lines := upright > 0.75 * size:
        size, wide = upright, _wide(max(text, count, key=len))
    lying = min(width * 0.95, height / _wide(text + count), 12)
    if sideways := size < min(9, lying):
        size, two_lines = lying, False

    x, y, half = left + width / 2, top + height / 2, size if two_lines else size / 2
    clear = _CG_RADIUS + half
    if cg and abs(x - cg[0]) < _CG_RADIUS + size * wide / 2 - 2 and abs(y - cg[1]) < clear:
        aside = cg[1] + clear if y > cg[1] else cg[1] - clear
        y = min(max(aside, top + half), top + height - half)
    return Label(text, count, x, y, size, sideways, two_lines)


def _wide(text: str) -> float:
    """In font sizes, with a margin."""
    return 0.7 * len(text) + 0.4
