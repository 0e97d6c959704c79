"""Figures as they stand in messages."""

from ...units import METRE, ceil_div


def metres(length: int) -> str:
    """Rounded up to the millimetre, so that a small shortfall never reads as none."""
    return f"{ceil_div(length, METRE // 1000) / 1000:,.3f} m"


def kilograms(grams: int) -> str:
    """Rounded up; to the gram where it is less than a kilogram."""
    return f"{grams / 1000:g} kg" if abs(grams) < 1000 else f"{ceil_div(grams, 1000):,} kg"
