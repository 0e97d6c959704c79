"""Where a list can be read two ways, the lighter is never taken in silence."""

import json

import pytest

from loadtrim.reading.textfile import FileError

from ...commands import run
from .lists import read, saved, workbook

SIZED = "Item,Qty,L x W x H (cm),Weight each (kg)\nPumps,3,120x80x90,200\nValves,2,120x80x90,100\n"


def numbered(header, *cells):
    rows = "".join(f'"{cell}",Tiles,1.2,950\n' for cell in cells)
    return f"{header},Description,Length (m),G.W. (kg)\n{rows}"


@pytest.mark.parametrize(
    ("header", "cells", "said"),
    [
        ("Pallet No.", ["P1-P12", "P13-P20"], "12 pieces"),
        ("C/No.", ["1-12"], "12 pieces"),
        ("Carton", ["13\u201320"], "8 pieces"),
        ("Marks & Nos.", ["1", "2 to 5"], "4 pieces"),
        ("Item", ["PLT 007 - PLT 009"], "3 pieces"),
        ("Ref", ["1", "2~6", "7"], "5 pieces"),
        ("Pos", ["1 bis 4"], "4 pieces"),
        ("Case no", ["A1-3"], "3 pieces"),
        ("Pallet No.", ["1, 2, 3"], "3 pieces"),
        ("Pallet No.", ["P1+P2"], "2 pieces"),
        ("Pallet No.", ["1-3, 7"], "4 pieces"),
        ("Pallet No.", ["1-6 of 14", "7-14 of 14"], "6 pieces"),
        ("Pallet No.", ["1-6/12"], "6 pieces"),
        ("Pallet No.", ["1/10-6/10"], "6 pieces"),
        ("Palette", ["1 \u00e0 6"], "6 pieces"),
        ("Pallet No.", ["7 t/m 12"], "6 pieces"),
        ("Pallet No.", ["12-Jan"], "became a date"),
    ],
)
def test_a_row_that_numbers_several_pieces_is_refused_by_its_column(header, cells, said):
    with pytest.raises(FileError, match=f'column "{header}": .*{said}'):
        read(numbered(header, *cells))
    assert len(read(numbered(header, *cells), columns={"quantity": ""}).items) == len(cells)


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("SKU", ["100-200", "A-12"]),
        ("Pallet No.", ["2026-001", "2026-002"]),
        ("Pallet No.", ["P-1", "P-2"]),
        ("Pos", ["1-1", "1-2", "1-3", "2-1"]),
        ("Pallet ID", ["A1-01", "A1-02"]),
        ("Case No.", ["26-101", "26-102", "26-103"]),
        ("Pallet No.", ["1/14", "2 of 14"]),
        ("Temp", ["1-5"]),
        ("Item", ["M8, M10"]),
    ],
)
def test_codes_are_not_ranges(header, cells):
    assert len(read(numbered(header, *cells)).items) == len(cells)


def test_a_range_must_not_number_more_than_the_quantity():
    text = "Pallet No.,Qty,Length (m),Weight each (kg)\nP1-P12,{},1.2,950\n"
    assert len(read(text.format(12)).items) == 12
    with pytest.raises(FileError, match="12 pieces, but the quantity is 1"):
        read(text.format(1))


@pytest.mark.parametrize(
    ("label", "warned"),
    [
        ("12 pallets of tiles", True),
        ("12 x Tiles", True),
        ("Pallets 1-12", True),
        ("2 x 4 timber", False),
    ],
)
def test_a_count_in_the_text_is_a_warning(label, warned):
    assert bool(read(f"Description,Length (m),Weight (kg)\n{label},1.2,950\n").warnings) == warned


def merged(*ranges, rows):
    header = [
        "Item",
        "Length (cm)",
        "Width (cm)",
        "Height (cm)",
        "Weight (kg)",
        "Fragile",
        "Floor only",
        "Remarks",
    ]
    book = workbook(Cargo=[header, *rows])
    for cells in ranges:
        book["Cargo"].merge_cells(cells)
    return read(saved(book), stack=True).items


def test_a_merged_cell_counts_for_all_its_rows_and_rules():
    rows = [
        ["glass", 120, 80, 190, 200, "yes"],
        ["mirrors", 120, 80, None, 200],
        ["steel", 120, 80, 90, 900],
    ]
    glass, mirrors, steel = merged("F2:G3", "D2:D3", rows=rows)
    assert glass["stack"] == mirrors["stack"] == {"max_above_kg": 0, "floor_only": True}
    assert (mirrors["height_m"], steel["stack"]) == (1.9, {})


def test_a_merged_remark_and_a_ditto_mark_are_heeded():
    rows = [
        [name, 120, 80, 90, 200, None, None, remark]
        for name, remark in zip("abcd", ["Do not stack", None, '"', None], strict=True)
    ]
    assert [item["stack"] for item in merged("H2:H3", rows=rows)] == [{"max_count": 1}] * 3 + [{}]


def test_a_merged_weight_is_not_guessed_at():
    with pytest.raises(FileError, match="row 3 has no weight"):
        merged("E2:E3", rows=[["a", 120, 80, 90, 400], ["b", 120, 80, 90]])


