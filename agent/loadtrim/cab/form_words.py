"""The labels of the trip's form. The reader speaks of options, and the page says these instead."""

import re

FIELDS = {
    "turn": "Pieces may be turned",
    "stack": "Pieces may be stacked",
    "route": "Stops in driving order",
    "length_unit": "Unit of lengths",
    "weight_unit": "Unit of weights",
    "decimal": "Decimal mark",
    "worksheet": "Worksheet",
    "encoding": "Code page",
    "body": "Walls",
}
COLUMNS = {
    "id": "Name",
    "label": "Description",
    "quantity": "Quantity",
    "weight": "Weight",
    "piece-weight": "Weight of each piece",
    "row-weight": "Weight of the whole row",
    "length": "Length",
    "width": "Width",
    "height": "Height",
    "dimensions": "Length x width x height",
    "loading-metres": "Loading metres",
    "pallet-type": "Type of pallet",
    "stop": "Number of the stop",
    "destination": "Destination",
    "pickup": "Collected at",
    "consignment": "Consignment",
    "priority": "Priority",
    "highest-first": "Priority, highest number first",
    "lowest-first": "Priority, lowest number first",
    "turnable": "May be turned",
    "not-turnable": "Must not be turned",
    "stackable": "May be stacked",
    "not-stackable": "Must not be stacked",
    "fragile": "Fragile",
    "top-load": "Most weight on top",
    "max-layers": "Most layers",
    "floor-only": "On the floor only",
    "cg": "Centre of gravity",
    "start": "Aboard, from the front wall",
    "left": "Aboard, from the left wall",
}

_ANY_COLUMN = re.compile(r"--column ROLE=HEADER(, where ROLE is [^;]*)?")
_OPTION = re.compile(
    r'--column (?P<role>[a-z-]+)(?P<is>=)?(?P<header>"[^"]*"|HEADER)?'
    r"|--(?P<field>[a-z]+(?:-unit)?)(?: A,B,C| (?P<mark>point|comma))?"
)


def in_form_words(text: str) -> tuple[str, list[str]]:
    """The text with labels in place of options, and the names of the fields that it speaks of."""
    named: list[str] = []

    def label(option: re.Match[str]) -> str:
        if option["role"] in COLUMNS:
            named.append(f"column:{option['role']}")
            header = option["header"] or "no column" * bool(option["is"])
            choice = "" if header in ("", "HEADER") else f": {header.strip(chr(34))}"
            return f"\u201c{COLUMNS[option['role']]}{choice}\u201d"
        if (field := (option["field"] or "").replace("-", "_")) in FIELDS:
            named.append(field)
            return f"\u201c{FIELDS[field]}{': ' + option['mark'] if option['mark'] else ''}\u201d"
        return option[0]

    text = _OPTION.sub(label, _ANY_COLUMN.sub("\u201cHow to read the list\u201d", text))
    return text, list(dict.fromkeys(named))
