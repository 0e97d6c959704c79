import csv
import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadtrim.reading.textfile import MAX_FILE_BYTES, FileError
from loadtrim_protocol import Manifest

from .lists import read, saved, workbook

PLAIN = "id,length_m,weight_kg\n"
COUNTED = "Item,Qty,Length (m),Weight (kg)\n"
# Every file of test_one_list_in_many_spellings is this one.
EXPECTED = [("a", 1.2, 1800), ("b", 2.4, 950)]


def figures(*arguments, **options):
    return [(i["id"], i["length_m"], i["weight_kg"]) for i in read(*arguments, **options).items]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN + 'a,1.2,"1,800"\nb,2.4,950',
        PLAIN + 'a, 1.2, "1,800" \n\n,,\n   \nb, 2.4, 9.5e2\n',
        PLAIN + "a,1.2,1800,\nb,2.4,950,\n",
        PLAIN + 'a,"1,2",1.800\nb,"2,4",950',
        PLAIN + "a,1.2,1800\n" + PLAIN + "b,2.4,950",
        "sep=;\nid;length_m;weight_kg\na;1,2;1.800\nb;2,4;950",
        "id;length_m;weight_kg\na;1.2;1,800\nb;2.4;950",
        "id;length_m;weight_kg\na;1.200;1'800\nb;2.400;950.0",
        "id;length_cm;weight_t;Volume\na;120;1,800;0,96\nb;240;0,950;2",
        "Order 17, dock 4\nWeight: see below\n\nWEIGHT\tLength\tName\n1\u202f800 kg\t1200mm\ta\n0.95 t\t240 cm\tb",
        "Ref;Länge in mm;Bruttogewicht [kg];Nettogewicht [kg]\na;1200;1800;1700\nb;2400;950;900",
        "Référence;Longueur (cm);Poids brut (kg)\na;120;1800\nb;240;950",
        "Pallet No.,Len. (m),N.W. (kgs),G.W. (kgs),Tare weight (kg)\na,1.2,1,1800,25\nb,2.4,1,950,25",
        "itemId,lengthMm,grossWeightKg\na,1200,1800\nb,2400,950",
        "Item,Length,Weight\n,cm,t\na,120,1.8\nb,240,0.95",
        "Item,Length,Length unit,Weight,Weight unit\na,120,cm,1.8,t\nb,2.4,m,950,KG",
        "Item,Dimensions (cm),,,Weight (kg),\n,L,W,H,Net,Gross\na,120,80,90,1,1800\nb,240,80,90,1,950",
        "Item,W x L x H (cm),kg\na,80x120x90,1800\nb,80 \u00d7 240 \u00d7 90,950",
        "Item,Dimensions,Mass (kg)\na,120*80*90 cm,1800\nb,2.4 m x 0.8 m,950",
        PLAIN + "a,1.2,1800\nSubtotal,,1800\nb,2.4,950\nStop 2 total,,950\nGRAND TOTAL:,3.6,2750",
        PLAIN + "a,1.2,1800\nb,2.4,950\nTTL,3.6,2750\nSeal no.,123456",
        PLAIN + "a,1.2,1800\nb,2.4,950\nTotal gross weight: 2750 kg\nSignature: ____",
        PLAIN + "# by the dock\na,1.2,1800\nb,2.4,950\n\nThank you",
        "No.,Item,Qty,Length (m),Weight (kg),Total weight (kg)\n1,a,1,1.2,1800,1800\n2,b,1,2.4,950,950\n3,,,,,0",
        "Total\nItem,Länge / Length (cm),Gr. Wt. (kg)\na,120,1800\nb,240,950",
        "Material;Länge;Einheit;Bruttogew.;Gewichtseinheit\na;120;CM;1,8;TO\nb;240;CM;950;KG",
        "Item,Size (cm),Weight,UOM\na,120L x 80W x 90H,1.8,t\nb,240/80/90,950,kg\nTotal,2.6 CBM,,",
        "Item,Length,Weight\n,cm,kg\na,120,1800\nItem,Length,Weight\n,cm,kg\nb,240,950",
        PLAIN + "Total,,2750\na,1.2,1800\nb,2.4,950",
        PLAIN + "a,1.2,1800\nb,2.4,950\n,Total,2750\nChecked by,the dock,",
        PLAIN + "a,1.2,1800\nb,2.4,950\n,3.6,2750",
        PLAIN + "a,1.2,1800\nb,2.4,950\nTotal for this truck,3.6,2750",
        PLAIN + "a,1.2,1800\nb,2.4,950\n,,2750",
        "Ship to,Item,Length (m),Weight (kg)\nGraz,a,1.2,1800\nGraz,b,2.4,950",
        "Ware;Länge l [m];Breite b [m];Masse m [t]\na;1,2;1;1,8\nb;2,4;1;0,95",
        "Item,Length a (mm),Weight W (kg)\na,1200,1800\nb,2400,950",
        "Item;l in cm;Gewicht G in kg\na;120;1800\nb;240;950",
        "Item,L / m,m (t)\na,1.2,1.8\nb,2.4,0.95",
        "Item,Length m,Weight g\na,1.2,1800000\nb,2.4,950000",
        "货物名称Goods,外箱长Length(厘米),皮重 Weight (kg),实际毛重 Gross weight(吨)\na,120,25,1.8\nb,240,25,0.95",
        "品名,长度(米),总毛重(公斤)\na,1.2,1800\nb,2.4,950",
        "Είδος / Item,Μήκος / Length (m),Βάρος / Weight (kg)\na,1.2,1800\nb,2.4,950",
        "Nimike / Item,Pituus / Length (m),Paino (kg) / Weight,Hinta / Price\na,1.2,1800,7.5\nb,2.4,950,9",
        '"Item\nTétel","Length (cm)\nHossz","Weight (kg)\nSúly"\na,120,1800\nb,240,950',
        COUNTED + "a,1 pc,1.2,1800\nnot today,0,,\nb,1.0,2.4,950",
    ],
)
def test_one_list_in_many_spellings(text):
    assert figures(text) == EXPECTED


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"],
)
@pytest.mark.parametrize(("separator", "line_end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r")])
def test_encodings_separators_and_line_ends(encoding, separator, line_end):
    rows = [["Artikel", "Länge (m)", "Gewicht (kg)"], ["Fässer; grün, 2", "1.2", "800"]]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=line_end).writerows(rows)
    assert figures(text.getvalue(), encoding) == [("Fässer; grün, 2", 1.2, 800)]


