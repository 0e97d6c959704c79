"""Small changes to a manifest, for trying out other cargo and for editing a trip."""

from collections.abc import Iterable

from loadtrim_protocol import Item, Manifest


def on_the_dock(item: Item, at: int | None = None) -> Item:
    """The item with no place aboard. If it is taken off `at` a stop, it is collected there."""
    nowhere = {"start_m": None, "left_m": None, "turned": None, "on": None}
    return item.model_copy(update=nowhere | {"pickup": at or item.pickup})


def with_items(manifest: Manifest, items: Iterable[Item]) -> Manifest:
    """The same trip with other cargo."""
    return manifest.model_copy(update={"items": list(items)})
