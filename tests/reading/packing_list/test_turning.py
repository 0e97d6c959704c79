"""A list turns what it says may be turned, and nothing else."""

import re

import pytest

from loadtrim.reading.packing_list.yes_no import answers
from loadtrim.reading.textfile import FileError

from .lists import read, saved, workbook


def listed(header, *cells):
    rows = (f"crate {n};1.2;0.8;300;{cell}" for n, cell in enumerate(cells))
    return "\n".join([f"Item;Length (m);Width (m);Weight (kg);{header}", *rows])


def turnable(content, **options):
    return [item.get("turnable") for item in read(content, **options).items]


ALLOWING = (
    "Rotatable|TURNABLE?|Rotatable (Y/N)|Rotatable yes/no|can_rotate|allowRotation|May be turned|"
    "Rotation allowed|Rotate|Rotate 90°|Free orientation|Drehbar (ja/nein)|Drehen erlaubt|"
    "Rotation autorisée|Pivotable O/N|Draaibaar|Se puede girar|Girável|Ruotabile|Można obracać|"
    "Roterbar|Поворот разрешён|可旋转|是否允许旋转|可旋转 Rotatable|Käännettävä / Rotatable"
)
FORBIDDING = (
    "Orientation locked|Fixed orientation|Keep orientation|Do not rotate|Don't turn|No rotation|"
    "Non-rotatable|Cannot be rotated|Rotation not allowed|Rotation locked|No turn (Y/N)|"
    "Nicht drehbar|Nicht drehbar / Not rotatable|Drehen verboten|Ne pas tourner|Niet draaien|"
    "No girar|Não girar|Non ruotare|Nie obracać|Får ej roteras|Не поворачивать|不可旋转|"  # noqa: RUF001
    "禁止旋转 Do not rotate|固定方向|This side up / do not rotate"
)


@pytest.mark.parametrize("header", ALLOWING.split("|"))
def test_a_yes_allows(header):
    assert turnable(listed(header, "yes", "no", "")) == [True, False, None]


@pytest.mark.parametrize("header", FORBIDDING.split("|"))
def test_a_yes_forbids_and_a_blank_allows_nothing(header):
    assert turnable(listed(header, "yes", "no", "")) == [False, True, None]


PAIRS = (
    "Y,N|TRUE,False|1,0|1.0,0.0|Ja,Nein|WAHR,FALSCH|oui,non|O,N|Sí,No|sim,não|tak,nie|PRAWDA,FAŁSZ|"
    "Да,Нет|是,否|x,no|✔️,✗|√,\u00d7|☑,☐|ja / yes,nein / no|Yes.,No."
)


@pytest.mark.parametrize("pair", PAIRS.split("|"))
def test_the_usual_answers(pair):
    yes, no = pair.split(",")
    assert answers([yes, no]) == {yes: True, no: False}


def test_a_mark_that_could_go_either_way_is_no_answer():
    assert answers(["✓", "x"]) == {"✓": True}
    assert answers(["x", "o"]) == answers(["✗"]) == {}


def test_a_workbooks_own_truth_values():
    rows = [["L (m)", "W (m)", "Weight (kg)", "Rotatable"], [1, 2, 90, True], [1, 2, 80, False]]
    assert turnable(saved(workbook(cargo=rows))) == [True, False]


@pytest.mark.parametrize("header", ["Orientation", "Rotation", "Rotatable", "Do not rotate"])
def test_a_cell_may_speak_for_itself_under_any_header(header):
    cells = ["any", "fixed", "rotatable", "not rotatable", "längs", "this side up", "-"]
    assert turnable(listed(header, *cells)) == [True, False, True, False, False, None, None]


def test_allowed_needs_a_header_that_says_what_is():
    assert turnable(listed("Rotation", "allowed", "not allowed")) == [True, False]
    with pytest.raises(FileError, match="row 2"):
        read(listed("Do not rotate", "allowed"))


@pytest.mark.parametrize("header", ["Rotatable", "Orientation locked"])
@pytest.mark.parametrize(
    "cell", ["maybe", "?", "2", "-1", "90", "n/a", "yes/no", "yes?", "yes if empty", "quer", "#N/A"]
)
def test_a_value_that_is_not_understood_is_refused_by_row_and_column(header, cell):
    with pytest.raises(FileError, match=re.escape(f'row 3, column "{header}": "{cell}"')):
        read(listed(header, "no", cell))


@pytest.mark.parametrize("header", ["This side up", "Keep upright", "Do not turn over", "Kippbar"])
@pytest.mark.parametrize("turn", [False, True])
def test_which_way_is_up_says_nothing_of_turning(header, turn):
    found = read(listed(header, "yes", "no"), turn=turn)
    assert not any("turnable" in item for item in found.items)
    assert f'Columns not used: "{header}".' in found.notes


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Orientation", "yes"),
        ("Rotation", "1"),
        ("Rotation", "A"),
        ("Turn no.", "1"),
        ("Rotated", "yes"),
        ("Rotation restricted", "yes"),
        ("Fixed / Rotatable", "yes"),
        ("Rotatable (0=yes, 1=no)", "1"),
    ],
)
def test_an_unclear_column_turns_nothing_and_stops_the_option(header, cell):
    text = listed(header, cell)
    assert turnable(text) == [None]
    assert any("not understood" in note for note in read(text).notes)
    with pytest.raises(FileError, match="--column not-turnable=HEADER"):
        read(text, turn=True)
    assert turnable(text, turn=True, columns={"turnable": ""}) == [None]


def test_a_column_can_be_named_in_either_sense():
    text = listed("Forks;Rotatable", "1;?", "0;?")
    assert turnable(text, columns={"turnable": "Forks"}) == [True, False]
    assert turnable(text, columns={"not-turnable": "Forks"}) == [False, True]


def test_of_two_columns_the_one_that_forbids_wins():
    text = listed("Rotatable;Orientation locked", "yes;yes", "no;no", "yes;", "yes;no")
    assert turnable(text) == [False, False, True, True]


def test_a_remark_can_forbid_but_not_allow():
    text = listed("Remarks", "Glass, do not rotate!", "rotatable", "do not turn over", "fixed")
    assert turnable(text, turn=True) == [False, None, None, None]
    assert "Rows not turned, as their text asks: 2." in read(text, turn=True).notes


def test_the_notes_name_the_rows_that_stay_as_listed():
    found = read(
        "L (m);W (m);cg_m;Weight (kg);Turnable\n2;1;;50;y\n2;;;61;y\n2;1;0.4;72;y\n2;1;;83;\n"
    )
    assert [item.get("turnable") for item in found.items] == [True, False, False, None]
    assert found.notes[-3:] == [
        'By "Turnable", 1 of 4 rows may be turned.',
        "Rows that do not say, and are not turned: 5.",
        "Rows not turned, since they have no width, have their own CG or are aboard: 3, 4.",
    ]
