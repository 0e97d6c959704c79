"""Options that take a figure with its unit, such as `--target 24ft`."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal

import click

from loadtrim_protocol.text import excerpt

from ..core.conversions import METRES
from ..reading.packing_list.words import UNITS

_NUMBER = r"\d+\.?\d*|\.\d+"
_PART = re.compile(rf"({_NUMBER})\s*([^\W\d]*)\s*")
# Feet and inches as typed, and as a word processor or a phone rewrites them.
_INCH_MARK = re.compile("\"|''|[\u2033\u201d]")
_FOOT_MARK = re.compile("['\u2032\u2019]")


class Measure(click.ParamType):  # type: ignore[type-arg]  # generic only in the latest click
    """Gives a float in the unit whose size is 1, which is also that of a bare number."""

    def __init__(self, name: str, sizes: Mapping[str, Decimal], examples: str) -> None:
        self.name, self._sizes, self._examples = name, sizes, examples

    def convert(
        self, value: str | float, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        try:
            return float(value)
        except ValueError:
            size = self._size_of(str(value))
        if size is None or not math.isfinite(size):
            advice = f"write {self._examples}; the units are {', '.join(self._sizes)}"
            self.fail(f'"{excerpt(str(value))}" is not a {self.name}; {advice}', param, ctx)
        return size

    def _size_of(self, text: str) -> float | None:
        text = _FOOT_MARK.sub("ft", _INCH_MARK.sub("in", text.strip().lower()))
        sign = -1 if text.startswith("-") else 1
        text = text[1:] if text.startswith(("+", "-")) else text
        parts: list[tuple[Decimal, str]] = []
        at = 0
        while len(parts) < 2 and (part := _PART.match(text, at)):
            parts.append((Decimal(part[1]), UNITS.get(part[2], part[2])))
            at = part.end()
        match parts:
            case [(_, _)]:
                pass
            # The inches of 24'6 need no mark.
            case [(feet, "ft"), (inches, "in" | "")] if inches < 12:
                parts = [(feet, "ft"), (inches, "in")]
            case _:
                return None
        if at < len(text) or any(unit not in self._sizes for _, unit in parts):
            return None
        return sign * float(sum(number * self._sizes[unit] for number, unit in parts))


class _Share(click.ParamType):  # type: ignore[type-arg]
    name = "share"

    def convert(
        self, value: str | float, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        text = str(value).strip()
        number = re.fullmatch(rf"({_NUMBER}) ?(%?)", text)
        share = float(number[1]) / (100 if number[2] else 1) if number else math.inf
        # A bare 1 means 1% to most people, and would mean 100% here.
        if share >= 1:
            self.fail(f'"{excerpt(text)}" is not a share below 1; write 1% or 0.01', param, ctx)
        return share


SHARE = _Share()
LENGTH = Measure("length", METRES, "7.3 for metres, or 730cm, 24ft or 24ft6in")
