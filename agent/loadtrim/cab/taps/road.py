"""The driver's taps. No piece drops out of the sums unless the driver says that it came off."""

from collections.abc import Sequence

from loadtrim_protocol import Edit, Item, Manifest, decode

from ...reading.refusing import home_of, kept_aboard
from ...report.lamp import lamp_of
from ...report.sequence import counted, in_ranges
from ...report.units import Units
from ..load import VehicleView
from ..orders import Dispatch, Form, Order, RefusedError, confirm, edit, next_revision, require_seen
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
    if not (summary and summary.go):
        notes.append(f"It was not to drive: {lamp_of(summary).headline}." if summary else "")
    if notes:
        question = f"Has it left {load.name_of(load.at)}, and reached {load.name_of(stop)}?"
        confirm(load.state, fields, question, "Yes, it has", list(filter(None, notes)))
    return Order([edit(load, loaded=unmarked, at=stop)], f"Arrived at {load.name_of(stop)}.")


def delivered(load: VehicleView, fields: Form, units: Units) -> Order:
    item = _due_off(load, fields)
    if above := load.on_top_of(item):
        raise RefusedError(f"First say whether {above.id}, on top of it, is delivered or refused.")
    return _handed_over(load, [item])


def all_delivered(load: VehicleView, fields: Form, units: Units) -> Order:
    require_seen(load.state, fields)
    if not load.due_off:
        raise RefusedError("Nothing is due off here.")
    return _handed_over(load, load.due_off)


def refused(load: VehicleView, fields: Form, units: Units) -> Order:
    """It stays aboard until the depot. What stood on something must be loaded again."""
    item, manifest = _due_off(load, fields), load.request.manifest
    if above := load.on_top_of(item):
        raise RefusedError(f"First say whether {above.id}, on top of it, is delivered or refused.")
    (kept,) = kept_aboard(manifest, [item.id], load.at, home_of(manifest, load.at))
    stays = "Load it again where the page says" if kept.start_m is None else "It stays aboard"
    return Order([edit(load, upsert=[kept])], f"{item.id} is refused. {stays}.", undo=[item])


def restore(load: VehicleView, fields: Form, units: Units) -> Order:
    """Takes back the tap just before, whose answer gave the pieces as they were."""
    require_seen(load.state, fields)
    items = decode(fields.get("pieces", "").encode(), Edit).upsert
    return Order([edit(load, upsert=items)], f"Taken back: {in_ranges(i.id for i in items)}.")


def finished(load: VehicleView, fields: Form, units: Units) -> Order:
    require_seen(load.state, fields)
    if load.items:
        raise RefusedError(f"The trip still has {in_ranges(load.items)}.")
    empty = Manifest(items=[], left_behind=load.left_behind or None)
    messages = [Dispatch("target", None)] if load.state.target else []
    messages += [Dispatch("manifest", next_revision(load.state, "manifest", empty))]
    return Order(messages, "The trip is finished.")


def _due_off(load: VehicleView, fields: Form) -> Item:
    item = item_in(load, fields)
    require_seen(load.state, fields)
    if item not in load.due_off:
        raise RefusedError(f"{item.id} is for {load.name_of(item.stop)}. Leave it aboard.")
    return item


def _handed_over(load: VehicleView, items: Sequence[Item]) -> Order:
    said = f"{items[0].id} is" if len(items) == 1 else f"{counted(len(items), 'piece')} are"
    # Once nothing is in their way, the plan no longer names those that were set aside.
    aside = load.placement and load.placement.set_aside
    back = f" Put back what was set aside: {in_ranges(aside)}." if aside else ""
    message = edit(load, remove=[item.id for item in items])
    return Order([message], f"{said} delivered.{back}", undo=items)
