import pytest

from loadtrim.reading.textfile import FileError

from .lists import read, saved, workbook


def listed(header, cells, first=False):
    rows = [(header, "Item;Length (m);Weight (kg)")]
    rows += [
        (cell, f"crate {letter};1.2;500") for letter, cell in zip("abcdefg", cells, strict=False)
    ]
    return "\n".join(";".join(row if first else row[::-1]) for row in rows)


@pytest.mark.parametrize("first", [False, True])
@pytest.mark.parametrize(
    "header",
    [
        "Nos",
        "No.",
        "#",
        "Q",
        "Sacks",
        "No. of sacks",
        "No of pallet",
        "No off",
        "Total",
        "Total no.",
        "Ordered",
        "Shipped",
        "Required number",
        "SKU count",
        "Piece",
        "Skid",
        "Unit",
        "Lot size",
        "Order total",
        "Customer demand",
        "Qty per load",
        "Bestellmenge",
        "Volumes",
        "Darab",
        "Adet",
        "個数",
        "Ποσότητα",
        "Pallet spaces",
        "xyzzy",
    ],
)
def test_whole_numbers_under_any_unknown_header_are_asked_about(header, first):
    text = listed(header, ["7", "15"], first)
    with pytest.raises(FileError, match=r"may be the quantity.*--column quantity="):
        read(text)
    assert len(read(text, columns={"quantity": header}).items) == 22
    assert len(read(text, columns={"quantity": ""}).items) == 2


@pytest.mark.parametrize(
    "cells",
    [
        "7",
        "1 7",
        "1 2",
        "1 2 3",
        "4 4",
        "07 15",
        "7.0 15,00",
        "7x 15x",
        "x7 x15",
        "7_sacks 15_big_bags",
        "7_(2_spare)",
        "~7",
        " 7 ",
        "7 tbc",
        "7 12000",
        "1,200",
        "10 20 30",
    ],
)
def test_a_quantity_shows_however_it_is_written(cells):
    with pytest.raises(FileError, match="may be the quantity"):
        read(listed("Darab", [cell.replace("_", " ") for cell in cells.split(" ")]))


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        ("Sorszám", "1 2", True),
        ("", "0 1 2", True),
        ("Sorszám", "1 2 3 4", False),
        ("Sorszám", "17 18 19", True),
        ("No.", "1 2 4 5", True),
        ("No.", "10 20 30", True),
        ("Pallet", "1 2", False),
        ("Darab", "1 1 1", False),
        ("Terfogat", "2 0.96", False),
        ("Szam", "69001 21000", False),
        ("Szam", "007 015", False),
        ("Anyag", "steel wood 7", False),
        ("Egyeb", "7kg 15kg", False),
    ],
)
def test_row_numbers_codes_and_measures_are_not_quantities(header, cells, first):
    assert len(read(listed(header, cells.split(), first)).items) == len(cells.split())


@pytest.mark.parametrize(
    "header",
    [
        "Pos.",
        "Line",
        "Line no.",
        "Sr No",
        "Order",
        "PO #",
        "Waybill no.",
        "Pallet No.",
        "HS code",
        "Unit price (EUR)",
        "Total value",
        "Tare",
        "Tare weight (kg)",
        "Volume",
        "Height (cm)",
        "Net weight (kg)",
        "Diameter (mm)",
        "UN",
        "Postcode",
        "Stop",
        "Pieces per pallet",
        "Remarks",
        "价格 Price",
    ],
)
def test_a_column_of_known_meaning_is_not_a_quantity(header):
    assert len(read(listed(header, ["15", "7"])).items) == 2


def test_a_column_that_an_option_names_or_drops_keeps_its_meaning():
    assert read(listed("No.", ["15", "7"]), columns={"id": "No."}).items[0]["id"] == "15"
    assert len(read(listed("Stop", ["15", "7"]), columns={"stop": ""}).items) == 2


def test_a_total_row_neither_hides_nor_makes_a_quantity():
    assert len(read(listed("Darab", ["1", "1"]) + "\nTotal;;1000;2").items) == 2
    with pytest.raises(FileError, match="may be the quantity"):
        read(listed("Darab", ["7", "15"]) + "\nTotal;;11000;22")


def test_numbers_with_no_header_are_asked_about_by_their_place():
    book = workbook(Cargo=[["Item", "Length (m)", "Weight (kg)"], ["a", 1, 5, 7]])
    for content in (listed("", ["7", "15"]), saved(book)):
        with pytest.raises(FileError, match="column 4 may be the quantity; head it Qty"):
            read(content)
