"""What the terminal and the sheet say when the answer is no, and that doing it works."""

import json
import re
from pathlib import Path

import pytest

from loadtrim import solve
from loadtrim.core.advice.ways_out import STACK, working_permits
from loadtrim.report.plan import PlanReport
from loadtrim.report.terminal.plan import show_plan
from loadtrim.report.units import METRIC
from loadtrim_protocol import Request

from ..commands import run
from ..loads import item, loaded, request
from ..plans import placement_for
from ..reading.packing_list.lists import read

# Two crates fit on its floor if turned, and one if not. Each may carry another.
BOX = {"deck_length_m": 2.1, "deck_width_m": 1.3, "deck_height_m": 2, "cg_min_m": 0.1}
REAR = {"deck_length_m": 6, "cg_min_m": 2.5}


def crates(count, header="Colour", cell="red"):
    return f"Item,Qty,L (m),W (m),H (m),Weight (kg),{header}\nc,{count},1.2,1,0.9,90,{cell}\n"


def boxed(listed, *options):
    return run("solve", "l.csv", "--vehicle", "box.json", *options, l_csv=listed, box_json=BOX)


def named(output):
    return re.findall(r"Add ((?:--\w+ ?)+)", output)


@pytest.mark.parametrize(
    ("listed", "options"),
    [
        (crates(2), ["--turn", "--stack"]),
        (crates(4), ["--turn --stack"]),
        (crates(5), []),
        (crates(2, "Stackable", "no"), ["--turn"]),
        (crates(2, "Fragile", "yes"), ["--turn"]),
        (crates(2, "Fragile", "no"), ["--turn", "--stack"]),
        (crates(2, "Floor only", "yes"), ["--turn"]),
        (crates(2, "Stack group", "A"), ["--turn"]),
        (crates(2, "Note", "do not stack"), ["--turn"]),
        (crates(2, "Note", "do not rotate"), ["--stack"]),
        (crates(2, "Rotatable", "no"), ["--stack"]),
    ],
)
def test_the_options_named_work_and_no_remedy_goes_against_the_list(listed, options):
    assert named(boxed(listed).output) == options
    for each in options:
        assert boxed(listed, *each.split()).exit_code == 0
    remedies = json.loads(boxed(listed, "--json").stdout)["placement"]["remedies"]
    assert {f"--{remedy['action']}" for remedy in remedies} <= {*options, "--leave"}


def test_an_option_is_not_named_on_the_strength_of_a_remedy():
    listed = crates(2, "Turning radius", "wide")
    assert boxed(listed, "--turn").exit_code == 2
    output = boxed(listed).output
    assert named(output) == ["--stack"]
    assert "Allow it in the file" in output


def test_an_option_that_changes_nothing_is_not_offered():
    asked = request(read(crates(2, "Rotatable", "no")).items, vehicle=BOX)
    stacked = request(read(crates(2), stack=True).items, vehicle=BOX)
    found = working_permits(
        Request(**asked),
        solve(asked),
        lambda permit: Request(**(stacked if permit.stack else asked)),
    )
    assert found == [STACK]


def test_a_batch_keeps_one_line_for_each_request():
    line = json.dumps(request(read(crates(2)).items, vehicle=BOX))
    first, _ = run(
        "solve", "b.jsonl", "--units", "us", b_jsonl=f"{line}\n{line}"
    ).output.splitlines()
    assert named(first) == ["--turn", "--stack"]
    assert "Leave 1 item behind (198 lb)" in first


def test_a_placement_alone_shows_remedies_but_names_no_option(capsys):
    show_plan(PlanReport(solve(request(read(crates(2)).items, vehicle=BOX)), METRIC))
    output = capsys.readouterr().out
    assert "Let 2 items stand a quarter turned: c-1, c-2." in output
    assert not named(output)


