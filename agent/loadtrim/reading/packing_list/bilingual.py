"""Headers that say the same twice, in one language that is known and one that may not be."""

import re
from collections.abc import Sequence

from .roles import Header, header_in, header_of, is_understood, unit_in
from .words import MEANINGS, OTHER_FIGURES, words_of

_BETWEEN = re.compile(r"[/|\n](?![^(\[]*[)\]])")  # but not the stroke of "(kg/pc)"


def headers_of(names: Sequence[str]) -> list[Header | None]:
    """For a whole row, since only its neighbours tell "Paino / Weight" from "Price / Weight"."""
    headers = [header_of(name) or in_two_scripts(name) for name in names]
    for side in (1, 0):
        halves = [_half(name, side) for name in names]
        if 2 * sum(map(bool, halves)) > max(2, sum(map(bool, names))):
            return [whole or half for whole, half in zip(headers, halves, strict=True)]
    return headers


def in_two_scripts(name: str) -> Header | None:
    """Unknown words in another script are a translation, if the Latin ones say enough alone."""
    words = words_of(name)
    if ";" in name or "\t" in name or not any(_is_telling(word) for word in words):
        return None
    kept = [w for w in words if w.isascii() or is_understood(w) or w in OTHER_FIGURES]
    # A stroke between the two languages does not mean "per".
    latin = [place for place, word in enumerate(kept) if word.isascii() and word != "/"]
    inner = range(latin[0], latin[-1])
    return header_in([word for place, word in enumerate(kept) if word != "/" or place in inner])


def _is_telling(word: str) -> bool:
    """A unit or a letter is not: "kg" may follow any weight, and W may be watts."""
    return word.isascii() and len(word) > 1 and bool(MEANINGS.get(word))


def _half(name: str, side: int) -> Header | None:
    halves = _BETWEEN.split(name[:200])
    if len(halves) != 2 or OTHER_FIGURES & {*words_of(halves[1 - side])}:
        return None
    if not any(map(_is_telling, words_of(halves[side]))):
        return None
    # What is understood of the other half still counts, such as its unit or a "total".
    other = [word for word in words_of(halves[1 - side]) if MEANINGS.get(word) and len(word) > 1]
    header = header_in([*other, *words_of(halves[side])])
    return header and header._replace(unit=unit_in(name))
