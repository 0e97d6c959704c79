"""What the vehicle, the manifest and the placement say should be on the scale."""

from collections.abc import Sequence
from typing import NamedTuple

from loadtrim_protocol import Item, Manifest, ProtocolError, Target, Vehicle

from ..planning.problem.load import Load
from ..planning.problem.manifests import is_carried_to, with_items
from ..planning.problem.planned import Placed, Planned
from ..units import from_m
from ..vehicle.scale import Cargo, Scale, scale_of

NO_CARGO = Cargo(0, 0)
_NO_MANIFEST = Manifest(items=[])


class Papers(NamedTuple):
    """All that a weighing is judged against. It serves for any number of them.

    Where there is no arrangement, `aboard` is None and there are no `legs`.
    """

    scale: Scale
    manifest: Manifest
    target: Target | None
    placement: Planned | None
    aboard: Cargo | None  # what is on the scale
    # What is carried on the way to each stop, in driving order. The first is the leg on leaving,
    # even if that is empty.
    legs: dict[int, Cargo]

    @property
    def is_unplanned(self) -> bool:
        """Whether it waits for a target. The cargo's weight is then known, though not its place."""
        return self.placement is not None and self.placement.status == "waiting"

    @property
    def placed(self) -> list[Placed]:
        return self.placement.items if self.placement else []


def papers_of(
    vehicle: Vehicle | None,
    manifest: Manifest = _NO_MANIFEST,
    target: Target | None = None,
    placement: Planned | None = None,
) -> Papers:
    """Raises ProtocolError."""
    if vehicle is None:
        raise ProtocolError("invalid", "vehicle is missing; a weighing needs its limits", "vehicle")
    papers = Papers(scale_of(vehicle), manifest, target, placement, aboard=None, legs={})
    if not papers.placed:
        return papers
    # Wherever they are bound, the items on the scale are one load.
    weighed = [
        item.model_copy(update={"pickup": None, "stop": 1}) for item in on_the_scale(manifest)
    ]
    aboard = legs_of(with_items(_NO_MANIFEST, weighed), papers.placed).get(1, NO_CARGO)
    at, legs = manifest.at or 0, legs_of(manifest, papers.placed)
    if not any(is_carried_to(item, at + 1) for item in manifest.items):
        legs = {at + 1: NO_CARGO} | legs
    return papers._replace(aboard=aboard, legs=legs)


def on_the_scale(manifest: Manifest) -> Sequence[Item]:
    """The items that are marked as aboard. At the depot, if none is, all that are due there."""
    aboard = [item for item in manifest.items if item.start_m is not None]
    return aboard if aboard or manifest.at else [item for item in manifest.items if not item.pickup]


def legs_of(manifest: Manifest, placed: Sequence[Placed]) -> dict[int, Cargo]:
    """What is carried to each stop, in driving order, with the items as placed."""
    load, places = Load(manifest), {each["id"]: each for each in placed}
    starts = [from_m(places[item.id]["start_m"]) for item in manifest.items]
    ends = [from_m(places[item.id]["end_m"]) for item in manifest.items]
    lengths = [end - start for start, end in zip(starts, ends, strict=True)]
    cargo = map(Cargo, load.leg_weights, load.moments(starts, lengths))
    return dict(reversed(list(zip(load.stops, cargo, strict=True))))
