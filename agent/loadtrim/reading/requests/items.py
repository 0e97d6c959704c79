"""The items of a request that is not yet validated. Whatever is wrong with them stays so."""

from collections.abc import Callable
from typing import Any

Fields = dict[str, Any]


def items_of(fields: Fields) -> list[Fields]:
    manifest = fields.get("manifest")
    items = manifest.get("items") if isinstance(manifest, dict) else None
    return items if isinstance(items, list) and all(isinstance(i, dict) for i in items) else []


def with_field(fields: Fields, name: str, value: object, where: Callable[[Fields], bool]) -> Fields:
    if not (items := items_of(fields)):
        return fields
    changed = [item | {name: value} if where(item) else item for item in items]
    return fields | {"manifest": fields["manifest"] | {"items": changed}}
