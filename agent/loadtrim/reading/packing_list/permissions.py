"""Columns that allow or forbid something, such as turning an item.

A header gives its column's sense: a yes allows under "Rotatable", and forbids under "Do not
rotate". A cell may also speak for itself, as "fixed" does.
"""

import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn
from .words import MODIFIERS, NO, YES, words_of
from .yes_no import answers, is_blank

_HAN = re.compile("[\u4e00-\u9fff]+")
_BETWEEN = re.compile(r"[/|]|(?<=[a-z])\s+(?=[^\W\d_a-z])|(?<=[^\W\d_a-z])\s+(?=[a-z])")
_CHOICE = re.compile(r"\b(\w+) (?:/ |or )?(\w+)$")
_TOPICAL = ("able", "act", "done", "state")


class Topic(NamedTuple):
    """What may be allowed. Each of its words is one of these:

    able: allows by itself, as "rotatable".
    act: the deed, as "rotate". Alone it may mean something else, such as a trip's number.
    done: as "rotated". Alone it says how an item stands, not what is allowed.
    state: as "orientation". A yes under it could go either way.
    free, fixed: allows or forbids beside an act or a state, or alone in a cell.
    apart: about something else that sounds alike, as "upright".
    """

    role: str  # for --column; with "not-" before it for the opposite sense
    deed: str  # completes "may be ..."
    words: dict[str, str]
    # Advice on what else a column may be whose cells are no yes or no. It ends in "or ".
    otherwise: Callable[[ListColumn], str] = lambda _column: ""


class Permissions(NamedTuple):
    allowed: dict[int, bool]  # by the row's number; absent where the list does not say
    columns: list[ListColumn]
    unread: list[ListColumn]  # these speak of the topic, but were not understood


def read_permissions(
    topic: Topic, cargo: Sequence[Row], columns: Sequence[ListColumn], named: Mapping[str, str]
) -> Permissions:
    """Where a row both allows and forbids, it forbids."""
    found = Permissions({}, [], [])
    senses = {topic.role: True, f"not-{topic.role}": False}
    by_header = not senses.keys() & named.keys()
    for column in columns:
        texts = {row.number: row.at(column.place).text for row in cargo}
        texts = {number: text for number, text in texts.items() if not is_blank(text)}
        if column.role in senses:
            said = _column(topic, column, texts, senses[column.role], certain=True)
        elif by_header and not column.role and texts and _mentions(topic, column.name):
            said = _by_header(topic, column, texts)
        else:
            continue
        if said is None:
            found.unread.append(column)
        elif said:
            found.columns.append(column)
            found.allowed.update({n: yes and found.allowed.get(n, True) for n, yes in said.items()})
    return found


def forbids(topic: Topic, remark: str) -> bool:
    """Whether free text has a clause such as "do not rotate"."""
    return any(_mentions(topic, c) and _sense(topic, c, True) is False for c in clauses_of(remark))


def clauses_of(remark: str) -> list[str]:
    return re.split(r"[,;!()\n\uff0c]|(?<![Mm][Aa][Xx])\.| - | and ", remark[:500])


def settled_by(topic: Topic) -> str:
    return (
        f"if a yes in it allows that, use --column {topic.role}=HEADER; if a yes forbids it, "
        f"--column not-{topic.role}=HEADER; or do without it with --column {topic.role}="
    )


def _by_header(topic: Topic, column: ListColumn, texts: dict[int, str]) -> dict[int, bool] | None:
    if (sense := _sense(topic, column.name)) is not None:
        return _column(topic, column, texts, sense, certain=True)
    kinds = {kind for part in kinds_in(topic, column.name) for kind in part}
    if not kinds <= {"act", "state"}:
        return None
    return _column(topic, column, texts, True if kinds == {"act"} else None, certain=False)


