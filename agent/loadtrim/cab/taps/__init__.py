"""From a tap on a vehicle's page to an order. No I/O.

`loading` has the loader's taps, `road` the driver's, `pieces` those that change the list of cargo,
and `mending` the ticket and the remedies.

A tap names its piece or its remedy, and the `seq` that was on the screen. So one that comes twice
or late is refused here, and never reaches the agent, whose refusal would put the plan in doubt.
"""

from collections.abc import Callable

from ...report.units import Units
from ..load import VehicleView
from ..orders import Form, Order
from .loading import afresh, all_loaded, loaded, place, skip, undo
from .mending import drop_target, remedy, ticket, vouch
from .pieces import add, leave, put_back, weight
from .road import all_delivered, arrived, delivered, finished, refused, restore, scanned

TAPS: dict[str, Callable[[VehicleView, Form, Units], Order]] = {
    tap.__name__: tap
    for tap in (
        *(loaded, all_loaded, skip, place, undo, afresh),
        *(weight, add, leave, put_back),
        *(scanned, arrived, delivered, all_delivered, refused, restore, finished),
        *(ticket, remedy, drop_target, vouch),
    )
}
