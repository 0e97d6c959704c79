"""From a file to the items of a manifest."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from loadtrim_protocol import Manifest, ProtocolError
from loadtrim_protocol.codec import validate
from loadtrim_protocol.limits import MAX_ID_LENGTH, MAX_ITEM_KG, MAX_LABEL_LENGTH

from ..textfile import FileError
from .cases import gather_cases
from .cells import Row
from .columns import choose
from .counts import check_no_count
from .footprints import read_footprints
from .header_row import STAND_INS
from .heights import read_heights
from .options import Options
from .pickups import read_pickups
from .priorities import read_priorities
from .ranges import check_no_ranges, counts_in_text
from .remarks import doubts_on_the_weight, lines_beside, read_remarks
from .roles import Basis
from .route import read_route
from .rows import sort_rows
from .stacking import read_stacking
from .table import Table, read_table
from .totals import Entry
from .turning import read_turning
from .two_readings import IfPerPiece
from .values import Values
from .weights import weight_basis

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")


class PackingList(NamedTuple):
    items: list[dict[str, Any]]
    notes: list[str]  # what was assumed or left out
    warnings: list[str]  # where the plan may not be the one that was meant
    stop_names: dict[int, str]
    destinations: dict[str, str]  # by id
    if_per_piece: IfPerPiece | None = None  # to be settled once the vehicle is known

    @property
    def manifest(self) -> dict[str, Any]:
        """Its fields, with the stops' names if there are any."""
        names, last = self.stop_names, max(self.stop_names, default=0)
        stops = [
            {"name": names[n][:MAX_LABEL_LENGTH]} if n in names else {} for n in range(1, last + 1)
        ]
        return {"items": self.items} | ({"stops": stops} if stops else {})


def parse_packing_list(data: bytes, path: Path, options: Options) -> PackingList:
    """`path` only names the file in a refusal."""
    try:
        return _read(read_table(data, options), options, path)
    except FileError as error:
        raise FileError(f"{path}: {error}") from None


def _read(table: Table, options: Options, path: Path) -> PackingList:
    columns = table.header_row.columns
    values = Values(table, choose(table.header_row, table.body, options), options)
    cases = gather_cases(table, values, options)
    table = table._replace(body=cases.body)
    values = values.without("quantity") if cases.quantity_counts_contents else values
    rows = sort_rows(table.body, values)
    if not (entries := [entry for entry in rows.cargo if entry.count]):
        raise FileError(f"it has no cargo below the header in row {table.header_row.row.number}")
    cargo = [entry.row for entry in entries]
    footprints = read_footprints(rows.cargo, columns, values, options)
    values = values.with_footprints(footprints.by_row)

    heights = read_heights(cargo, columns, values, options)
    pickups = read_pickups(cargo, columns, options)
    route = read_route(cargo, columns, values, options, pickups)
    priorities = read_priorities(cargo, columns, options.columns)
    lines = lines_beside(table, [entry.row for entry in rows.cargo])
    remarks = read_remarks(lines)
    turning = read_turning(cargo, columns, values, options, remarks.no_turning)
    stacking = read_stacking(
        cargo, columns, values, heights.metres.keys(), options, remarks.stacking
    )
    warnings = [*cases.warnings, *pickups.warnings, *route.warnings, *stacking.warnings]
    if "quantity" not in options.columns:
        check_no_ranges(entries, columns)
        if "quantity" not in values.columns:
            check_no_count(cargo, columns, values, options, [route.column, pickups.column])
            warnings += counts_in_text(rows.cargo, values)
    spare = [c for c in columns if c.name and c not in values.columns.values()]
    for column in spare:
        if column.role == "dimensions" and "length" not in options.columns:
            values.check_same_length(column, [entry.row for entry in rows.cargo])
    other_weights = [column for column in spare if column.role == "weight"]
    weights = weight_basis(rows, values, other_weights, footprints.by_row)

    found: dict[str, Mapping[int, object]] = {
        "height_m": heights.metres,
        "stop": route.stops,
        "pickup": pickups.stops,
        "turnable": turning.turnable,
        "stack": stacking.rules,
        "consignment": priorities.consignments,
        "priority": priorities.priorities,
    }
    pieces = [(e.row, item) for e in entries for item in _items(e, weights.basis, values, found)]
    items = [item for _, item in pieces]
    _number_repeats(items)
    bound_for = route.column or next((c for c in columns if c.role == "destination"), None)
    destinations = {item["id"]: row.at(bound_for.place).text for row, item in pieces if bound_for}

    notes = [*table.grid.notes, *weights.notes, *rows.notes, *cases.notes, *footprints.notes]
    notes += [f"Row {e.row.number} has a quantity of 0." for e in rows.cargo if not e.count][:10]
    sized = dict.fromkeys([*values.columns.values(), *heights.columns])
    unordered = (c for c in sized if c.role == "dimensions" and c.header and not c.header.sides)
    notes += [f"{column} was read as length x width x height." for column in unordered]
    for each in (heights, pickups, route, priorities, turning, stacking):
        notes += each.notes
    notes += [f"{option} was not used: the list gives its own." for option in values.idle_options()]
    used = {*heights.columns, *priorities.columns, *turning.columns, *stacking.columns}
    spare = [column for column in spare if column not in (*used, route.column, pickups.column)]
    if not footprints.by_row:
        spare += [c for role, c in values.columns.items() if role in STAND_INS and not c.role]
    if unused := [c for c in columns if c in spare or c.role == "volume"]:
        notes.append(f"Columns not used: {', '.join(map(str, unused))}.")
    totals = {total.entry.row.number for total in rows.totals}
    others = [line for line in lines if line.number not in totals]
    weights_kg = [item["weight_kg"] for item in items]
    warnings += doubts_on_the_weight(others, values, weights_kg, sum(e.count for e in entries))
    heavier = _if_per_piece(entries, pieces, values, path) if weights.may_be_per_piece else None
    return PackingList(items, notes, warnings, route.names, destinations, heavier)


