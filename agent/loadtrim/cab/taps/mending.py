"""Taps for a scale's ticket, and for a load that must be mended."""

import uuid

from loadtrim_protocol import Manifest, Target, Vehicle, Weighing
from loadtrim_protocol.codec import validate

from ...core.advice.carry_out import carried_out, left_behind
from ...reading import ticket as typed
from ...report.instructions import remedy_in_words
from ...report.units import Units
from ..load import VehicleView
from ..orders import Dispatch, Form, Order, RefusedError, confirm, edit, next_revision, require_seen
from ..typed import choice_in, weight_in

ERROR_SHARES = {"0.02": "Yard scale, 2%", "0.01": "Certified scale, 1%", "0.05": "On board, 5%"}
TICKET_UNITS = {"kg": "kilograms", "t": "tonnes", "lb": "pounds"}


def ticket(load: VehicleView, fields: Form, units: Units) -> Order:
    if load.vehicle is None:
        raise RefusedError("A ticket needs a vehicle. Start a new trip with one.")
    unit = choice_in(fields, "unit", TICKET_UNITS) or units.weight_unit
    readings = {
        name.removeprefix("reading:"): weight_in(text, unit)
        for name, text in fields.items()
        if name.startswith("reading:") and text.strip()
    }
    if not readings:
        raise RefusedError("Type at least one weight from the ticket.")
    if (share := fields.get("error_share", "0.02")) not in ERROR_SHARES:
        raise RefusedError("Choose the kind of scale.")
    require_seen(load.state, fields)
    if doubt := typed.doubt(readings, load.vehicle, "go back and choose that unit"):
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
        gone = left_behind(load.request, chosen)
        left = [*load.left_behind, *gone] if gone else None
        messages.append(edit(load, upsert=changed, remove=[i.id for i in gone], left_behind=left))
    if after.vehicle and after.vehicle != state.vehicle:
        messages.append(Dispatch("vehicle", next_revision(state, "vehicle", after.vehicle)))
    if after.target and after.target != state.target:
        target = after.target.model_copy(update={"from_remedy": True})
        messages.append(Dispatch("target", next_revision(state, "target", target)))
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


def drop_target(load: VehicleView, fields: Form, units: Units) -> Order:
    require_seen(load.state, fields)
    if load.state.target is None:
        raise RefusedError("There is no target.")
    question = "Drop the target CG, and judge the load by the vehicle's limits alone?"
    confirm(load.state, fields, question, "Yes, drop it")
    return Order([Dispatch("target", None)], "The target is dropped.")
