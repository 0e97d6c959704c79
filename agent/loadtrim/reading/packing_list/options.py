"""What a user can say about a packing list that the file itself does not."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from loadtrim_protocol.text import excerpt

# A column may have one of these beside its own role, as an id may also name the consignment. The
# last two are `priority` with its sense stated.
SECOND_ROLES = (
    "loading-metres",
    "pallet-type",
    "consignment",
    "priority",
    "highest-first",
    "lowest-first",
)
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
    "pickup",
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
    *SECOND_ROLES,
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
    route: tuple[str, ...] = ()  # the stops' names, in the order of driving
    turn: bool = False  # rows that do not say will be turned, so a no must not be missed
    stack: bool = False  # rows that do not say may be stacked


def named_columns(pairs: Iterable[str]) -> dict[str, str]:
    """`Options.columns`, from texts like ROLE=HEADER. Raises ValueError."""
    columns = {}
    for pair in pairs:
        role, equals, header = (part.strip() for part in pair.partition("="))
        if not equals or role.lower() not in ROLES:
            advice = f"write ROLE=HEADER, where ROLE is one of {', '.join(ROLES)}"
            raise ValueError(f'"{excerpt(pair)}" names no column; {advice}')
        columns[role.lower()] = header
    return columns
