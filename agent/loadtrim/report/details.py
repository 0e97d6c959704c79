"""The warnings that list details, such as the items or the stretches of deck that they are of."""

from collections.abc import Callable, Sequence

from loadtrim_protocol.facts import Caution, Detail

from .straps import forces
from .units import Units

_ASSUMED = {
    "uneven": "some rows {} are uneven, so pack lower pieces up to the strap or strap them first",
    "no_height": "heights are missing {}, so pack lower pieces up to the strap to level each row",
    "no_width": "widths are missing {}, so a narrow piece in the middle was taken",
}

_WHY_LEFT = {
    "too_large": "too large for every vehicle",
    "too_heavy": "too heavy for every vehicle that is large enough",
    "too_few_vehicles": "there are too few vehicles",
    "no_legal_place": "no legal place was found on any vehicle",
    "out_of_steps": "the search was cut short, so split these on their own",
}


def listed(caution: Caution, units: Units) -> str | None:
    """None unless the warning is one of these, and has details."""
    code, details = caution.code, caution.details
    if code == "void" and details:
        return _loose(details, caution.count, units)
    if code in _LISTS and details:
        sentence, between, words = _LISTS[code]
        said = [words(detail, units) for detail in details]
        return sentence.format(_and_more(said, caution.count, between))
    return None


def _and_more(said: Sequence[str], count: int | None, between: str = ", ") -> str:
    more = (count or 0) - len(said)
    return between.join(said) + (f" and {more} more" if more > 0 else "")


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


def _gap_later(detail: Detail, units: Units) -> str:
    return f"by {_length(detail, units)}{_on_the_way(detail)}"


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


def _left(detail: Detail, units: Units) -> str:
    why = _WHY_LEFT.get(detail.cause or "", "no vehicle was found")
    return f"{_items(detail)} ({units.weight(detail.weight_kg or 0)}): {why}"


def _parted(detail: Detail, _: Units) -> str:
    numbers = [str(index + 1) for index in detail.loads or ()]
    where = f"vehicle{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
    return f'"{detail.consignment}" is on {where}{", and partly left" * (detail.cause == "left")}'


# The warnings that list their details: the sentence, what goes between them, and the words for one.
_LISTS: dict[str, tuple[str, str, Callable[[Detail, Units], str]]] = {
    "near_limit": ("{}, which is within a scale's error. Weigh before leaving.", "; ", _near_limit),
    "gap_later": (
        "Once under way this load will be over the limit, since a drop leaves more floor free "
        "than max_gap_m allows: {}.",
        "; ",
        _gap_later,
    ),
    "side_void": ("Block at the sides, or strap down: {}.", "; ", _side_void),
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
    "left": ("Left behind: {}.", "; ", _left),
    "parted": ("Consignments that do not travel together: {}.", "; ", _parted),
    "differs": (
        "Against the plan, {}. Check the papers, what is marked as aboard, and the empty weights.",
        " and ",
        _differs,
    ),
}
