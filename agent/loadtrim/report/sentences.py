"""Each violation and warning as a sentence, made from its facts in the reader's units.

The agent's `message` fields are these same sentences in metric. A screen falls back on the
`message` where a fact is of a kind that it does not know, or comes from an agent that sent none.
"""

from collections.abc import Callable, Sequence

from loadtrim_protocol import Notice, Violation
from loadtrim_protocol.facts import Breach, Caution, Cure, Detail

from .straps import forces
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
_ASSUMED = {
    "uneven": "some rows {} are uneven, so pack lower pieces up to the strap or strap them first",
    "no_height": "heights are missing {}, so pack lower pieces up to the strap to level each row",
    "no_width": "widths are missing {}, so a narrow piece in the middle was taken",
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
    if code == "void" and details:
        return _loose(details, caution.count, units)
    if code in _LISTS and details:
        sentence, between, words = _LISTS[code]
        listed = [words(detail, units) for detail in details]
        return sentence.format(_and_more(listed, caution.count, between))
    return _as_sent(caution)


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


def _and_more(listed: Sequence[str], count: int | None, between: str = ", ") -> str:
    more = (count or 0) - len(listed)
    return between.join(listed) + (f" and {more} more" if more > 0 else "")


def _items(detail: Detail) -> str:
    return _and_more([f'"{name}"' for name in detail.items or ()], detail.count)


def _length(detail: Detail, units: Units) -> str:
    return units.length_up(abs(detail.length_m or 0))


def _on_the_way(detail: Detail) -> str:
    return "" if detail.stop is None else f" on the way to stop {detail.stop}"


def _near_limit(detail: Detail, units: Units) -> str:
    what = "the tractor" if detail.axle is None else f'axle "{detail.axle}"'
    which = "minimum" if detail.limit in ("min_kg", "min_share") else "limit"
    spare = units.weight_up(detail.weight_kg or 0)
    return f"On the way to stop {detail.stop}, {what} is {spare} from its {which}"


def _void(detail: Detail, units: Units) -> str:
    return f"{_length(detail, units)} ahead of {_items(detail)}{_on_the_way(detail)}"


def _loose(details: Sequence[Detail], count: int | None, units: Units) -> str:
    voids = [_void(detail, units) for detail in details if detail.cause != "light"]
    heavy = [f"{_items(d)}{_on_the_way(d)}" for d in details if d.cause == "light"]
    more = (
        f"There are {count - len(details)} more such places."
        if count and count > len(details)
        else ""
    )
    advice = "Block the free floor"
    if any(detail.cause == "strapped" for detail in details):
        advice = "Only straps or lashing hold what stands behind free floor"
    said = [
        f"{advice}: {'; '.join(voids)}." * bool(voids),
        f"Block or lash {'; '.join(heavy)}: the cargo ahead is too light to hold it." * bool(heavy),
        more,
    ]
    return " ".join(filter(None, said))


def _stretch(detail: Detail, units: Units) -> str:
    return f"from {units.span(detail.start_m or 0, detail.end_m or 0)}{_on_the_way(detail)}"


def _side_void(detail: Detail, units: Units) -> str:
    free = units.distance(detail.length_m or 0)
    return f"{_items(detail)}, {_stretch(detail, units)}, with {free} free across the deck"


def _pair(detail: Detail) -> list[str]:
    """Its first two items, with a blank for any that an agent left out."""
    return [*(detail.items or []), "", ""][:2]


def _heavy_on_light(detail: Detail, units: Units) -> str:
    item, below = _pair(detail)
    return f'"{item}" ({units.weight(detail.weight_kg or 0)}) stands on the lighter "{below}"'


def _cannot_strap(detail: Detail, units: Units) -> str:
    return f"{_stretch(detail, units)}, {forces(detail.lash_dan or {}, units)}"


def _straps_assume(detail: Detail, units: Units) -> str:
    return _ASSUMED.get(detail.cause or "", "see the cargo {}").format(_stretch(detail, units))


def _blocked(detail: Detail, _: Units) -> str:
    item, behind = _pair(detail)
    return f'"{item}" (behind it: "{behind}")'


def _deep_lane(detail: Detail, units: Units) -> str:
    return f"{_items(detail)} can be reached: along a lane up to {_length(detail, units)} deep"


def _lateral(detail: Detail, units: Units) -> str:
    side = "right" if (detail.length_m or 0) > 0 else "left"
    return f"{_length(detail, units)} to the {side}{_on_the_way(detail)}"


def _floor_load(detail: Detail, units: Units) -> str:
    start, end = (units.length_up(edge or 0) for edge in (detail.start_m, detail.end_m))
    weight, bedding = units.weight_up(detail.weight_kg or 0), _length(detail, units)
    return (
        f"{weight} from {start} to {end} needs bedding at least {bedding} long{_on_the_way(detail)}"
    )


def _differs(detail: Detail, units: Units) -> str:
    what, more_kg = f'axle "{detail.axle}"' if detail.axle else "the vehicle", detail.weight_kg or 0
    return f"{what} weighs {units.weight_up(abs(more_kg))} {'more' if more_kg > 0 else 'less'}"


# The warnings that list their details: the sentence, what goes between them, and the words for one.
_LISTS: dict[str, tuple[str, str, Callable[[Detail, Units], str]]] = {
    "near_limit": ("{}, which is within a scale's error. Weigh before leaving.", "; ", _near_limit),
    "side_void": (
        "Block at the sides, or strap down: {}.",
        "; ",
        _side_void,
    ),
    "heavy_on_light": ("Check that the lower one bears it: {}.", ", ", _heavy_on_light),
    "cannot_strap": (
        "Straps over the top would be too many or too flat, so block or lash directly {}.",
        "; ",
        _cannot_strap,
    ),
    "straps_assume": ("For the straps, {}.", "; ", _straps_assume),
    "blocked": ("Cargo aboard cannot reach the door at its stop: {}.", ", ", _blocked),
    "deep_lane": ("Check that {}, beside cargo that stays aboard.", "; ", _deep_lane),
    "lateral": ("The CG is off the centre line: {}.", ", ", _lateral),
    "floor_load": ("The floor is overloaded, so spread the weight: {}.", ", ", _floor_load),
    "height_unchecked": (
        "The vehicle has no deck_height_m, so check that {} clears roof and door.",
        ", ",
        _length,
    ),
    "differs": (
        "Against the plan, {}. Check the papers, what is marked as aboard, and the empty weights.",
        " and ",
        _differs,
    ),
}
