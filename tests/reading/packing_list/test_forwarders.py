"""Lists as forwarders write them: with loading metres, pallets' types, cases and priorities."""

import json
from pathlib import Path

import pytest

from loadtrim.reading.textfile import FileError

from ...commands import run
from .lists import read, saved, workbook

METRES = "Sendung;Anzahl;Verpackung;Gewicht (kg);LDM\nK7;9;EP;5400;3,6\nK8;2;Gitterbox;900;0,8\n"
SIZED = "Item,Qty,Length (m),Width (m),Weight each (kg)"


def sizes(items):
    return [
        (item["id"], item["length_m"], item.get("width_m"), item["weight_kg"]) for item in items
    ]


def test_a_row_of_loading_metres_is_one_block_with_the_weight_of_the_row():
    found = read(METRES + "Summe;11;;6300;4,4\n")
    assert sizes(found.items) == [("K7", 3.6, 2.4, 5400), ("K8", 0.8, 2.4, 900)]
    assert sizes(read(METRES).items) == sizes(found.items)
    assert any("2.4 m wide" in note for note in found.notes)
    assert not found.warnings
    assert found.if_per_piece is None  # nine pallets of 5.4 t cannot be meant


@pytest.mark.parametrize(
    "header",
    ["LDM", "Lademeter", "Loading metres", "Loading meters (m)", "Laadmeters", "Total LDM"],
)
def test_loading_metres_have_many_names(header):
    assert read(f"ID,Weight (kg),{header}\na,900,1.6\n").items[0]["length_m"] == 1.6


@pytest.mark.parametrize("header", ["LDM each", "LDM per pallet", "LDM/Palette"])
def test_loading_metres_for_each_piece_are_multiplied(header):
    items = read(f"ID,Qty,Weight each (kg),{header}\na,5,300,0.4\n").items
    assert sizes(items) == [("a", 2.0, 2.4, 1500)]


def test_loading_metres_that_may_be_those_of_one_piece_are_asked_about():
    text = "ID,Qty,Total weight (kg),LDM\na,5,1500,0.4\n"
    with pytest.raises(FileError, match='"LDM each" if so'):
        read(text)
    assert read(text.replace("LDM", "LDM total")).items[0]["length_m"] == 0.4


def test_a_block_is_never_turned_or_stacked():
    text = "ID,Weight (kg),LDM,Height (m),Stackable,Rotatable\na,900,1.6,1,yes,yes\n"
    (item,) = read(text, turn=True, stack=True).items
    assert (item["turnable"], item["stack"]) == (False, {"max_count": 1})


def test_weights_beside_loading_metres_are_used_per_row_only_if_per_piece_would_do_too():
    path = Path("metres.csv")
    path.write_text("ID,Qty,Weight (kg),LDM\na,12,1300,4.8\n")
    assert read(path.read_text()).if_per_piece.weights_kg == {"a": 15_600}
    assert run("solve", path.name, "--vehicle", "us-53ft-van", "--json").exit_code == 2
    path.write_text("ID,Qty,Weight (kg),LDM\na,3,200,1.2\n")
    answer = run("solve", path.name, "--vehicle", "eu-semi-trailer", "--json")
    assert json.loads(answer.stdout)["placement"]["weight_kg"] == 200
    # Three times the weight needs more straps.
    path.write_text("ID,Qty,Weight (kg),LDM,Height (m)\na,3,1200,1.2,1\n")
    assert run("solve", path.name, "--vehicle", "eu-semi-trailer").exit_code == 0
    strapped = run("solve", path.name, "--vehicle", "eu-semi-trailer", "--body", "flat")
    assert (strapped.exit_code, "--column row-weight" in strapped.stderr) == (2, True)


def test_a_size_of_its_own_wins_and_a_total_of_loading_metres_is_no_cargo():
    text = f"{SIZED},LDM\na,2,1.2,0.8,100,0.8\nb,1,2,1,300,0.9\n"
    alone = read(f"{text},3,,,500,1.7\n")
    assert [item["length_m"] for item in alone.items] == [1.2, 1.2, 2]
    assert 'Columns not used: "LDM".' in alone.notes
    assert sizes(read(f"{text}c,1,,,700,1.5\n").items)[-1] == ("c", 1.5, 2.4, 700)


