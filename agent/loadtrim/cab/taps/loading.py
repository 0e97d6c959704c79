"""The loader's taps. Any piece may come next that leaves the plan as good as it is."""

from collections.abc import Iterator
from contextlib import suppress
from math import inf, isclose
from typing import NamedTuple

from loadtrim_protocol import Edit, Item, PlacedItem

from ...core.edits import standing_at
from ...core.planning.problem.manifests import on_the_dock
from ...report.sequence import counted, width_across
from ...report.units import Units
from ..directions import directions
from ..foresight import foreseen, objection
from ..load import NumberedPiece, VehicleView
from ..orders import Form, Order, RefusedError, confirm, edit, require_nothing_on, require_seen
from ..typed import item_in, length_in

_MOST_STAND_INS = 6  # unlike pieces that are tried in place of a skipped one, each with a plan
_ABOARD = "Yes, it is aboard"


class _Choice(NamedTuple):
    """A place for a piece that is not the next."""

    item: Item
    place: PlacedItem
    is_as_shown: bool  # it is the very place that the page shows for the next piece

    @property
    def aboard(self) -> Item:
        return standing_at(self.item, self.place.model_dump(exclude_none=True))


def loaded(load: VehicleView, fields: Form, units: Units) -> Order:
    item = item_in(load, fields)
    if item.start_m is not None:
        raise RefusedError(f"{item.id} is aboard already.")
    require_seen(load.state, fields)
    due = _next_piece(load, item)
    said = f"{item.id} is aboard."
    if item.id == due.item.id:
        message = edit(load, loaded=[item.id])
    else:
        choice = _choice_for(load, item, due, units)
        message = edit(load, upsert=[choice.aboard])
        if choice.is_as_shown:
            said = f"{item.id} is aboard, in the place of {due.item.id}."
        else:
            _ask_to_load(load, fields, f"{item.id} goes in another place.", choice, units)
    if load.must_be_mended:
        question = f"This load breaks a limit. Is {item.id} aboard anyway?"
        confirm(load.state, fields, question, _ABOARD)
    return Order([message], said)


def all_loaded(load: VehicleView, fields: Form, units: Units) -> Order:
    require_seen(load.state, fields)
    if not load.due_on:
        raise RefusedError("Nothing is due on here.")
    _next_piece(load, load.due_on[0])
    pieces = counted(len(load.due_on), "piece")
    if load.must_be_mended or not load.at:  # at the depot, one slip would pass over a whole load
        warning = "This load breaks a limit. " * load.must_be_mended
        question = f"{warning}Do the other {pieces} stand just where the plan has them?"
        confirm(load.state, fields, question, "Yes, all are aboard")
    message = edit(load, loaded=[item.id for item in load.due_on])
    return Order([message], f"{pieces} came aboard.", undo=Edit(upsert=load.due_on))


def skip(load: VehicleView, fields: Form, units: Units) -> Order:
    """Offers the first piece that can go on instead. Nothing is sent until that one is aboard."""
    require_seen(load.state, fields)
    due, tried = _next_piece(load, item_in(load, fields)), list[Item]()
    for other in (piece.item for piece in load.pieces if piece.item in load.due_on):
        is_news = other != due.item and not any(_are_alike(other, each) for each in tried)
        if is_news and len(tried) < _MOST_STAND_INS:
            tried.append(other)
            with suppress(RefusedError):
                choice = _choice_for(load, other, due, units)
                what = f"{other.label}, " * bool(other.label) + units.weight(other.weight_kg)
                _ask_to_load(load, fields, f"Load {other.id} ({what}) first.", choice, units)
                return Order([edit(load, upsert=[choice.aboard])], f"{other.id} is aboard.")
    raise RefusedError(f"No piece can go on before {due.item.id}. Fetch it, or leave it behind.")


def place(load: VehicleView, fields: Form, units: Units) -> Order:
    """Records a piece where it really stands, which is on the floor."""
    item = item_in(load, fields)
    start_m, left_m = (length_in(fields, name, units) for name in ("start", "left"))
    require_seen(load.state, fields)
    if item.start_m is None:
        _require_its_turn(load, item)
    if start_m is None or (left_m is None and item.width_m):
        raise RefusedError("Type how far it stands from the front wall, and from the left wall.")
    require_nothing_on(load, item)
    if fields.get("turned") and not item.width_m:
        raise RefusedError(f"{item.id} cannot be recorded as turned, since it has no width.")
    deck_m = (load.vehicle and load.vehicle.deck_length_m) or inf
    if not (0 <= start_m < deck_m and 0 <= (left_m or 0) < deck_m):
        raise RefusedError(f"That is not on the deck. Type the distances in {units.length_unit}.")
    where = {"start_m": start_m, "left_m": left_m if item.width_m else None, "on": None}
    moved = item.model_copy(update=where | {"turned": bool(fields.get("turned")) or None})
    message = edit(load, upsert=[moved])
    if fault := objection(load, foreseen(load, message), units):
        confirm(load.state, fields, f"{fault} Does {item.id} stand there anyway?", "Yes, it does")
    return Order([message], f"{item.id} is recorded there.", undo=Edit(upsert=[item]))


