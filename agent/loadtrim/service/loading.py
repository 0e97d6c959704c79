"""An edit's `loaded`: from the ids that a scanner knows to places aboard."""

from collections.abc import Mapping, Sequence

from loadtrim_protocol import Item, Manifest, ProtocolError
from loadtrim_protocol.codec import unpack_own
from loadtrim_protocol.text import excerpt

from ..core.planning.problem.load import on_the_dock
from ..report.wire import Fields

_PLACE = ("start_m", "left_m", "turned", "on")


class NoPlaceError(ProtocolError):
    """The placement does not say where an item goes. A newer one might."""


def come_aboard(
    names: Sequence[str], items: Mapping[str, Item], held: Mapping[str, Item], placement: bytes
) -> dict[str, Item]:
    """The named items with their places. `items` is the manifest after the rest of the edit."""
    fields = unpack_own(placement) if placement else {"items": []}
    places = {placed["id"]: placed for placed in fields["items"]}
    aboard: dict[str, Item] = {}
    for index, name in enumerate(names):
        field = f"loaded[{index}]"
        named = f'{field} "{excerpt(name)}"'
        if name not in items:
            advice = f"{named} is not in the manifest; check the id"
            raise ProtocolError("unknown_item", advice, field)
        if items[name].start_m is not None:
            continue
        if name in held and held[name].start_m is not None:
            place = held[name].model_dump(include=set(_PLACE), exclude_none=True)
        elif name in places:
            place = places[name]
        else:
            raise NoPlaceError("invalid", f"{named} {_why_no_place(fields)}", field)
        below = items.get(on := place.get("on", ""))
        if on and on not in names and (below is None or below.start_m is None):
            advice = f'stands on "{excerpt(on)}", which is not aboard; load that first, or with it'
            raise ProtocolError("invalid", f"{named} {advice}", field)
        aboard[name] = _standing(items[name], place)
    return aboard


def only_loaded(before: str, after: str) -> bool:
    """Whether two manifests differ only in that items on the dock have a place aboard."""
    old, new = (
        {item.id: item for item in Manifest.model_validate_json(text).items}
        for text in (before, after)
    )
    return old.keys() == new.keys() and all(
        item == new[name] or (item.start_m is None and on_the_dock(item) == on_the_dock(new[name]))
        for name, item in old.items()
    )


def _standing(item: Item, place: Fields) -> Item:
    # With no deck width a placement has no left_m, but an item aboard with a width needs one.
    left_m = None if item.width_m is None else place.get("left_m", 0.0)
    return item.model_copy(update={key: place.get(key) for key in _PLACE} | {"left_m": left_m})


def _why_no_place(placement: Fields) -> str:
    otherwise = "or upsert it with the start_m where it stands"
    if (status := placement.get("status")) in ("waiting", "does_not_fit"):
        return f"has no place, as the placement's status is {status}; mend that first, {otherwise}"
    return f"has no place yet; add it in an edit of its own and wait for the placement, {otherwise}"