def test_a_guessed_code_page_is_said_and_can_be_set():
    packing_list = read("Артикул;Длина, м;Вес, кг\nбочки;1,2;800", "cp1251")
    assert packing_list.items[0]["id"] == "бочки"
    assert "cp1251" in packing_list.notes[0]
    assert figures(PLAIN + "łódź,1,1", "cp1250", encoding="cp1250")[0][0] == "łódź"


def test_a_name_of_digits_that_make_no_number_is_a_name():
    assert figures(PLAIN + "²,1,5") == [("²", 1, 5)]


def test_feet_inches_and_pounds():
    text = 'SKU,Length,Weight (lbs)\n007,48",1000\n008,4\' 6",1\n009,2 ft,1\n010,10 1/2 in,1'
    assert figures(text) == [
        ("007", 1.2192, 453.592),
        ("008", 1.3716, 0.454),
        ("009", 0.6096, 0.454),
        ("010", 0.2667, 0.454),
    ]


@pytest.mark.parametrize(
    ("text", "weights", "note"),
    [
        (COUNTED + "a,3,1,900", [900] * 3, "per piece, which is assumed"),
        (COUNTED + "a,3,1,900\nTotal,3,,2700", [900] * 3, "per piece, as the total shows"),
        (
            COUNTED + "a,3,1,1000\nTotal,,,1000",
            [333.334, 333.333, 333.333],
            "per row, as the total",
        ),
        ("Pcs,Length (m),Total weight (kg)\n2,1,900", [450] * 2, "per row, as stated"),
        ("Pcs,Length (m),kg/pc\n2,1,900\n1,1,5\nSum,,905", [900, 900, 5], "per piece, as stated"),
        ("Pcs,Length (m),Weight (kg),Total weight (kg)\n2,1,900,1800", [900] * 2, "per piece"),
        (
            "Qty,Length (m),Cargo weight (kg)\n2,1,900\nTotal,,900",
            [450] * 2,
            "per row, as the total",
        ),
        (
            "Qty,Length (m),Unit weight (kg),Gross weight (kg)\n2,1,440,900",
            [450] * 2,
            'per row, as "Unit',
        ),
        ("数量 Qty,长 Length (m),总重 Weight (kg)\n2,1,900", [450] * 2, "per row, as stated"),
        ("Total\nQty,Length (m),Weight (kg)\n2,1,900", [900] * 2, "per piece"),
        ("Pcs,Length (m),Net weight (kg)\n1,1,900", [900], "packaging is not counted"),
    ],
)
def test_the_output_says_what_a_weight_is_the_weight_of(text, weights, note):
    packing_list = read(text)
    assert [each["weight_kg"] for each in packing_list.items] == weights
    assert note in packing_list.notes[0]


