"""From a tap on a vehicle's page to an order. No I/O.

A tap names its piece or its remedy, and the `seq` that was on the screen. So one that comes twice
or late is refused here, and never reaches the agent, whose refusal would put the plan in doubt.
"""

import uuid
from collections.abc import Callable
from math import isclose

from loadtrim_protocol import Item, Manifest, Target, Vehicle, Weighing
from loadtrim_protocol.codec import validate
from loadtrim_protocol.text import excerpt

from ..core.advice.carry_out import carried_out
from ..core.planning.problem.manifests import on_the_dock
from ..reading import ticket as typed
from ..report.instructions import remedy_in_words
from ..report.units import Units
from .load import NumberedPiece, VehicleView
from .orders import (
    Dispatch,
    Form,
    Order,
    RefusedError,
    confirm,
    edit,
    next_revision,
    require_seen,
)

ERROR_SHARES = {"0.02": "Yard scale, 2%", "0.01": "Certified scale, 1%", "0.05": "On board, 5%"}
_UNLIKELY = 2  # times the weight on the papers, or that share of it; pounds for kilograms are 2.2


def loaded(load: VehicleView, fields: Form, units: Units) -> Order:
    item, due = _item(load, fields), load.next_piece
    if item.start_m is not None:
        raise RefusedError(f"{item.id} is aboard already.")
    require_seen(load.state, fields)
    if (item.pickup or 0) != load.at:
        raise RefusedError(f"{item.id} is collected at stop {item.pickup}, not here.")
    if due is None:
        raise RefusedError(f"{item.id} has no place, since there is no plan.")
    if item.id == due.item.id:
        message = edit(load.state, loaded=[item.id])
    elif _are_alike(item, due.item):
        message = edit(load.state, upsert=[_in_place_of(item, due)])
    else:
        raise RefusedError(f"{item.id} is not next. Load {due.item.id} first.")
    if load.must_be_mended:
        confirm(
            load.state,
            fields,
            f"This load breaks a limit. Is {item.id} aboard anyway?",
            "Yes, it is aboard",
        )
    return Order([message], f"{item.id} is aboard.")


def undo(load: VehicleView, fields: Form, units: Units) -> Order:
    item = _item(load, fields)
    if item.start_m is None:
        raise RefusedError(f"{item.id} is not aboard.")
    require_seen(load.state, fields)
    if (item.pickup or 0) != load.at:
        raise RefusedError(f"{item.id} came aboard at an earlier stop.")
    if (last := load.last_aboard) and last.id != item.id:
        raise RefusedError(f"Take off {last.id} first.")
    return Order([edit(load.state, upsert=[on_the_dock(item)])], f"{item.id} is back on the dock.")


def weight(load: VehicleView, fields: Form, units: Units) -> Order:
    item, kg = _item(load, fields), round(_reading(fields.get("weight", ""), units).kg, 3)
    require_seen(load.state, fields)
    corrected = validate(item.model_dump() | {"weight_kg": kg}, Item)
    if not 1 / _UNLIKELY < kg / item.weight_kg < _UNLIKELY:
        question = f"Does {item.id} weigh {units.weight(kg)}, not {units.weight(item.weight_kg)}?"
        confirm(load.state, fields, question, "Yes, it does")
    return Order([edit(load.state, upsert=[corrected])], f"{item.id} weighs {units.weight(kg)}.")


def ticket(load: VehicleView, fields: Form, units: Units) -> Order:
    if load.vehicle is None:
        raise RefusedError("A ticket needs a vehicle. Start a new trip with one.")
    readings = {
        name.removeprefix("reading:"): _reading(text, units)
        for name, text in fields.items()
        if name.startswith("reading:") and text.strip()
    }
    if not readings:
        raise RefusedError("Type at least one weight from the ticket.")
    if (share := fields.get("error_share", "0.02")) not in ERROR_SHARES:
        raise RefusedError("Choose the kind of scale.")
    require_seen(load.state, fields)
    if doubt := typed.doubt(readings, load.vehicle):
        confirm(load.state, fields, doubt, "The figures are right")
    own = {"id": uuid.uuid4().hex, "error_share": float(share), "source": "typed on the page"}
    weighing = validate(typed.weighing_fields(readings, load.vehicle) | own, Weighing)
    return Order([Dispatch("weighing", weighing)], "The ticket is judged.")


def remedy(load: VehicleView, fields: Form, units: Units) -> Order:
    require_seen(load.state, fields)
    if (chosen := load.remedies.get(fields.get("remedy", ""))) is None:
        raise RefusedError("That advice no longer holds, so nothing was done. Look again.")
    words = remedy_in_words(chosen, units, load.request)
    if chosen.action == "leave" or chosen.take_off:
        confirm(
            load.state,
            fields,
            words,
            "Yes, it is taken off" if chosen.take_off else "Yes, leave it",
        )
    try:
        after = carried_out(load.request, chosen)
    except ValueError as fault:
        raise RefusedError(f"Nothing was done: {fault}.") from None
    state, messages = load.state, []
    kept = {item.id: item for item in after.manifest.items}
    if kept != load.items:
        changed = [item for item in kept.values() if item != load.items[item.id]]
        messages.append(edit(state, changed, [name for name in load.items if name not in kept]))
    if after.vehicle and after.vehicle != state.vehicle:
        messages.append(Dispatch("vehicle", next_revision(state, "vehicle", after.vehicle)))
    if after.target and after.target != state.target:
        messages.append(Dispatch("target", next_revision(state, "target", after.target)))
    return Order(messages, f"Done: {words}")


def vouch(load: VehicleView, fields: Form, units: Units) -> Order:
    """Sends the inputs again as they are held, which is what ends an `input_refused` warning."""
    require_seen(load.state, fields)
    confirm(
        load.state,
        fields,
        "Are the cargo and the vehicle on this page the right ones?",
        "Yes, they are",
    )
    messages = []
    for slot in ("manifest", "target", "vehicle"):
        held: Manifest | Target | Vehicle | None = getattr(load.state, slot)
        again = held.model_copy(update={"rev": load.state.revs.get(slot)}) if held else None
        messages.append(Dispatch(slot, again))
    return Order(messages, "The load is confirmed.")


TAPS: dict[str, Callable[[VehicleView, Form, Units], Order]] = {
    tap.__name__: tap for tap in (loaded, undo, weight, ticket, remedy, vouch)
}


def _item(load: VehicleView, fields: Form) -> Item:
    name = fields.get("item", "")
    if (item := load.items.get(name) or load.items.get(name.strip())) is None:
        raise RefusedError(f'"{excerpt(name)}" is not part of this load.')
    return item


def _reading(text: str, units: Units) -> typed.Reading:
    """A bare number is in the unit that the page shows beside the field."""
    try:
        figure, unit = typed.reading(text)
    except ValueError:
        advice = f"type a number in {units.weight_unit}"
        raise RefusedError(f'"{excerpt(text)}" is not a weight; {advice}.') from None
    return typed.Reading(figure, unit or units.weight_unit)


def _are_alike(a: Item, b: Item) -> bool:
    """Equal pallets come off the dock in any order. A list deals their weight out in grams."""
    own = {"id", "weight_kg"}
    same_weight = isclose(a.weight_kg, b.weight_kg, abs_tol=0.0015)
    return same_weight and a.model_dump(exclude=own) == b.model_dump(exclude=own)


def _in_place_of(item: Item, due: NumberedPiece) -> Item:
    left_m = None if item.width_m is None else due.place.left_m or 0.0
    place = due.place.model_dump(include={"start_m", "turned", "on"})
    return item.model_copy(update=place | {"left_m": left_m})
