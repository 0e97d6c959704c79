"""The one verdict on a vehicle: whether it may drive and, if not, why. No I/O, and no clock."""

from functools import lru_cache

from pydantic_core import to_json

from loadtrim_protocol import Target, Vehicle
from loadtrim_protocol.codec import unpack_own
from loadtrim_protocol.outputs import Reason

from ..core.vehicle.presets import resolved
from ..core.vehicle.rules import has_limits
from ..report.wire import Fields
from .findings import Loading, is_conclusive, warns
from .state import VehicleState

# A summary is under 1 kB. Only three ids of the longest and oddest kind can take up more than this.
_MOST_AXLES_BYTES = 750


def summary_of(state: VehicleState) -> Fields | None:
    """A Summary's fields. None for a vehicle that the agent does not hold."""
    if not state.placement:
        return None
    placement, check = unpack_own(state.placement), _current_check(state)
    weighed = check if check and is_conclusive(check) else None
    cargo = state.inputs.loading()
    reason = _reason(state, placement, check, is_loading=bool(cargo.to_load or cargo.to_unload))
    return {
        "go": reason == "ok",
        "reason": reason,
        "weighed": weighed is not None,
        "at": cargo.at,
        "aboard": len(cargo.aboard),
        "to_unload": len(cargo.to_unload),
        "to_load": len(cargo.to_load),
        **_loads(placement, weighed, cargo),
        "seq": state.seq,
        "time": max(placement["time"], state.findings.time),
    }


def _current_check(state: VehicleState) -> Fields | None:
    check = unpack_own(state.findings.check) if state.findings.check else None
    return check if check and check.get("seq") == state.seq else None


def _reason(
    state: VehicleState, placement: Fields, check: Fields | None, is_loading: bool
) -> Reason:
    """The first that holds."""
    planned, by_the_scale = placement["status"], check["status"] if check else None
    overruled = check and is_conclusive(check) and not warns(check, "plan_refused")
    if by_the_scale == "over_limit" or (planned == "over_limit" and not overruled):
        return "over_limit"
    if planned == "does_not_fit":
        return "does_not_fit"
    # A part load that has just been weighed needs no second weighing yet. It needs the rest.
    loads_on = is_loading and check and (warns(check, "over_now") or is_conclusive(check))
    if state.findings.overload and not loads_on:
        return "weigh_again"
    if by_the_scale == "incomplete" or warns(placement, "input_refused"):
        return "in_doubt"
    if planned == "waiting" and not check:
        return "waiting"
    if planned == "off_target" and not _is_from_a_remedy(state.inputs.contents.get("target")):
        return "off_target"
    if is_loading:
        return "loading"
    if by_the_scale == "near_limit":
        return "near_limit"
    return "ok" if _has_limits(state.inputs.contents.get("vehicle")) else "unchecked"


def _is_from_a_remedy(target: str | None) -> bool:
    """Such a target makes up for wrong papers, and cannot be met once they are corrected."""
    return target is not None and bool(Target.model_validate_json(target).from_remedy)


@lru_cache(maxsize=256)
def _has_limits(vehicle: str | None) -> bool:
    return vehicle is not None and has_limits(resolved(Vehicle.model_validate_json(vehicle)))


def _loads(placement: Fields, weighed: Fields | None, cargo: Loading) -> Fields:
    """On leaving, as far as they are known."""
    cargo_kg = placement.get("weight_kg")
    axles_kg = placement["legs"][0]["axles_kg"] if placement["legs"] else {}
    if cargo.to_collect and not cargo.to_load and cargo.aboard == cargo.to_unload:
        cargo_kg, axles_kg = 0.0, {}  # the first leg with cargo begins at a later stop
    if weighed:
        change_kg = sum(cargo.to_load.values()) - sum(cargo.to_unload.values())
        cargo_kg = round(max(0.0, max(0.0, weighed["cargo_kg"]) + change_kg), 3)
        axles_kg = weighed["departure_kg"]
    loads: Fields = {} if cargo_kg is None else {"cargo_kg": cargo_kg}
    if axles_kg and len(to_json(axles_kg)) <= _MOST_AXLES_BYTES:
        loads["axles_kg"] = axles_kg
    return loads
