"""Which rows are the last to be left behind, and which travel together."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from loadtrim_protocol.limits import MAX_ID_LENGTH
from loadtrim_protocol.text import excerpt

from ..textfile import FileError
from .cells import Row
from .header_row import ListColumn, columns_about
from .words import URGENCY, words_of
from .yes_no import answers, is_blank

_LEVELS = {"low": -1, "normal": 0, "high": 1, "urgent": 2}
# A rank, as "2", "2.0", "P2" or "Prio 2".
_NUMBER = re.compile(r"(?:p|prio|priority)?[ .]*(-?\d{1,9})(?:[.,]0+)?", re.IGNORECASE | re.ASCII)
_LETTERS = "abcde"


class Priorities(NamedTuple):
    priorities: dict[int, int]  # by the row's number; the higher go first
    consignments: dict[int, str]  # by the row's number
    columns: list[ListColumn]
    notes: list[str]


def read_priorities(
    cargo: Sequence[Row], columns: Sequence[ListColumn], named: Mapping[str, str]
) -> Priorities:
    found = Priorities({}, {}, [], [])
    for column in columns_about("consignment", columns, named)[:1]:
        if texts := _texts(cargo, column):
            found.consignments.update({n: text[:MAX_ID_LENGTH] for n, text in texts.items()})
            found.columns.append(column)
            found.notes.append(f"Pieces that are alike in {column} travel together.")

    role = next((role for role in ("highest-first", "lowest-first") if role in named), "priority")
    for column in columns_about(role, columns, named)[:1]:
        texts = _texts(cargo, column)
        levels, sense = _levels(set(texts.values()), _stated_sense(role, column))
        if unread := [number for number, text in texts.items() if text not in levels]:
            fault = (
                f'row {unread[0]}, column {column}: "{excerpt(texts[unread[0]], 40)}" is not '
                "understood; write whole numbers throughout, or urgent, high, normal and low"
            )
            if role in named:
                raise FileError(fault)
            found.notes.append(f"No priorities were read, since {fault}.")
        elif texts:
            found.priorities.update({n: levels[text] for n, text in texts.items() if levels[text]})
            found.columns.append(column)
            found.notes.append(f"{column} was read as the priority{sense}.")
    return found


def _texts(cargo: Sequence[Row], column: ListColumn) -> dict[int, str]:
    texts = {row.number: " ".join(row.at(column.place).text.split()) for row in cargo}
    return {number: text for number, text in texts.items() if not is_blank(text)}


def _stated_sense(role: str, column: ListColumn) -> str | None:
    """From --column, or from a header such as "Priority (highest first)"."""
    said = (role.removesuffix("-first"), *words_of(column.name))
    return next((word for word in said if word in ("highest", "lowest")), None)


def _levels(texts: set[str], first: str | None) -> tuple[dict[str, int], str]:
    """The priority of each text that is understood, and how that was decided."""
    numbers = {text: int(match[1]) for text in texts if (match := _NUMBER.fullmatch(text))}
    if not numbers and all(len(text) == 1 and text.lower() in _LETTERS for text in texts):
        return _ranked({text: _LETTERS.index(text.lower()) for text in texts}), ", with A first"
    if not numbers:
        levels = {text: int(yes) for text, yes in answers(texts).items()}
        words = {text: URGENCY.get(" ".join(words_of(text))) for text in texts}
        return levels | {text: _LEVELS[word] for text, word in words.items() if word}, ""
    # People rank from 1, or from P0. A scale that has a bare 0 is one of weights, as in a manifest.
    highest_first = first == "highest" if first else any(text[0] in "-0" for text in numbers)
    sense, other = ("highest", "lowest") if highest_first else ("lowest", "highest")
    doubt = "" if first else f"; if not, use --column {other}-first=HEADER"
    return numbers if highest_first else _ranked(numbers), f", with the {sense} number first{doubt}"


def _ranked(ranks: Mapping[str, int]) -> dict[str, int]:
    """The last rank still goes before a row that has none."""
    order = sorted(set(ranks.values()), reverse=True)
    return {text: order.index(rank) + 1 for text, rank in ranks.items()}
