import json
import re
import tomllib
from pathlib import Path

import pytest

import loadtrim

from ..commands import run

LB = 0.45359237
VAN = ("--vehicle", "us-53ft-van")
RIGID = ("--vehicle", "rigid-18t")


def ticket(steer, drive, trailer, unit="lb"):
    return f"steer={steer}{unit}", f"drive={drive}{unit}", f"trailer={trailer}{unit}"


def promised(output):
    """The weights to expect afterwards, as a new ticket."""
    loads = re.findall(r"axles (?:then )?carry(?: about)?: (.*?)\. ", output)[-1]
    return [f"{name}={kg}{unit}" for name, kg, unit in re.findall(r"(\w+) ([\d,]+) (\w+)", loads)]


def test_a_slide_is_told_in_the_tickets_units_and_works():
    result = run("check", *VAN, *ticket("11,500", "35,000", "28,000"))
    assert (result.exit_code, result.output[:10]) == (1, "OVER LIMIT")
    assert 'Axle "drive" is 1,000 lb over its limit.\n' in result.output
    assert "6 holes (3.00 ft) forward" in result.output
    assert "the hole that they are really in" in result.output
    assert not re.search(r"\d (kg|m)\b", result.output)
    assert run("check", *VAN, "--slider-holes", "-6", *promised(result.output)).exit_code == 0


@pytest.mark.parametrize(
    ("weights", "what"),
    [
        ((11160, 35000, 32900), "Move 1,640 lb of cargo 26 ft back"),
        ((11160, 31000, 36500), "ft forward, towards the cab"),
        ((11800, 35000, 34500), "Take off 1,600 lb of cargo, from about 17 ft"),
    ],
)
def test_where_no_slide_is_enough_cargo_is_moved_or_taken_off(weights, what):
    output = run("check", *VAN, *ticket(*weights)).output
    assert what in output
    assert run("check", *VAN, *promised(output), "--error-share", "0").exit_code == 0


def test_the_fifth_wheel_is_offered_before_cargo_is_moved():
    output = run("check", *VAN, *ticket(11160, 35000, 32900)).output
    slide = "Slide the trailer's axles 2 holes (12 in) forward, and the fifth wheel 6 in forward."
    assert output.index(slide) < output.index("Not every fifth wheel slides") < output.index("Move")


def test_a_hole_that_was_only_assumed_is_said_to_be():
    readings = ticket(11500, 30000, 36200)
    assumed = run("check", *VAN, *readings).output
    assert "only assumed to stand in hole 0" in assumed
    assert "in hole -2, sliding them 6 holes (3 ft) back would do" in assumed
    assert "--slider-holes" in assumed
    assert "6 holes (3.00 ft) back" in run("check", *VAN, *readings, "--slider-holes", "-2").output
    given = run("check", *VAN, *readings, "--slider-holes", "0").output
    assert ("No slide" in given, "assumed" in given) == (True, False)


def test_advice_covers_every_excess():
    output = run("check", *VAN, *ticket(12300, 33400, 34580)).output
    assert "Slide the fifth wheel 4 in back. Take off 550 lb of cargo" in output
    assert run("check", *VAN, *promised(output), "--error-share", "0").exit_code == 0


