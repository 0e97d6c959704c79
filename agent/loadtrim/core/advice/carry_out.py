"""Carrying out a remedy: the request that its user would send next."""

from loadtrim_protocol import Item, Request, Stack, Target, Vehicle
from loadtrim_protocol.facts import Action

from ..planning.problem.manifests import on_the_dock, with_items
from ..vehicle.presets import resolved

_PERMITS: dict[str, dict[str, object]] = {
    "turn": {"turnable": True},
    "stack": {"stack": Stack()},
}


def carried_out(request: Request, remedy: Action) -> Request:
    """Raises ValueError for a remedy that is not one of this request's. Revisions are kept."""
    named, off = set(remedy.items or ()), set(remedy.take_off or ())
    if unknown := (named | off) - {item.id for item in request.manifest.items}:
        raise ValueError(f'the remedy names "{min(unknown)}", which is not in the manifest')
    items = [
        on_the_dock(i, request.manifest.at) if i.id in off else i for i in request.manifest.items
    ]
    changes: dict[str, object] = {}
    match remedy.action:
        case "turn" | "stack":
            permit = _PERMITS[remedy.action]
            items = [item.model_copy(update=permit) if item.id in named else item for item in items]
        case "leave":
            items = [item for item in items if item.id not in named]
        case "slide" if request.vehicle:
            holes = hole_after(request.vehicle, remedy)
            changes["vehicle"] = request.vehicle.model_copy(update={"slider_holes": holes})
        case "restow":
            pass
        case _:
            raise ValueError(f'"{remedy.action}" cannot be carried out on this request')
    if remedy.target:
        changes["target"] = Target(
            rev=request.target.rev if request.target else None, **remedy.target.model_dump()
        )
    changes["manifest"] = with_items(request.manifest, items)
    return request.model_copy(update=changes)


def hole_after(vehicle: Vehicle, remedy: Action) -> int:
    """The vehicle's `slider_holes` once a `slide` is done."""
    return (resolved(vehicle).slider_holes or 0) + (remedy.holes or 0)


def left_behind(request: Request, remedy: Action) -> list[Item]:
    """What a `leave` takes out of the manifest, as it then stands on the dock."""
    named = set(remedy.items or ()) if remedy.action == "leave" else set()
    return [on_the_dock(item) for item in request.manifest.items if item.id in named]