@pytest.mark.parametrize(
    ("remark", "stack"),
    [
        ("Cargo is not stackable", {"max_count": 1}),
        ("Note: do not stack!", {"max_count": 1}),
        ("Stackable:,No", {"max_count": 1}),
        ("Stapelbar: nein", {"max_count": 1}),
        ("Stackable?,N", {"max_count": 1}),
        ("Handling: FRAGILE", {"max_above_kg": 0}),
        ("Stackable:,Yes", {}),
        ("Fragile:,No", {}),
        ("Do not stack: no", {}),
        ("Order no. 17 for Stackpole Ltd", {}),
    ],
)
@pytest.mark.parametrize("layout", ["{remark}\n{rows}", "{remark}\n\n{rows}", "{rows}\n{remark}\n"])
def test_a_remark_on_the_whole_list_counts_for_every_row(remark, stack, layout):
    found = read(layout.format(remark=remark, rows=SIZED), stack=True)
    assert [item["stack"] for item in found.items] == [stack] * 5
    assert any("of all the cargo" in note for note in found.notes) == bool(stack)


def test_a_remark_beside_the_total_counts_too():
    found = read(f"{SIZED}Total,5,not stackable,800\n", stack=True)
    assert found.items[0]["stack"] == {"max_count": 1}


@pytest.mark.parametrize(
    ("remark", "turnable"),
    [("Goods must not be turned", False), ("Rotation: no", False), ("Do not turn over", None)],
)
def test_a_remark_may_rule_out_turning(remark, turnable):
    assert read(f"{remark}\n\n{SIZED}", turn=True).items[0].get("turnable") is turnable


def test_no_remedy_proposes_what_a_remark_forbids():
    text = "Item,Qty,L x W x H (cm),Weight each (kg)\nPumps,30,120x80x90,200\n\nNot stackable\n"
    result = run("solve", "a.csv", "--vehicle", "rigid-18t", a_csv=text)
    assert (result.exit_code, "--stack" in result.output) == (1, False)


@pytest.mark.parametrize(
    ("remark", "warned"),
    [
        ("Weights exclude pallets", True),
        ("All weights are net", True),
        ("Total gross weight: 9.5 t", True),
        ("Total gross weight: 800 kg", False),
        ("Net weight: 750 kg", False),
        ("Max gross weight: 18 t", False),
    ],
)
def test_a_line_that_says_the_load_is_heavier_is_a_warning(remark, warned):
    assert bool(read(f"{remark}\n\n{SIZED}").warnings) == warned


@pytest.mark.parametrize(
    ("kilograms", "more", "code", "total_kg"),
    [
        ((900, 800), [], 2, None),
        ((900, 800), ["--column", "row-weight=Weight (kg)"], 0, 1700),
        ((900, 800), ["--column", "piece-weight=Weight (kg)"], 1, 15_400),
        ((90, 80), [], 0, 170),
        ((9000, 8000), [], 2, None),
    ],
)
def test_a_plain_sum_is_asked_about_where_the_verdict_depends_on_it(
    kilograms, more, code, total_kg
):
    text = "Item,Qty,L x W (cm),Weight (kg)\nTiles,10,120x80,{}\nGlue,8,120x80,{}\nTotal,18,,{}\n"
    listed = text.format(*kilograms, sum(kilograms))
    result = run("solve", "a.csv", "--vehicle", "rigid-18t", "--json", *more, a_csv=listed)
    response = json.loads(result.stdout)
    assert (result.exit_code, response.get("placement", {}).get("weight_kg")) == (code, total_kg)
    assert total_kg or '--column piece-weight="Weight (kg)"' in response["error"]["message"]


def test_a_plain_sum_is_always_asked_about_for_a_vehicle_that_only_the_agent_knows():
    text = "Qty,Length (m),Weight (kg)\n2,1,90\n3,1,80\nTotal,,170\n"
    result = run("send", "t", "a.csv", a_csv=text)
    assert (result.exit_code, "may be per row" in result.output) == (2, True)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("Total gross weight (kg):,9600", "more than the rows"),
        ("Total weight:,9600,kg", "more than the rows"),
        ("Gross weight 9.6 t", "more than the rows"),
        ("No. of pallets:,24", "list 5 pieces"),
        ("Total 30 pallets", "list 5 pieces"),
        ("Pallet weight not included", "heavier"),
        ("Gewichte ohne Palette", "heavier"),
        ("Add 25 kg per pallet for packaging", "heavier"),
        ("Total 5 pallets and 800 kg", None),
        ("Page 1 of 7", None),
    ],
)
def test_a_heading_that_claims_more_than_the_rows_is_a_warning(line, said):
    warnings = read(f"{line}\n\n{SIZED}").warnings
    assert [said in each for each in warnings] == [True] * bool(said)


@pytest.mark.parametrize(
    ("above", "stacked"),
    [
        ("Incoterms,Carrier,Stackable\nDAP,DHL,No", False),
        ("Incoterms,Carrier,Stackable\nDAP,DHL,Yes", True),
        ("Delivery to ground floor only", True),
        ("Carrier is not liable for fragile goods", True),
    ],
)
def test_a_form_restricts_the_cargo_and_small_print_does_not(above, stacked):
    items = read(f"{above}\n\n{SIZED}", stack=True).items
    assert {item["stack"] == {} for item in items} == {stacked}


@pytest.mark.parametrize("ditto", ["same as above", "dto.", "s.o.", '-"-'])
def test_ditto_in_words_repeats_a_restriction(ditto):
    header, first, second = SIZED.splitlines()
    items = read(f"{header},Remarks\n{first},Do not stack\n{second},{ditto}\n", stack=True).items
    assert [item["stack"] for item in items] == [{"max_count": 1}] * 5


def test_one_case_with_two_lines_of_contents_is_not_loaded_twice():
    with pytest.raises(FileError, match="row 3 has no length"):
        merged("A2:A3", "B2:B3", rows=[["P1", 120, 80, 90, 300], [None, None, 80, 90, 250]])
