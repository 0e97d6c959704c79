"""Taps that change the list of cargo, and leave what is aboard where it is."""

from loadtrim_protocol import Item
from loadtrim_protocol.codec import validate

from ...core.planning.problem.manifests import on_the_dock
from ...reading.refusing import home_of, stops_with
from ...reading.requests.plausibility import cargo_notes
from ...report.units import Units
from ..load import VehicleView
from ..orders import Form, Order, RefusedError, confirm, edit, require_nothing_on, require_seen
from ..typed import item_in, length_in, weight_in

_UNLIKELY = 2  # times the weight on the papers, or that share of it; pounds for kilograms are 2.2


def weight(load: VehicleView, fields: Form, units: Units) -> Order:
    item, kg = item_in(load, fields), _weight_kg(fields, units)
    require_seen(load.state, fields)
    corrected = validate(item.model_dump() | {"weight_kg": kg}, Item)
    if not 1 / _UNLIKELY < kg / item.weight_kg < _UNLIKELY:
        question = f"Does {item.id} weigh {units.weight(kg)}, not {units.weight(item.weight_kg)}?"
        confirm(load.state, fields, question, "Yes, it does")
    return Order([edit(load, upsert=[corrected])], f"{item.id} weighs {units.weight(kg)}.")


def add(load: VehicleView, fields: Form, units: Units) -> Order:
    """A piece that comes aboard at the stop where the vehicle stands."""
    sizes = {f"{side}_m": length_in(fields, side, units) for side in ("length", "width", "height")}
    name, kg, stop = (
        fields.get("name", "").strip(),
        _weight_kg(fields, units),
        fields.get("stop", ""),
    )
    require_seen(load.state, fields)
    if name in load.items:
        raise RefusedError(f"{name} is part of this load already. Give it another name.")
    if stop not in map(str, load.stops_ahead):
        raise RefusedError("Choose the stop where it comes off.")
    trip = {"stop": int(stop or 0), "pickup": load.at or None}
    item = validate({"id": name, "weight_kg": kg} | sizes | trip, Item)
    if doubts := cargo_notes([item]):
        confirm(load.state, fields, "Are these figures right?", "Yes, they are", doubts)
    message = edit(load, upsert=[item], stops=stops_with(load.request.manifest, load.at, item.stop))
    return Order([message], f"{name} is added, and is still to be loaded.")


def leave(load: VehicleView, fields: Form, units: Units) -> Order:
    item = item_in(load, fields)
    require_seen(load.state, fields)
    require_nothing_on(load, item)
    if item.start_m is None:
        confirm(load.state, fields, f"Leave {item.id} behind?", "Yes, leave it")
    else:
        confirm(load.state, fields, f"Is {item.id} off the vehicle?", "Yes, it is taken off")
    left = [*load.left_behind, on_the_dock(item)]
    return Order([edit(load, remove=[item.id], left_behind=left)], f"{item.id} is left behind.")


def put_back(load: VehicleView, fields: Form, units: Units) -> Order:
    """Takes a piece that was left behind into the trip again."""
    require_seen(load.state, fields)
    if not (item := next((i for i in load.left_behind if i.id == fields.get("item")), None)):
        raise RefusedError("That piece is not among those left behind.")
    if item.id in load.items:
        raise RefusedError(f"Another {item.id} is part of this load.")
    stop = item.stop if item.stop > load.at else home_of(load.request.manifest, load.at)
    again = on_the_dock(item, max(item.pickup or 0, load.at)).model_copy(update={"stop": stop})
    left = [each for each in load.left_behind if each is not item]
    stops = None if stop == item.stop else stops_with(load.request.manifest, load.at, stop)
    message = edit(load, upsert=[again], left_behind=left, stops=stops)
    return Order([message], f"{item.id} is part of the trip again, and is still to be loaded.")


def _weight_kg(fields: Form, units: Units) -> float:
    if not (kg := round(weight_in(fields.get("weight", ""), units.weight_unit).kg, 3)):
        raise RefusedError("A piece must weigh something.")
    return kg
