"""Which rows may be stacked, and under what rules. Only the list or the user can say.

A yes, a top load above 0 or several layers allow it. Any no wins, and the strictest limit counts.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .options import Options
from .stack_cells import filled, read_flags, read_layers, read_top_loads
from .stack_columns import StackColumns, find_stack_columns
from .stack_phrases import is_double, restrictions_in
from .values import Values

_Limit = TypeVar("_Limit", int, float)
_IN_WORDS = {
    "not-stackable": "it is not to be stacked",
    "fragile": "it carries nothing",
    "floor-only": "it stands on the floor",
}


class Stacking(NamedTuple):
    rules: dict[int, dict[str, Any]]  # an item's `stack`, by the row's number
    columns: list[ListColumn]
    notes: list[str]
    warnings: list[str]


def read_stacking(
    cargo: Sequence[Row],
    columns: Sequence[ListColumn],
    values: Values,
    with_height: Collection[int],
    options: Options,
    for_all: Mapping[str, int],
) -> Stacking:
    """`for_all` has the restrictions of remarks on the whole list, each with its row."""
    found = find_stack_columns(cargo, columns, options.columns)
    top_loads = [read_top_loads(cargo, column, values) for column in found.by_rule["top-load"]]
    loads = _least(each for each, _ in top_loads)
    layers = _least(read_layers(cargo, column, values) for column in found.by_rule["max-layers"])
    said = {number: True for number, load in loads.items() if load}
    said |= {number: most > 1 for number, most in layers.items()}
    said |= {number: yes and said.get(number, True) for number, yes in found.allowed.items()}
    wanted = [row for row in cargo if said.get(row.number, options.stack)]
    used = [column for each in found.by_rule.values() for column in each]
    texts = [c for c in columns if c.role in (None, "id", "label") and c not in used]
    asks = {
        row.number: {each for c in texts for each in restrictions_in(row.at(c.place).text)}
        | for_all.keys()
        for row in cargo
    }
    sized = {r.number for r in cargo if r.number in with_height and _has_width(r, values)}
    # A remedy would stack an item that has no `stack` under no rules at all.
    ruled = {*said, *loads, *(n for n in asks if asks[n]), *_maybe_ruled(cargo, found)}
    kept_out = {number: {"max_count": 1} for number in ruled & sized}
    heeded = [
        f"Row {number} is taken to say of all the cargo: {_IN_WORDS[rule]}."
        for rule, number in for_all.items()
    ]
    if not wanted:
        unstacked = _unstacked(found, options)
        return unstacked._replace(rules=kept_out, notes=[*heeded, *unstacked.notes])
    found.refuse_doubts(cargo)

    remarks = {row.number: asks[row.number] for row in wanted}
    fragile, floor_only = (_flagged(r, cargo, found, remarks) for r in ("fragile", "floor-only"))
    loads |= dict.fromkeys(fragile, 0.0)
    layers = _least([layers, _doubled(cargo, found.by_rule["stackable"])])
    barred = {number for number, asked in remarks.items() if "not-stackable" in asked}
    unsized = remarks.keys() - sized
    rules = {
        number: _stack(layers.get(number), loads.get(number), number in floor_only)
        for number in sorted(remarks.keys() - barred - unsized)
    }

    notes = [*heeded, *(note for _, assumed in top_loads for note in assumed)]
    sources = [*map(str, used), *["--stack"] * options.stack]
    rows = f"{len(rules)} of {len(cargo)} {'rows' if cargo[1:] else 'row'}"
    notes.append(f"By {_joined(sources)}, {rows} may be stacked.")
    silent = [] if options.stack else [row.number for row in cargo if row.number not in said]
    notes += _about(silent, "that do not say, and are not stacked")
    notes += _about(barred, "not stacked, as their text asks")
    notes += _about([n for n in rules if loads.get(n) == 0], "that carry nothing")
    notes += _about(floor_only & rules.keys(), "kept on the floor")
    notes += _about(rules.keys() - loads.keys(), "with no top load, taken to bear any weight")
    warnings = _about(unsized - barred, "not stacked, since that needs a height and a width")
    return Stacking(kept_out | rules, used, notes, warnings)


def _maybe_ruled(cargo: Sequence[Row], found: StackColumns) -> set[int]:
    """Rows with more than a plain no under a restriction, or anything in a doubtful column."""
    numbers = {row.number for column in found.doubtful for row in filled(cargo, column)}
    for rule in ("fragile", "floor-only"):
        for column in found.by_rule[rule]:
            try:
                numbers |= {n for n, yes in read_flags(rule, cargo, column).items() if yes}
            except FileError:  # which is raised only where something is to be stacked
                numbers |= {row.number for row in filled(cargo, column)}
    return numbers


def _unstacked(found: StackColumns, options: Options) -> Stacking:
    """With nothing to stack, what would only restrict it needs no note."""
    used = [c for rule in ("stackable", "top-load", "max-layers") for c in found.by_rule[rule]]
    notes = [
        f"{column} may say what can be stacked, but was not understood, so nothing is stacked."
        for column, rule in found.doubtful.items()
        if rule == "stackable"
    ]
    if used:
        despite = ", even with --stack" * options.stack
        notes.append(f"By {_joined([*map(str, used)])}, no row may be stacked{despite}.")
    return Stacking({}, [*used, *found.by_rule["fragile"], *found.by_rule["floor-only"]], notes, [])


def _stack(layers: int | None, load_kg: float | None, floor_only: bool) -> dict[str, Any]:
    fields = {"max_count": layers, "max_above_kg": load_kg, "floor_only": floor_only or None}
    return {name: value for name, value in fields.items() if value is not None}


def _flagged(
    rule: str, cargo: Sequence[Row], found: StackColumns, remarks: Mapping[int, set[str]]
) -> set[int]:
    flags = (read_flags(rule, cargo, column) for column in found.by_rule[rule])
    by_column = {number for each in flags for number, yes in each.items() if yes}
    return by_column | {number for number, asked in remarks.items() if rule in asked}


def _doubled(cargo: Sequence[Row], columns: Sequence[ListColumn]) -> dict[int, int]:
    """A yes to "Double stack" allows two layers, and no more."""
    cells = ((row.number, c.name, row.at(c.place).text) for row in cargo for c in columns)
    return {number: 2 for number, name, text in cells if is_double(name) or is_double(text)}


def _least(limits: Iterable[Mapping[int, _Limit]]) -> dict[int, _Limit]:
    least: dict[int, _Limit] = {}
    for each in limits:
        least |= {number: min(limit, least.get(number, limit)) for number, limit in each.items()}
    return least


def _has_width(row: Row, values: Values) -> bool:
    return values.amount(row, "width") is not None and not values.is_a_block(row)


def _joined(names: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _about(numbers: Collection[int], which: str) -> list[str]:
    return [f"Rows {which}: {excerpt(', '.join(map(str, sorted(numbers))))}."] if numbers else []
