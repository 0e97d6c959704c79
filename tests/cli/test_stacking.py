"""--stack, and how stacks are shown on the terminal."""

import json

import pytest

from loadtrim import solve
from loadtrim.report.plan import PlanReport
from loadtrim.report.terminal.plan import show_plan
from loadtrim.report.units import METRIC

from ..commands import run
from ..loads import item, request

HEADER = "Name,Qty,L (mm),W (mm),H (mm),Weight each (kg),Stackable"
VAN = {"deck_length_m": 2, "deck_width_m": 1, "deck_height_m": 2, "max_payload_kg": 900}
NO_ROOF = {name: value for name, value in VAN.items() if name != "deck_height_m"}


def bins(count=3, vehicle=VAN, **more):
    fields = {"width_m": 1, "height_m": 0.8} | more
    return request(
        [item(f"bin{n}", 1, 50, **fields) for n in range(count)], 1, vehicle, tolerance_m=1
    )


@pytest.mark.parametrize(
    ("cell", "options", "code"),
    [("yes", [], 0), ("", [], 1), ("", ["--stack"], 0), ("no", ["--stack"], 1)],
)
def test_the_lists_own_word_wins(cell, options, code):
    files = {"l_csv": f"{HEADER}\nbin,30,1200,800,900,150,{cell}\n"}
    assert run("solve", "l.csv", "--vehicle", "rigid-18t", *options, **files).exit_code == code


@pytest.mark.parametrize("name", ["r.json", "r.jsonl"])
def test_a_request_is_stacked_but_keeps_its_own_rules(name):
    def code(asked, *options):
        return run("solve", name, *options, **{name.replace(".", "_"): asked}).exit_code

    assert (code(bins()), code(bins(), "--stack")) == (1, 0)
    assert code(bins(stack={"max_count": 1}), "--stack") == 1


@pytest.mark.parametrize("name", ["r.json", "r.jsonl"])
@pytest.mark.parametrize(
    ("asked", "said"),
    [
        (bins(height_m=None), "3 items are not stacked, since that needs height_m and width_m."),
        (bins(vehicle=NO_ROOF), "Nothing is stacked unless the vehicle has a deck_height_m"),
        (bins(vehicle=None), "Nothing is stacked unless the vehicle has a deck_height_m"),
    ],
)
def test_what_hinders_stacking_is_said(name, asked, said):
    result = run("solve", name, "--stack", "--json", **{name.replace(".", "_"): asked})
    assert said in result.stderr
    assert not any("on" in each for each in json.loads(result.stdout)["placement"]["items"])


@pytest.mark.parametrize("manifest", [None, 3, {"items": [3]}, {"items": [{}]}])
def test_a_broken_request_is_refused_as_without_the_option(manifest):
    plain = run("solve", "r.json", r_json={"manifest": manifest, "vehicle": VAN})
    result = run("solve", "r.json", "--stack")
    assert (result.exit_code, result.output) == (2, plain.output)


def test_stacks_are_drawn_counted_and_listed():
    output = run("solve", "r.json", "--stack", r_json=bins(4)).output
    for text in (
        "Stacks need securing",
        "CG height 0.800 m, on top of others 2 of 4",
        "1.600 m high under a roof at 2.000 m",
        " 1x2 ",
        "1-2  bin0 to bin3  2 rows, 2 high",
        "With --stack, 4 of 4 items may be stacked, and are taken to bear any weight.",
    ):
        assert text in output
    side = output.split(" roof  ")[1].split("(from the side")[0].splitlines()[1:-1]
    assert sum("#" in line for line in side) == round(len(side) * 1.6 / 2)


def test_hundreds_of_cartons_take_a_screen():
    files = {"l_csv": f"{HEADER}\ntin,420,400,300,350,9,yes\n"}
    result = run("solve", "l.csv", "--vehicle", "eu-semi-trailer", **files)
    assert result.exit_code == 0
    assert "each figure is how many stand there" in result.output
    assert len(result.output.splitlines()) < 60


def test_a_placement_alone_is_drawn_by_layers(capsys):
    show_plan(PlanReport(solve(bins(4, stack={})), METRIC))
    output = capsys.readouterr().out
    assert "by layers" in output
    assert " 2x2 " in output
    assert "2 high" in output.splitlines()[-1]


@pytest.mark.parametrize("name", ["r.json", "r.jsonl"])
def test_only_a_target_has_a_deviation(name):
    asked = request([item("a")], vehicle={"preset": "rigid-18t"})
    files = {name.replace(".", "_"): asked}
    assert "deviation" not in run("solve", name, **files).output
    assert "deviation" in run("solve", name, "--target", "3").output


def test_a_target_that_an_agent_holds_has_a_deviation(capsys):
    show_plan(
        PlanReport(
            solve(request([item("a")], 0.6)).model_copy(update={"revs": {"target": 4}}), METRIC
        )
    )
    assert "deviation" in capsys.readouterr().out
