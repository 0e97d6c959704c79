"""What stands at the head of a plan: its verdict, and its main figures."""

from collections.abc import Sequence

from loadtrim_protocol import Item, Placement

from ..core.vehicle.rules import ON_THE_WHOLE
from .units import Units

_GIVEN = {
    True: " with the cargo aboard where it stands",
    None: " with any cargo aboard where it stands",
    False: "",
}


def verdict(placement: Placement, units: Units, manifest: Sequence[Item] = ()) -> tuple[str, str]:
    """The status in capitals, and what it means for this load.

    What is proven holds only with the cargo aboard where it stands, and the manifest shows that.
    """
    aboard: bool | None = any(item.start_m is not None for item in manifest)
    if not manifest:
        aboard = any(remedy.take_off for remedy in placement.remedies) or None
    headline = placement.status.replace("_", " ").upper()
    no_axles = " Fit and weight were checked, but no axle was." * _axles_unchecked(placement)
    return headline, _meaning(placement, units, aboard) + no_axles


def _meaning(placement: Placement, units: Units, aboard: bool | None) -> str:
    """`aboard` is None where it is not known whether any cargo is."""
    given = _GIVEN[aboard]
    certain = "No arrangement does better" if placement.proven else "No better one was found"
    legs = placement.legs
    unchecked = "" if has_vehicle(placement) else " No vehicle was given, so no limit was checked."
    match placement.status:
        case "waiting":
            wanted = {
                "manifest": "a manifest",
                "target": "a target or a vehicle with axles or CG limits",
            }
            needs = " and ".join(wanted.get(m, m) for m in placement.missing)
            if placement.violations:
                return f"Do not load: it breaks a limit. A plan also needs {needs}."
            return f"Needs {needs}."
        case "does_not_fit":
            heavy = any(v.limit in ON_THE_WHOLE for v in placement.violations)
            hope = "" if placement.proven else " No way to fit it was found, but one may exist."
            if aboard:
                found = "It does not fit" if placement.proven else "No way to fit it was found"
                hope = f" {found}{given}."
            return f"Do not load.{hope}{' It is also too heavy.' * heavy}"
        case "over_limit":
            return f"Do not drive this arrangement. {_prospect(placement, aboard)}"
        case "off_target":
            missed = units.length(placement.deviation_m or 0, 1)
            return f"The CG is {missed} from the target. {certain}{given}.{unchecked}"
    if not legs:
        return (
            "It leaves empty, once this cargo is off." if placement.items else "There is no cargo."
        )
    if unchecked:
        return f"On target.{unchecked}"
    return f"Within every limit given{' on every leg' * (len(legs) > 1)}."


def _prospect(placement: Placement, aboard: bool | None) -> str:
    if not placement.proven:
        return f"No legal one was found{_GIVEN[aboard]}."
    if aboard:
        return "It is not legal as loaded."
    if aboard is None:
        return f"There is no legal one{_GIVEN[aboard]}."
    slides = any(remedy.action == "slide" for remedy in placement.remedies)
    return f"No arrangement is legal{' with the axles where they are' * slides}."


def has_vehicle(placement: Placement) -> bool:
    limited = any(leg.window_m or leg.axles_kg for leg in placement.legs)
    return limited or bool(placement.violations) or _axles_unchecked(placement)


def _axles_unchecked(placement: Placement) -> bool:
    return any(notice.code == "axles_unchecked" for notice in placement.warnings)


def is_stacked(placement: Placement) -> bool:
    return any(placed.on for placed in placement.items)


def headline_figures(
    placement: Placement, units: Units, targeted: bool, straps: str | None
) -> list[tuple[str, str]]:
    """The headline figures that this placement has, each with its label."""
    figures = []
    if placement.weight_kg:
        figures.append(("cargo", units.weight(placement.weight_kg)))
    if placement.cg_m is not None:
        figures.append(("CG", units.length(placement.cg_m)))
    if placement.target_cg_m is not None and placement.deviation_m is not None:
        figures.append(("aim", units.length(placement.target_cg_m)))
        if targeted:  # with no target, to be far from the aim is no fault
            figures.append(("deviation", units.length(placement.deviation_m, 1)))
    if placement.cg_height_m is not None:
        figures.append(("CG height", units.length(placement.cg_height_m)))
    if placement.gap_m >= 0.0005:
        is_strapped = placement.legs and placement.legs[0].straps  # and so counted with no blocking
        name = "gap at the front" if is_strapped else "gap to block"
        figures.append((name, units.length_up(placement.gap_m)))
    if straps:
        figures.append(("straps to carry", straps))
    aside = [placement.set_aside, *(leg.set_aside for leg in placement.legs)]
    if lifts := sum(len(each or ()) for each in aside):
        figures.append(("to set aside", str(lifts)))
    if turned := sum(bool(item.turned) for item in placement.items):
        figures.append(("turned", f"{turned} of {len(placement.items)}"))
    if upper := sum(bool(item.on) for item in placement.items):
        figures.append(("on top of others", f"{upper} of {len(placement.items)}"))
    if placement.lateral_cg_m and abs(placement.lateral_cg_m) >= 0.01:
        side = "right" if placement.lateral_cg_m > 0 else "left"
        figures.append(("off centre", f"{units.length(abs(placement.lateral_cg_m))} {side}"))
    return figures