def test_the_plan_for_what_goes_is_never_taken_for_the_whole_load():
    result = boxed(crates(5).replace("\nc,", "\n<i>c,"), "--sheet", "p.html")
    page = Path("p.html").read_text()
    assert result.exit_code == 1
    for shown in (result.output, page):
        assert "only 1 of 5 items. Leave 4 items behind (360 kg)" in shown
        assert "The verdict on the whole load stays DOES NOT FIT" in shown
        assert not re.search(r"\bOK\b", shown)
    assert "Part load: Loading sequence" in page
    assert "<i>c" not in page


def test_a_refused_arrangement_has_no_loading_sequence_beside_the_part_load():
    asked = request([item("a"), item("b", 1, 900)], vehicle=REAR | {"max_payload_kg": 1500})
    output = run("solve", "r.json", "--sheet", "p.html", r_json=asked).output
    assert len(re.findall(r"#  item", output)) == 1
    assert Path("p.html").read_text().count("Loading sequence") == 1


@pytest.mark.parametrize("name", ["next.csv", "next.xlsx"])
@pytest.mark.parametrize("route", [(), ("Metz", "Lyon")])
def test_what_is_left_reads_back_and_json_stays_the_same(name, route):
    listed = crates(3, "Ship to,Stackable", "Lyon,no") + "007,1,1.2,1,0.9,20,Metz,\n"
    options = ["--json", *(["--route", ",".join(route)] if route else [])]
    result = boxed(listed, *options, "--left-over", name)
    assert (result.exit_code, result.stdout) == (1, boxed(listed, *options).stdout)
    ids = json.loads(result.stdout)["placement"]["remedies"][-1]["items"]
    whole, left = read(listed, route=route), read(Path(name).read_bytes())
    assert left.items == [each for each in whole.items if each["id"] in ids]
    assert left.destinations == {each: whole.destinations[each] for each in ids}


def test_the_input_is_never_overwritten():
    Path("link.csv").symlink_to("l.csv")
    for name, why in (("l.csv", "overwrite"), ("link.csv", "overwrite"), ("n.txt", ".xlsx")):
        result = boxed(crates(5), "--left-over", name)
        assert (result.exit_code, why in result.stderr) == (2, True)
    assert Path("l.csv").read_text() == crates(5)


def test_with_nothing_left_an_older_list_is_pointed_out():
    Path("next.csv").write_text("old")
    assert (
        "not written. The file of that name is from before"
        in boxed(crates(1), "--left-over", "next.csv").output
    )
    assert Path("next.csv").read_text() == "old"


def test_cargo_aboard_is_not_legal_as_loaded_and_is_restowed(capsys):
    asked = request([item(f"p{n}", 1, start_m=n - 1) for n in (1, 2, 3)], vehicle=REAR)
    output = run("solve", "r.json", r_json=asked).output
    assert "It is not legal as loaded." in output
    assert re.search(r"Take off \d items?.*: p3", output)
    assert "PART LOAD" not in output
    show_plan(PlanReport(solve(asked), METRIC))
    assert "not legal as loaded" in capsys.readouterr().out


def test_every_item_that_changes_place_is_named_and_marked():
    items = [item(f"p{n}", 1) for n in (1, 2, 3)]
    before = solve(request(items, vehicle=REAR | {"cg_min_m": 0.1, "max_gap_m": 0}))
    asked = request(items, vehicle=REAR, previous=before)
    output = run("solve", "r.json", "--sheet", "p.html", r_json=asked).output
    assert "New place for 3 of 3 items: p1 to p3." in output
    assert "(new place)" in Path("p.html").read_text()


def test_an_ok_plan_near_a_limit_names_the_hole_that_leaves_every_axle_clear():
    items = [item(f"p{n}", 1.2192, 720, width_m=1.016) for n in range(26)]
    asked = request(items, vehicle={"preset": "us-53ft-van"})
    assert "axles 2 holes (0.305 m) back" in run("solve", "a.json", a_json=asked).output
    aboard = loaded(items, placement_for(asked), len(items))
    slid = request(aboard, vehicle={"preset": "us-53ft-van", "slider_holes": 2})
    output = run("solve", "a.json", a_json=slid).output
    assert output.startswith("OK")
    assert "Warning" not in output
    assert "Slide" not in output
