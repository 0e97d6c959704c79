"""Whether a weight is for one piece or the whole row, and whether other columns bear it out."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .footprints import too_heavy_per_piece
from .header_row import ListColumn
from .numbers import upper_end
from .roles import NET, Basis
from .rows import SortedRows
from .totals import Entry, agrees, checked_bases
from .values import Footprint, Values

_ROUNDING = Decimal("0.98")
_CHOOSE = "correct it, or choose with --column weight=HEADER"


class Weights(NamedTuple):
    basis: Basis
    notes: list[str]  # the first says why
    may_be_per_piece: bool  # nothing but a total or a custom says that they are per row


def weight_basis(
    rows: SortedRows,
    values: Values,
    others: Sequence[ListColumn],
    footprints: Mapping[int, Footprint],
) -> Weights:
    """`others` are the weight columns that are not used."""
    column = values.columns["weight"]
    assert column.header is not None
    stated, why = column.header.basis, "as stated"
    if "row weight" in values.columns:
        _check_row_weights(rows.cargo, values)
        stated, why = "piece", f"as {values.columns['row weight']} shows"
    witnesses = {other: _weights_in(other, rows.cargo, values) for other in others}
    for other, pairs in witnesses.items():
        if not stated and _shows_rows(other, pairs):
            stated, why = "row", f"as {other} shows"
    possible = checked_bases(rows.cargo, rows.totals, stated)
    basis: Basis = stated or ("piece" if "piece" in possible else "row")
    several = [(e, footprints.get(e.row.number)) for e in rows.cargo if e.count > 1]
    too_heavy = [entry for entry, size in several if size and too_heavy_per_piece(entry, size)]
    if not stated and len(possible) == 1:
        why = "as the total shows" if basis == "piece" else "as the total suggests"
    elif not stated and several and all(size and size.whole_row for _, size in several):
        basis, why = "row", "as is usual beside loading metres"
    elif not stated and too_heavy:
        raise _question(too_heavy[0], values)
    elif not stated:
        why = "which is assumed"
        why += "; if not, use --column row-weight=HEADER" if "quantity" in values.columns else ""
    for other, pairs in witnesses.items():
        _check_not_lighter(basis, other, pairs, values)
    net = " They are net weights: packaging is not counted." if column.header.rank == NET else ""
    notes = [f"Weights in {column} are per {basis}, {why}.{net}"]
    if ranges := [str(e.row.number) for e in rows.cargo if upper_end(e.row.at(column.place))]:
        notes.append(f"Rows taken at the top of a range of weights: {excerpt(', '.join(ranges))}.")
    return Weights(basis, notes, may_be_per_piece=basis == "row" and not (stated or too_heavy))


def _question(entry: Entry, values: Values) -> FileError:
    column = values.columns["weight"]
    fault = (
        "is too much for each piece; if it is the row's weight, use "
        f"--column row-weight={column}, and if not, --column piece-weight={column}"
    )
    return values.refusal(entry.row, "weight", fault)


def _weights_in(
    other: ListColumn, cargo: list[Entry], values: Values
) -> list[tuple[Entry, Decimal]]:
    found = ((entry, values.amount_if_clear(entry.row, "weight", other)) for entry in cargo)
    return [(entry, amount.value) for entry, amount in found if amount and entry.weight]


def _in_all(entry: Entry, weight: Decimal, basis: Basis | None) -> Decimal:
    return weight if basis == "row" else weight * entry.count


def _own(entry: Entry) -> Decimal:
    return entry.weight.value if entry.weight else Decimal(0)


def _shows_rows(other: ListColumn, pairs: list[tuple[Entry, Decimal]]) -> bool:
    """Where the other column's basis is known, a weight that covers its whole row is the row's."""
    basis = other.header and other.header.basis
    several = [(entry, weight) for entry, weight in pairs if entry.count > 1]
    covered = all(_own(e) >= _ROUNDING * _in_all(e, weight, basis) for e, weight in several)
    return bool(basis and several and covered)


def _check_not_lighter(
    basis: Basis, other: ListColumn, pairs: list[tuple[Entry, Decimal]], values: Values
) -> None:
    """The weight in use must be the whole weight, not that of the pallet or the packaging."""
    own = values.columns["weight"].header
    # Beside a weight that says that it is for one piece, a plain one may well be the row's.
    other_basis = (other.header and other.header.basis) or ("row" if own and own.basis else basis)
    for entry, weight in pairs:
        if _in_all(entry, _own(entry), basis) < _ROUNDING * _in_all(entry, weight, other_basis):
            raise values.refusal(
                entry.row, "weight", f"is less than the weight in {other}; {_CHOOSE}"
            )


def _check_row_weights(cargo: list[Entry], values: Values) -> None:
    for entry in cargo:
        if (
            entry.weight
            and entry.row_weight
            and not agrees(entry.row_weight, [(entry.weight, entry.count)])
        ):
            fault = f"is not {entry.count} times the weight in {values.columns['weight']}"
            raise values.refusal(entry.row, "row weight", f"{fault}; {_CHOOSE}")
