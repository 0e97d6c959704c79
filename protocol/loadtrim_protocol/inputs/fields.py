"""The kinds of field that inputs share, and the strictness with which they are read."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import BeforeValidator, ConfigDict, Field

from ..described import Described
from ..errors import fault
from ..limits import MAX_ID_LENGTH, MAX_REV, MAX_STOP
from ..text import excerpt


def _whole(value: object) -> object:
    """JavaScript has one kind of number, and its encoders write large whole ones as floats."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


WHOLE = BeforeValidator(_whole)

Id = Annotated[str, Field(min_length=1, max_length=MAX_ID_LENGTH)]
Rev = Annotated[int, Field(ge=0, le=MAX_REV), WHOLE]
Holes = Annotated[int, Field(ge=-100, le=100), WHOLE]
Size = Annotated[float, Field(ge=0.001, le=1000)]
Position = Annotated[float, Field(ge=-10_000, le=10_000)]
Distance = Annotated[float, Field(ge=0, le=10_000)]
Mass = Annotated[float, Field(ge=0, le=1e9)]
Friction = Annotated[float, Field(ge=0.01, le=1)]
StopNumber = Annotated[int, Field(ge=0, le=MAX_STOP), WHOLE]  # 0 is the depot
Door = Literal["rear", "left", "right", "top"]
Access = Annotated[list[Door], Field(min_length=1, max_length=4)]


def null_is(default: object) -> BeforeValidator:
    """Many encoders write null for a field that was not set."""
    return BeforeValidator(lambda value: default if value is None else value)


class Strict(Described):
    model_config = ConfigDict(
        strict=True,
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
    )


def check_unique(field: str, ids: Sequence[str], suffix: str = ".id") -> None:
    if len(set(ids)) < len(ids):
        index = next(i for i, name in enumerate(ids) if name in ids[:i])
        raise fault(f"{field}[{index}]{suffix}", f'repeats "{excerpt(ids[index])}"; use an id once')
