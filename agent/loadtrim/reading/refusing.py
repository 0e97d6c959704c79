"""Cargo that a customer refuses: where it goes, and what becomes of its place aboard."""

from collections.abc import Collection

from loadtrim_protocol import Item, Manifest, Stop

from ..core.planning.problem.manifests import on_the_dock
from .packing_list.places import place_key
from .packing_list.words import DEPOTS


def home_of(manifest: Manifest, at: int) -> int:
    """One stop more than the trip has, so that the drive home is checked too.

    A last stop that is called so, or is beyond the named ones, is home already.
    """
    stops = manifest.stops or []
    last = max(at, len(stops), *(item.stop for item in manifest.items))
    ends_at_home = stops and (last > len(stops) or is_home(manifest, last))
    return last if ends_at_home and last > at else last + 1


def stops_with(manifest: Manifest, at: int, stop: int) -> list[Stop] | None:
    """The trip's stops, if this one is home and so far has no name. Later refusals then find it."""
    stops = manifest.stops or []
    if stop != home_of(manifest, at) or stop <= len(stops):
        return None
    return [*stops, *[Stop()] * (stop - 1 - len(stops)), Stop(name="Depot")]


def is_home(manifest: Manifest, stop: int) -> bool:
    stops = manifest.stops or []
    return 0 < stop <= len(stops) and place_key(stops[stop - 1].name or "") in DEPOTS


def kept_aboard(manifest: Manifest, refused: Collection[str], at: int, to: int) -> list[Item]:
    """A refused item keeps its place, unless what it stood on has gone. It then gets a new one."""
    items = {item.id: item for item in manifest.items}

    def kept(item: Item) -> Item:
        below = item
        while below.on and below.on in refused:
            below = items[below.on]
        return (on_the_dock(item, at) if below.on else item).model_copy(update={"stop": to})

    return [kept(items[name]) for name in refused]
