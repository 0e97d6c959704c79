"""All the inputs in one message."""

from typing import Annotated, Any, Self

from pydantic import ConfigDict, Field, model_validator

from ..errors import fault
from ..limits import MAX_ITEMS, MAX_KINDS
from ..outputs import PlacedItem
from .cargo import Manifest
from .fields import WHOLE, Id, Strict, check_unique
from .target import Target
from .vehicle import Vehicle
from .weighing import Weighing


def _manifest_or_weighing(schema: dict[str, Any]) -> None:
    del schema["required"]
    schema["anyOf"] = [{"required": ["manifest"]}, {"required": ["weighing"]}]


class Kind(Strict):
    """One kind of vehicle in a fleet."""

    vehicle: Vehicle
    count: Annotated[int, Field(ge=0, le=1_000_000), WHOLE] | None = None
    """How many there are. By default, as many as it takes."""
    cost: Annotated[float, Field(ge=0, le=1e9)] | None = None
    """Of using one, in any unit. By default, 1."""


class Request(Strict):
    """A whole problem. The agent keeps nothing of it."""

    model_config = ConfigDict(json_schema_extra=_manifest_or_weighing)

    id: Id | None = None
    """Returned in the response."""
    manifest: Manifest
    """With a weighing it may be left out, and is then empty."""
    target: Target | None = None
    vehicle: Vehicle | None = None
    fleet: Annotated[list[Kind], Field(min_length=1, max_length=MAX_KINDS)] | None = None
    """In place of `vehicle`: the kinds of vehicle over which to split the manifest."""
    previous: Annotated[list[PlacedItem], Field(max_length=MAX_ITEMS)] | None = None
    """The `items` of an earlier placement, to change as little as possible."""
    weighing: Weighing | None = None
    """To be checked against the placement."""

    @model_validator(mode="before")
    @classmethod
    def _only_a_ticket(cls, fields: object) -> object:
        if isinstance(fields, dict) and fields.get("weighing") and fields.get("manifest") is None:
            return fields | {"manifest": {"items": []}}
        return fields

    @model_validator(mode="after")
    def _check(self) -> Self:
        check_unique("previous", [item.id for item in self.previous or []])
        if self.fleet:
            self._check_beside_a_fleet()
        return self

    def _check_beside_a_fleet(self) -> None:
        for name in ("vehicle", "target", "previous", "weighing"):
            if getattr(self, name):
                raise fault(name, "is for one vehicle, and cannot go with fleet; leave one out")
        if self.manifest.at:
            raise fault("manifest.at", "cannot go with fleet: an order is split at the depot")
        for index, item in enumerate(self.manifest.items):
            if item.start_m is not None:
                advice = "puts the item aboard, which cannot go with fleet; leave it out"
                raise fault(f"manifest.items[{index}].start_m", advice)
