"""One vehicle at one moment: its inputs, the placement that answers them, and its check."""

from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b
from typing import NamedTuple

from loadtrim_protocol import (
    Check,
    Item,
    Manifest,
    PlacedItem,
    Placement,
    Remedy,
    Request,
    State,
    Vehicle,
    Violation,
    encode,
)

from ..core.planning.problem.manifests import is_carried_to
from ..core.vehicle.presets import resolved
from ..report.sequence import columns_of


class NumberedPiece(NamedTuple):
    number: int  # as on the drawings; a stack has one
    item: Item
    place: PlacedItem

    @property
    def aboard(self) -> bool:
        return self.item.start_m is not None


@dataclass(frozen=True)
class VehicleView:
    state: State
    placement: Placement | None
    check: Check | None

    @cached_property
    def request(self) -> Request:
        manifest = self.state.manifest or Manifest(items=[])
        return Request(manifest=manifest, target=self.state.target, vehicle=self.state.vehicle)

    @cached_property
    def items(self) -> dict[str, Item]:
        return {item.id: item for item in self.request.manifest.items}

    @cached_property
    def vehicle(self) -> Vehicle | None:
        return resolved(self.state.vehicle) if self.state.vehicle else None

    @cached_property
    def pieces(self) -> list[NumberedPiece]:
        """In the loading order. There are none without an arrangement."""
        columns = columns_of(self.placement, self.items) if self.placement else []
        places = ((column.number, each.placed) for column in columns for each in column.pieces)
        return [NumberedPiece(number, self.items[place.id], place) for number, place in places]

    @property
    def aboard(self) -> list[Item]:
        return [item for item in self.items.values() if item.start_m is not None]

    @property
    def at(self) -> int:
        return self.request.manifest.at or 0

    @property
    def due(self) -> list[Item]:
        """What the vehicle is to leave this stop with."""
        return [item for item in self.items.values() if is_carried_to(item, self.at + 1)]

    @property
    def next_piece(self) -> NumberedPiece | None:
        here = (piece for piece in self.pieces if (piece.item.pickup or 0) == self.at)
        return next((piece for piece in here if not piece.aboard), None)

    @property
    def last_aboard(self) -> Item | None:
        """The one that can come off first: loaded last at this stop, with nothing on it."""
        carrying = {item.on for item in self.aboard}
        here = [item for item in self.aboard if (item.pickup or 0) == self.at]
        free = [item for item in here if item.id not in carrying]
        turn = {piece.item.id: index for index, piece in enumerate(self.pieces)}
        return max(free, key=lambda item: (turn.get(item.id, 0), item.start_m), default=None)

    @property
    def current_check(self) -> Check | None:
        check, placement = self.check, self.placement
        return check if check and placement and check.seq == placement.seq else None

    @property
    def overweighed(self) -> Check | None:
        """The check, if it finds this very load over a limit."""
        check = self.current_check
        return check if check and check.status == "over_limit" else None

    @property
    def is_overruled(self) -> bool:
        """The plan is over a limit by the papers, but the agent has let the scale decide."""
        summary, placement = self.state.summary, self.placement
        refused = placement is not None and placement.status == "over_limit"
        return refused and summary is not None and summary.reason != "over_limit"

    @property
    def paper_faults(self) -> list[Violation]:
        return self.placement.violations if self.placement and not self.is_overruled else []

    @property
    def must_be_mended(self) -> bool:
        """Loading on to this plan would end over a limit."""
        return bool(self.overweighed or self.paper_faults)

    @property
    def papers_in_doubt(self) -> bool:
        """The plan is over a limit by papers that the last weighing did not bear out."""
        if self.overweighed or not (self.check and self.placement):
            return False
        differs = any(notice.code == "differs" for notice in self.check.warnings)
        return differs and self.placement.status == "over_limit"

    @property
    def remedies(self) -> dict[str, Remedy]:
        """Each under a key that no other remedy has. The scale's outrank those by the papers."""
        source = self.overweighed or (None if self.is_overruled else self.placement)
        remedies = source.remedies if source else []
        return {blake2b(encode(each), digest_size=8).hexdigest(): each for each in remedies}
