"""The driver's taps. No piece drops out of the sums unless the driver says that it came off."""

from collections.abc import Sequence

from loadtrim_protocol import Edit, Item, Manifest, decode

from ...reading.refusing import home_of, kept_aboard, stops_with
from ...report.lamp import NO_SUMMARY, lamp_of
from ...report.sequence import counted, in_ranges
from ...report.units import Units
from ..load import VehicleView
from ..orders import Form, Order, RefusedError, confirm, edit, new_cargo, require_seen
from ..typed import item_in
from .loading import loaded


def scanned(load: VehicleView, fields: Form, units: Units) -> Order:
    """A piece that is due off here is delivered, and any other is loaded."""
    item = item_in(load, fields)
    is_coming_off = item.start_m is not None and load.due_off
    return (delivered if is_coming_off else loaded)(load, fields, units)


def arrived(load: VehicleView, fields: Form, units: Units) -> Order:
    require_seen(load.state, fields)
    if (stop := load.next_stop) is None:
        raise RefusedError("There is no further stop.")
    if not load.has_done_its_work:
        unsaid = in_ranges(item.id for item in load.due_off or load.due_on)
        raise RefusedError(f"First say what became of {unsaid} at {load.name_of(load.at)}.")
    # The summary takes a load of which nothing is marked to be aboard, and so does this.
    unmarked, summary = [item.id for item in load.due_on], load.state.summary
    notes = ["All the cargo is then recorded where the plan has it."] * bool(unmarked)
    if (lamp := lamp_of(summary) if summary else NO_SUMMARY).tone != "go":
        notes.append(f"It was not to drive: {lamp.headline}.")
    if notes:
        question = f"Has it left {load.name_of(load.at)}, and reached {load.name_of(stop)}?"
        confirm(load.state, fields, question, "Yes, it has", notes)
    message = edit(load, loaded=unmarked, at=stop)
    return Order([message], f"Arrived at {load.name_of(stop)}.", undo=Edit(at=load.at))


def delivered(load: VehicleView, fields: Form, units: Units) -> Order:
    return _handed_over(load, [_due_off(load, fields)], fields)


def all_delivered(load: VehicleView, fields: Form, units: Units) -> Order:
    require_seen(load.state, fields)
    if not load.due_off:
        raise RefusedError("Nothing is due off here.")
    return _handed_over(load, load.due_off, fields)


def refused(load: VehicleView, fields: Form, units: Units) -> Order:
    """It stays aboard until the depot. What stood on something must be loaded again."""
    item, manifest = _due_off(load, fields), load.request.manifest
    home = home_of(manifest, load.at)
    (kept,) = kept_aboard(manifest, [item.id], load.at, home)
    message = edit(load, upsert=[kept], stops=stops_with(manifest, load.at, home))
    stays = "Load it again where the page says" if kept.start_m is None else "It stays aboard"
    return Order([message], f"{item.id} is refused. {stays}.", undo=Edit(upsert=[item]))


def restore(load: VehicleView, fields: Form, units: Units) -> Order:
    """Takes back the tap just before, whose answer gave the edit that does so."""
    require_seen(load.state, fields)
    undo = decode(fields.get("edit", "").encode(), Edit)
    what = in_ranges(item.id for item in undo.upsert) or "the arrival"
    return Order([edit(load, upsert=undo.upsert, at=undo.at)], f"Taken back: {what}.")


def finished(load: VehicleView, fields: Form, units: Units) -> Order:
    require_seen(load.state, fields)
    if load.items:
        raise RefusedError(f"The trip still has {in_ranges(load.items)}.")
    empty = Manifest(items=[], left_behind=load.left_behind or None)
    return Order(new_cargo(load.state, empty), "The trip is finished.")


def _due_off(load: VehicleView, fields: Form) -> Item:
    item = item_in(load, fields)
    require_seen(load.state, fields)
    if item not in load.due_off:
        raise RefusedError(f"{item.id} is for {load.name_of(item.stop)}. Leave it aboard.")
    if above := load.on_top_of(item):
        raise RefusedError(f"First say whether {above.id}, on top of it, is delivered or refused.")
    return item


def _handed_over(load: VehicleView, items: Sequence[Item], fields: Form) -> Order:
    pieces = f"{items[0].id} is" if len(items) == 1 else f"{counted(len(items), 'piece')} are"
    message = edit(load, remove=[item.id for item in items])
    if not load.remembers_an_overload:
        return Order([message], f"{pieces} delivered.", undo=Edit(upsert=list(items)))
    # The agent forgets an overload with its last piece, and would not know it again.
    question = f"Is it certain that {pieces} delivered?"
    why = "This load was weighed over a limit, so a delivery cannot be taken back."
    confirm(load.state, fields, question, "Yes, delivered", [why])
    return Order([message], f"{pieces} delivered.")
