"""Messages from the agent. Readers ignore unknown fields, so that later releases can add some."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from .facts import Action, Breach, Caution, _Output
from .facts import NewTarget as NewTarget
from .limits import MAX_ID_LENGTH

Verdict = Literal["waiting", "does_not_fit", "over_limit", "off_target", "ok"]
# Why a vehicle may or may not drive. A summary gives the first of these that holds.
Reason = Literal[
    "over_limit",
    "does_not_fit",
    "weigh_again",
    "in_doubt",
    "waiting",
    "off_target",
    "loading",
    "near_limit",
    "unchecked",
    "ok",
]

# With no vehicle, a thousand items of a kilometre each may stand in line.
_Place = Annotated[float, Field(ge=-2e6, le=2e6)]
_Span = Annotated[list[float], Field(min_length=2, max_length=2)]


def _without_nulls(fields: object) -> object:
    """Null is the same as absent, also where the default is not None."""
    if isinstance(fields, dict) and None in fields.values():
        return {name: value for name, value in fields.items() if value is not None}
    return fields


class PlacedItem(_Output):
    """Where one item stands."""

    id: Annotated[str, Field(min_length=1, max_length=MAX_ID_LENGTH)]
    start_m: _Place
    """Its front edge, from the front wall."""
    end_m: _Place
    """Its rear edge, from the front wall."""
    left_m: _Place | None = None
    """Its left edge, from the left wall."""
    turned: bool | None = None
    """Present if its length and width are swapped, by a quarter turn."""
    on: Annotated[str, Field(min_length=1, max_length=MAX_ID_LENGTH)] | None = None
    """The item that it stands on, which is listed just before it."""
    bottom_m: _Place | None = None
    """With `on`: how far its underside is above the deck."""


class StrapsAtHeight(_Output):
    """The straps for the pieces of one height in an uneven row."""

    height_m: float | None = None
    """Absent for the pieces that gave none."""
    count: int


class Straps(_Output):
    """The top-over straps for one row, which is a stretch of deck that no item crosses."""

    start_m: float
    end_m: float
    count: int
    against: str
    """What asks for most: `wandering`, or `sliding_` or `tipping_` and then `forward`, `rearward`
    or `sideways`.
    """
    lash_dan: dict[str, float] | None = None
    """Present where so many straps cannot do it: what blocking or direct lashing must take
    `forward`, `rearward` and `sideways`. 0 means only that it must not wander that way.
    """
    by_height: list[StrapsAtHeight] | None = None
    """Present where the row is uneven, lowest first. A strap presses only the tallest that it
    crosses, so each height needs its own unless the row is packed level.
    """
    parts: list["Straps"] | None = None
    """Present where the row's items are staggered or unlike in length: where its straps must lie.
    """


class Leg(_Output):
    """The vehicle on its way to one stop."""

    stop: int
    weight_kg: float
    """Of the cargo on this leg."""
    cg_m: float
    axles_kg: dict[str, float] = Field(default_factory=dict)
    """The whole load on each axle group, by id."""
    window_m: _Span | None = None
    """The lowest and highest legal CG. Absent with no vehicle, or when no CG is legal."""
    lateral_cg_m: float | None = None
    """With widths: from the centre line, positive to the right."""
    set_aside: list[str] | None = None
    """The floor items that are in the way at the stop where this leg ends. They come off with what
    stands on them, and go back to the same place.
    """
    straps: list[Straps] | None = None
    """With the vehicle's `securing`: for each row that needs any. An estimate, for the road."""
    straps_on_mats: int | None = None
    """The leg's total with anti-slip mats under everything, at a friction of 0.6."""

    _nulls = model_validator(mode="before")(_without_nulls)


class Violation(Breach):
    """A limit that the placement or the weighing breaks."""

    message: str
    """The same in words, with what would help."""


class Notice(Caution):
    """A warning: something that a person should see, though it breaks no limit."""

    message: str


class Remedy(Action):
    """What would make a load ok. It has been tried."""

    message: str


