"""What a violation, a warning or a remedy says, without its sentence.

On the wire each also has a `message`, which is in English and metric. A reader that wants other
units or another language makes its own from these fields. It shows the `message` where it does not
know the kind, or where an older agent has left the fields out.
"""

from typing import Annotated

from pydantic import ConfigDict, Field

from .described import Described

# A warning lists so many details, and a detail so many items, which keeps a placement small.
MOST_LISTED = 5


class _Output(Described):
    model_config = ConfigDict(strict=True, frozen=True, allow_inf_nan=False)


class Cure(_Output):
    """What one leg's cargo as a whole must do. With no field, no place is legal at its weight."""

    shift_m: float | None = None
    """How far its CG must move; negative is forward."""
    gap_m: float | None = None
    """The `max_gap_m` with which this very order would be legal."""
    take_off_kg: float | None = None
    """The least that must come off."""


class Breach(_Output):
    """A limit that is broken."""

    limit: str
    """The name of the input field, or `overlap`."""
    axle: str | None = None
    stop: int | None = None
    by_kg: float | None = None
    by_m: float | None = None
    run: Annotated[list[int], Field(min_length=2, max_length=2)] | None = None
    """For `bridge_formula`: the first and the last axle, counted from 1 at the front."""
    items: list[str] | None = None
    """Where cargo does not fit: the item at fault, and any that it meets. Empty for the whole load.
    """
    aboard: bool | None = None
    """With `items`: present if that item is aboard or, for the whole load, if any is."""
    on_leaving: bool | None = None
    """In a check: whether it is on the first leg."""
    cure: Cure | None = None


class Detail(_Output):
    """One thing that a warning is about. Its `code` decides which fields there are."""

    cause: str | None = None
    limit: str | None = None
    axle: str | None = None
    stop: int | None = None
    items: list[str] | None = None
    count: int | None = None
    """How many items there are in all, since at most five are listed."""
    weight_kg: float | None = None
    length_m: float | None = None
    start_m: float | None = None
    end_m: float | None = None
    lash_dan: dict[str, float] | None = None
    consignment: str | None = None
    loads: list[int] | None = None
    """Indexes into a split's `loads`."""


class Caution(_Output):
    """Something that a person should see, though it breaks no limit."""

    code: str
    details: list[Detail] | None = None
    count: int | None = None
    """How many details there are in all, since at most five are listed."""
    breaches: list[Breach] | None = None
    """The broken limits that it speaks of."""


class NewTarget(_Output):
    """A Target to send, as it is."""

    cg_m: float
    tolerance_m: float
    at: int | None = None
    """Absent at the depot."""


class Action(_Output):
    """What would make a load ok."""

    action: str
    """`slide`, `turn`, `stack`, `restow` or `leave`."""
    items: list[str] | None = None
    """To make `turnable`, to give `stack`, or to remove from the manifest."""
    weight_kg: float | None = None
    """With `leave`: of those items."""
    take_off: list[str] | None = None
    """To take off first, in this order, so that they are planned again. On the road, their
    `pickup` becomes this stop.
    """
    target: NewTarget | None = None
    holes: int | None = None
    """To add to `slider_holes`."""
    axles_kg: dict[str, float] | None = None
    """The loads on leaving, after the slide."""
