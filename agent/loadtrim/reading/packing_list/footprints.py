"""The floor that a row takes where it gives no length: by its loading metres, or its pallet's type.

Loading metres say nothing of the single pieces, so such a row is loaded as one block. They win over
a pallet's type, since they allow for stacking and for cargo that overhangs.
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ...core.conversions import METRES
from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .numbers import figures_in
from .options import Options
from .pallets import count_in, pallet_in
from .roles import second_role_of
from .totals import Entry
from .values import Footprint, Values
from .words import MEANINGS, SECOND_MEANINGS, words_of
from .yes_no import is_blank

# A loading metre is one metre of a deck of this width, by the forwarders' convention.
_LOADING_METRE_WIDTH_M = Decimal("2.4")
# An industrial pallet takes this many. A list with no larger figure may give them for each piece.
_ONE_PALLET_LOADING_METRES = Decimal("0.5")
_MOST_LAYERS = 3  # of pallets, which forwarders allow for in the loading metres
# A Euro pallet bears 2,000 kg at the very most, on 0.96 square metres.
_MOST_KG_M2 = 2100


class Footprints(NamedTuple):
    by_row: dict[int, Footprint]  # by the row's number
    notes: list[str]


def read_footprints(
    cargo: Sequence[Entry], columns: Sequence[ListColumn], values: Values, options: Options
) -> Footprints:
    """For the rows that have no length of their own."""
    unsized = [entry for entry in cargo if not entry.length]
    if unsized and (column := values.columns.get("loading-metres")):
        values = values.with_marks_of(column, [entry.row for entry in cargo])
    for entry in (entry for entry in unsized if not entry.count):
        if entry.weight and entry.weight.value and _loading_metres(entry.row, values):
            raise values.refusal(entry.row, "quantity", "would leave out loose goods; write 1")
    unsized = [entry for entry in unsized if entry.count]
    by_row = {entry.row.number: _footprint(entry, values) for entry in unsized}
    on_pallets = [entry.row for entry in unsized if not by_row[entry.row.number].whole_row]
    _check_no_size_is_missed(on_pallets, columns, options)
    if "loading-metres" not in options.columns:
        _check_not_for_each_piece(unsized, by_row, values)
    rows: dict[str, list[str]] = {}
    for number, footprint in by_row.items():
        rows.setdefault(footprint.assumed, []).append(str(number))
    notes = [f"Rows taken as {what}: {excerpt(', '.join(each))}." for what, each in rows.items()]
    return Footprints(by_row, notes)


def too_heavy_per_piece(entry: Entry, footprint: Footprint) -> bool:
    """Whether its floor could not bear the row's weight, if that were the weight of each piece."""
    weight_kg = entry.weight.value if entry.weight else 0
    on_it_kg = weight_kg * (entry.count if footprint.whole_row else 1)
    return on_it_kg > _MOST_KG_M2 * footprint.length_m * footprint.width_m


def _footprint(entry: Entry, values: Values) -> Footprint:
    row = entry.row
    if metres := _loading_metres(row, values):
        block = f"one block each, {_LOADING_METRE_WIDTH_M} m wide and as long as its loading metres"
        metres *= entry.count if _header_says("each", values) else 1
        return Footprint(metres, _LOADING_METRE_WIDTH_M, block, whole_row=True)
    if "pallet-type" not in values.columns:
        raise values.refusal(row, "loading-metres", "gives the row no size; fill it in")
    # A count may name its pallets, in the cell as "6 EP" does, or in the header.
    column = values.columns["pallet-type"]
    text = row.at(column.place).text
    named = column.name if column.role == "quantity" and text.isdecimal() else text
    if count_in(text) not in (None, entry.count):
        raise values.refusal(
            row, "pallet-type", f"is not the quantity of {entry.count}; correct one"
        )
    if not (pallet := pallet_in(named)):
        fault = "is no pallet of a known size, such as EUR or GMA; give the row's length and width"
        raise values.refusal(row, "pallet-type", fault)
    size = f"{pallet.name} of {pallet.length_m:.4g} m along the deck by {pallet.width_m:.4g} m"
    return Footprint(pallet.length_m, pallet.width_m, size)


def _loading_metres(row: Row, values: Values) -> Decimal | None:
    if is_blank(values.text(row, "loading-metres")):
        return None
    figures = figures_in(row.at(values.columns["loading-metres"].place)) or []
    if len(figures) != 1 or figures[0].unit not in (None, "m", "ft", "ldm"):
        raise values.refusal(row, "loading-metres", "is not a number of loading metres")
    in_feet = "ft" in (figures[0].unit, *words_of(values.columns["loading-metres"].name))
    return values.number(row, "loading-metres", figures[0]) * METRES["ft" if in_feet else "m"]


def _header_says(meaning: str, values: Values) -> bool:
    words = words_of(values.columns["loading-metres"].name)
    meanings = {MEANINGS.get(word) for word in words}
    if "/" in words and meanings & {"thing", "pieces"}:
        meanings.add("each")  # as in "LDM/pallet"
    return meaning in meanings


def _check_not_for_each_piece(
    unsized: Sequence[Entry], by_row: dict[int, Footprint], values: Values
) -> None:
    several = [(e, by_row[e.row.number]) for e in unsized if e.count > 1]
    blocks = [(entry, size) for entry, size in several if size.whole_row]
    are_few = all(size.length_m <= _ONE_PALLET_LOADING_METRES for _, size in blocks)
    if not blocks or not (are_few or any(_is_too_short(*block, values) for block in blocks)):
        return
    if not (_header_says("each", values) or _header_says("total", values)):
        raise FileError(
            f"the loading metres in {values.columns['loading-metres']} are so few that they may be "
            'those of one piece; head the column "LDM each" if so, and "LDM total" if not'
        )


def _is_too_short(entry: Entry, block: Footprint, values: Values) -> bool:
    """Its pallets would not have room on it, however they were stacked."""
    pallet = pallet_in(values.text(entry.row, "pallet-type"))
    area_m2 = entry.count * pallet.length_m * pallet.width_m if pallet else 0
    return area_m2 > _MOST_LAYERS * block.length_m * block.width_m


def _check_no_size_is_missed(
    on_pallets: Sequence[Row], columns: Sequence[ListColumn], options: Options
) -> None:
    """A pallet's size must not be assumed where a header that is not understood hides the row's."""
    for column in (c for c in columns if not c.role and not second_role_of(c.name)):
        figures = max((len(figures_in(r.at(column.place)) or ()) for r in on_pallets), default=0)
        of_metres = "loading-metres" in map(SECOND_MEANINGS.get, words_of(column.name))
        role = "dimensions" if figures > 1 else "loading-metres" if figures and of_metres else None
        if role and role not in options.columns:
            advice = f"say so with --column {role}={column}, or say not with --column {role}="
            raise FileError(f"column {column} may give the size of a row; {advice}")
