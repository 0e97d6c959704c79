"""What a header or a remark says about stacking. The rules are named as for --column."""

import re
from functools import lru_cache

from ...core.conversions import KILOGRAMS, METRES
from .permissions import Topic, clauses_of, kinds_in
from .roles import unit_in
from .words import MEANINGS, STACKING, UNITS, words_of

_WORDS = (
    {word: "weight" for word, meaning in MEANINGS.items() if meaning == "weight"}
    | {word: "unit" for word, unit in UNITS.items() if unit in (*KILOGRAMS, "ton")}
    | {word: "measure" for word, meaning in MEANINGS.items() if meaning == "height"}
    | STACKING
    | {"high": "high"}
)
STACKABLE = Topic("stackable", "stacked", _WORDS)
# "Must be on the floor" is a rule, but in "must not be stacked" the word adds nothing.
_RULES = STACKABLE._replace(words=_WORDS | {"must": "only", "muss": "only", "no": "not"})

_Kinds = frozenset[str | None]
_DEED = frozenset({"able", "act", "done"})
_HEAVY = frozenset({"load", "weight", "unit", "burden"})
_NUMBERED = re.compile(r"(?:\bno\.?|#) ?\d+", re.IGNORECASE)  # this "no" denies nothing
_STEMS = re.compile(
    r"stack|stape?l|\bgerba|\b(?:em|a|im)pil|sovrappo|pietrow|sztapl|штабел|[堆叠]|fragil"
)


@lru_cache(maxsize=1024)
def rule_of(header: str) -> str | None:
    """None unless it is plain which rule: "Layers" may be those of cartons on a pallet."""
    if unit_in(header) in METRES or has_figure(header):
        return None
    said = _said(header)
    if said == {"fragile"} or _bars_load(said):
        return "fragile"
    if said - {"load", "allowed"} == {"floor", "only"}:
        return "floor-only"
    if said & _HEAVY:
        return "top-load" if _is_top_load(said) else None
    return "max-layers" if _is_most_layers(said) else None


@lru_cache(maxsize=1024)
def concern_of(header: str) -> str | None:
    """The rule that a header seems to be about, whether or not it is understood."""
    if rule := rule_of(header):
        return rule
    said, plain = _said(header), " ".join(words_of(header))
    stacks = bool(said & _DEED or _STEMS.search(plain))
    if "fragile" in said or "fragil" in plain:
        return "fragile"
    if "floor" in said and (said & {"only", "not"} or said - {"load"} == {"floor"}):
        return "floor-only"
    if said & {"burden", "capacity"} or {"most", "load"} <= said:
        return "top-load"
    if (said & _HEAVY and (stacks or "top" in said)) or ("top" in said and None not in said):
        return "top-load"
    if ("layers" in said and "per" not in said) or {"most", "high"} <= said:
        return "max-layers"
    return "stackable" if stacks else None


def has_figure(header: str) -> bool:
    """As in "Stackable (2x)", where a yes is not the whole rule."""
    return bool(re.search(r"[2-9]", header))


def names_another_limit(header: str) -> bool:
    """A height, a pressure, a force or a group: a limit that no rule of a list can carry."""
    return bool(_said(header) & {"measure", "group"})


def is_double(text: str) -> bool:
    return "double" in words_of(text)


def flag_in(rule: str, cell: str) -> bool | None:
    """A cell that repeats its header, as "fragile" or "not fragile" does."""
    if rule_of(cell) == rule:
        return True
    return False if rule == "fragile" and _is_not_fragile(cell) else None


@lru_cache(maxsize=4096)
def restrictions_in(remark: str) -> frozenset[str]:
    """Of "fragile", "floor-only" and "not-stackable". A limit in free text forbids stacking."""
    found = set()
    for clause in clauses_of(_NUMBERED.sub("", remark)):
        said = _said(clause)
        if ("fragile" in said and not _is_not_fragile(clause)) or _bars_load(said):
            found.add("fragile")
        elif said & {"top", "burden"} and said & {"not", "forbidden", "only", "nothing", "most"}:
            found.add("not-stackable")
        if {"floor", "only"} <= said:
            found.add("floor-only")
        limited = said & {"most", "only", "high"} or is_double(clause) or has_figure(clause)
        if (said & _DEED and (limited or said & {"not", "forbidden"})) or (
            "most" in said and said & {"layers", "high"}
        ):
            found.add("not-stackable")
    return frozenset(found)


def _said(text: str) -> _Kinds:
    """The kinds of its words. A part in an unknown language is passed over."""
    return frozenset(k for part in kinds_in(_RULES, text) if set(part) != {None} for k in part)


def _is_not_fragile(text: str) -> bool:
    parts = kinds_in(_RULES, text)
    return bool(parts) and all(part in (["not", "fragile"], ["fragile", "not"]) for part in parts)


def _bars_load(said: _Kinds) -> bool:
    """As in "no top load", "nothing on top" and "top load only"."""
    if said - {"load", "act"} in ({"top", "only"}, {"top", "nothing"}):
        return True
    barred = said - {"not", "forbidden", "allowed"}
    burdens = ({"burden"}, {"top", "load"}, {"top", "weight"})
    return len(said & {"not", "forbidden"}) == 1 and barred in burdens


def _is_top_load(said: _Kinds) -> bool:
    if not said <= {*_HEAVY, *_DEED, "top", "most", "allowed", "per", "capacity"}:
        return False
    # A plain "stack weight" may be what the stack weighs.
    of_a_stack = said & _DEED and said & {"most", "allowed", "load", "able"}
    return bool(said & {"burden", "top"} or of_a_stack)


def _is_most_layers(said: _Kinds) -> bool:
    words = {*_DEED, "most", "allowed", "layers", "factor", "count", "high"}
    if "most" in said:
        words |= {"not", "per"} if said & _DEED else {"not"}  # "Max no. per stack"
    if not said <= words:
        return False
    if said & _DEED:
        return bool(said & {"most", "layers", "factor"})
    return {"most", "layers"} <= said
