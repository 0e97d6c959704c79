"""From a packing list that has been read to the orders that start its trips. No I/O."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from loadtrim_protocol import Kind, Manifest, Request, Vehicle
from loadtrim_protocol.codec import validate

from ..core.planning.problem.manifests import with_items
from ..reading.requests.plausibility import vehicle_notes
from ..reading.requests.securing import BODIES, FRICTIONS, with_securing
from ..report.answers import split
from ..report.instructions import slider_position
from ..report.sequence import counted
from ..report.split import SplitReport
from ..report.units import Units
from .load import VehicleView
from .orders import Dispatch, Form, Order, RefusedError, UnconfirmedError, new_cargo, next_revision
from .typed import choice_in, name_for
from .uploads import Cargo, rows_as_read


class Truck(NamedTuple):
    name: str
    load: VehicleView  # as it stands now
    chosen: Vehicle | None  # None keeps the vehicle that the agent holds


def start(cargo: Cargo, trucks: Sequence[Truck], fields: Form, units: Units) -> dict[str, Order]:
    """By vehicle. Over several the cargo is split, and one that is not needed gets no order."""
    vehicles = {truck.name: _vehicle_of(truck, fields) for truck in trucks}
    weight = units.weight(sum(item.weight_kg for item in cargo.manifest.items))
    whole = f"{counted(len(cargo.manifest.items), 'piece')}, {weight} in all"
    tables, notes = [rows_as_read(cargo.manifest, units)], list[str]()
    if len(trucks) == 1:
        ((name, vehicle),) = vehicles.items()
        if cargo.if_per_piece:
            cargo.if_per_piece.settle(Request(manifest=cargo.manifest, vehicle=vehicle))
        manifests = {name: cargo.manifest}
        question, yes = f"Start a trip on {name_for(name)} with {whole}?", "Start the trip"
    else:
        report, manifests = _split(cargo, vehicles, units)
        names = map(name_for, manifests)
        tables.insert(0, [row | {"vehicle": n} for row, n in zip(report.table, names, strict=True)])
        notes += report.warnings
        if spare := [name_for(name) for name in vehicles if name not in manifests]:
            notes.append(f"Not needed, and left as they are: {', '.join(spare)}.")
        question = f"The order has {whole}. {report.verdict[1]}"
        yes = f"Start {counted(len(manifests), 'trip')}"

    going = [truck for truck in trucks if truck.name in manifests]
    seen = ",".join(str(truck.load.state.seq) for truck in trucks)
    if not fields.get("confirmed"):
        notes += [note for truck in going for note in _notes(truck, vehicles[truck.name], units)]
        raise UnconfirmedError(question, yes, [*notes, *cargo.notes], seen, tables)
    if fields.get("seq") != seen:
        raise RefusedError("A vehicle's load changed just now, so nothing was done. Look again.")
    return {t.name: _order(t.load, vehicles[t.name], manifests[t.name]) for t in going}


def _vehicle_of(truck: Truck, fields: Form) -> Vehicle:
    if not (vehicle := truck.chosen or truck.load.state.vehicle):
        raise RefusedError(f"Nothing is known of {name_for(truck.name)}. Choose its kind.")
    body, floor = choice_in(fields, "body", BODIES), choice_in(fields, "floor", FRICTIONS)
    if not (body or floor):
        return vehicle
    own = vehicle.model_dump(exclude_none=True)
    return validate(with_securing(own, body, FRICTIONS[floor] if floor else None), Vehicle)


def _split(
    cargo: Cargo, vehicles: Mapping[str, Vehicle], units: Units
) -> tuple[SplitReport, dict[str, Manifest]]:
    """What no vehicle takes stays in view on the last one."""
    if cargo.if_per_piece:  # how many vehicles it takes depends on the weights
        raise RefusedError(cargo.if_per_piece.question)
    alike: dict[str, list[str]] = {}
    for name, vehicle in vehicles.items():
        alike.setdefault(vehicle.model_dump_json(exclude={"rev"}), []).append(name)
    free = list(alike.values())
    fleet = [Kind(vehicle=vehicles[names[0]], count=len(names)) for names in free]
    request = validate({"manifest": cargo.manifest, "fleet": fleet}, Request)
    report = SplitReport(split(request), units, request)
    if not report.plans:
        raise RefusedError(" ".join([report.verdict[1], *report.warnings]))
    manifests = {
        free[load.kind].pop(0): with_items(cargo.manifest, plan.request.manifest.items)
        for load, plan in zip(report.split.loads, report.plans, strict=True)
    }
    last = list(manifests)[-1]
    manifests[last] = manifests[last].model_copy(update={"left_behind": report.left or None})
    return report, manifests


def _notes(truck: Truck, vehicle: Vehicle, units: Units) -> list[str]:
    load, notes = truck.load, vehicle_notes(vehicle)
    # The axles stay where the last trip slid them, whatever the new vehicle's figures say.
    slider, before = (slider_position(each, units) for each in (vehicle, load.vehicle))
    notes += [f"{slider} Check that they do."] if slider else []
    if slider and before and slider != before:
        notes.append(f"That differs from the last trip, which had: {before}")
    if load.items:
        held = f"{counted(len(load.items), 'piece')}, with {len(load.aboard)} aboard"
        notes.append(f"It replaces the present load of {held}.")
    if load.left_behind:
        notes.append(f"The list of {counted(len(load.left_behind), 'piece')} left behind ends.")
    if truck.chosen and load.state.vehicle and not load.state.vehicle.preset:
        notes.append("The kind that you chose replaces the vehicle's own figures.")
    return [f"{name_for(truck.name)}: {note}" for note in notes]


def _order(load: VehicleView, vehicle: Vehicle, manifest: Manifest) -> Order:
    """The cargo goes last, so that it is never planned for the last trip's vehicle or target."""
    state, messages = load.state, []
    if vehicle != state.vehicle:
        messages.append(Dispatch("vehicle", next_revision(state, "vehicle", vehicle)))
    return Order([*messages, *new_cargo(state, manifest)], "The trip has started.")
