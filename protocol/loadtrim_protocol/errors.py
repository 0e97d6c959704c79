"""The one exception that bad input raises, and the wording of validation faults."""

from difflib import get_close_matches
from typing import Literal, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails, PydanticCustomError

from .outputs import Error
from .text import excerpt

Code = Literal[
    "malformed",
    "invalid",
    "too_large",
    "stale_rev",
    "rev_conflict",
    "rev_gap",
    "unknown_item",
    "internal",
]


class ProtocolError(ValueError):
    """A message is refused. `error` is what its sender is told."""

    def __init__(
        self, code: Code, message: str, field: str | None = None, rev: int | None = None
    ) -> None:
        super().__init__(code, message, field, rev)
        self.error = Error(code=code, message=message, field=field, rev=rev)

    def __str__(self) -> str:
        return self.error.message


def fault(field: str, advice: str) -> PydanticCustomError:
    """For a model's validator to raise: `field`, relative to that model, is at fault."""
    return PydanticCustomError("relation", "{advice}", {"field": field, "advice": advice})


def refusal(failure: ValidationError, model: type[BaseModel], rev: int | None) -> ProtocolError:
    """Name the first fault. A misspelt field goes before the missing one that it causes."""
    faults = failure.errors(include_url=False)
    first = next((f for f in faults if f["type"] == "extra_forbidden"), faults[0])
    path = list(first["loc"])
    if first["type"] == "relation":
        path.append(first["ctx"]["field"])
    field = "".join(f"[{p}]" if isinstance(p, int) else f".{excerpt(p)}" for p in path)[1:]
    more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
    too_many = first["type"] == "too_long" and path[-1] != "axles"
    return ProtocolError(
        "too_large" if too_many else "invalid",
        f"{field or 'the message'} {_advice(first, model)}{more}",
        field or None,
        rev,
    )


def _advice(details: ErrorDetails, model: type[BaseModel]) -> str:
    match details["type"]:
        case "relation":
            return str(details["ctx"]["advice"])
        case "missing":
            return "is missing; add it"
        case "extra_forbidden":
            known = _fields_at(model, details["loc"][:-1])
            if close := get_close_matches(str(details["loc"][-1])[:64], known, n=1):
                return f"is not a known field; did you mean {close[0]}?"
            return f"is not a known field; use {', '.join(known)}"
        case "too_long":
            return f"has too many entries; send at most {details['ctx']['max_length']}"
        case "model_type":
            return f"should be a map of fields, not {_shown(details['input'])}"
    wanted = details["msg"].removeprefix("Input ").removeprefix("String ")
    return f"{wanted}, not {_shown(details['input'])}"


def _shown(value: object) -> str:
    # Containers are only named: they may be nested too deeply for repr().
    if isinstance(value, str):
        return f'the text "{excerpt(value, 32)}"'
    if value is None:
        return "null"
    if isinstance(value, float) or (isinstance(value, int) and value.bit_length() <= 128):
        return str(value).lower()
    return f"this {type(value).__name__}"


def _fields_at(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    for name in path:
        if isinstance(name, str):
            inside = [model.model_fields[name].annotation]
            while not (isinstance(inside[0], type) and issubclass(inside[0], BaseModel)):
                inside = [*get_args(inside[0]), *inside[1:]]
            model = inside[0]
    return list(model.model_fields)