def undo(load: VehicleView, fields: Form, units: Units) -> Order:
    item = item_in(load, fields)
    if item.start_m is None:
        raise RefusedError(f"{item.id} is not aboard.")
    require_seen(load.state, fields)
    if (item.pickup or 0) != load.at:
        raise RefusedError(f"{item.id} came aboard at an earlier stop.")
    if (last := load.last_aboard) and last.id != item.id:
        raise RefusedError(f"Take off {last.id} first.")
    return Order([edit(load, upsert=[on_the_dock(item)])], f"{item.id} is back on the dock.")


def afresh(load: VehicleView, fields: Form, units: Units) -> Order:
    require_seen(load.state, fields)
    question = "Plan the rest afresh? What is aboard stays, and all else may get a new place."
    confirm(load.state, fields, question, "Yes, plan afresh")
    return Order([edit(load, afresh=True)], "The rest is planned afresh. Print the sheet again.")


def _require_its_turn(load: VehicleView, item: Item) -> None:
    if (item.pickup or 0) != load.at:
        raise RefusedError(f"{item.id} is collected at {load.name_of(item.pickup or 0)}, not here.")
    if load.due_off:  # a refusal may change the plan
        raise RefusedError(f"First say whether {load.due_off[0].id} is delivered or refused.")


def _next_piece(load: VehicleView, at_hand: Item) -> NumberedPiece:
    _require_its_turn(load, at_hand)
    if load.next_piece is None:
        raise RefusedError(f"{at_hand.id} has no place, since there is no plan.")
    return load.next_piece


def _choice_for(load: VehicleView, item: Item, due: NumberedPiece, units: Units) -> _Choice:
    """Raises RefusedError, with the reason against the first place that was tried."""
    if _are_alike(item, due.item):
        return _Choice(item, due.place, is_as_shown=True)
    faults = []
    for choice in () if load.must_be_mended else _places(load, item, due):
        if not (
            fault := objection(load, foreseen(load, edit(load, upsert=[choice.aboard])), units)
        ):
            return choice
        faults.append(fault)
    why = faults[0] if faults else "The load breaks a limit." * load.must_be_mended
    raise RefusedError(f"{item.id} cannot go on yet. {why} Load {due.item.id} first.")


def _places(load: VehicleView, item: Item, due: NumberedPiece) -> Iterator[_Choice]:
    """The place that is shown; then its own, if that can be reached; then where the next begins."""
    shown, own = due.place, next(each.place for each in load.pieces if each.item.id == item.id)
    size = round(shown.end_m - shown.start_m, 6), width_across(due.item, shown)
    ways = {(item.length_m, item.width_m): None}
    turned_too = ways | {(item.width_m, item.length_m): True} if item.turnable else ways
    if size in turned_too and (item.stack or not shown.on):
        there = shown.model_copy(update={"turned": None if size in ways else True})
        yield _Choice(item, there, is_as_shown=True)
    if not any(_is_in_the_way(own, item, each) for each in load.pieces if each.item in load.due_on):
        yield _Choice(item, own, is_as_shown=False)
    if size not in turned_too and not shown.on:
        deck_m = load.vehicle.deck_width_m if load.vehicle else None
        left_m = min(shown.left_m or 0, max(0, (deck_m or 0) - (width_across(item, own) or 0)))
        end_m = shown.start_m + own.end_m - own.start_m
        there = PlacedItem(
            id=item.id, start_m=shown.start_m, end_m=end_m, left_m=left_m, turned=own.turned
        )
        yield _Choice(item, there, is_as_shown=False)


def _is_in_the_way(own: PlacedItem, item: Item, other: NumberedPiece) -> bool:
    """Whether the item, at its own place, would need the other or cut it off from the door."""
    theirs, widths = other.place, (width_across(item, own), width_across(other.item, other.place))
    if other.item.id == item.id or not (theirs.start_m < own.start_m or theirs.id == own.on):
        return False
    if own.left_m is None or theirs.left_m is None or widths[0] is None or widths[1] is None:
        return True
    shared_m = min(own.left_m + widths[0], theirs.left_m + widths[1]) - max(
        own.left_m, theirs.left_m
    )
    return round(shared_m, 6) > 0


def _ask_to_load(load: VehicleView, fields: Form, lead: str, choice: _Choice, units: Units) -> None:
    where = directions(load, NumberedPiece(0, choice.aboard, choice.place), units)
    notes = [where.along, where.across, where.on, where.way]
    confirm(load.state, fields, f"{lead} Does it stand here?", _ABOARD, notes)


def _are_alike(a: Item, b: Item) -> bool:
    """Equal pallets come off the dock in any order. A list deals their weight out in grams."""
    own = {"id", "label", "consignment", "priority", "weight_kg"}
    same_weight = isclose(a.weight_kg, b.weight_kg, abs_tol=0.0015)
    return same_weight and a.model_dump(exclude=own) == b.model_dump(exclude=own)
