"""Cells that answer yes or no. What is not understood has no answer, and is never a yes."""

import re
import unicodedata
from collections.abc import Iterable

from .words import NO, YES

_BLANK = ("", "-", "\u2013", "\u2014")
_TICKS = frozenset("\u2713\u2714\u2611\u2705\u221a")
_CROSSES = frozenset("\u00d7\u2717\u2718\u274c")
_EMPTY_BOX = "\u2610"
# An x ticks a box, but beside a tick it is a cross. An o is "oui", but beside an x it is a nought.
_YES_IF_ALONE = frozenset("xo")


def is_blank(text: str) -> bool:
    return text in _BLANK


def answers(texts: Iterable[str], words_only: bool = False) -> dict[str, bool]:
    """The answer of each text that has one. They are a column's, since marks explain each other.

    `words_only`: under a header that may mean something else, a 1 or an x is no answer.
    """
    spelt = {text: _plain(text) for text in texts}
    known = dict.fromkeys(YES, True) | dict.fromkeys(NO, False)
    if not words_only:
        known |= dict.fromkeys(("1", *_TICKS), True) | {"0": False, _EMPTY_BOX: False}
        ayes = {each for each in spelt.values() if known.get(each) or each in _YES_IF_ALONE}
        if len(ayes) == 1:
            known |= dict.fromkeys(ayes, True)
        if ayes - _YES_IF_ALONE:
            known |= dict.fromkeys(_CROSSES, False)
    found = {text: _answer(plain, known) for text, plain in spelt.items()}
    return {text: answer for text, answer in found.items() if answer is not None}


def _answer(plain: str, known: dict[str, bool]) -> bool | None:
    """In two languages, as in "ja / yes", both must say the same."""
    said = {known.get(half.strip()) for half in plain.split("/")}
    return said.pop() if len(said) == 1 else None


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text[:40].casefold().replace("ł", "l"))
    plain = "".join(char for char in letters if unicodedata.category(char) != "Mn")
    return re.sub(r"(?<=^[01])[.,]0+$|(?<=\w\w)[.!]$", "", plain.strip())
