"""Fields in feet, inches and pounds, turned into the metric ones that the protocol takes.

The spellings follow from the names of a model's fields: `x_m` may be `x_ft` or `x_in`, `max_kg`
may be `max_lb`, and `max_floor_kg_m` may be `max_floor_lb_ft`.
"""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, NamedTuple

from pydantic import BaseModel

from loadtrim_protocol import ProtocolError
from loadtrim_protocol.codec import Message, validate
from loadtrim_protocol.errors import model_in
from loadtrim_protocol.hints import unknown_field
from loadtrim_protocol.text import excerpt

from ...core.conversions import KILOGRAMS, METRES

_LENGTHS = {unit: METRES[unit] for unit in ("ft", "in")}
_SIZES = {
    "kg_m": {f"lb_{unit}": KILOGRAMS["lb"] / size for unit, size in _LENGTHS.items()},
    "kg": {"lb": KILOGRAMS["lb"]},
    "m": _LENGTHS,
}
_METRIC_NAME = re.compile(rf"(\w+?)_({'|'.join(_SIZES)})")
# Quoted text is the user's, and is matched only to be left alone.
_WORD = re.compile(r'"[^"]*"|\w+')

# Each piece of cargo is read to the nearest gram, so a hundred of them may gain this much.
_CARGO_ROUNDING_G = 50
_LIMITS_ON_ALL_CARGO = ("max_payload_kg", "max_gross_kg")


class _Spelling(NamedTuple):
    field: str
    metric_unit: str = ""
    unit: str = ""  # empty for the field's own name


class _Written(NamedTuple):
    name: str
    spelling: _Spelling
    value: object


def metric_fields(
    fields: dict[str, Any], model: type[Message], check: Callable[[Message], object]
) -> dict[str, Any]:
    """Fields that suit `model` and pass `check`. A refusal names them as they were written."""
    written: dict[str, _Written] = {}
    metric: dict[str, Any] = _converted(fields, model, "", written)
    try:
        check(validate(metric, model))
    except ProtocolError as refusal:
        raise _reworded(refusal, written) from None
    return metric


def _spellings(model: type[BaseModel]) -> dict[str, _Spelling]:
    spellings = {}
    for field in model.model_fields:
        name = _METRIC_NAME.fullmatch(field)
        spellings[field] = _Spelling(field, name[2] if name else "")
        if name:
            spellings |= {f"{name[1]}_{u}": _Spelling(field, name[2], u) for u in _SIZES[name[2]]}
    return spellings


def _converted(value: Any, model: type[BaseModel], path: str, written: dict[str, _Written]) -> Any:
    """Adds each field to `written`, by its metric path. A wrong type is left to the validator."""
    if isinstance(value, list):
        return [
            _converted(entry, model, f"{path}[{index}]", written)
            if isinstance(entry, dict)
            else entry
            for index, entry in enumerate(value)
        ]
    if not isinstance(value, dict):
        return value
    spellings, prefix, metric = _spellings(model), path and f"{path}.", {}
    for name, given in value.items():
        place = prefix + excerpt(str(name))
        if name not in spellings:
            advice = unknown_field(str(name), list(spellings))
            raise ProtocolError("invalid", f"{place} {advice}", place)
        spelling = spellings[name]
        field = spelling.field
        if field in metric:
            advice = f"{place} and {written[prefix + field].name} are the same field; keep one"
            raise ProtocolError("invalid", advice, place)
        written[prefix + field] = _Written(name, spelling, given)
        inner = model_in(model, field)
        metric[field] = (
            _converted(given, inner, prefix + field, written) if inner else _metric(given, spelling)
        )
    return metric


def _metric(value: Any, spelling: _Spelling) -> Any:
    # What is no number, or beyond every field's range, is refused as it stands.
    if not spelling.unit or type(value) not in (int, float) or not abs(value) < 1e15:
        return value
    exact = Decimal(repr(value)) * _SIZES[spelling.metric_unit][spelling.unit]
    if spelling.metric_unit == "m":
        return float(exact)
    # A pound is no whole number of grams. Round so that a load exactly at a limit stays legal.
    if not spelling.field.startswith("max_"):
        return math.floor(exact * 1000) / 1000
    spare = _CARGO_ROUNDING_G if spelling.field in _LIMITS_ON_ALL_CARGO and exact > 0 else 0
    return (math.ceil(exact * 1000) + spare) / 1000


def _reworded(refusal: ProtocolError, written: dict[str, _Written]) -> ProtocolError:
    path = refusal.error.field or ""
    beside = path[: path.rfind(".") + 1]

    def respelt(word: re.Match[str]) -> str:
        """As it was written; a field that was not, in the unit of the others of its kind."""
        if not (name := _METRIC_NAME.fullmatch(word[0])):
            return word[0]
        same = (each for each in written.values() if each.spelling.field == word[0])
        if found := written.get(beside + word[0]) or next(same, None):
            return found.name
        units = (w.spelling.unit for w in written.values() if w.spelling.metric_unit == name[2])
        return f"{name[1]}_{next(units, '') or name[2]}"

    message = _WORD.sub(respelt, str(refusal))
    at_fault = written.get(path)
    if at_fault and (metric := _metric(at_fault.value, at_fault.spelling)) is not at_fault.value:
        # A range is stated in metric units, and so is the figure that lies outside it.
        _, own, unit = (text.replace("_", "/") for text in at_fault.spelling)
        message = message.replace(f", not {metric}", f" {own}, not {at_fault.value} {unit}")
    return ProtocolError("invalid", message, _WORD.sub(respelt, path) or None)
