"""The one exception that bad input raises, and the wording of validation faults."""

from typing import Literal, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails, PydanticCustomError

from .hints import unknown_field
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

    def within(self, part: str) -> "ProtocolError":
        """The same refusal, with its field named from the top of a message that has this `part`."""
        error = self.error
        return ProtocolError("invalid", f"{part}.{error.message}", f"{part}.{error.field}")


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
    too_many = first["type"] == "too_long" and path[-1] not in ("axles", "access", "fleet")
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
            return unknown_field(str(details["loc"][-1]), _fields_at(model, details["loc"][:-1]))
        case "too_long" if details["loc"][-1] == "axles":
            return (
                f"has too many groups; send at most {details['ctx']['max_length']}. Merge "
                "neighbours, such as a tandem or a lift axle and its drive axle, into one group: "
                "add up their empty_kg and their max_kg, and put x_m midway between them, or "
                "nearer the one that carries more"
            )
        case "too_long" if details["loc"][-1] == "axles_kg":
            return (
                f"has too many readings; send at most {details['ctx']['max_length']}, one for each "
                "of the vehicle's groups. Add up the readings of axles that are in one group"
            )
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
            model = model_in(model, name) or model
    return list(model.model_fields)


def model_in(model: type[BaseModel], field: str) -> type[BaseModel] | None:
    """The model that a field holds, alone or in a list, if it holds one."""
    inside = [model.model_fields[field].annotation]
    while inside:
        kind = inside.pop()
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            return kind
        inside += get_args(kind)
    return None
