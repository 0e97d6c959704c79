"""Which columns give the rules of stacking, and which only seem to."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...core.conversions import KILOGRAMS, METRES
from ..textfile import FileError
from .cells import Cell, Row
from .header_row import ListColumn
from .numbers import figures_in
from .permissions import forbids, read_permissions
from .roles import unit_in
from .stack_cells import filled
from .stack_phrases import STACKABLE, concern_of, has_figure, names_another_limit, rule_of
from .yes_no import answers

_RULES = ("fragile", "top-load", "max-layers", "floor-only")


class _Sense(NamedTuple):
    meaning: str  # completes "if it ..."
    header: str  # one that is understood


_SENSES = {
    "fragile": _Sense("marks what carries nothing", "Fragile"),
    "top-load": _Sense("is the most that one piece may carry", "Max top load (kg)"),
    "max-layers": _Sense("is the most pieces in a stack", "Max layers"),
    "floor-only": _Sense("marks what must stand on the floor", "Floor only"),
    "stackable": _Sense("marks what may be stacked", "Stackable"),
    "not-stackable": _Sense("marks what must not be stacked", "Not stackable"),
}
_MOST_LAYERS = 20  # a larger figure is more likely a weight, and as layers it would limit nothing


class StackColumns(NamedTuple):
    allowed: dict[int, bool]  # what the stackable columns say, by the row's number
    by_rule: dict[str, list[ListColumn]]  # "stackable" and each of the rules
    doubtful: dict[ListColumn, str]  # not understood, with the rule that it seems to be about

    def refuse_doubts(self, cargo: Sequence[Row]) -> None:
        for column, rule in self.doubtful.items():
            advice = _advice(column, _likely_rule(column, rule, cargo), self.by_rule)
            # To name a rule's column leaves its others out.
            kept = [f"--column {_role(each, rule)}={each}" for each in self.by_rule[rule]]
            raise FileError(
                f"column {column} may limit stacking, but was not understood; {advice}; or give "
                f"its sense with --column ROLE=HEADER, where ROLE is stackable, not-stackable, "
                f"{', '.join(_RULES[:-1])} or {_RULES[-1]}; or if it limits nothing, do without it "
                f"with {' '.join(kept) or f'--column {rule}='}"
            )


def _advice(column: ListColumn, likely: str | None, by_rule: Mapping[str, list[ListColumn]]) -> str:
    if likely is None:
        return 'write its limits in its place, as "Stackable", "Max layers" or "Max top load"'
    sense = _SENSES[likely]
    if by_rule[likely.removeprefix("not-")]:  # which --column would leave out
        return f'if it {sense.meaning}, head it "{sense.header}"'
    return f"if it {sense.meaning}, use --column {likely}={column}"


def _likely_rule(column: ListColumn, concern: str, cargo: Sequence[Row]) -> str | None:
    """By its header and its cells. None for what no rule can say, such as a height or a group."""
    cells = [row.at(column.place).text for row in filled(cargo, column)]
    if answers(cells).keys() == set(cells) and concern not in ("top-load", "max-layers"):
        return None if has_figure(column.name) else _role(column, concern)
    figures = [figure for cell in cells for figure in figures_in(Cell(cell)) or ()]
    units = {unit_in(column.name), *(figure.unit for figure in figures)}
    if not figures or units & METRES.keys() or names_another_limit(column.name):
        return None
    largest = max(value for figure in figures for value in figure.readings.values())
    is_a_weight = concern == "top-load" or units & KILOGRAMS.keys() or largest > _MOST_LAYERS
    return "top-load" if is_a_weight else "max-layers"


def _role(column: ListColumn, rule: str) -> str:
    denies = rule == "stackable" and forbids(STACKABLE, column.name)
    return column.role or ("not-stackable" if denies else rule)


def find_stack_columns(
    cargo: Sequence[Row], columns: Sequence[ListColumn], named: Mapping[str, str]
) -> StackColumns:
    settled = {role.removeprefix("not-") for role in named}
    by_rule: dict[str, list[ListColumn]] = {rule: [] for rule in _RULES}
    concerns: dict[ListColumn, str] = {}
    for column in (c for c in columns if filled(cargo, c)):
        if column.role in by_rule:
            by_rule[column.role].append(column)
        elif not column.role and (concern := concern_of(column.name)) and concern not in settled:
            if rule_of(column.name):
                by_rule[concern].append(column)
            else:
                concerns[column] = concern
    plain = [
        c for c in columns if c.role or (concerns.get(c) == "stackable" and not has_figure(c.name))
    ]

    def otherwise(column: ListColumn) -> str:
        likely = _likely_rule(column, "stackable", cargo)
        return f"{_advice(column, likely, by_rule)}; or " if likely else ""

    allowed, used, _ = read_permissions(
        STACKABLE._replace(otherwise=otherwise), cargo, plain, named
    )
    doubtful = {column: rule for column, rule in concerns.items() if column not in used}
    return StackColumns(allowed, {"stackable": used} | by_rule, doubtful)
