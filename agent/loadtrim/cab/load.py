"""One vehicle at one moment: its inputs, the placement that answers them, and its check."""

from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b
from typing import NamedTuple

from loadtrim_protocol import (
    Check,
    Edit,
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

from ..core.edits import edited
from ..core.planning.problem.manifests import is_carried_to
from ..core.vehicle.presets import resolved
from ..reading.refusing import home_of, is_home
from ..report.check_choices import warns
from ..report.sequence import columns_of
from ..report.stops import stop_name


class NumberedPiece(NamedTuple):
    number: int  # as on the drawings; a stack has one
    item: Item
    place: PlacedItem

    @property
    def aboard(self) -> bool:
        return self.item.start_m is not None


@dataclass(frozen=True, repr=False)
class VehicleView:
    state: State
    placement: Placement | None
    check: Check | None

    def __repr__(self) -> str:
        """Short enough to compare many times a second, and different after any change."""
        return f"<VehicleView {self._digest}>"

    @cached_property
    def _digest(self) -> str:
        parts = (encode(part) for part in (self.state, self.placement, self.check) if part)
        return blake2b(b"".join(parts), digest_size=8).hexdigest()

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

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {piece.item.id: piece.number for piece in self.pieces}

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

    @cached_property
    def due_off(self) -> list[Item]:
        """What is still to come off at this stop, in an order in which it can."""
        turn = {piece.item.id: index for index, piece in enumerate(self.pieces)}
        off = [item for item in self.items.values() if item.stop == self.at]
        return sorted(off, key=lambda item: -turn.get(item.id, 0))

    @cached_property
    def due_on(self) -> list[Item]:
        """What is still to go on at this stop."""
        return [item for item in self.due if item.start_m is None]

    @property
    def has_done_its_work(self) -> bool:
        """At this stop. A load at the depot of which nothing is marked counts as aboard."""
        counts_as_aboard = not (self.at or self.aboard) and bool(self.pieces)
        return not self.due_off and (not self.due_on or counts_as_aboard)

    @property
    def next_stop(self) -> int | None:
        """The next where cargo comes or goes."""
        return min((stop for stop in self._calls if stop > self.at), default=None)

    @property
    def stops_ahead(self) -> list[int]:
        """Where a further piece could come off, with the depot as the last."""
        manifest = self.request.manifest
        named = range(1, len(manifest.stops or ()) + 1)
        stops = {*named, *(item.stop for item in manifest.items), home_of(manifest, self.at)}
        return sorted(stop for stop in stops if stop > self.at)

    def name_of(self, stop: int) -> str:
        manifest = self.request.manifest
        is_beyond_the_trip = stop > max([len(manifest.stops or ()), self.at, *self._calls])
        return "the depot" if is_beyond_the_trip else stop_name(manifest, stop)

    @property
    def is_home(self) -> bool:
        """It has come back to the depot."""
        return is_home(self.request.manifest, self.at)

    @cached_property
    def _calls(self) -> set[int]:
        return {stop for item in self.items.values() for stop in (item.stop, item.pickup or 0)}

    @property
    def left_behind(self) -> list[Item]:
        return self.request.manifest.left_behind or []

    def manifest_after(self, edit: Edit) -> Manifest:
        """Raises ProtocolError where the agent would refuse the edit."""
        placement = encode(self.placement) if self.placement else b""
        return edited(self.request.manifest, edit, placement)

    def on_top_of(self, item: Item) -> Item | None:
        return next((each for each in self.aboard if each.on == item.id), None)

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
    def remembers_an_overload(self) -> bool:
        """The agent keeps the check for as long as its overload."""
        check = self.check
        return check is not None and (
            check.status == "over_limit" or warns(check, "over_now") or warns(check, "weigh_again")
        )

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
