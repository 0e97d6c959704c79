"""A list's stacking rules are read as meant, or refused."""

import pytest

from loadtrim.reading.textfile import FileError

from .lists import read, saved, workbook

HEADER = "Name;L (cm);W (cm);H (cm);Weight (kg)"
NO = {"max_count": 1}  # which, unlike no `stack` at all, keeps a remedy from proposing it


def listed(headers, *rows):
    lines = (f"r{n};110;90;70;200;{cells}" for n, cells in enumerate(rows))
    return "\n".join([f"{HEADER};{headers}", *lines])


def stacks(headers, *rows, **options):
    return [item.get("stack") for item in read(listed(headers, *rows), **options).items]


@pytest.mark.parametrize(
    ("header", "yes", "no"),
    [
        ("Stackable", "Yes", "no"),
        ("STACKABLE (Y/N)", "y", "N"),
        ("is_stackable", "1", "0"),
        ("Can be stacked?", "TRUE", "FALSE"),
        ("Stack", "yes", "no"),
        ("Stacking", "stackable", "non-stackable"),
        ("Stapelbar (j/n)", "ja", "nein"),
        ("Gerbable", "oui", "non"),
        ("Apilable", "sí", "no"),
        ("Empilhável", "sim", "não"),
        ("Piętrowanie", "tak", "nie"),
        ("Штабелируемый", "да", "нет"),
        ("可堆叠", "是", "否"),
        ("Pinottava / Stackable", "yes", "no"),
        ("Non-stackable", "no", "yes"),
        ("Unstackable", "no", "yes"),
        ("Do not stack", "no", "x"),
        ("Stapelverbot", "nein", "ja"),
        ("Ne pas gerber", "non", "oui"),
    ],
)
def test_a_yes_allows_and_a_no_wins_over_the_option(header, yes, no):
    assert stacks(header, yes, no, "") == [{}, NO, None]
    assert stacks(header, yes, no, "", stack=True) == [{}, NO, {}]


@pytest.mark.parametrize(
    ("headers", "cell", "rule"),
    [
        ("Fragile|Zerbrechlich|Frágil (S/N)|Хрупкий|易碎", "1", {"max_above_kg": 0}),
        ("No top load|Nothing on top|Top load only|Keine Auflast", "x", {"max_above_kg": 0}),
        ("Fragile", "Fragile", {"max_above_kg": 0}),
        ("Fragile", "not fragile", {}),
        ("Floor only|Bottom only|Must be on floor|Nur Boden", "yes", {"floor_only": True}),
        ("Au sol uniquement|Solo suelo|Floor load only", "yes", {"floor_only": True}),
        ("Floor only|Fragile", "no", {}),
        (
            "Top load (kg)|Max. weight on top [kg]|Load bearing in kg|Max stack weight|max_above_kg"
            "|Auflast kg|Stapellast (kg)|Charge de gerbage (kg)|Carga máxima encima (kg)|承重 (kg)",
            "350",
            {"max_above_kg": 350},
        ),
        ("Top load (t)", "0,35", {"max_above_kg": 350}),
        ("Top load (kg)", "0.35 t", {"max_above_kg": 350}),
        ("Max top load (lbs)", "1000", {"max_above_kg": 453.59237}),
        (
            "Max layers|Most layers|Max. no. of layers|Max stack|Stack limit|MaxTiers|Stapelfaktor"
            "|Max. Lagen|Niveaux de gerbage|Макс. ярусов|堆码层数|Max pallets per stack",
            "3",
            {"max_count": 3},
        ),
        ("Max layers", "3 high", {"max_count": 3}),
        ("Double stack allowed|Double stackable", "yes", {"max_count": 2}),
    ],
)
def test_a_rule_under_its_usual_names(headers, cell, rule):
    for header in headers.split("|"):
        assert stacks(header, cell, stack=True) == [rule], header


def test_a_limit_allows_stacking_but_a_restriction_does_not():
    assert stacks("Max layers", "2", "1", "0", "") == [{"max_count": 2}, NO, NO, None]
    assert stacks("Max layers", "1", stack=True) == [NO]
    assert stacks("Top load (kg)", "90", "0") == [{"max_above_kg": 90}, NO]
    assert stacks("Fragile;Floor only", "no;no", "yes;no", "no;yes") == [None, NO, NO]
    assert stacks("Fragile", "maybe", "") == [NO, None]