@pytest.mark.parametrize(
    ("names", "size"),
    [
        ("EUR;EPAL;EP;FP;Euro pallet;Europalette;EUR/EPAL;EPAL 1;euro-pallets", (1.2, 0.8)),
        ("Industrial;Industriepalette;IP;EUR 2;EPAL3;FIN;blokpallet", (1.2, 1.0)),
        ("Half pallet;Halbpalette;HP;Düsseldorfer;EUR 6;demi-palette", (0.8, 0.6)),
        ("Gitterbox;GiBo;GB;Euro-Gitterbox", (1.24, 0.835)),
        ("GMA;GMA pallet;48x40", (1.2192, 1.016)),
    ],
)
def test_a_pallet_type_stands_for_its_size_and_that_is_said(names, size):
    rows = "".join(f"A,2,{name},400\n" for name in names.split(";"))
    found = read(f"Order,Pallets,Pallet type,Weight each (kg)\n{rows}")
    assert {(item["length_m"], item["width_m"]) for item in found.items} == {size}
    assert [item["id"] for item in found.items[:2]] == ["A-1", "A-2"]
    assert sum(f"{size[0]:.4g} m along the deck by {size[1]:.4g} m" in n for n in found.notes) == 1
    assert "consignment" not in found.items[0]


@pytest.mark.parametrize("name", ["EW", "CHEP", "Pallet", "EUR 120x100", "EP/GB", "carton"])
def test_a_pallet_of_no_known_size_is_refused(name):
    with pytest.raises(FileError, match=r"row 3.*no pallet of a known size"):
        read(f"ID,Packaging,Weight (kg)\na,EUR,400\nb,{name},400\n")


@pytest.mark.parametrize(
    "text",
    [
        "Kunde;Europaletten;Gewicht je Palette (kg)\nMayer;3;400\n",
        "Item,Qty,Weight each (kg)\nTiles,3 EP,400\n",
        "Order;Lademittel;Total weight (kg)\nA1;3 EP;1200\n",
        "Item,Qty,Type,Weight each (kg)\nTiles,2,EP,400\nOil,1,EP,400\n,3,,1200\n",
    ],
)
def test_a_count_may_name_its_pallets(text):
    assert [size[1:] for size in sizes(read(text).items)] == [(1.2, 0.8, 400)] * 3


@pytest.mark.parametrize("column", ["Currency", "EUR", "Country", "Type"])
def test_a_price_or_a_country_is_no_pallet(column):
    cell = {"Currency": "EUR", "EUR": "12", "Country": "GB", "Type": "steel"}[column]
    with pytest.raises(FileError, match="has no length column"):
        read(f"Item,Weight (kg),{column}\nTiles,400,{cell}\n")


def test_a_weight_that_no_pallet_bears_is_asked_about_and_the_row_is_offered_first():
    with pytest.raises(FileError, match=r"too much for each piece; .* row-weight=.* piece-weight="):
        read(METRES, columns={"loading-metres": ""})
    items = read(METRES, columns={"loading-metres": "", "row-weight": "Gewicht (kg)"}).items
    assert [item["weight_kg"] for item in items] == [600] * 9 + [450] * 2


def test_rows_after_a_total_are_still_cargo():
    text = "ID,Type,Weight (kg)\na,EP,100\nb,EP,200\nTotal,,300\nc,EP,50\n"
    assert [item["id"] for item in read(text).items] == ["a", "b", "c"]


def test_loading_metres_that_span_rows_are_not_counted_for_each():
    book = workbook(list=[["ID", "Weight (kg)", "LDM"], ["a", 900, 2.4], ["b", 800]])
    book.active.merge_cells("C2:C3")
    with pytest.raises(FileError, match="row 3 has no loading metres"):
        read(saved(book))


CASES = "Case No.,Contents,Qty,L x W x H (cm),Gross weight (kg),Fragile\n"


@pytest.mark.parametrize(
    ("lines", "weight_kg"),
    [
        ("C1,Valves,4,120x80x100,500,\n,Gaskets,10,,,\n", 500),
        ("C1,Valves,4,120x80x100,500,\nC1,Gaskets,10,,,\n", 500),
        ("C1,Valves,4,120x80x100,500,\nC1,Gaskets,10,,40,\n", 540),
    ],
)
def test_a_case_with_several_lines_is_one_piece(lines, weight_kg):
    found = read(f"{CASES}{lines}C2,Pumps,2,120x80x120,700,\nTotal,,16,,{weight_kg + 700},\n")
    assert sizes(found.items) == [("C1", 1.2, 0.8, weight_kg), ("C2", 1.2, 0.8, 700)]
    assert found.items[0]["label"] == "Valves / Gaskets"


def test_a_restriction_on_any_line_is_the_cases():
    lines = "C1,Valves,4,120x80x100,500,{}\n,Glass,10,,,yes\n"
    assert read(CASES + lines.format(""), stack=True).items[0]["stack"] == {"max_above_kg": 0}
    with pytest.raises(FileError, match='"no / yes" is not understood'):
        read(CASES + lines.format("no"), stack=True)


