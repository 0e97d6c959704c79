"""Permission to stack each item of a request with no rules of its own, and what hinders it."""

from collections import Counter

from loadtrim_protocol import Placement, Request

from ...core.vehicle.presets import resolved
from .items import Fields, items_of, with_field


def with_stacking(fields: Fields) -> Fields:
    return with_field(fields, "stack", {}, lambda item: _case(item) == "free")


def stacking_note(fields: Fields) -> str:
    """What `with_stacking` assumes of these fields."""
    cases = Counter(map(_case, items_of(fields)))
    items = f"{cases['free']} of {cases.total()} item{'s' * (cases.total() != 1)}"
    note = f"With --stack, {items} may be stacked, and are taken to bear any weight"
    return f"{note}; the file's rules hold for {cases['own']}." if cases["own"] else f"{note}."


def size_warnings(fields: Fields) -> list[str]:
    """On the items that `with_stacking` must pass over."""
    unsized = sum(_case(item) == "unsized" for item in items_of(fields))
    which = "1 item is" if unsized == 1 else f"{unsized} items are"
    return [f"{which} not stacked, since that needs height_m and width_m."] if unsized else []


def roof_warnings(request: Request, placement: Placement) -> list[str]:
    """Where cargo may be stacked, but the vehicle does not say how high."""
    allowed = any(item.stack and item.stack.max_count != 1 for item in request.manifest.items)
    if not allowed or any(placed.on for placed in placement.items):
        return []
    if request.vehicle:
        roofless = resolved(request.vehicle).deck_height_m is None
    else:  # an agent may hold one
        limited = any(leg.window_m for leg in placement.legs)
        roofless = not limited or any(w.code == "height_unchecked" for w in placement.warnings)
    needs = "Nothing is stacked unless the vehicle has a deck_height_m, and none was given."
    return [needs] if roofless else []


def _case(item: Fields) -> str:
    if item.get("stack") is not None:
        return "own"
    return "unsized" if item.get("width_m") is None or item.get("height_m") is None else "free"
