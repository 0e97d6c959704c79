"""One cell's value in metres, kilograms or pieces, or a refusal that names its row and column."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import copy
from decimal import Decimal
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ...core.conversions import KILOGRAMS, METRES
from ..textfile import FileError
from .cells import Row
from .header_row import STAND_INS, ListColumn
from .numbers import Figure, figures_in, marks_shown, upper_end
from .options import Options
from .pallets import pallet_in
from .table import Table
from .words import MEANINGS, UNITS

_LENGTHS = ("length", "width", "dimensions", "cg", "start", "left")
_WEIGHTS = ("weight", "row weight")
_NAMED_STOPS = (
    "; give the stops' names in driving order with --route A,B,C, "
    "or do without the column with --column stop="
)


class Amount(NamedTuple):
    value: Decimal
    step: Decimal  # of its last digit, which bounds how it was rounded


class Footprint(NamedTuple):
    """A size that is assumed for a row."""

    length_m: Decimal
    width_m: Decimal
    assumed: str  # in words
    whole_row: bool = False  # of all the row's pieces together


class Values:
    def __init__(self, table: Table, columns: dict[str, ListColumn], options: Options) -> None:
        self.columns, self._options = columns, options
        self._comma_separated = table.grid.separator == ","
        # Only measurements can show the decimal mark: an item's number may be 1.2 in any country.
        self._marks = {
            column.place: marks_shown(row.at(column.place) for row in table.body)
            for column in table.header_row.columns
            if column.role not in (None, "id", "label", "destination")
        }
        self.has_lengths = "length" in columns or "dimensions" in columns
        self._options_used: set[str] = set()
        self._footprints: Mapping[int, Footprint] = {}
        self._check_units(table.body)

    def text(self, row: Row, role: str) -> str:
        return row.at(self.columns[role].place).text if role in self.columns else ""

    def length_text(self, row: Row) -> str:
        return self.text(row, "length") or self.text(row, "dimensions")

    def has_a_stand_in(self, row: Row) -> bool:
        return any(self.text(row, role) for role in STAND_INS)

    def is_a_block(self, row: Row) -> bool:
        """All its pieces are loaded as one item, since only their loading metres are known."""
        return row.number in self._footprints and self._footprints[row.number].whole_row

    def name(self, row: Row) -> str:
        return self.text(row, "id") or self.text(row, "label")

    def idle_options(self) -> list[str]:
        given = {"length": self._options.length_unit, "weight": self._options.weight_unit}
        return [
            f"--{kind}-unit" for kind in given if given[kind] and kind not in self._options_used
        ]

    def amount_if_clear(self, row: Row, role: str, column: ListColumn) -> Amount | None:
        """The same measure from a column that is not in use, to compare with."""
        other = self.without(role)
        other.columns[column.role or role] = column
        with suppress(FileError):
            return other.amount(row, role)
        return None

    def with_footprints(self, footprints: Mapping[int, Footprint]) -> "Values":
        """These rows, by their numbers, then have a length and a width like any other."""
        other = copy(self)
        other._footprints = footprints
        return other

    def without(self, role: str) -> "Values":
        other = copy(self)
        other.columns = {name: column for name, column in self.columns.items() if name != role}
        return other

    def with_marks_of(self, column: ListColumn, rows: Sequence[Row]) -> "Values":
        """For a column of figures whose header has no role, so that its own decimal marks count."""
        other = copy(self)
        other._marks = self._marks | {column.place: marks_shown(r.at(column.place) for r in rows)}
        return other

    def readings(self, column: ListColumn, figure: Figure) -> list[Decimal]:
        """What a figure may be, the least first: one value, if the file or an option settles it."""
        if mark := self._options.decimal:
            return [figure.readings[mark]] if mark in figure.readings else []
        if not figure.ambiguous:
            return [next(iter(figure.readings.values()))]
        marks = self._marks.get(column.place) or set().union(*self._marks.values())
        # Where commas separate fields, a comma among digits groups thousands.
        if self._comma_separated and (not marks or figure.readings["."] > figure.readings[","]):
            marks = marks | {"."}
        return sorted(figure.readings[mark] for mark in (marks if len(marks) == 1 else ".,"))

    def unit_beside(self, row: Row, kind: str) -> str:
        """From the column of length units or of weight units, if there is one."""
        text = self.text(row, f"{kind} unit")
        return UNITS.get(text.casefold().rstrip("."), text)

    def length_option(self) -> str | None:
        """--length-unit, for a figure that has no unit of its own."""
        self._options_used.add("length")
        return self._options.length_unit

    def weight_option(self) -> str | None:
        """--weight-unit, for a figure that has no unit of its own."""
        self._options_used.add("weight")
        return self._options.weight_unit

    def weight_unit(self, row: Row) -> str | None:
        """The unit in which this row gives its weight."""
        figures = self._figures(row, "weight")
        return self._unit(row, "weight", figures[0]) if figures else None

    def length_unit(self, row: Row) -> str | None:
        """The unit in which this row gives its length."""
        role = "length" if "length" in self.columns else "dimensions"
        figures = self._figures(row, role)
        return self._unit(row, role, figures[0]) if figures else None

    def check_same_length(self, dimensions: ListColumn, rows: Sequence[Row]) -> None:
        for row in rows:
            own, other = self.amount(row, "length"), self.amount_if_clear(row, "length", dimensions)
            if own and other and abs(own.value - other.value) > own.value / 50:
                advice = "choose with --column length=HEADER or --column dimensions=HEADER"
                raise self.refusal(row, "length", f"is not the length in {dimensions}; {advice}")

    def whole(self, row: Row, role: str) -> int | None:
        if not (figures := self._figures(row, role)):
            return None
        value, unit = self.number(row, role, figures[0]), figures[0].unit
        counts = unit in (None, "x") or MEANINGS.get(unit or "") in ("pieces", "thing", "each")
        if value < 0 or value != int(value) or not (counts or pallet_in(unit or "")):
            raise self.refusal(row, role, "is not a whole number")
        return int(value)

    def amount(self, row: Row, role: str) -> Amount | None:
        """From the role's own column, or for a length or width from the dimensions."""
        if role in ("length", "width") and (footprint := self._footprints.get(row.number)):
            # Cargo that states its width may overhang its pallet.
            own = self.with_footprints({}).amount(row, role)
            assumed = footprint.length_m if role == "length" else footprint.width_m
            return own if own and own.value > assumed else Amount(assumed, Decimal(0))
        if role not in self.columns and role in ("length", "width"):
            return self._side(row, role)
        figures = self._figures(row, role)
        return self._converted(row, role, figures[0]) if figures else None

    def refusal(self, row: Row, role: str, fault: str) -> FileError:
        column = self.columns[role]
        shown = excerpt(row.at(column.place).text, 40)
        return FileError(f'row {row.number}, column {column}: "{shown}" {fault}')

    def _side(self, row: Row, side: str) -> Amount | None:
        if not (figures := self._figures(row, "dimensions")):
            return None
        header = self.columns["dimensions"].header
        sides = (header and header.sides) or ("length", "width", "height")
        # With a figure left out, only the usual order still shows which is which.
        usual = sides[:2] == ("length", "width") and len(figures) in (2, 3)
        if len(figures) != len(sides) and not usual:
            raise self.refusal(row, "dimensions", f"is not {' x '.join(sides)}")
        return (
            self._converted(row, "dimensions", figures[sides.index(side)])
            if side in sides
            else None
        )

    def _figures(self, row: Row, role: str) -> list[Figure] | None:
        if self.text(row, role) in ("", "-", "\u2013", "\u2014"):
            return None
        cell = row.at(self.columns[role].place)
        figures = figures_in(cell) or (upper_end(cell) if role in _WEIGHTS else None)
        if not figures or (len(figures) > 1 and role != "dimensions"):
            cure = _NAMED_STOPS if role == "stop" else ""
            raise self.refusal(row, role, f"is not a number{cure}")
        return figures

    def number(self, row: Row, role: str, figure: Figure) -> Decimal:
        readings = self.readings(self.columns[role], figure)
        if len(readings) == 1:
            return readings[0]
        if not readings:
            fault = f'does not have "{self._options.decimal}" as its decimal mark; check --decimal'
            raise self.refusal(row, role, fault)
        low, high = (f"{value.normalize():f}" for value in readings)
        advice = "say which is the decimal mark with --decimal point or --decimal comma"
        raise self.refusal(row, role, f"may be {low} or {high}; {advice}")

    def _converted(self, row: Row, role: str, figure: Figure) -> Amount:
        kind, sizes = ("weight", KILOGRAMS) if role in _WEIGHTS else ("length", METRES)
        unit = self._unit(row, role, figure)
        if unit not in sizes:
            known = ", ".join(sizes)
            raise self.refusal(
                row,
                role,
                f"has no {kind} unit that is known; write one of {known}, or set --{kind}-unit",
            )
        value = self.number(row, role, figure)
        return Amount(
            value * sizes[unit], Decimal(1).scaleb(int(value.as_tuple().exponent)) * sizes[unit]
        )

    def _unit(self, row: Row, role: str, figure: Figure) -> str | None:
        """The cell's own, else its row's, else its column's, else the option's."""
        weighs, header = role in _WEIGHTS, self.columns[role].header
        beside = self.unit_beside(row, "weight" if weighs else "length")
        unit = figure.unit or beside or (header and header.unit)
        if unit and unit != "ton":
            return unit
        option = self._options.weight_unit if weighs else self._options.length_unit
        self._options_used.add("weight" if weighs else "length")
        return option if not unit or option == "t" else None

    def _check_units(self, body: Sequence[Row]) -> None:
        """Name all the columns that have no unit at once, since each needs its own option."""
        bare: dict[str, list[str]] = {}
        for role, column in self.columns.items():
            if role in _LENGTHS + _WEIGHTS:
                cells = ((row, figures_in(row.at(column.place))) for row in body)
                units = [self._unit(row, role, figures[0]) for row, figures in cells if figures]
                if units and not any(units):
                    option = (
                        "--weight-unit (kg, t, lb)"
                        if role in _WEIGHTS
                        else "--length-unit (m, cm, mm, in, ft)"
                    )
                    bare.setdefault(option, []).append(str(column))
        if bare:
            needs = (f"for {', '.join(names)} set {option}" for option, names in bare.items())
            raise FileError(f"no certain unit is given: {'; '.join(needs)}")