def test_cargo_that_only_sounds_like_a_total_is_cargo():
    text = "id,Description,length_m,weight_kg\na,Tiles,1,500\nTotal oil,,2,700\nc,Total,1.5,90"
    assert [name for name, _, _ in figures(text)] == ["a", "Total oil", "c"]
    for second in ("", "Total oil", "b"):
        assert len(figures(f"{PLAIN}a,1.2,800\n{second},1.2,800")) == 2


@pytest.mark.parametrize(
    "header",
    [
        "Qty shipped",
        "Quantity (EA)",
        "Pallet(s)",
        "No. of rolls",
        "Qty to load",
        "Nombre de palettes",
        "Anzahl Packstücke",
        "Handling Units",
    ],
)
def test_the_names_of_a_quantity(header):
    assert len(figures(f"Item,{header},Length (m),Weight (kg)\na,4,1,1")) == 4


def test_what_is_passed_over_is_said():
    book = workbook(Cargo=[PLAIN.strip().split(","), *EXPECTED, ["Total", None, 2750], ["Signed"]])
    book["Cargo"].row_dimensions[2].hidden = True
    notes = " ".join(read(saved(book), weight_unit="t").notes)
    for said in (
        "hidden",
        "totals, not cargo: 4",
        "remarks, not cargo: 5",
        "--weight-unit was not",
    ):
        assert said in notes


def test_ids_are_made_unique_and_every_field_of_an_item_can_be_given():
    assert [name for name, _, _ in figures(COUNTED + "a,2,1,1\na-1,1,1,1\n,1,1,7\na,1,1,1")] == [
        "a-2",
        "a-3",
        "a-1",
        "row 4",
        "a-4",
    ]
    fields = {
        "id": "a",
        "label": "b",
        "length_m": 2,
        "weight_kg": 3,
        "width_m": 1,
        "height_m": 1.5,
        "cg_m": 0.5,
        "stop": 4,
        "start_m": 5,
        "left_m": 0,
    }
    assert read(f"{','.join(fields)}\n{','.join(map(str, fields.values()))}").items == [fields]


