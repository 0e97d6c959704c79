"""The answer to a request with a fleet: the plans, what is left and why, and the bound."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from loadtrim_protocol import Kind, Manifest, ProtocolError, Vehicle
from loadtrim_protocol.facts import MOST_LISTED, Caution, Detail

from ..ordering.budget import REQUEST_STEPS, Budget
from ..planning.planner import place
from ..planning.problem.load import Load
from ..planning.problem.manifests import with_items
from ..planning.problem.planned import Planned, listing
from ..units import KILOGRAM
from ..vehicle.rig import Rig, rig_of
from .dealing import Laden
from .estimate import Estimate
from .least import Offer, least_vehicles
from .order import Order, Pieces, grouped, pieces_in
from .search import best_split

# For the search as a whole. It is a bound for the worst order: most take a hundredth of it.
_STEPS, _STEPS_A_PIECE = 5 * REQUEST_STEPS, 20_000


class Shared(NamedTuple):
    """The protocol's `Split` says what each field means."""

    loads: list[tuple[int, Planned]]  # each with its kind
    left: list[str]
    least: int
    warnings: list[Caution]


class Progress(NamedTuple):
    vehicles: int  # in the best split so far
    planned: int | None = None  # how many of them have their plan, once the search is over


Watcher = Callable[[Progress], None]


def split_over(fleet: Sequence[Kind], manifest: Manifest, watcher: Watcher) -> Shared:
    """Raises ProtocolError for a vehicle that makes no sense."""
    rigs = [_rig(number, kind) for number, kind in enumerate(fleet)]
    if not manifest.items:
        return Shared([], [], 0, [])
    order, count = Order(manifest), len(manifest.items)
    budget = Budget(_STEPS + _STEPS_A_PIECE * count)
    offers = [
        Offer(
            Estimate(order.load, rig, budget),
            count if kind.count is None else kind.count,
            1 if kind.cost is None else kind.cost,
        )
        for kind, rig in zip(fleet, rigs, strict=True)
    ]
    loads = best_split(order, offers, budget, lambda found: watcher(Progress(found)))
    plans: list[tuple[int, Planned]] = []
    for kind, pieces in loads:
        watcher(Progress(len(loads), len(plans)))
        plans.append((kind, _plan(order, pieces, rigs[kind])))
    going = pieces_in(laden.pieces for laden in loads)
    left = frozenset(range(count)) - going
    return Shared(
        plans,
        [order.items[piece].id for piece in sorted(left)],
        least_vehicles(offers, sorted(going)),
        [*_why_left(order, offers, loads, left, budget.spent), *_parted(order, loads, left)],
    )


def least_like(vehicle: Vehicle, manifest: Manifest) -> int:
    """A lower bound on such vehicles, for the cargo that is not too large or heavy for them."""
    estimate = Estimate(Load(manifest), rig_of(vehicle), Budget())
    pieces = [piece for piece in range(len(manifest.items)) if piece not in estimate.cannot_go]
    return least_vehicles([Offer(estimate, len(pieces), 1)], pieces)


def _rig(number: int, kind: Kind) -> Rig:
    try:
        return rig_of(kind.vehicle)
    except ProtocolError as refused:
        raise refused.within(f"fleet[{number}].vehicle") from None


def _plan(order: Order, pieces: Pieces, rig: Rig) -> Planned:
    """Just what `solve` gives for these pieces on that vehicle."""
    manifest = with_items(order.manifest, (order.items[piece] for piece in sorted(pieces)))
    planned = place(Load(manifest), None, rig, unaimed=True)
    if planned.status != "ok":
        raise RuntimeError("the planner refuses a load that passed its trial")
    return planned


def _why_left(
    order: Order, offers: Sequence[Offer], loads: Sequence[Laden], left: Pieces, is_cut_short: bool
) -> Iterator[Caution]:
    kinds = [laden.kind for laden in loads]

    def cause(piece: int) -> str:
        roomy = {n: o for n, o in enumerate(offers) if piece not in o.estimate.too_large}
        able = {n: o for n, o in roomy.items() if piece not in o.estimate.too_heavy}
        if not able:
            return "too_heavy" if roomy else "too_large"
        if all(kinds.count(kind) >= offer.available for kind, offer in able.items()):
            return "too_few_vehicles"
        return "out_of_steps" if is_cut_short else "no_legal_place"

    if left:
        yield listing("left", [_detail(order, lot, cause(lot[0])) for lot in grouped(left, cause)])


def _parted(order: Order, loads: Sequence[Laden], left: Pieces) -> Iterator[Caution]:
    places, details = [*(laden.pieces for laden in loads), left], []
    for lot in order.lots(range(len(order.items))):
        if sum(not pieces.isdisjoint(lot) for pieces in places) > 1:
            on = [n for n, laden in enumerate(loads) if not laden.pieces.isdisjoint(lot)]
            cause = None if left.isdisjoint(lot) else "left"
            name = order.consignments[lot[0]]
            details.append(Detail(cause=cause, consignment=name, loads=on, count=len(lot)))
    if details:
        yield listing("parted", details)


def _detail(order: Order, pieces: Sequence[int], cause: str) -> Detail:
    ids = [order.items[piece].id for piece in pieces[:MOST_LISTED]]
    weight_kg = order.weight_of(pieces) / KILOGRAM
    return Detail(cause=cause, items=ids, count=len(pieces), weight_kg=weight_kg)