def _if_per_piece(
    cargo: list[Entry], pieces: list[tuple[Row, dict[str, Any]]], values: Values, path: Path
) -> IfPerPiece | None:
    """None where no piece can weigh that much."""
    each_kg = {
        entry.row.number: float(entry.weight.value * entry.count / _item_count(entry, values))
        for entry in cargo
        if entry.weight
    }
    weights_kg = {item["id"]: each_kg[row.number] for row, item in pieces}
    if max(weights_kg.values()) > MAX_ITEM_KG:
        return None
    column = values.columns["weight"]
    lighter, heavier = sum(item["weight_kg"] for _, item in pieces), sum(weights_kg.values())
    question = (
        f"{path}: the weights in {column} may be per row, {lighter:,.0f} kg in all, or per piece, "
        f"{heavier:,.0f} kg in all, and nothing in the list makes it certain. "
        f"Say which with --column row-weight={column} or --column piece-weight={column}"
    )
    return IfPerPiece(weights_kg, question)


def _item_count(entry: Entry, values: Values) -> int:
    return 1 if values.is_a_block(entry.row) else entry.count


def _items(
    entry: Entry, basis: Basis, values: Values, found: Mapping[str, Mapping[int, object]]
) -> list[dict[str, Any]]:
    """`found` has further fields, each by the row's number."""
    row, count, length = entry.row, _item_count(entry, values), values.amount(entry.row, "length")
    assert length is not None
    assert entry.weight is not None
    name = values.name(row) or f"row {row.number}"
    shortened = name if len(name) <= MAX_ID_LENGTH else name[: MAX_ID_LENGTH - 10]
    item: dict[str, Any] = {"id": shortened, "length_m": float(length.value)}
    if (label := values.text(row, "label") or name) != shortened:
        item["label"] = label[:MAX_LABEL_LENGTH]
    if (stop := values.whole(row, "stop")) is not None:
        item["stop"] = stop
    for role in ("width", "cg", "start", "left"):
        if amount := values.amount(row, role):
            item[f"{role}_m"] = float(amount.value)
    item |= {field: by_row[row.number] for field, by_row in found.items() if row.number in by_row}
    if values.is_a_block(row):
        # Its loading metres already allow for how its pieces are turned and stacked.
        item["turnable"] = False
        item |= {"stack": {"max_count": 1}} if "height_m" in item else {}
    # A row's weight is dealt out in whole grams, so that the pieces add up to it.
    grams = round(entry.weight.value * 1000) * (entry.count if basis == "piece" else 1)
    weights = [float(Decimal(grams // count + (n < grams % count)) / 1000) for n in range(count)]
    try:
        validate({"items": [item | {"weight_kg": weights[-1]}]}, Manifest)
    except ProtocolError as refusal:
        role = (refusal.error.field or "").removeprefix("items[0].").split("_")[0]
        column = values.columns.get(role) or values.columns.get("dimensions")
        where = f"row {row.number}, column {column}" if column else f"row {row.number}"
        cure = "; if these are not stops, use --column stop=" if role == "stop" else ""
        raise FileError(f"{where}: {str(refusal).removeprefix('items[0].')}{cure}") from None
    return [item | {"weight_kg": weight} for weight in weights]


def _number_repeats(items: list[dict[str, Any]]) -> None:
    """Pieces that share a name become name-1, name-2 and so on."""
    counts, numbers = Counter(item["id"] for item in items), Counter[str]()
    taken = set(counts)
    for item in items:
        name = item["id"]
        while counts[name] > 1 and item["id"] in taken:
            numbers[name] += 1
            item["id"] = f"{name[: MAX_ID_LENGTH - 5]}-{numbers[name]}"
        taken.add(item["id"])
