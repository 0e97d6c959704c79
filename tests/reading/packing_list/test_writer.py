"""A written list reads back the same, and a spreadsheet takes its text for text."""

import csv
import io
import re
from pathlib import Path

import pytest
from openpyxl import load_workbook

from loadtrim.reading.packing_list.writer import differences, packing_list
from loadtrim_protocol import Item

from ...loads import item
from .lists import read

NAMES = ["007", "=1+1", "+49", "-x", "@A1", "'q", "1e5", "MAR1", "true", "a;=2", 'ü, "b"', "箱"]
RULES = [{}, None, {"max_count": 1}, {"max_above_kg": 0.0}, {"max_count": 3, "floor_only": True}]
ITEMS = [
    Item(
        **item(name, 1.2192, 1.125 + n, width_m=1.016, height_m=0.75, stop=1 + n % 3),
        label=NAMES[n - 1],
        turnable=[True, False, None][n % 3],
        stack=RULES[n % 5],
        consignment=NAMES[n // 2] if n % 4 else None,
        priority=[None, 3, 1, 70][n % 4],
    )
    for n, name in enumerate(NAMES)
]
TOWNS = {each.id: ["01067", "'s-Hertogenbosch", "=Metz"][each.stop - 1] for each in ITEMS}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_it_reads_back_the_same(suffix):
    data = packing_list(ITEMS, TOWNS, suffix)
    again = read(data)
    assert [Item(**fields) for fields in again.items] == ITEMS
    assert again.destinations == TOWNS
    assert differences(ITEMS, data, Path("next")) == []


@pytest.mark.parametrize("separator", [",", ";"])
def test_no_cell_of_a_csv_is_a_formula_or_loses_zeros(separator):
    text = packing_list(ITEMS, TOWNS, ".csv").decode("utf-8-sig")
    cells = [cell for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert not [cell for cell in cells if re.match(r"[-=+@]|0\d|1e5|MAR1|true", cell)]


def test_a_workbook_holds_names_as_text():
    sheet = load_workbook(io.BytesIO(packing_list(ITEMS, TOWNS, ".xlsx"))).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(n, "s") for n in NAMES]


def test_an_apostrophe_is_text_where_the_header_has_none():
    assert read("ID,Length (m),Weight (kg)\n'007,1,5").items[0]["id"] == "'007"


def test_a_last_row_that_is_the_sum_of_the_others_stays_cargo():
    items = [
        Item(**item(name, size, size, cg_m=0.25))
        for name, size in zip("abc", (1, 2, 3), strict=True)
    ]
    assert [Item(**fields) for fields in read(packing_list(items, {}, ".csv")).items] == items


def test_what_a_list_cannot_say_is_made_stricter_and_reported():
    items = [Item(**item("bin", width_m=1, height_m=1, stack={"group": "bins"}))]
    data = packing_list(items, {}, ".csv")
    assert read(data, stack=True).items[0]["stack"] == {"max_count": 1}
    assert "same stack for bin" in differences(items, data, Path("next.csv"))[0]
