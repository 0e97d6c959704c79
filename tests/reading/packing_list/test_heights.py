import pytest

from loadtrim import solve

from .lists import read


def heights(text, **options):
    return [item.get("height_m") for item in read(text, **options).items]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Length (m);Height (cm)", "1.2;254"),
        ("Length (m);H", "1.2;8' 4\""),
        ("Länge (m);Höhe h [mm]", "1,2;2.540"),
        ("Length (cm);Height (mm)", "120;2.540"),
        ("Length (cm);Height", "120;254"),
        ("Length;Height", "120 cm;254"),
        ("Length;Length unit;Height (cm)", "1.2;m;254"),
        ("Length (m);Height;Height unit", "1.2;100;in"),
        ("Length (m);Height (cm)", "1.2;max. 254"),
        ("Length (m);Height (cm)", "1.2;200 - 254"),
        ("Length (m);Height (cm);Height incl. pallet (cm)", "1.2;240;254"),
        ("Length (cm);Width (cm);Depth (cm)", "120;80;254"),
        ("Length (m);Volume (m3);Height (m)", "1.2;3.1;2.54"),
        ("L x W x H (cm)", "120 x 80 x 254"),
        ("H x L x W (cm)", "254 x 120 x 80"),
        ("W x D x H (cm)", "80 x 120 x 254"),
        ("L x W (cm)", "120 x 80 x 254"),
        ("Dimensions", "48*40*100 in"),
        ("Dimensions;Dimension unit", "120x80x254;cm"),
        ("Length (cm);Dimensions (cm)", "120;120x80x254"),
        ("L x W (cm);Height (m)", "120 x 80;2.54"),
    ],
)
def test_one_height_in_many_spellings(headers, cells):
    assert heights(f"Weight (kg);{headers}\n500;{cells}") == [2.54]


@pytest.mark.parametrize("cell", ["", "-", "0", "n/a", "see drawing 3", "-5", "5 kg", "1e9"])
def test_a_height_that_cannot_be_read_is_named_and_refuses_nothing(cell):
    text = f"Length (m),Weight (kg),Height (m)\n1,5,2\n1,5,{cell}"
    assert heights(text) == [2, None]
    assert "Rows with no height that could be read and checked: 3." in read(text).notes


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Length (m),Volume", "1.2,3"),
        ("Length (m),Measurement (CBM)", "1.2,3"),
        ("Length (m),Height", "1.2,254"),
        ("L x W x H (cm)", "120 x 80"),
        ("Depth (cm),Width (cm)", "120,80"),
    ],
)
def test_what_is_no_height_is_not_read_as_one(headers, cells):
    assert heights(f"Weight (kg),{headers}\n500,{cells}") == [None]


def test_an_assumed_unit_is_said_and_options_settle_a_height():
    text = "Weight (kg),L x W x H (m),Height,Tall (cm)\n5,1x1x1,2,150"
    assert '"Height" has no unit, and was read in that of the lengths.' in read(text).notes
    assert heights(text, length_unit="ft", columns={"height": "Height"}) == [0.6096]
    assert heights(text, columns={"height": "Tall (cm)"}) == [1.5]
    assert heights(text, columns={"height": ""}) == [None]


@pytest.mark.parametrize(("height_cm", "status"), [(250, "ok"), (251, "does_not_fit")])
def test_a_listed_height_is_checked_against_the_roof(height_cm, status):
    items = read(f"L x W x H (cm),Weight (kg)\n200x100x{height_cm},900").items
    vehicle = {"deck_length_m": 6, "deck_height_m": 2.5}
    asked = {"manifest": {"items": items}, "vehicle": vehicle, "target": {"cg_m": 1}}
    assert solve(asked).status == status