def _column(
    topic: Topic, column: ListColumn, texts: dict[int, str], sense: bool | None, certain: bool
) -> dict[int, bool] | None:
    """None if neither the header nor any cell shows that the column is about the topic."""
    distinct = {text for text in texts.values() if not _is_apart(topic, text)}
    meant = {text: _sense(topic, text, in_cell=True) for text in distinct}
    if sense:
        meant |= {text: _verdict(topic, text) for text in distinct if meant[text] is None}
    if sense is not None:
        meant |= {text: yes == sense for text, yes in answers(distinct, not certain).items()}
    if not certain and set(meant.values()) == {None}:
        return None
    said = {}
    for number, text in texts.items():
        if (allowed := meant.get(text)) is not None:
            said[number] = allowed
        elif text in meant:
            wanted = '"free" or "fixed"' if sense is None else "yes or no"
            raise FileError(
                f'row {number}, column {column}: "{excerpt(text, 40)}" does not say whether it may '
                f"be {topic.deed}; {topic.otherwise(column)}write {wanted}, or do without the "
                f"column with --column {topic.role}="
            )
    return said


def _mentions(topic: Topic, text: str) -> bool:
    topical = any(kind in _TOPICAL for part in kinds_in(topic, text) for kind in part)
    return topical and not _is_apart(topic, text)


def _is_apart(topic: Topic, text: str) -> bool:
    """Each part is about the other matter: "Upright / do not rotate" is not."""
    parts = [part for part in kinds_in(topic, text) if set(part) != {None}]
    return bool(parts) and all("apart" in part and "fixed" not in part for part in parts)


def _sense(topic: Topic, text: str, in_cell: bool = False) -> bool | None:
    """Whether a phrase allows or forbids. A header's part in an unknown language is passed over."""
    parts = [part for part in kinds_in(topic, text) if "apart" not in part]
    senses = {_sense_of(part, in_cell) for part in parts if in_cell or set(part) != {None}}
    return senses.pop() if len(senses) == 1 else None


def _sense_of(kinds: list[str | None], in_cell: bool) -> bool | None:
    negations = kinds.count("not")
    if None in kinds or kinds[-1] == "not" or negations > 1:
        return None  # "Turn no." is a number
    said = set(kinds) - {"not"}
    if said == {"done", "allowed"}:
        return not negations
    if said == {"done"} and negations and in_cell:
        return False
    if not (in_cell or said & {*_TOPICAL}):
        return None
    if said - {"act", "state"} in ({"fixed"}, {"free"}):
        return ("free" in said) != bool(negations)
    if "forbidden" in said:
        return False if said - {"allowed"} == {"forbidden", "act"} and not negations else None
    if said in ({"able"}, {"able", "allowed"}, {"able", "free"}, {"act", "allowed"}):
        return not negations
    return False if said == {"act"} and negations else None


def _verdict(topic: Topic, text: str) -> bool | None:
    """A cell such as "allowed", which leaves it to the header to say what is."""
    verdicts = {("allowed",): True, ("not", "allowed"): False, ("forbidden",): False}
    said = {verdicts.get(tuple(map(str, part))) for part in kinds_in(topic, text)}
    return said.pop() if len(said) == 1 else None


def kinds_in(topic: Topic, text: str) -> list[list[str | None]]:
    """The kinds of a phrase's words, None for an unknown one, for each language that it is in."""
    plain = " ".join(words_of(re.sub(r"\(|\n(?=[A-Z][a-z])", "/", text)))
    plain = re.sub(r"\b(can ?t|cannot)\b", "not allowed", plain)
    plain = re.sub(r"\b(don t|ne pas)\b", "not", plain)
    if (choice := _CHOICE.search(plain)) and _is_choice(choice[1], choice[2]):
        plain = plain[: choice.start()]
    known = ChainMap(topic.words, MODIFIERS)
    parts = ([known.get(word) for word in _words(part, known)] for part in _BETWEEN.split(plain))
    return [kinds for part in parts if (kinds := [kind for kind in part if kind != ""])]


def _is_choice(first: str, second: str) -> bool:
    """The "Y/N" at the end of a header."""
    return (first in (*YES, "o") and second in NO) or {first, second} == {"0", "1"}


def _words(part: str, known: Mapping[str, str]) -> Iterator[str]:
    """Chinese has no spaces, so its known words are cut out, the longest first."""
    for word in part.split():
        if _HAN.fullmatch(word):
            han = sorted(filter(_HAN.fullmatch, known), key=len, reverse=True)
            yield from re.findall("|".join([*han, "."]), word)
        else:
            yield word