@pytest.mark.parametrize(
    ("text", "message", "options"),
    [
        (
            "Item,Length,Weight\na,120,1800\nb,240,950",
            '"Length" set --length-unit.*"Weight" set --weight-unit',
            {"length_unit": "cm", "weight_unit": "kg"},
        ),
        ("id,length_m,Weight (tons)\na,1.2,1.8\nb,2.4,0.95", "--weight-unit", {"weight_unit": "t"}),
        (
            "id,length_m,Weight\na,1.2,1.8 t\nb,2.4,950",
            'row 3, column "Weight".*--weight-unit',
            {"weight_unit": "kg"},
        ),
        (
            "id;length_cm;weight_kg\na;120;1,800\nb;240;950",
            "row 2.*1.8 or 1800.*--decimal",
            {"decimal": "."},
        ),
        (
            "id\tlength_cm\tweight_kg\na\t120\t1.800\nb\t240\t950",
            "row 2.*--decimal",
            {"decimal": ","},
        ),
        (PLAIN + 'a,"1,2","1,800"\nb,"2,4",950', "row 2.*--decimal", None),
        (
            "id,length_m,Burden (kg)\na,1.2,1800\nb,2.4,950",
            "--column weight=",
            {"columns": {"weight": "burden (KG)"}},
        ),
        (
            "id,Qty,Pallets,length_m,weight_kg\na,90,1,1.2,1800\nb,7,1,2.4,950",
            "--column quantity=",
            {"columns": {"quantity": "Pallets"}},
        ),
        (
            "id,Stop,length_m,weight_kg\na,Lyon,1.2,1800\nb,Turin,2.4,950",
            "--column stop=",
            {"columns": {"stop": ""}},
        ),
    ],
)
def test_what_the_file_leaves_open_is_refused_until_an_option_settles_it(text, message, options):
    with pytest.raises(FileError, match=message):
        read(text)
    if options:
        assert figures(text, **options) == EXPECTED


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        (PLAIN, "no cargo"),
        (PLAIN + "a,1,1\n\nb,1,", 'row 4 has no weight in column "weight_kg"'),
        (PLAIN + "a,1,8\nb,1,5\nSubtotal,,13\nc,TBC,TBC", "row 5, column"),
        (PLAIN + "a,1,8\nb,1,5\nStop 1 total,3,19", "may be a total or cargo"),
        (COUNTED + "a,1,1,8\nb,1,1,5\nΣ,2,2,13", "may be a total or cargo"),
        (PLAIN + "Shell,1,8\nTotal,1,8\nBP,1,7", "may be a total or cargo"),
        ("Length (m),Weight (kg),UOM\n1,1000,lb", "different units"),
        (COUNTED + "a,0,1,8", "no cargo"),
        (COUNTED + "a,,1,8", "row 2 has no quantity"),
        (PLAIN + "Stop 1 - Lyon\na,1,1", "Stop column"),
        ("Length (m),Weight (kg),Pallet weight (kg)\n1,700,25", "could both be the weight"),
        ("Length (m),Net weight (kg),Pallet weight (kg)\n1,700,25", "is less than the weight"),
        ("Length (m),Weight (kg),Amount\n1,800,250", '"Amount" may be the quantity'),
        ("Length (m),Weight (kg),Qty on this truck\n1,800,4", "may be the quantity"),
        ("Total pallets,Pcs,Length (m),Weight (kg)\n2,48,1,800", "could both be the quantity"),
        ("Pallet No.,Length (m),Weight (kg)\n1-10,1,800\n11-12,1,800", "ranges"),
        ("Length (cm),Packed dimensions (cm),Weight (kg)\n90,120x80x90,1", "is not the length in"),
        ("Length (cm/in),Weight (kg)\n120,200", "--length-unit"),
        ("id,length_m,weight_kg,Remarks\na,1,800\nb,1,1,800", "row 3 has more cells"),
        (PLAIN + "a,1,1\nb", "row 3 has no length"),
        (PLAIN + "a,1,n/a", 'row 2, column "weight_kg": "n/a" is not a number'),
        (PLAIN + "a,1,NaN", "is not a number"),
        (PLAIN + "a,1,12 34", "is not a number"),
        (PLAIN + "a,1,5 cm", "no weight unit"),
        (PLAIN + "a,1,-5", 'row 2, column "weight_kg": weight_kg should be greater'),
        (PLAIN + "a,1200,5", 'row 2, column "length_m"'),
        (PLAIN + "a,1,1,800\nb,1,1", "row 2 has more cells"),
        ("id,length_m,weight_kg,note\na,1,1,800,\nb,1,1,", "row 2 has more cells"),
        (PLAIN + 'a,1,1\n"b,1,1\nc,1,1', "row 3 .*quotation marks"),
        (PLAIN + '",1,1\n",1,2', "row 2 runs on"),
        (PLAIN + "a,1,800\nb,1,1500\nTotal,,3100", "row 4 is a total.* 2,300 kg, not 3,100 kg"),
        (PLAIN + "a,1,800\nb,1,1500\nTotal,3,2300", "2 m, not 3 m"),
        (PLAIN + "a,1,800\nb,1,1500\nTotal of truck,2,3100", "row 4 .* may be a total"),
        (PLAIN + "a,1,800\nb,1,1500\n,,3100", "row 4 looks like a total.* 2,300 kg, not 3,100 kg"),
        (PLAIN + "a,1,800\nb,1,1500\n,2,3100", "row 4 looks like a total.*give it a name"),
        (PLAIN + "a,1,8\nb,1,5\n,,14\nc,1,2", "row 4 looks like a total.* 13 kg, not 14 kg"),
        (COUNTED + "a,2,1,8\nb,1,1,5\nYhteensä,3,,20", "row 4 looks like.* 21 kg, not 20 kg"),
        (PLAIN + "a,1,8\nb,1,5\nc,,7", "row 4 has no length"),
        (PLAIN + "a,1,8\n,,8", "row 3 has no length"),
        ("Item,Length (m),皮重 (kg)\na,1,25", "no weight column"),
        ("Item,Length (m),重量 Tare weight (kg)\na,1,25", "no weight column"),
        ("Item,Length (m),Axle / weight (kg)\na,1,25", "no weight column"),
        ("Item,Length (m),Weight/m (kg)\na,4,25", "--weight-unit"),
        ("Item,Length (m),Weight g/kg\na,4,25", "--weight-unit"),
        (COUNTED + "a,2,1,1\nTotal,3,,2", "2 pieces, not 3"),
        (COUNTED + "a,2.5,1,1", "not a whole number"),
        (COUNTED + "a,2,1,1\nb,,1,1", "row 3 has no quantity"),
        (COUNTED + "a,999999999999,1,1", "at most 1,000"),
        ("Qty,Length (m),Unit weight (kg),Total weight (kg)\n2,1,900,900", "is not 2 times"),
        (PLAIN + "a,1,1\n" * 10_001, "more than 10,000 rows"),
        (b"x" * (MAX_FILE_BYTES + 1), "larger than 5 MiB"),
        (b"PK\x03\x04 and no more", "cannot be opened as a workbook"),
    ],
    ids=lambda value: str(value[-24:]),
)
def test_a_bad_file_is_refused_with_its_place(text, message):
    with pytest.raises(FileError, match=message):
        read(text)