@pytest.mark.parametrize(
    "text",
    [
        f"{CASES}C1,Valves,4,120x80x100,500,\n,Motor,1,,300,\n",  # it may be a piece of its own
        f"{CASES}C1,Valves,4,120x80x100,500,\n,Number of packages,4,,,\n",
        f"{CASES}C1,Valves,4,120x80x100,500,\nC1,Nuts,2,,,\n".replace("Qty", "No. of cases"),
        f"{CASES}C1,Valves,4,120x80x100,500,\n,Do not stack,,,,\n",
        f"{CASES}C1,Valves,4,120x80x100,5,\nC1,Nuts,9,,1,\n".replace("Gross weight", "Weight each"),
        f"{CASES}A,Valves,4,120x80x100,500,\nA,Motor,1,,300,\n".replace("Case No.", "Reference"),
    ],
)
def test_a_line_that_may_not_be_contents_is_refused(text):
    with pytest.raises(FileError, match="row 3"):
        read(text)


@pytest.mark.parametrize(
    ("cell", "weight_kg"),
    [("3000-4000", 4000), ("3 - 4 t", 4000), ("300 to 450 kg", 450), ("0.5\u20130.75", 0.75)],
)
def test_a_range_of_weights_counts_at_its_top(cell, weight_kg):
    found = read(f"Item,Length (m),Weight (kg)\nMixer,3.2,{cell}\n")
    assert found.items[0]["weight_kg"] == weight_kg
    assert "Rows taken at the top of a range of weights: 2." in found.notes


@pytest.mark.parametrize("cell", ["1200-800", "900 kg - 1 t", "2026-03-04", "1-2-3"])
def test_what_only_looks_like_a_range_of_weights_is_refused(cell):
    with pytest.raises(FileError, match="is not a number"):
        read(f"Item,Length (m),Weight (kg)\nMixer,3.2,{cell}\n")


def test_a_path_in_a_header_gives_a_size_but_never_the_tare_as_the_weight():
    header = "Reference,Package Type/Length (cm),Package Type/Width (cm),Package Type/Weight (kg)"
    with pytest.raises(FileError, match="has no weight column"):
        read(f"{header}\nP1,120,80,25\n")
    items = read(f"{header},Shipping Weight (kg)\nP1,120,80,25,620\n").items
    assert sizes(items) == [("P1", 1.2, 0.8, 620)]


def with_column(header, cells, **columns):
    rows = "".join(f"p{n},1,1.2,0.8,100,{cell}\n" for n, cell in enumerate(cells))
    return read(f"{SIZED},{header}\n{rows}", columns=columns)


@pytest.mark.parametrize("header", ["Consignment", "Consignment no.", "Sendungsnr.", "Shipment ID"])
def test_a_consignment_is_passed_on(header):
    items = with_column(header, ["K1", "", "K1"]).items
    assert [item.get("consignment") for item in items] == ["K1", None, "K1"]


def test_an_order_number_is_a_consignment_only_when_asked():
    assert "consignment" not in with_column("Order no", ["4711"]).items[0]
    asked = with_column("Order no", ["4711"], consignment="Order no").items
    assert (asked[0]["id"], asked[0]["consignment"]) == ("p0", "4711")
    assert "consignment" not in with_column("Consignment", ["K1"], consignment="").items[0]


@pytest.mark.parametrize(
    ("header", "first_to_last", "columns"),
    [
        ("Priority", ["1", "2", "10", ""], {}),
        ("Prio", ["P0", "P2", "P3"], {}),
        ("Priority (1 = highest)", ["1", "2"], {}),
        ("Priority", ["5", "1", "0", "-1"], {}),
        ("Priority (highest first)", ["9", "2", ""], {}),
        ("Score", ["9", "2", ""], {"highest-first": "Score"}),
        ("Priority", ["0", "1", "2"], {"lowest-first": "Priority"}),
        ("Priorität", ["dringend", "Hoch", "normal", "niedrig"], {}),
        ("Priority", ["A", "B", "C"], {}),
        ("Urgency", ["yes", "no"], {}),
    ],
)
def test_priorities_keep_their_order(header, first_to_last, columns):
    found = with_column(header, first_to_last, **columns)
    priorities = [item.get("priority", 0) for item in found.items]
    assert priorities == sorted(set(priorities), reverse=True)
    assert any("was read as the priority" in note for note in found.notes)


def test_a_priority_that_is_not_understood_is_said_and_refused_only_if_named():
    found = with_column("Priority", ["1", "whenever"])
    assert not any("priority" in item for item in found.items)
    assert any('"whenever" is not understood' in note for note in found.notes)
    with pytest.raises(FileError, match='row 3, column "Priority": "whenever"'):
        with_column("Priority", ["1", "whenever"], priority="Priority")


