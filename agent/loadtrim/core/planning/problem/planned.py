"""A placement as the core gives it: in metres and kilograms, with facts where the wire has words.

The protocol's `Placement` says what each field means. Places and legs are the wire's own dicts,
because building a model for each item and taking it apart again would cost the agent a quarter of
its time.
"""

from dataclasses import dataclass, field
from typing import NotRequired, TypedDict

from loadtrim_protocol.facts import MOST_LISTED, Action, Breach, Caution, Detail
from loadtrim_protocol.outputs import Verdict

# The worst so many are listed, which keeps a placement small enough to publish.
MAX_VIOLATIONS = 100


class Placed(TypedDict):
    id: str
    start_m: float
    end_m: float
    left_m: NotRequired[float]
    turned: NotRequired[bool]
    on: NotRequired[str]
    bottom_m: NotRequired[float]


class PlannedHeight(TypedDict):
    height_m: NotRequired[float]
    count: int


class PlannedStraps(TypedDict):
    start_m: float
    end_m: float
    count: int
    against: str
    lash_dan: NotRequired[dict[str, float]]
    by_height: NotRequired[list[PlannedHeight]]
    parts: NotRequired[list["PlannedStraps"]]


class PlannedLeg(TypedDict):
    stop: int
    weight_kg: float
    cg_m: float
    axles_kg: dict[str, float]
    window_m: NotRequired[list[float]]
    lateral_cg_m: NotRequired[float]
    set_aside: NotRequired[list[str]]
    straps: NotRequired[list[PlannedStraps]]
    straps_on_mats: NotRequired[int]


@dataclass
class Planned:
    status: Verdict
    proven: bool
    missing: list[str] = field(default_factory=list)
    items: list[Placed] = field(default_factory=list)
    weight_kg: float | None = None
    cg_m: float | None = None
    target_cg_m: float | None = None
    deviation_m: float | None = None
    range_m: list[float] | None = None
    gap_m: float = 0.0
    lateral_cg_m: float | None = None
    cg_height_m: float | None = None
    moved: list[str] = field(default_factory=list)
    displaced: list[str] = field(default_factory=list)
    set_aside: list[str] | None = None
    legs: list[PlannedLeg] = field(default_factory=list)
    violations: list[Breach] = field(default_factory=list)
    warnings: list[Caution] = field(default_factory=list)
    remedies: list[Action] = field(default_factory=list)


def listing(code: str, details: list[Detail]) -> Caution:
    return Caution(code=code, details=details[:MOST_LISTED], count=len(details))
