"""Permission to turn each item of a request that does not say for itself."""

from collections import Counter

from .items import Fields, items_of, with_field

_KEPT = {
    "refused": "that the file holds back",
    "width": "with no width",
    "cg": "with a CG given",
    "aboard": "aboard",
}


def with_turning(fields: Fields) -> Fields:
    return with_field(fields, "turnable", True, lambda item: _case(item) == "free")


def turning_note(fields: Fields) -> str:
    """What `with_turning` assumes of these fields."""
    cases = Counter(map(_case, items_of(fields)))
    kept = ", ".join(f"{cases[case]} {why}" for case, why in _KEPT.items() if cases[case])
    items = f"{cases['free']} of {cases.total()} item{'s' * (cases.total() != 1)}"
    note = f"With --turn, {items} may stand a quarter turned"
    if cases["own"]:
        note += f", besides {cases['own']} that the file allows"
    return f"{note}. Left as given: {kept}." if kept else f"{note}."


def _case(item: Fields) -> str:
    if item.get("start_m") is not None:
        return "aboard"
    if item.get("width_m") is None:
        return "width"
    if item.get("cg_m") is not None:
        return "cg"
    if item.get("turnable") is None:
        return "free"
    return "own" if item["turnable"] else "refused"
