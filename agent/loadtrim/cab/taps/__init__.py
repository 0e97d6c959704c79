"""From a tap on a vehicle's page to an order. No I/O.

`loading` has the loader's taps, `road` the driver's, `pieces` those that change the list of cargo,
and `mending` the ticket and the remedies.

A tap names its piece or its remedy, and the `seq` that was on the screen. So one that comes twice
or late is refused here, and never reaches the agent, whose refusal would put the plan in doubt.
"""

from collections.abc import Callable

from loadtrim_protocol import Edit

from ...report.sequence import in_ranges
from ...report.units import Units
from ..foresight import foreseen
from ..load import VehicleView
from ..orders import Form, Order, UnconfirmedError
from .loading import afresh, all_loaded, loaded, place, skip, undo
from .mending import drop_target, remedy, ticket, vouch
from .pieces import add, leave, put_back, weight
from .road import all_delivered, arrived, delivered, finished, refused, restore, scanned

Tap = Callable[[VehicleView, Form, Units], Order]
TAPS: dict[str, Tap] = {
    tap.__name__: tap
    for tap in (
        *(loaded, all_loaded, skip, place, undo, afresh),
        *(weight, add, leave, put_back),
        *(scanned, arrived, delivered, all_delivered, refused, restore, finished),
        *(ticket, remedy, drop_target, vouch),
    )
}


def order_for(tap: Tap, load: VehicleView, fields: Form, units: Units) -> Order:
    """A piece that was set aside counts as aboard all along, and so could be left on the dock.

    Once it is in nothing's way, the plan no longer names it. So the tap that ends that asks first.
    """
    order, aside = tap(load, fields, units), load.placement and load.placement.set_aside
    change = order.messages[0] if order.messages else None
    if aside and change and isinstance(change.content, Edit) and not fields.get("is_back"):
        after = foreseen(load, change)
        stay = {placed.id for placed in after.items} - {*(after.set_aside or ())}
        if tap is not restore and (back := in_ranges(name for name in aside if name in stay)):
            question = f"If {back} was set aside, put it back where it stood. Is it aboard?"
            raise UnconfirmedError(question, "Yes, it is back", (), load.state.seq, field="is_back")
    return order
