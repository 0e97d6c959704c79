"""The `message` that each violation, warning and remedy has on the wire: English, and metric."""

from collections.abc import Sequence

from loadtrim_protocol.facts import Action, Breach, Caution

from ..core.planning.problem.answer import Fields
from .sentences import by_the_scale, cure_by_the_scale, of_the_plan, warning
from .units import METRIC

_MOST_NAMED = 4  # items in a remedy's message. Its own fields name them all


def worded_placement(placement: Fields) -> Fields:
    for each in placement["violations"]:
        each["message"] = of_the_plan(Breach.model_validate(each), METRIC)
    return _with_warnings_and_remedies(placement)


def worded_check(check: Fields) -> Fields:
    for each in check["violations"]:
        breach = Breach.model_validate(each)
        each["message"] = by_the_scale(breach, METRIC)
        if breach.cure:
            has_axles = bool(check["departure_kg"])
            each["message"] += f" {cure_by_the_scale(breach.cure, METRIC, has_axles)}"
    return _with_warnings_and_remedies(check)


def _with_warnings_and_remedies(answer: Fields) -> Fields:
    for each in answer["warnings"]:
        each["message"] = warning(Caution.model_validate(each), METRIC)
    for each in answer["remedies"]:
        remedy = Action.model_validate(each)
        target = remedy.target and f", for a target CG of {METRIC.length_up(remedy.target.cg_m)}"
        each["message"] = f"{_in_brief(remedy)}{target or ''}."
    return answer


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
