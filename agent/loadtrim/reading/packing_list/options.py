"""What a user can say about a packing list that the file itself does not."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# What --column can name. The last two are `weight` with its basis stated.
ROLES = (
    "id",
    "label",
    "quantity",
    "length",
    "width",
    "height",
    "dimensions",
    "stop",
    "destination",
    "cg",
    "start",
    "left",
    "turnable",
    "not-turnable",
    "stackable",
    "not-stackable",
    "fragile",
    "top-load",
    "max-layers",
    "floor-only",
    "weight",
    "piece-weight",
    "row-weight",
)


@dataclass(frozen=True)
class Options:
    length_unit: str | None = None
    weight_unit: str | None = None
    decimal: str | None = None  # "." or ","
    columns: Mapping[str, str] = field(default_factory=dict)  # role to header; "" for none
    encoding: str | None = None
    worksheet: str | None = None
    route: tuple[str, ...] = ()  # the destinations, in the order of driving
    turn: bool = False  # rows that do not say will be turned, so a no must not be missed
    stack: bool = False  # rows that do not say may be stacked
