"""Choosing a column for each role. Where two could be meant, or one was missed, it asks."""

from collections.abc import Mapping, Sequence

from loadtrim_protocol.text import excerpt

from ...core.conversions import KILOGRAMS, METRES
from ..textfile import FileError
from .cells import Row
from .header_row import STAND_INS, HeaderRow, ListColumn, Sizes, columns_about
from .options import Options
from .pallets import count_in, is_counted_in, pallet_in
from .roles import Header
from .words import MEANINGS, ORDERS, UNITS, words_of

# An empty column is passed over, but not these: each row is then refused for lacking one.
_ESSENTIAL = ("weight", "length", "dimensions", "quantity")


def choose(header_row: HeaderRow, body: Sequence[Row], options: Options) -> dict[str, ListColumn]:
    named = options.columns
    counts = [str(column) for column in header_row.columns if is_counted_in(column.name)]
    if (
        counts[1:]
        and header_row.sizes != Sizes.MEASURED
        and not _has_loading_metres(header_row, named)
    ):
        advice = 'give each type a row of its own, under "Qty" and "Pallet type"'
        raise FileError(f"columns {' and '.join(counts[:4])} count different pallets; {advice}")
    _check_names(header_row, named)
    texts = {
        c: [row.at(c.place).text for row in body if row.at(c.place).text]
        for c in header_row.columns
    }
    by_role: dict[str, list[ListColumn]] = {}
    for column in sorted(header_row.columns, key=lambda column: not texts[column]):
        needed = column.role in _ESSENTIAL and column.role not in by_role
        # Which columns have the destinations and the pickups depends on the route.
        if (
            column.role
            and column.role not in ("destination", "pickup")
            and (texts[column] or needed)
        ):
            by_role.setdefault(column.role, []).append(column)
    if options.route:
        by_role.pop("stop", None)
    chosen = {role: _best(role, columns, texts) for role, columns in by_role.items()}
    if "length" in chosen and "dimensions" in chosen:
        by_length = texts[chosen["length"]] and "dimensions" not in named
        del chosen["dimensions" if by_length else "length"]
    weight = chosen["weight"]
    for column in by_role["weight"]:
        # Where there is a weight for the piece and one for the row, each checks the other.
        if _order(column) == (_order(weight)[0], 2) != _order(weight):
            chosen.setdefault("row weight", column)
    for column in by_role.get("id", []):
        if column is not chosen["id"] and column.header == Header("id", 2):
            chosen.setdefault("label", column)
    chosen |= _stand_ins(header_row, texts, named, chosen.get("quantity"))
    if header_row.sizes == Sizes.ASSUMED:
        types = chosen.get("pallet-type")
        if types and "quantity" not in named and any(map(count_in, texts[types])):
            chosen.setdefault("quantity", types)
        if body and not chosen.keys() & {*STAND_INS}:
            raise _missing("length", header_row)
        # A forwarder's list names its rows by their orders or consignments.
        orders = filter(_names_an_order, header_row.columns)
        names = [*orders, *columns_about("consignment", header_row.columns, {})]
        if names and not chosen.keys() & {"id", "label"}:
            chosen["id"] = names[0]
    return _unit_columns(chosen, texts) | chosen


def _stand_ins(
    header_row: HeaderRow,
    texts: Mapping[ListColumn, list[str]],
    named: Mapping[str, str],
    quantity: ListColumn | None,
) -> dict[str, ListColumn]:
    """Any column may be headed "Type", so one of pallets' types must show that by its cells."""
    metres, types = (columns_about(role, header_row.columns, named) for role in STAND_INS)
    if "pallet-type" not in named:
        types = [c for c in types if c.role != "quantity" or c == quantity]
        types = [c for c in types if pallet_in(c.name) or any(map(pallet_in, texts[c]))]
    metres.sort(key=lambda column: "total" not in map(MEANINGS.get, words_of(column.name)))
    found = zip(STAND_INS, ([c for c in metres if texts[c]], types), strict=True)
    return {role: columns[0] for role, columns in found if columns}


def _has_loading_metres(header_row: HeaderRow, named: Mapping[str, str]) -> bool:
    return bool(columns_about("loading-metres", header_row.columns, named))


def _names_an_order(column: ListColumn) -> bool:
    words = {word for word in words_of(column.name) if MEANINGS.get(word) != "number"}
    return bool(words) and words <= ORDERS


def _names(header_row: HeaderRow) -> str:
    return ", ".join(str(column) for column in header_row.columns[:30] if column.name)


def _check_names(header_row: HeaderRow, named: Mapping[str, str]) -> None:
    for role, name in named.items():
        if name and not any(words_of(name) == words_of(c.name) for c in header_row.columns):
            fault = f'no column is called "{excerpt(name)}"'
            raise FileError(f"--column {role}: {fault}; there are {_names(header_row)}")
    if not header_row.sizes:
        has_weights = any(column.role == "weight" for column in header_row.columns)
        raise _missing("length" if has_weights else "weight", header_row)


def _missing(role: str, header_row: HeaderRow) -> FileError:
    advice = f"name it with --column {role}=HEADER"
    if role == "length":
        advice += (
            ", or what stands for it with --column loading-metres=HEADER "
            "or --column pallet-type=HEADER"
        )
    where = f"row {header_row.row.number}"
    return FileError(f"{where} has no {role} column among {_names(header_row)}; {advice}")


def _order(column: ListColumn) -> tuple[int, int]:
    assert column.header is not None
    return column.header.rank, ("piece", None, "row").index(column.header.basis)


def _best(
    role: str, columns: list[ListColumn], texts: Mapping[ListColumn, list[str]]
) -> ListColumn:
    best, *others = sorted(columns, key=_order)
    for other in others:
        # The same figure in two units is no conflict, any name will do for an item, and of
        # several heights the greatest counts.
        rival = other.header == best.header and texts[other] != texts[best]
        if rival and role not in ("id", "label", "height", "volume"):
            advice = f"choose with --column {role}=HEADER"
            raise FileError(f"columns {best} and {other} could both be the {role}; {advice}")
    return best


def _unit_columns(
    chosen: Mapping[str, ListColumn], texts: Mapping[ListColumn, list[str]]
) -> dict[str, ListColumn]:
    """Whatever its header, a column of nothing but units serves a measure that has none."""
    found: dict[str, ListColumn] = {}
    for kind, roles, sizes in (
        ("weight", ["weight"], KILOGRAMS),
        ("length", ["length", "dimensions"], METRES),
    ):
        if not (measure := next((chosen[role] for role in roles if role in chosen), None)):
            continue
        stated = measure.header and measure.header.unit
        for column in sorted(texts, key=lambda column: abs(column.place - measure.place - 0.1)):
            units = {UNITS.get(text.casefold()) for text in texts[column]}
            if units and units <= sizes.keys():
                if not stated:
                    found.setdefault(f"{kind} unit", column)
                elif column.place == measure.place + 1 and units != {stated}:
                    raise FileError(
                        f"columns {measure} and {column} give different units; correct one"
                    )
    return found