def test_a_heavy_steer_axle_may_be_the_fifth_wheels_doing():
    output = run("check", *VAN, "--slider-holes", "-20", *ticket(13880, 34680, 28160)).output
    assert "unless the fifth wheel stands further forward" in output
    assert "The steer axle must lose 1,880 lb" in output
    assert 'Axle "drive" must lose at least 2,560 lb' in output


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        ((*VAN, *ticket(11400, 30000, 30000)), 0, "OK  Within every limit"),
        ((*VAN, *ticket(11400, 34000, 30000)), 1, 'Axle "drive" has nothing to spare'),
        ((*VAN, *ticket(11400, 33500, 30000)), 1, 'Axle "drive" has 500 lb to spare'),
        ((*VAN, *ticket(11400, 33500, 30000), "--error-share", "1%"), 0, "OK  "),
        ((*VAN, *ticket(12600, 30000, 30000)), 1, "Slide the fifth wheel 10 in back"),
        ((*VAN, "gross=81749lb"), 1, "Take off at least 1,749 lb."),
        ((*VAN, "drive=30000lb"), 1, "not yet weighed: steer, trailer."),
        ((*VAN, *ticket(11400, 30000, 30000), "--units", "metric"), 0, "13,608 kg"),
        ((*VAN, *ticket(5060, 14000, 14000)), 1, "Is the ticket in kilograms?"),
        ((*VAN, *ticket(11400, 30000, 30000), "gross=61400lb"), 1, "DOUBTFUL"),
        ((*VAN, *ticket(11160, 35000, 32900, "kg")), 1, "Is the ticket in pounds?"),
        ((*RIGID, "front=6000", "rear=9,5t"), 0, "9,500 kg"),
        ((*RIGID, "front=5500", "rear=11900"), 1, "kg of cargo 3 m forward"),
        (("--vehicle", "container-20ft", "gross=31t"), 1, "Take off at least 520 kg."),
    ],
)
def test_a_verdict(arguments, code, words):
    result = run("check", *arguments)
    assert result.exit_code == code
    assert words in result.stdout


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((*VAN, *ticket(11160, 35000, 32900, "")), "in pounds? Then write steer=11160lb"),
        ((*VAN, *ticket(5.06, 14, 14, "")), "in tonnes?"),
        ((*VAN, "steer=11160lb", "drive=35000"), "write drive=35000lb"),
        ((*VAN, "drve=3t"), "drve is not a group of this vehicle; use steer, drive, trailer"),
        ((*VAN, *ticket(6, 8, 15, "t"), "mid=6t"), "use steer, drive, trailer. Add the two"),
        ((*VAN, "drive=3ft"), 'drive: "3ft" is not a weight'),
        ((*VAN, "drive=-3"), "not a weight"),
        ((*VAN, "drive=1e99"), "not a weight"),
        ((*VAN, "drive="), "not a weight"),
        ((*VAN, "drive=9t", "drive=8t"), "stands twice"),
        ((*VAN, "drive=35000", "lb"), "GROUP=WEIGHT"),
        (VAN, "give the ticket's readings"),
        (("drive=9t",), "add --vehicle"),
        ((*VAN, "drive=9t", "--error-share", "1"), "write 1% or 0.01"),
        ((*VAN, "drive=9t", "--slider-holes", "9"), "outside min_holes"),
        ((*RIGID, "rear=9t", "--slider-holes", "2"), "needs slider"),
        ((*VAN, "drive=9t", "--turn"), "--turn is for a load"),
        ((*VAN, "drive=9t", "--timeout", "1"), "add --send"),
        ((*VAN, "drive=9t", "--send", "t"), "--vehicle cannot go with --send"),
        ((*VAN, "drive=9t", "absent.csv"), "absent.csv"),
        ((*VAN, "--empty", "drive=6t"), "needs just these readings: steer, drive, trailer"),
        ((*VAN, "--empty", *ticket(11160, 35000, 32900)), "cannot be its empty weights"),
        ((*RIGID, "--empty", "front=5t", "rear=4t", "gross=10t"), "add up to 9,000 kg"),
    ],
)
def test_bad_input_is_named(arguments, words):
    result = run("check", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert words in result.stderr


def test_json_is_a_response_with_the_check_or_the_error():
    result = run("check", *RIGID, "front=6t", "rear=12t", "--json")
    weighing = {"axles_kg": {"front": 6000, "rear": 12000}}
    check = loadtrim.check({"vehicle": {"preset": "rigid-18t"}, "weighing": weighing})
    assert json.loads(result.stdout) == {"check": check.model_dump(exclude_none=True)}
    refused = run("check", *RIGID, "steer=6t", "--json")
    assert json.loads(refused.stdout)["error"]["field"] == "weighing.axles_kg.steer"
    assert (result.exit_code, refused.exit_code) == (1, 2)


def test_a_packing_list_gives_expected_weights_and_a_target_that_solve_meets():
    cargo = "Item,Qty,Length,Width,Weight each\np,8,120,80,900\n"
    load = ("c.csv", *RIGID, "--length-unit", "cm", "--weight-unit", "kg")
    result = run("check", *load, "front=5000", "rear=11700", c_csv=cargo)
    assert result.exit_code == 1
    assert "expected" in result.output
    assert "Stow the cargo again" in result.output
    assert run("solve", *load, *re.search(r"Use (.*)\.", result.output)[1].split()).exit_code == 0
    assert run("check", *RIGID, *promised(result.output), "--error-share", "0").exit_code == 0


def test_an_empty_weighing_in_any_hole_gives_a_file_that_reads_back():
    readings = ticket(11200, 13000, 9800)
    text = run("check", *VAN, "--empty", "--slider-holes", "-6", *readings).stdout
    # 6,800 lb on a lever of 37 ft is 6,290 lb on one of 40 ft, and the bogie adds 3,000 lb.
    assert tomllib.loads(text)["axles"][2]["empty_lb"] == 9290
    again = run("check", "--vehicle", "v.toml", *readings, "--json", v_toml=text)
    assert json.loads(again.stdout)["check"]["cargo_kg"] == pytest.approx(0, abs=0.1)
    speck = {"manifest": {"items": [{"id": "a", "length_m": 1, "weight_kg": 0.001}]}}
    plan = json.loads(run("solve", "r.json", "--vehicle", "v.toml", "--json", r_json=speck).stdout)
    loads = plan["placement"]["legs"][0]["axles_kg"].values()
    assert [kg / LB for kg in loads] == pytest.approx([11200, 13000, 9800], abs=0.2)


def test_an_empty_weighing_keeps_odd_ids_and_serves_a_vehicle_with_no_axles():
    odd = 'a="\u00e4\n'
    axles = [{"id": odd, "x_m": 0, "empty_kg": 900}, {"id": "gross", "x_m": 3, "empty_kg": 900}]
    vehicle = {"deck_length_m": 4, "axles": axles}
    result = run("check", "--empty", "--vehicle", "v.json", f"{odd}=1t", "gross=2t", v_json=vehicle)
    weights = {axle["id"]: axle["empty_kg"] for axle in tomllib.loads(result.stdout)["axles"]}
    assert weights == {odd: 1000, "gross": 2000}
    assert "Was it empty?" in result.stderr
    box = run("check", "--empty", "--vehicle", "container-20ft", "gross=5000lb", "--json")
    assert json.loads(box.stdout)["tare_kg"] == 2268


@pytest.mark.parametrize("items", [[], [{"id": "a", "length_m": 2, "weight_kg": 6500}]])
@pytest.mark.parametrize(
    ("rear", "code", "headline"), [(9000, 0, "OK"), (11400, 1, "NEAR"), (11900, 1, "OVER")]
)
def test_solve_and_check_follow_the_weighing_in_a_request(items, rear, code, headline):
    request = {
        "manifest": {"items": items},
        "vehicle": {"preset": "rigid-18t"},
        "weighing": {"axles_kg": {"front": 6000, "rear": rear}},
    }
    solved = run("solve", "r.json", "--sheet", "s.html", r_json=request)
    assert solved.output.startswith(headline)
    assert ("The plan, by the papers" in solved.output) == bool(items)
    assert ("By the scale" in Path("s.html").read_text(encoding="utf-8")) == bool(code)
    batch = run("solve", "r.jsonl", r_jsonl=request)
    assert batch.output.startswith(f"request 1: {headline}")
    others = run("solve", "r.json", "--json"), run("check", "r.json")
    assert {each.exit_code for each in (solved, batch, *others)} == {code}


def test_good_readings_are_no_go_for_a_plan_that_is_refused():
    cargo = {"manifest": {"items": [{"id": "a", "length_m": 9, "weight_kg": 3000}]}}
    result = run("check", "r.json", *RIGID, "front=5500", "rear=6000", r_json=cargo)
    assert (result.exit_code, result.output[:11]) == (1, "PLAN NOT OK")


def test_a_part_load_that_is_over_for_now_is_no_go():
    front = {"id": "a", "length_m": 1, "weight_kg": 3200, "start_m": 0}
    cargo = {"manifest": {"items": [front, {"id": "b", "length_m": 1, "weight_kg": 3000}]}}
    result = run("check", "r.json", *RIGID, "front=7170", "rear=4530", r_json=cargo)
    assert (result.exit_code, result.output[:12]) == (1, "OVER FOR NOW")
