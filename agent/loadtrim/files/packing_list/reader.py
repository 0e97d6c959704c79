"""From a table's rows to the items of a manifest."""

from collections import Counter
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from loadtrim_protocol import Manifest, ProtocolError
from loadtrim_protocol.codec import validate
from loadtrim_protocol.limits import MAX_ID_LENGTH, MAX_ITEMS, MAX_LABEL_LENGTH

from ..text import FileError
from .cells import Row
from .columns import Column, choose
from .headers import NET, Basis
from .numbers import figures_in
from .options import Options
from .table import Table, read_table
from .totals import Entry, Total, agrees, checked_bases, looks_like_a_sum, total_word
from .values import Values

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls")
_TEXT_ROLES = (None, "id", "label", "weight unit", "length unit")


class PackingList(NamedTuple):
    items: list[dict[str, Any]]
    notes: list[str]  # what was assumed or left out


def read_packing_list(path: Path, options: Options) -> PackingList:
    try:
        return _Reader(read_table(path, options), options).read()
    except FileError as error:
        named = str(error).startswith(str(path))
        raise FileError(str(error) if named else f"{path}: {error}") from None


class _Reader:
    def __init__(self, table: Table, options: Options) -> None:
        self._table = table
        self._columns = choose(table.heading, table.body, options.columns)
        measured = [column for column in table.heading.columns if column.role not in _TEXT_ROLES]
        by_comma = table.grid.separator == ","
        self._values = Values(self._columns, measured, table.body, by_comma, options)
        self._notes = [table.grid.note] if table.grid.note else []

    def read(self) -> PackingList:
        cargo, totals = self._sorted_rows()
        if not cargo:
            raise FileError(
                f"it has no cargo below the header in row {self._table.heading.row.number}"
            )
        basis = self._basis(cargo, totals)
        items = [item for entry in cargo for item in self._items(entry, basis)]
        _number_repeats(items)
        self._note_columns()
        return PackingList(items, self._notes)

    def _sorted_rows(self) -> tuple[list[Entry], list[Total]]:
        cargo: list[Entry] = []
        totals: list[Total] = []
        pieces, body = 0, self._table.body
        for index, row in enumerate(body):
            if (
                cargo
                and totals
                and totals[-1].after == len(cargo)
                and self._is_footer(body[index:])
            ):
                self._notes.append(
                    f"Rows from {row.number} on, below the total, were read as remarks."
                )
                break
            if self._is_remark(row):
                self._notes.append(f"Row {row.number} has text only in columns that are not used.")
                continue
            values = self._values
            length = values.amount(row, "length") if not self._is_caption(row, "length") else None
            quantity = (
                values.whole(row, "quantity") if not self._is_caption(row, "quantity") else None
            )
            weight = values.amount(row, "weight") if not self._is_caption(row, "weight") else None
            entry = Entry(row, quantity, length, weight, values.amount(row, "row weight"))
            if self._is_total(entry, cargo, totals):
                totals.append(Total(entry, len(cargo)))
                continue
            self._check_complete(entry)
            cargo.append(entry)
            if (pieces := pieces + (1 if quantity is None else quantity)) > MAX_ITEMS:
                raise FileError(
                    f"row {row.number} brings it to {pieces:,} items; "
                    f"a load holds at most {MAX_ITEMS:,}"
                )
        return cargo, totals

    def _is_caption(self, row: Row, role: str) -> bool:
        """The word "Total" often stands in whichever column is next to the sum."""
        text = self._values.text(row, role) or self._values.text(
            row, "dimensions" * (role == "length")
        )
        return total_word(text) is not False

    def _is_remark(self, row: Row) -> bool:
        used = any(self._values.text(row, role) for role in self._columns)
        return not used and not any(figures_in(cell) for cell in row.cells)

    def _is_footer(self, rows: list[Row]) -> bool:
        places = [c.place for role, c in self._columns.items() if role not in _TEXT_ROLES]
        return not any(figures_in(row.at(place)) for row in rows for place in places)

    def _is_total(self, entry: Entry, cargo: list[Entry], totals: list[Total]) -> bool:
        row, name = entry.row, self._name(entry.row)
        said = [total_word(cell.text) for cell in row.cells]
        labelled = any(word is not False for word in said)
        if total_word(name) or (True in said and not name):
            return True
        if labelled and not entry.length and (entry.weight or entry.row_weight or entry.quantity):
            return True
        unlabelled = not name and bool(cargo) and all(self._name(each.row) for each in cargo)
        if not (labelled or unlabelled) or not (entry.weight or entry.row_weight):
            return False
        return looks_like_a_sum(entry, cargo, totals[-1].after if totals else 0)

    def _check_complete(self, entry: Entry) -> None:
        needed = {"length": entry.length, "weight": entry.weight}
        given = {"quantity": entry.quantity, "stop": self._values.whole(entry.row, "stop")}
        for role, value in (
            needed | {r: v for r, v in given.items() if r in self._columns}
        ).items():
            if value is None and entry.quantity != 0:
                roles = ("length", "dimensions") if role == "length" else (role,)
                column = next(
                    c
                    for c in (*self._columns.values(), *self._table.heading.columns)
                    if c.role in roles
                )
                raise FileError(
                    f"row {entry.row.number} has no {role} in column {column}; "
                    "fill it in, or delete the row"
                )
        if entry.weight and entry.row_weight:
            times = 1 if entry.quantity is None else entry.quantity
            if not agrees(entry.row_weight, [(entry.weight, times)]):
                fault = f"is not {times} times the weight in {self._columns['weight']}"
                raise self._values.refusal(
                    entry.row,
                    "row weight",
                    f"{fault}; correct it, or choose with --column weight=HEADER",
                )

    def _basis(self, cargo: list[Entry], totals: list[Total]) -> Basis:
        column = self._columns.get("weight")
        if column is None or column.header is None:
            raise FileError("it has no cargo with a weight")
        stated = "piece" if "row weight" in self._columns else column.header.basis
        possible = checked_bases(cargo, totals, stated)
        basis: Basis = stated or ("piece" if "piece" in possible else "row")
        if stated:
            why = "as stated"
        elif len(possible) == 1:
            why = "as the total shows"
        else:
            why = "which is assumed" + "; if not, use --column row-weight=HEADER" * (
                "quantity" in self._columns
            )
        net = " They are net weights: packaging is not counted." * (column.header.rank == NET)
        self._notes.append(f"Weights in {column} are per {basis}, {why}.{net}")
        return basis

    def _name(self, row: Row) -> str:
        return self._values.text(row, "id") or self._values.text(row, "label")

    def _items(self, entry: Entry, basis: Basis) -> list[dict[str, Any]]:
        row, values = entry.row, self._values
        if (count := 1 if entry.quantity is None else entry.quantity) == 0:
            self._notes.append(f"Row {row.number} has a quantity of 0.")
            return []
        assert entry.length
        assert entry.weight
        name = self._name(row) or f"row {row.number}"
        shortened = name if len(name) <= MAX_ID_LENGTH else name[: MAX_ID_LENGTH - 10]
        label = values.text(row, "label") or name
        item: dict[str, Any] = {"id": shortened, "length_m": float(entry.length.value)}
        if label != shortened:
            item["label"] = label[:MAX_LABEL_LENGTH]
        if (stop := values.whole(row, "stop")) is not None:
            item["stop"] = stop
        for role in ("width", "cg", "start", "left"):
            if amount := values.amount(row, role):
                item[f"{role}_m"] = float(amount.value)
        # A row's weight is dealt out in whole grams, so that the pieces add up to it.
        grams = round(entry.weight.value * 1000) * (count if basis == "piece" else 1)
        weights = [
            float(Decimal(grams // count + (n < grams % count)) / 1000) for n in range(count)
        ]
        try:
            validate({"items": [item | {"weight_kg": weights[-1]}]}, Manifest)
        except ProtocolError as refusal:
            field = (refusal.error.field or "").removeprefix("items[0].").split("_")[0]
            column = self._columns.get(field) or self._columns.get("dimensions")
            where = f"row {row.number}" + f", column {column}" * bool(column)
            raise FileError(f"{where}: {str(refusal).removeprefix('items[0].')}") from None
        return [item | {"weight_kg": weight} for weight in weights]

    def _note_columns(self) -> None:
        if (sizes := self._columns.get("dimensions")) and sizes.header and not sizes.header.sides:
            self._notes.append(f"{sizes} was read as length x width x height.")
        used = self._columns.values()
        unused: list[Column] = [c for c in self._table.heading.columns if c.name and c not in used]
        if unused:
            self._notes.append(f"Columns not used: {', '.join(map(str, unused))}.")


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
