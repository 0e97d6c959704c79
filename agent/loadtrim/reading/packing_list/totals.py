"""Total and subtotal rows: not cargo, but checksums, which also show what a weight is for."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ..textfile import FileError
from .cells import Row
from .roles import Basis
from .values import Amount

_MOST_ROUNDING = Decimal("0.005")
_LEVELS = 30  # how many earlier subtotals a total may reach back over


@dataclass(frozen=True)
class Entry:
    """The figures of one row, whether cargo or total."""

    row: Row
    quantity: int | None
    length: Amount | None
    weight: Amount | None
    row_weight: Amount | None
    is_sized: bool  # by its length, or by what stands in for one in a list that has none

    @property
    def count(self) -> int:
        return 1 if self.quantity is None else self.quantity


class Total(NamedTuple):
    entry: Entry
    after: int  # so many rows of cargo stand above it


def sums_matched(entry: Entry, cargo: Sequence[Entry], since: int) -> tuple[int, int]:
    """How many of a row's figures are sums of the rows above, and how many figures it has.

    One row above proves nothing: two equal pallets are commoner than a total of one.
    """
    figures = [figure for figure in (_weight, _row_weight, _length) if figure(entry)]
    matched = [
        sum(bool(_bases(entry, scope, figure)) for figure in figures)
        + (entry.quantity == sum(each.count for each in scope))
        for scope in (cargo, cargo[since:])
        if len(scope) > 1
    ]
    return max(matched, default=0), len(figures) + (entry.quantity is not None)


def checked_bases(
    cargo: Sequence[Entry], totals: Sequence[Total], stated: Basis | None
) -> set[Basis]:
    """The bases of the weights under which every total is right. Raises if a total is wrong."""
    possible: set[Basis] = {"piece", "row"}
    for entry, after in totals:
        # A total covers the rows back to an earlier total, or all of them; one on top, all below.
        earlier = sorted({total.after for total in totals if total.after < after}, reverse=True)
        scopes = [cargo[first : after or None] for first in (*earlier[:1], 0, *earlier[1:_LEVELS])]
        scope = next((scope for scope in scopes if not total_fault(entry, scope, stated)), None)
        if scope is None:
            fault = total_fault(entry, scopes[0], stated)
            raise FileError(
                f"row {entry.row.number} is a total, but {fault}; correct one or the other"
            )
        if entry.weight:
            possible &= _bases(entry, scope, _weight)
    if not possible and not stated:
        advice = "say which with --column piece-weight=HEADER or --column row-weight=HEADER"
        raise FileError(f"some totals take weights as per piece and others as per row; {advice}")
    return possible


def agrees(stated: Amount, parts: Sequence[tuple[Amount, int]]) -> bool:
    """Whether the parts, each taken so many times, add up to it but for rounding."""
    step = min(stated.step, *(part.step for part, _ in parts))
    rounding = (min(stated.step, 10 * step) + step * sum(times for _, times in parts)) / 2
    difference = abs(stated.value - sum(part.value * times for part, times in parts))
    return difference <= min(rounding, _MOST_ROUNDING * stated.value)


def _weight(entry: Entry) -> Amount | None:
    return entry.weight


def _row_weight(entry: Entry) -> Amount | None:
    return entry.row_weight


def _length(entry: Entry) -> Amount | None:
    return entry.length


def _bases(
    total: Entry, scope: Sequence[Entry], figure: Callable[[Entry], Amount | None]
) -> set[Basis]:
    stated, parts = figure(total), [(f, entry) for entry in scope if (f := figure(entry))]
    if not stated or not parts:
        return set()
    sums: dict[Basis, list[tuple[Amount, int]]] = {
        "piece": [(part, entry.count) for part, entry in parts],
        "row": [(part, 1) for part, _ in parts],
    }
    return {basis for basis, terms in sums.items() if agrees(stated, terms)}


def total_fault(total: Entry, scope: Sequence[Entry], stated: Basis | None) -> str | None:
    """The first of its figures that is not the sum of these rows, in words."""
    for figure, unit in ((_weight, "kg"), (_row_weight, "kg"), (_length, "m")):
        per_row = figure is _row_weight or (figure is _weight and stated == "row")
        bases = _bases(total, scope, figure)
        if (given := figure(total)) and not (bases & {"row"} if per_row else bases):
            parts = [(f.value, 1 if per_row else e.count) for e in scope if (f := figure(e))]
            found = sum((value * times for value, times in parts), Decimal(0))
            return f"the rows add up to {_shown(found)} {unit}, not {_shown(given.value)} {unit}"
    pieces = sum(entry.count for entry in scope)
    if total.quantity not in (None, pieces):
        return f"the rows add up to {pieces:,} pieces, not {total.quantity:,}"
    return None


def _shown(value: Decimal) -> str:
    return f"{value:,.3f}".rstrip("0").removesuffix(".")
