"""What the vehicle, the manifest and the placement say should be on the scale."""

from collections.abc import Sequence
from typing import NamedTuple

from loadtrim_protocol import Item, ProtocolError, Target, Vehicle

from ..planning.problem.load import Load
from ..planning.problem.planned import Placed, Planned
from ..units import from_m
from ..vehicle.scale import Cargo, Scale, scale_of


class Papers(NamedTuple):
    """All that a weighing is judged against. It serves for any number of them.

    Where there is no arrangement, `aboard` is None and there are no `legs`.
    """

    scale: Scale
    items: Sequence[Item]
    target: Target | None
    placement: Planned | None
    aboard: Cargo | None  # what is on the scale: the items aboard or, if none is, all of them
    legs: dict[int, Cargo]  # what is carried on the way to each stop, in driving order

    @property
    def is_unplanned(self) -> bool:
        """Whether it waits for a target. The cargo's weight is then known, though not its place."""
        return self.placement is not None and self.placement.status == "waiting"

    @property
    def placed(self) -> list[Placed]:
        return self.placement.items if self.placement else []


def papers_of(
    vehicle: Vehicle | None,
    items: Sequence[Item] = (),
    target: Target | None = None,
    placement: Planned | None = None,
) -> Papers:
    """Raises ProtocolError."""
    if vehicle is None:
        raise ProtocolError("invalid", "vehicle is missing; a weighing needs its limits", "vehicle")
    papers = Papers(scale_of(vehicle), items, target, placement, aboard=None, legs={})
    if not papers.placed:
        return papers
    stops = sorted({item.stop for item in items})
    return papers._replace(
        aboard=legs_of(on_the_scale(items), papers.placed)[0],
        legs=dict(zip(stops, legs_of(items, papers.placed), strict=True)),
    )


def on_the_scale(items: Sequence[Item]) -> Sequence[Item]:
    """The items that are marked as aboard or, if none is, all of them."""
    return [item for item in items if item.start_m is not None] or items


def legs_of(items: Sequence[Item], placed: Sequence[Placed]) -> list[Cargo]:
    """What each leg carries, in driving order, of those items as placed."""
    load, places = Load(items), {each["id"]: each for each in placed}
    starts = [from_m(places[item.id]["start_m"]) for item in items]
    ends = [from_m(places[item.id]["end_m"]) for item in items]
    lengths = [end - start for start, end in zip(starts, ends, strict=True)]
    return list(map(Cargo, load.leg_weights, load.moments(starts, lengths)))[::-1]