def test_the_strictest_column_counts():
    rows = "no;4;900;no", "yes;1;900;no", "yes;4;900;yes"
    assert stacks("Stackable;Max layers;Top load (kg);Fragile", *rows) == [
        NO,
        NO,
        {"max_count": 4, "max_above_kg": 0},
    ]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Stackable", ["maybe", "2", "n/a", "yes (max 2)", "top only", "?"]),
        ("Fragile", ["a bit", "2", "?"]),
        ("Floor only", ["if possible", "top"]),
        ("Top load (kg)", ["yes", "-5", "2 m", "300/400", "1.200", "5 kN"]),
        ("Top load (tons)", ["2"]),
        ("Max layers", ["yes", "2,5", "1+1", "-1", "180 cm", "2-3"]),
    ],
)
def test_a_value_that_is_not_understood_is_refused_by_row_and_column(header, cells):
    for cell in cells:
        with pytest.raises(FileError) as refusal:
            stacks(header, "", cell, stack=True)
        assert f'row 3, column "{header}": "{cell}"' in str(refusal.value)


@pytest.mark.parametrize(
    "header",
    [
        "Layers",
        "Stack group",
        "Max stack height (cm)",
        "Max stack (in)",
        "Stapelhöhe",
        "Stack weight (kg)",
        "Top load (kg/m2)",
        "Top load (N)",
        "Max load (kg)",
        "Not fragile",
        "Fragility class",
        "Stackable (2x)",
        "On floor",
    ],
)
def test_a_doubtful_column_refuses_only_a_list_that_would_be_stacked(header):
    assert stacks(header, "1") == [NO]
    with pytest.raises(FileError, match="may limit stacking") as refusal:
        stacks(f"Stackable;{header}", "yes;1")
    role, _, kept = str(refusal.value).rpartition("--column ")[2].partition("=")
    assert stacks(f"Stackable;{header}", "yes;1", columns={role: kept.strip('"')}) == [{}]


def test_the_advice_on_a_doubt_keeps_a_columns_sense():
    with pytest.raises(FileError, match=r'--column not-stackable="Do not stack"$'):
        stacks("Do not stack;Stack group", "no;A")


def test_layers_within_a_pallet_are_no_rule():
    assert stacks("Layers per pallet", "5", stack=True) == [{}]


def test_columns_can_be_named():
    named = {"not-stackable": "P", "top-load": "Q (lb)", "max-layers": "R", "floor-only": "S"}
    assert stacks("P;Q (lb);R;S", "no;100;3;yes", "yes;;;", columns=named) == [
        {"max_count": 3, "max_above_kg": 45.359237, "floor_only": True},
        NO,
    ]


@pytest.mark.parametrize(
    ("remark", "rule"),
    [
        ("Glass - FRAGILE", {"max_above_kg": 0}),
        ("keep dry, no top load", {"max_above_kg": 0}),
        ("floor only", {"floor_only": True}),
        ("Do not stack!", NO),
        ("nicht stapelbar", NO),
        ("max. 2 high", NO),
        ("do not double stack", NO),
        ("not fragile", {}),
        ("Stacking chairs", {}),
        ("Bearing No. 6204", {}),
    ],
)
def test_a_remark_restricts_its_row(remark, rule):
    assert stacks("Remarks", remark, stack=True) == [rule]


def test_a_top_load_with_no_unit_is_never_taken_for_tonnes():
    text = listed("Top load", "400")
    assert '"Top load" has no unit, and was read in kg.' in read(text).notes
    with pytest.raises(FileError, match="no certain unit"):
        read(text.replace("Weight (kg)", "Weight (t)"))


def test_a_top_load_column_settles_its_own_decimal_mark():
    assert [s["max_above_kg"] for s in stacks("Top load (t)", "1,250", "0,5")] == [1250, 500]


def test_what_was_assumed_is_said():
    text = listed("Stackable;Fragile", "yes;", "yes;yes", ";") + "\nflat;110;90;;200;yes;"
    found = read(text)
    assert found.notes[-4:] == [
        'By "Stackable" and "Fragile", 2 of 4 rows may be stacked.',
        "Rows that do not say, and are not stacked: 4.",
        "Rows that carry nothing: 3.",
        "Rows with no top load, taken to bear any weight: 2.",
    ]
    assert found.warnings == ["Rows not stacked, since that needs a height and a width: 5."]


def test_a_no_is_found_in_a_code_page_and_in_a_workbook():
    text = listed("Штабелируемый", "нет")
    assert read(text, "cp1251", stack=True).items[0]["stack"] == NO
    rows = [[*HEADER.split(";"), "Stackable", "Max layers"]]
    rows += [[name, 110, 90, 70, 200, name == "a", 3.0] for name in "ab"]
    items = read(saved(workbook(List=rows)), stack=True).items
    assert [item.get("stack") for item in items] == [{"max_count": 3}, NO]
