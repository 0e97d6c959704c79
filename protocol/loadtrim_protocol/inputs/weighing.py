"""The readings of a scale."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from ..errors import fault
from ..limits import MAX_LABEL_LENGTH
from .fields import Id, Mass, Strict, null_is


class Weighing(Strict):
    """What a scale reads. The agent judges it once, and keeps the verdict."""

    id: Id | None = None
    """Returned in the check."""
    axles_kg: Annotated[dict[Id, Mass], Field(max_length=3)] | None = None
    """The whole load on any of the axle groups, by id."""
    gross_kg: Mass | None = None
    error_share: Annotated[float, Field(ge=0, le=1), null_is(0.02)] = 0.02
    """How far a reading may be out, as a share of itself."""
    source: Annotated[str, Field(max_length=MAX_LABEL_LENGTH)] | None = None
    """For people: the scale or the system that it came from."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.axles_kg and self.gross_kg is None:
            raise fault("axles_kg", "is missing or empty; give one reading at least, or gross_kg")
        return self
