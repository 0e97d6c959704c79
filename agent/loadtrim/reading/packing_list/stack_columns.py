"""Which columns give the rules of stacking, and which only seem to."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .permissions import forbids, read_permissions
from .stack_cells import filled
from .stack_phrases import STACKABLE, concern_of, has_figure, rule_of

_RULES = ("fragile", "top-load", "max-layers", "floor-only")


class StackColumns(NamedTuple):
    allowed: dict[int, bool]  # what the stackable columns say, by the row's number
    by_rule: dict[str, list[ListColumn]]  # "stackable" and each of the rules
    doubtful: dict[ListColumn, str]  # not understood, with the rule that it seems to be about

    def refuse_doubts(self) -> None:
        for column, rule in self.doubtful.items():
            # To name a rule's column leaves its others out.
            kept = [f"--column {_role(each, rule)}={each}" for each in self.by_rule[rule]]
            raise FileError(
                f"column {column} may limit stacking, but was not understood; give its sense with "
                f"--column ROLE=HEADER, where ROLE is stackable, not-stackable, "
                f"{', '.join(_RULES[:-1])} or {_RULES[-1]}; or do without it with "
                f"{' '.join(kept) or f'--column {rule}='}"
            )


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
    allowed, used, _ = read_permissions(STACKABLE, cargo, plain, named)
    doubtful = {column: rule for column, rule in concerns.items() if column not in used}
    return StackColumns(allowed, {"stackable": used} | by_rule, doubtful)
