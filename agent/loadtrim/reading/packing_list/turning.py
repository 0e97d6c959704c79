"""Which rows may stand a quarter turned on the floor. Only the list or the user can say."""

from collections.abc import Sequence
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .options import Options
from .permissions import Topic, clauses_of, forbids, kinds_in, read_permissions, settled_by
from .values import Values
from .words import TURNING

_TOPIC = Topic("turnable", "turned", TURNING)


class Turning(NamedTuple):
    turnable: dict[int, bool]  # by the row's number; absent where the list does not say
    columns: list[ListColumn]
    notes: list[str]


def read_turning(
    cargo: Sequence[Row],
    columns: Sequence[ListColumn],
    values: Values,
    options: Options,
    barred_by: int | None,
) -> Turning:
    """`barred_by` is the row of a remark that rules out turning for the whole list."""
    allowed, used, unread = read_permissions(_TOPIC, cargo, columns, options.columns)
    if barred_by:
        notes = [f"Nothing is turned, as row {barred_by} asks."]
        return Turning({row.number: False for row in cargo}, used, notes)
    doubts = [f"{c} may say what can be turned, but was not understood" for c in unread]
    if doubts and (options.turn or any(allowed.values())):
        raise FileError(f"column {doubts[0]}; {settled_by(_TOPIC)}")

    texts = [c for c in columns if c.role in (None, "label") and c not in used]
    barred = [r.number for r in cargo if any(forbids(_TOPIC, r.at(c.place).text) for c in texts)]
    remarked = [number for number in barred if allowed.get(number, options.turn)]
    allowed |= dict.fromkeys(barred, False)  # even with nothing turned, so that no remedy asks
    unable = [row.number for row in cargo if allowed.get(row.number) and not _can_turn(row, values)]
    allowed |= dict.fromkeys(unable, False)

    notes = [f"{doubt}, so nothing is turned." for doubt in doubts]
    if used:
        rows = f"{sum(allowed.values())} of {len(cargo)} {'rows' if cargo[1:] else 'row'}"
        notes.append(f"By {' and '.join(map(str, used))}, {rows} may be turned.")
    silent = [row.number for row in cargo if used and row.number not in allowed]
    for numbers, which in (
        ([] if options.turn else silent, "that do not say, and are not turned"),
        (remarked, "not turned, as their text asks"),
        (unable, "not turned, since they have no width, have their own CG or are aboard"),
    ):
        if numbers:
            notes.append(f"Rows {which}: {excerpt(', '.join(map(str, numbers)))}.")
    return Turning(allowed, used, notes)


def rules_out_turning(remark: str) -> bool:
    """More readily than in a row's own text, since a remark on the whole list is a sentence."""
    for clause in clauses_of(remark):
        kinds = {kind for part in kinds_in(_TOPIC, clause) for kind in part}
        denied = kinds & {"not", "forbidden"} and kinds & {"able", "act", "done"}
        if "apart" not in kinds and (denied or {"state", "fixed"} <= kinds):
            return True
    return False


def _can_turn(row: Row, values: Values) -> bool:
    width, cg, start = (values.amount(row, role) for role in ("width", "cg", "start"))
    return bool(width and not cg and not start and not values.is_a_block(row))
