"""Each violation and warning as a sentence, made from its facts in the reader's units.

The agent's `message` fields are these same sentences in metric. A screen falls back on the
`message` where a fact is of a kind that it does not know, or comes from an agent that sent none.
"""

from collections.abc import Sequence

from loadtrim_protocol import Notice, Violation
from loadtrim_protocol.facts import Breach, Caution, Cure

from .details import listed
from .units import Units

_OVER_A_LIMIT = {
    "max_payload_kg": "the cargo is {by} over the payload limit",
    "max_gross_kg": "the vehicle is {by} over its gross weight limit",
    "cg_min_m": "the CG is {by} ahead of its forward limit",
    "cg_max_m": "the CG is {by} behind its rear limit",
    "max_tractor_kg": "the tractor is {by} over its limit",
    "bridge_formula": "axles {run} are {by} over the bridge formula's limit",
    "max_kg": 'axle "{axle}" is {by} over its limit',
    "min_kg": 'axle "{axle}" is {by} under its minimum',
    "min_share": 'axle "{axle}" is {by} under its share of the gross weight',
}
_BAD_STACKS = {
    "on": "{0} overhangs {1} by {by}",
    "stop": "{0} stands on {1}, which comes or goes at another stop",
    "group": "{0} stands on {1}, which is of another group",
    "max_count": "{0} is in a stack of more items than it allows",
    "max_above_kg": "{0} carries {by} more than it may",
    "floor_only": "{0} must stand on the floor",
}
_PLAIN_WARNINGS = {
    "axles_unchecked": "No axle load was checked, since the vehicle has no axles or CG limits.",
    "method_ignored": "bubble knows no stops, cargo aboard or vehicle, so best was used.",
    "weigh_again": "An earlier weighing was over a limit, and this one does not show it mended.",
}
_LEVER_RULE = (
    "the tractor's two groups do not share the kingpin's load by the lever rule, "
    "unless the fifth wheel stands further {} than the vehicle's figures say"
)
_IMPLAUSIBLE = {
    "wrong_sum": "the groups do not add up to the gross weight",
    "under_empty": "the vehicle weighs less than it does empty",
    "off_the_deck": "the cargo's CG would be off the deck",
    "heavy_steer": _LEVER_RULE.format("forward"),
    "light_steer": _LEVER_RULE.format("back"),
    "under_half_empty": "they are less than half of the empty weight",
    "under_half_cargo": "the scale finds less than half of the cargo aboard",
}


def of_the_plan(breach: Breach, units: Units) -> str:
    """A placement's violation, with what would help."""
    if breach.limit in _OVER_A_LIMIT and breach.cure:
        cure = _cure_of_the_plan(breach.cure, units)
        return f"On the way to stop {breach.stop}, {_fault(breach, units)}. {cure}"
    if breach.limit == "max_gap_m" and breach.stop:
        return (
            f"On the way to stop {breach.stop}, the free floor ahead of cargo is "
            f"{_by(breach, units)} longer than max_gap_m allows."
        )
    if breach.limit == "max_gap_m":
        return (
            f"The free floor ahead of the cargo aboard is {_by(breach, units)} longer than "
            "max_gap_m allows. Move that cargo forward."
        )
    misfit = None if breach.items is None else _misfit(breach, breach.items, units)
    return misfit or _as_sent(breach)


def by_the_scale(breach: Breach, units: Units, says_on_leaving: bool = True) -> str:
    """A check's violation. Where all is aboard, "on leaving" would be a needless word."""
    if breach.limit not in _OVER_A_LIMIT or breach.on_leaving is None:
        return _as_sent(breach)
    fault = _fault(breach, units)
    if not breach.on_leaving:
        return f"On the way to stop {breach.stop}, {fault}."
    return f"On leaving, {fault}." if says_on_leaving else f"{fault[0].upper()}{fault[1:]}."


def cure_by_the_scale(cure: Cure, units: Units, has_axles: bool) -> str:
    if cure.shift_m:
        return f"The cargo's CG must move {_shift(cure.shift_m, units)}."
    more = ", and more unless the rest is stowed again" if has_axles else ""
    return f"Take off at least {units.weight_up(cure.take_off_kg or 0)}{more}."


def warning(caution: Caution, units: Units) -> str:
    code, details, breaches = caution.code, caution.details, caution.breaches
    if code in _PLAIN_WARNINGS:
        return _PLAIN_WARNINGS[code]
    if code == "plan_refused" and breaches:
        return f"The plan itself is not ok. {of_the_plan(breaches[0], units)}"
    if code == "over_now" and breaches:
        faults = " and ".join(_fault(breach, units) for breach in breaches)
        advice = "Do not drive until the rest is loaded and it is weighed again."
        return f"As it stands now, {faults}. {advice}"
    if code == "implausible" and details and details[0].cause in _IMPLAUSIBLE:
        return (
            f"These readings are in doubt: {_IMPLAUSIBLE[details[0].cause]}. Check that each "
            "group stood on its own platform, the units, and the empty weights."
        )
    return listed(caution, units) or _as_sent(caution)


def _as_sent(fact: Breach | Caution) -> str:
    if isinstance(fact, Violation | Notice):
        return fact.message
    return f"It breaks {fact.limit}." if isinstance(fact, Breach) else fact.code


def _by(breach: Breach, units: Units) -> str:
    if breach.by_kg is None:
        return units.length_up(breach.by_m or 0)
    return units.weight_up(breach.by_kg)


def _fault(breach: Breach, units: Units) -> str:
    run = " to ".join(map(str, breach.run or ()))
    words = _OVER_A_LIMIT.get(breach.limit, "a limit is broken by {by}")
    return words.format(by=_by(breach, units), axle=breach.axle, run=run)


def _shift(shift_m: float, units: Units) -> str:
    return f"{units.length_up(abs(shift_m))} {'rearward' if shift_m > 0 else 'forward'}"


def _cure_of_the_plan(cure: Cure, units: Units) -> str:
    if cure.shift_m:
        gap = f": allow a gap of {units.length_up(cure.gap_m)} (max_gap_m)" if cure.gap_m else ""
        return f"The CG must move {_shift(cure.shift_m, units)}{gap}."
    if cure.take_off_kg:
        return f"No position is legal: take off at least {units.weight_up(cure.take_off_kg)}."
    return "No position is legal at this weight: change the load, or check the limits."


def _misfit(breach: Breach, items: Sequence[str], units: Units) -> str | None:
    limit, by, names = breach.limit, _by(breach, units), [f'"{name}"' for name in items]
    match limit, names:
        case _, [_, *_] if limit in _BAD_STACKS:
            return f"{_BAD_STACKS[limit].format(*names, 'another', by=by)}. Take that stack down."
        case "deck_height_m", [top, *_] if not breach.by_m:
            return f"{top} stands on other cargo, and stacks need the vehicle's deck_height_m."
        case "deck_height_m", [_, base]:
            return f"The stack on {base} is {by} too tall for the roof or the door. Lower it."
        case "deck_height_m", [item]:
            return f"{item} is {by} too tall for the roof or the door."
        case "overlap", [one, other]:
            return f"{one} and {other} overlap by {by}. Check where they stand."
        case "deck_length_m", []:
            given = ", with the cargo aboard where it stands" if breach.aboard else ""
            return f"The shortest arrangement found is {by} too long for the deck{given}."
        case "deck_length_m" | "deck_width_m", [item] if breach.aboard:
            return f"{item} overhangs the deck by {by}. Check where it stands."
        case "deck_width_m", [item]:
            return f"{item} is {by} wider than the deck."
    return None