def test_a_workbook_with_a_cover_sheet_number_formats_and_a_total():
    book = workbook(
        Cover=[["Shipment 17"]],
        Cargo=[
            ["Packing list"],
            [],
            ["SKU", "Length (m)", "Weight"],
            [710, 1.219, 1.8],
            ["b", "2,4", "950 kg"],
            ["Total", None, "2750 kg"],
        ],
    )
    book["Cargo"]["A4"].number_format = "00000"
    book["Cargo"]["C4"].number_format = '0.0 "t"'
    assert figures(saved(book)) == [("00710", 1.219, 1800), ("b", 2.4, 950)]


def test_a_workbook_with_two_lists_needs_a_choice():
    header = PLAIN.strip().split(",")
    data = saved(workbook(Monday=[header, ["x", 1, 1]], Tuesday=[header, *EXPECTED]))
    with pytest.raises(FileError, match='--worksheet from "Monday", "Tuesday"'):
        read(data)
    assert figures(data, worksheet="Tuesday") == EXPECTED


def test_a_workbook_that_unpacks_to_too_much_is_not_unpacked():
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(21 * 2**20))
    with pytest.raises(FileError, match="unpacks to more than"):
        read(data.getvalue())


headers = st.sampled_from(
    [
        "Qty",
        "Stop",
        "L x W x H (cm)",
        "Total weight (t)",
        "Width",
        "Total",
        "cg_m",
        "",
        "kg",
        "id",
        "Height",
        "Nos",
        "City",
    ]
)
cells = st.sampled_from(
    ["", "0", "1", "2,5", "1.800", "Total", "1x2", "1e99", "-", "3 t", "."]
) | st.text(max_size=4)


@settings(max_examples=400)
@given(st.lists(headers, max_size=3), st.lists(st.lists(cells, min_size=2, max_size=5), max_size=4))
def test_any_table_gives_a_valid_manifest_or_a_refusal(more, rows):
    text = "\n".join(map(";".join, [["length_m", "weight_kg", *more], *rows]))
    try:
        items = read(text).items
    except FileError as refusal:
        assert str(refusal).startswith("list.csv: ")  # noqa: PT017
    else:
        assert len(Manifest(items=items).items) == len(items)
