"""Small questions of a manifest and changes to it, for trying other cargo or editing a trip."""

from collections.abc import Iterable

from loadtrim_protocol import Item, Manifest


def on_the_dock(item: Item, at: int | None = None) -> Item:
    """The item with no place aboard. If it is taken off `at` a stop, it is collected there."""
    nowhere = {"start_m": None, "left_m": None, "turned": None, "on": None}
    return item.model_copy(update=nowhere | {"pickup": at or item.pickup})


def with_items(manifest: Manifest, items: Iterable[Item]) -> Manifest:
    """The same trip with other cargo."""
    return manifest.model_copy(update={"items": list(items)})


def is_carried_to(item: Item, stop: int) -> bool:
    """Whether it is aboard on the way to that stop, from the one before."""
    return (item.pickup or 0) < stop <= item.stop