class Placement(_Output):
    """Where the cargo goes, and the verdict on it."""

    status: Verdict
    """By the papers, and for the inputs in `revs`. The summary says whether the vehicle may go."""
    missing: list[str] = Field(default_factory=list)
    """With `waiting`: `manifest`, `target` or both."""
    proven: bool
    """No arrangement has a better status or, when `off_target`, comes closer."""
    items: list[PlacedItem] = Field(default_factory=list)
    """In the loading order: by `pickup`, and then front to rear where the doors allow."""
    weight_kg: float | None = None
    cg_m: float | None = None
    target_cg_m: float | None = None
    deviation_m: float | None = None
    range_m: _Span | None = None
    """The lowest and highest CG that ordering alone can reach. Only for drops by the rear."""
    gap_m: float = 0.0
    """Floor to leave free, and to block, ahead of the first item still to be loaded."""
    lateral_cg_m: float | None = None
    """From the centre line, positive to the right."""
    cg_height_m: float | None = None
    """From the deck, taking each item's CG at half its height. Absent if a height is missing."""
    moved: list[str] = Field(default_factory=list)
    """The fewest items to lift out of the previous order and put back to get this one."""
    displaced: list[str] = Field(default_factory=list)
    """The items that stand over 0.05 m from their previous place, or another way round.

    Left out, with a `shortened` warning, if the message has no room for it.
    """
    set_aside: list[str] | None = None
    """As in a leg, for the stop where the vehicle stands."""
    legs: list[Leg] = Field(default_factory=list)
    """Those still to be driven with cargo. The figures for the whole load are the first one's."""
    violations: list[Violation] = Field(default_factory=list)
    warnings: list[Notice] = Field(default_factory=list)
    remedies: list[Remedy] = Field(default_factory=list)
    """With `does_not_fit` or `over_limit`: the ways to an ok load, easiest first."""
    revs: dict[str, int | None] | None = None
    """From the agent: the `manifest`, `target` and `vehicle` revisions answered."""
    seq: int | None = None
    """From the agent: rises with each new placement, across restarts."""
    time: str | None = None
    """From the agent: RFC 3339, in UTC."""

    _nulls = model_validator(mode="before")(_without_nulls)


class SplitLoad(_Output):
    """One vehicle's part of an order."""

    kind: int
    """An index into the request's `fleet`."""
    placement: Placement
    """Always `ok`."""


class Split(_Output):
    """An order, shared out over vehicles."""

    loads: list[SplitLoad]
    left: list[str]
    """The ids that no vehicle takes."""
    least: int
    """No fewer vehicles of this fleet can carry the rest. It may be less than is needed."""
    warnings: list[Notice]
    """Why items are left, and which consignments are parted."""


class Check(_Output):
    """The verdict on a weighing."""

    id: str | None = None
    """The weighing's."""
    status: Literal["over_limit", "incomplete", "near_limit", "ok"]
    """That of the worst leg. Only `ok` means that the finished load may go."""
    measured_kg: dict[str, float]
    expected_kg: dict[str, float] | None = None
    """What the cargo aboard should put on each group. Absent with no arrangement."""
    departure_kg: dict[str, float]
    """The planned loads on leaving, each corrected by its reading less `expected_kg`."""
    gross_kg: float | None = None
    """As measured."""
    cargo_kg: float | None = None
    """The readings less the empty weights. Absent unless all groups were weighed."""
    cg_m: float | None = None
    """Of that cargo."""
    violations: list[Violation] = Field(default_factory=list)
    warnings: list[Notice] = Field(default_factory=list)
    remedies: list[Remedy] = Field(default_factory=list)
    """With `over_limit`. Each has been tried with the differences added."""
    seq: int | None = None
    """From the agent: of the placement that it was judged against, if that is still known."""
    time: str | None = None
    """From the agent: RFC 3339, in UTC."""

    _nulls = model_validator(mode="before")(_without_nulls)


class Summary(_Output):
    """Whether a vehicle may drive. The agent alone decides that."""

    go: bool
    """True only with the reason `ok`."""
    reason: str
    """`over_limit`, `does_not_fit`, `weigh_again`, `in_doubt`, `waiting`, `off_target`, `loading`,
    `near_limit`, `unchecked` or `ok`. A later release may add others, which are no go.
    """
    weighed: bool
    """A believable check of every group is current, and decides the weight limits on this leg."""
    at: int
    """The stop where the vehicle stands; 0 is the depot."""
    aboard: int
    """How many items are. At the depot, if none is marked, all that are due there count."""
    to_unload: int
    """How many items are still to come off at this stop."""
    to_load: int
    """How many items are still to go on at this stop."""
    cargo_kg: float | None = None
    """On leaving this stop; by the scale where it is `weighed`."""
    axles_kg: dict[str, float] | None = None
    """Likewise, the whole load on each axle group."""
    seq: int
    """Of the placement that it goes with."""
    time: str
    """When it was judged: RFC 3339, in UTC."""


class Error(_Output):
    """A message was refused, and the inputs are as they were."""

    code: str
    message: str
    """What is wrong and how to mend it."""
    field: str | None = None
    topic: str | None = None
    rev: int | None = None
    """Of the refused message."""


class Response(_Output):
    """The answer to a request: a placement, a split or an error."""

    id: str | None = None
    placement: Placement | None = None
    split: Split | None = None
    """In place of `placement`, for a request with a `fleet`."""
    check: Check | None = None
    """Of the request's weighing."""
    error: Error | None = None


class Status(_Output):
    """Whether an agent is running, and what it has done since it started."""

    state: Literal["online", "offline", "lost"]
    version: str
    boot_id: str
    counters: dict[str, int]
    time: str | None = None
    """When it was written, by the agent's clock: RFC 3339, in UTC."""
    interval_s: float | None = None
    """An agent that is online writes its status this often."""