STACKED = "Item,L x W x H (cm),Weight (kg)"


@pytest.mark.parametrize(
    ("headers", "cells", "option", "stack"),
    [
        ("Stackable,Max load (kg)", "yes,400", 'top-load="Max load (kg)"', {"max_above_kg": 400}),
        ("Stapelbarkeit", "3", 'max-layers="Stapelbarkeit"', {"max_count": 3}),
        ("Stackable", "500", 'top-load="Stackable"', {"max_above_kg": 500}),
        ("Stackable,Layers", "yes,2", 'max-layers="Layers"', {"max_count": 2}),
    ],
)
def test_the_first_suggestion_keeps_the_limit(headers, cells, option, stack):
    text = f"{STACKED},{headers}\nPumps,120x80x90,200,{cells}\n"
    with pytest.raises(FileError) as refusal:
        read(text)
    assert str(refusal.value).split("--column ")[1].startswith(option)
    role, header = option.split("=")
    assert read(text, columns={role: header.strip('"')}).items[0]["stack"] == stack


@pytest.mark.parametrize(
    ("headers", "cells", "advice"),
    [
        ("Stackable,Max stack height (cm)", "yes,180", "write its limits in its place"),
        ("Stapelbar,Stapelhöhe", "ja,200", "write its limits in its place"),
        ("Stackable,Stack group", "yes,2", "write its limits in its place"),
        ("Max top load (kg),Max load (kg)", "900,400", 'head it "Max top load (kg)"'),
    ],
)
def test_no_option_is_offered_first_that_would_lose_a_limit(headers, cells, advice):
    with pytest.raises(FileError) as refusal:
        read(f"{STACKED},{headers}\nPumps,120x80x90,200,{cells}\n")
    assert advice in str(refusal.value).split("--column")[0]


def test_stacking_may_be_any_and_a_number_of_layers_may_be_no():
    assert read(f"{STACKED},Stacking\nPumps,120x80x90,200,any\n").items[0]["stack"] == {}
    items = read(f"{STACKED},Max layers\na,120x80x90,200,3\nb,120x80x90,200,no\n").items
    assert [item["stack"] for item in items] == [{"max_count": 3}, {"max_count": 1}]


def test_a_signature_below_the_cargo_is_no_line_of_a_case():
    items = read(f"{CASES}1,Valves,4,120x80x90,800,\n\n,Driver:,J. Smith,,,\n").items
    assert len(items) == 4


MIXED = "Sendung;Anzahl;Länge (cm);Gesamtgewicht (kg);LDM\nS1;1;240;900;1,2\nS2;1;200;700;1\n"


def test_loading_metres_are_cargo_below_a_total_and_with_a_quantity_that_is_a_sum():
    for rest in ("Summe;2;;1600;2,2\nS3;4;;2000;1,6\n", "S3;2;;2000;1,6\n"):
        assert [item["weight_kg"] for item in read(MIXED + rest).items] == [900, 700, 2000]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (f"{MIXED}S3;0;;850;1,5\n", "would leave out loose goods"),
        ("Order;Weight (kg);LDM\na;1000;1,5\nb;2000;2,5\n2 orders;3000;4\n", "may be a total"),
        ("ID;Qty;Type;Weight each (kg)\na;2;3 EP;100\n", "is not the quantity of 2"),
        ("ID;Type;Abm. (cm);Weight (kg)\na;EP;220x120x100;100\n", 'dimensions="Abm. (cm)"'),
        ("ID;Type;LDM lt. Kunde;Weight (kg)\na;EP;1,2;100\n", "--column loading-metres="),
        ("ID;Europaletten;Gitterboxen;Weight (kg)\na;2;1;900\n", "count different pallets"),
        ("ID;Qty;Type;Total weight (kg);LDM\na;10;EP;900;0,4\nb;2;EP;90;0,6\n", "LDM each"),
    ],
)
def test_what_could_make_a_load_look_smaller_or_double_it_is_refused(text, said):
    with pytest.raises(FileError) as refusal:
        read(text)
    assert said in str(refusal.value)


@pytest.mark.parametrize(
    ("headers", "cells", "length_m"),
    [("LDM;LDM total", "0,4;4", 4), ("LDM pro Sendung", "4", 4), ("Linear feet", "20", 6.096)],
)
def test_the_loading_metres_of_the_whole_row_are_found(headers, cells, length_m):
    (item,) = read(f"ID;Qty;Total weight (kg);{headers}\na;10;5000;{cells}\n").items
    assert item["length_m"] == length_m
