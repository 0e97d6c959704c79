"""The core's answers as they go on the wire, where each fact has a `message` in metric English."""

from collections.abc import Sequence
from typing import Any

from loadtrim_protocol.facts import Action, Breach, Caution

from ..core.advice.check import Judged
from ..core.planning.problem.planned import Planned
from ..core.splitting.answer import Shared
from .sentences import by_the_scale, cure_by_the_scale, of_the_plan, warning
from .units import METRIC

_MOST_NAMED = 4  # items in a remedy's message. Its own fields name them all


# A placement or a check as it is packed. The agent stores and publishes these as they are.
Fields = dict[str, Any]


def worded_placement(planned: Planned) -> Fields:
    fields = _without_nones(vars(planned))
    fields["violations"] = [_worded(each, of_the_plan(each, METRIC)) for each in planned.violations]
    fields["warnings"] = [*map(worded_warning, planned.warnings)]
    fields["remedies"] = [*map(worded_remedy, planned.remedies)]
    return fields


def worded_split(shared: Shared) -> Fields:
    loads = [{"kind": kind, "placement": worded_placement(plan)} for kind, plan in shared.loads]
    return shared._asdict() | {"loads": loads, "warnings": [*map(worded_warning, shared.warnings)]}


def worded_check(judged: Judged) -> Fields:
    def message(breach: Breach) -> str:
        fault, has_axles = by_the_scale(breach, METRIC), bool(judged.figures.departure_kg)
        return (
            f"{fault} {cure_by_the_scale(breach.cure, METRIC, has_axles)}" if breach.cure else fault
        )

    return _without_nones(
        {"id": judged.id, "status": judged.status, **judged.figures._asdict()}
    ) | {
        "violations": [_worded(each, message(each)) for each in judged.violations],
        "warnings": list(map(worded_warning, judged.warnings)),
        "remedies": list(map(worded_remedy, judged.remedies)),
    }


def worded_warning(caution: Caution) -> Fields:
    return _worded(caution, warning(caution, METRIC))


def worded_remedy(remedy: Action) -> Fields:
    target = f", for a target CG of {METRIC.length_up(remedy.target.cg_m)}" if remedy.target else ""
    return _worded(remedy, f"{_in_brief(remedy)}{target}.")


def _worded(fact: Breach | Caution | Action, message: str) -> Fields:
    return fact.model_dump(exclude_none=True) | {"message": message}


def _without_nones(fields: Fields) -> Fields:
    return {name: value for name, value in fields.items() if value is not None}


def _in_brief(remedy: Action) -> str:
    items, off = remedy.items or [], remedy.take_off or []
    match remedy.action:
        case "slide":
            count = abs(remedy.holes or 0)
            way = "back, towards the door" if count == remedy.holes else "forward, towards the cab"
            return f"Slide the trailer's axles {count} hole{'s' * (count > 1)} {way}"
        case "turn":
            return f"Let {_some(items)} stand a quarter turned"
        case "stack":
            return f"Let {_some(items)} be stacked, if the goods bear it"
        case "restow" if off:
            return f"Take off {_some(off)}, and load again to the new plan"
        case "restow":
            return "Load the rest to the new plan"
    leave = f"Leave {_some(items)} behind ({METRIC.weight_up(remedy.weight_kg or 0)})"
    if again := len(set(off).difference(items)):
        return f"{leave}. Take off {len(off)} in all, and load {again} again to the new plan"
    return leave


def _some(ids: Sequence[str]) -> str:
    if len(ids) > _MOST_NAMED:
        return f"{len(ids)} items"
    *others, last = (f'"{name}"' for name in ids)
    return f"{', '.join(others)} and {last}" if others else last
