"""What an edit does to a manifest. `loaded` turns the ids that a scanner knows into places."""

from collections.abc import Mapping, Sequence
from typing import Any

from loadtrim_protocol import Edit, Item, Manifest, ProtocolError
from loadtrim_protocol.codec import unpack_own, validate
from loadtrim_protocol.limits import MAX_ITEMS
from loadtrim_protocol.text import excerpt

from .planning.problem.manifests import on_the_dock

_PLACE = ("start_m", "left_m", "turned", "on")


class NoPlaceError(ProtocolError):
    """The placement does not say where an item goes. A newer one might."""


def edited(manifest: Manifest, edit: Edit, placement: bytes) -> Manifest:
    """The result is judged once all of the edit is applied. Raises ProtocolError."""
    before = {item.id: item for item in manifest.items}
    items = dict(before)
    for index, name in enumerate(edit.remove):
        if items.pop(name, None) is None:
            advice = f'remove[{index}] "{excerpt(name)}" is not in the manifest; check the id'
            raise ProtocolError("unknown_item", advice, f"remove[{index}]")
    items |= {item.id: item for item in edit.upsert}
    if len(items) > MAX_ITEMS:
        advice = f"upsert would make {len(items)} items; a manifest holds at most {MAX_ITEMS}"
        raise ProtocolError("too_large", advice, "upsert")
    if edit.loaded:
        items |= _come_aboard(edit.loaded, items, before, placement)
    at = manifest.at if edit.at is None else edit.at
    left = manifest.left_behind if edit.left_behind is None else edit.left_behind
    stops = manifest.stops if edit.stops is None else edit.stops
    trip = {"stops": stops or None, "at": at or None, "left_behind": left or None}
    return validate({"items": list(items.values())} | trip, Manifest)


def _come_aboard(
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
        aboard[name] = standing_at(items[name], place)
    return aboard


def only_progress(before: Manifest, after: Manifest) -> bool:
    """Whether they differ only in where the vehicle is, and in what was loaded or delivered."""
    old, new = ({item.id: item for item in each.items} for each in (before, after))

    def is_as_planned(item: Item) -> bool:
        if (now := new.get(item.id)) is None:
            return item.stop <= (after.at or 0)
        return item == now or (item.start_m is None and on_the_dock(item) == on_the_dock(now))

    return (
        before.stops == after.stops
        and new.keys() <= old.keys()
        and all(map(is_as_planned, old.values()))
    )


def standing_at(item: Item, place: Mapping[str, Any]) -> Item:
    """The item aboard, at a place that has the fields of a placed item."""
    # With no deck width a placement has no left_m, but an item aboard with a width needs one.
    left_m = None if item.width_m is None else place.get("left_m", 0.0)
    return item.model_copy(update={key: place.get(key) for key in _PLACE} | {"left_m": left_m})


def _why_no_place(placement: Mapping[str, Any]) -> str:
    otherwise = "or upsert it with the start_m where it stands"
    if (status := placement.get("status")) in ("waiting", "does_not_fit"):
        return f"has no place, as the placement's status is {status}; mend that first, {otherwise}"
    return f"has no place yet; add it in an edit of its own and wait for the placement, {otherwise}"
