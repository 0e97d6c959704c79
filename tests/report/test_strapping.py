"""What the terminal and the sheet say of straps, on leaving and at each stop."""

import json
import re
from random import Random

import pytest

from loadtrim.report.plan import PlanReport
from loadtrim.report.straps import stretches
from loadtrim.report.units import METRIC
from loadtrim_protocol import Request

from ..commands import run
from ..core.planning.test_straps import DECK, STRONG, row, standing
from ..loads import item, loaded, mixed_floor, request
from ..plans import placement_for
from ..rounds import a_round


@pytest.mark.parametrize(
    ("options", "says"),
    [
        (
            ["--body", "xl"],
            "friction of 0.3; front wall 4,659 daN, side walls 3,727 daN, rear 2,795 daN.",
        ),
        (["--body", "l"], "front wall 3,727 daN, side walls 2,795 daN, rear 2,329 daN."),
        (["--body", "curtain"], "; front wall 3,727 daN, rear 2,329 daN."),
        (
            ["--body", "flat", "--friction", "Wood on plywood"],
            "friction of 0.45; no wall holds anything.",
        ),
        (["--friction", "0,25"], "friction of 0.25; no wall"),
        (["--friction", "sand"], "or one of wood-plywood"),
    ],
)
def test_body_and_friction_fill_in_the_securing(options, says):
    cargo = "Length (m),Width (m),Height (m),Weight (kg)\n1,1.2,1,500\n"
    result = run("solve", "a.csv", "--vehicle", "rigid-18t", *options, a_csv=cargo)
    assert says in result.output


def test_the_sheet_draws_each_strap_and_says_at_a_stop_which_to_add(tmp_path):
    items = [*row(0, 300, stop=2), *row(1, 900, stop=2), *row(2, 300, stop=1)]
    asked = request(items, vehicle=DECK | {"deck_length_m": 3, "cg_max_m": 3, "securing": STRONG})
    output = run("solve", "a.json", "--sheet", "a.html", a_json=asked).output
    on_leaving, at_the_stop = output.split("Stop 1")[:2]
    assert "No straps." in on_leaving
    assert "Nos. 3, 4, from 1.000 to 2.000 m: 2 straps, against sliding rearward." in at_the_stop
    sheet = (tmp_path / "a.html").read_text()
    assert sheet.count('class="strap"') == 3
    assert "EN 12195-1:2010, for the road only" in sheet
    assert "secure" not in sheet.lower().replace("content-security", "")


def test_a_stop_says_which_straps_are_to_spare():
    items = [*row(0, 1500, stop=2), item("late", 1, 700, width_m=2.4, height_m=1, stop=2, pickup=1)]
    deck = DECK | {"deck_length_m": 2, "cg_max_m": 2, "securing": STRONG}
    output = run("solve", "a.json", a_json=request(items, vehicle=deck)).output
    assert "To spare now: 3 from nos. 1, 2." in output.split("Stop 1")[1]


def test_a_batch_answers_each_request_that_a_body_does_not_suit():
    deck = {"deck_length_m": 6, "cg_max_m": 6}
    vehicles = [{}, {"vehicle": deck}, {"vehicle": deck | {"max_payload_kg": 110_000}}]
    lines = "\n".join(json.dumps(request([item("a", 1, 100)], 3) | each) for each in vehicles)
    none, no_payload, heavy, *_ = run(
        "solve", "a.jsonl", "--body", "xl", a_jsonl=lines
    ).output.splitlines()
    assert "add --vehicle" in none
    assert "needs the vehicle's payload" in no_payload
    assert "straps to carry" in heavy


def at_the_first_stop(items, **vehicle):
    asked = request(items, vehicle=DECK | vehicle)
    return run("solve", "a.json", a_json=asked).output.split("Stop 1")[1].split("Stop 2")[0]


def test_a_pickup_beside_a_strapped_piece_has_its_row_strapped_again():
    pallet = standing("pallet", 300, 1, 1.2, 1, 1, stop=2)
    crate = item("crate", 3, 50, width_m=1.2, height_m=1, pickup=1, stop=2)
    said = at_the_first_stop([pallet, crate], deck_length_m=3, cg_max_m=3, securing={})
    assert "Take off any old straps from 1.000 to 2.000 m.\nNos. 1, 2, from " in said
    assert "To spare" not in said


def test_blocking_is_asked_for_again_after_a_drop():
    items = [standing(f"p{n}", 3000, 1, 2.5, 1, n, stop=2 if n < 2 else 1) for n in range(3)]
    said = at_the_first_stop(items, securing=STRONG | {"friction": 0.2})
    assert "2.000 m: for each of the 2 rows, block or lash directly for 883 daN rearward." in said


PRESS = item("press", 3.2, 9000, width_m=2.1, height_m=2.3)
CURTAINS = {"preset": "eu-semi-trailer", "securing": {"front_dan": 5000, "friction": 0.45}}


def test_a_machine_gets_spring_lashings_or_else_straps_on_mats(tmp_path):
    asked = request([PRESS], vehicle=CURTAINS)
    output = run("solve", "a.json", "--sheet", "a.html", a_json=asked).output
    warnings, on_mats, on_deck = re.split("\n(?:With anti-slip mats.*|Without mats:)\n", output)
    assert "lay them under everything as you load" in warnings
    assert "Warning: Without mats: Straps over the top would be too many" in warnings
    # Forward, 8,829 daN x (0.8 - 0.45 / 2) is 2.1 times the 2,400 daN that one lashing takes.
    assert "3 round its front and 2 round its rear." in on_deck
    assert ": 5 straps, against sliding forward. For a positive hold, add 3" in on_mats
    assert "5 straps and 3 more advised." in on_mats
    assert "straps to carry on mats 5 + 3 advised; else lashings only" in warnings
    box = (tmp_path / "a.html").read_text().split('class="mats"')[1].split("Without mats")[0]
    assert box.count('class="strap"') == 5


def test_mats_are_not_offered_under_cargo_that_is_aboard():
    aboard = loaded([PRESS], placement_for(request([PRESS], vehicle=CURTAINS)), 1)
    output = run("solve", "a.json", a_json=request(aboard, vehicle=CURTAINS)).output
    assert "Blocking or lashing only." in output
    assert "mats" not in output


@pytest.mark.parametrize("seed", range(12))
def test_the_straps_on_mats_are_those_of_a_deck_with_that_friction(seed):
    random = Random(seed)
    items = a_round(random, 20, 4) if seed % 2 else mixed_floor(random, 14, stops=3)
    items = [{"width_m": 1} | each | {"height_m": random.choice([0.8, 1.5])} for each in items]
    items = [each | {"stack": {}} for each in items]

    def said(friction, which):
        securing = {"front_dan": 3000, "side_dan": 2000, "friction": friction}
        asked = request(items, vehicle={"preset": "eu-curtain-sider", "securing": securing})
        report = PlanReport(placement_for(asked), METRIC, Request.model_validate(asked))
        work = [getattr(stop, which) or stop.straps for stop in report.stops]
        return [each and each.said for each in work]

    on_mats = said(0.15, "on_mats")
    assert on_mats[0]
    assert on_mats == said(0.6, "straps")


def test_an_uneven_row_says_how_many_straps_each_height_needs():
    items = [standing("low", 1100, 2, 1.2, 0.8), standing("tall", 100, 2, 1.2, 1.4, 0, 1.2)]
    asked = request(items, vehicle=DECK | {"securing": {"friction": 0.45}})
    output = run("solve", "a.json", a_json=asked).output
    assert "put 3 over what is 0.800 m high, then 1 over what is 1.400 m high." in output
    assert "are uneven" not in output


def test_old_straps_come_off_only_where_a_piece_was_taken_from_under_them():
    items = [
        standing("long", 600, 4, 1.2, 1, stop=2),
        standing("short", 1000, 3, 1.2, 1, 0, 1.2, stop=2),
        standing("box", 300, 1, 1.2, 1, 3, 1.2),
    ]
    said = at_the_first_stop(items, securing={"friction": 0.45})
    assert "Take off any old straps from 3.000 to 4.000 m.\n2 straps in all" in said


def test_each_row_has_its_own_spring_lashings():
    items = [standing("plate", 1500, 1.2, 1.2, 0.3), standing("cabinet", 1500, 0.8, 1.2, 2.1, 1.2)]
    output = run("solve", "a.json", a_json=request(items, vehicle=DECK | {"securing": {}})).output
    lines = [line for line in output.splitlines() if "1 round its front" in line]
    assert [line[:5] for line in lines] == ["No. 1", "No. 2"]
    assert "mats" not in output  # on them, both would still need lashing


def _spans(line):
    return [(float(a), float(b)) for a, b in re.findall(r"rom ([\d.]+) to ([\d.]+) m", line)]


@pytest.mark.parametrize("seed", range(40))
def test_a_driver_who_does_as_each_stop_says_never_has_too_few_straps(seed):
    random = Random(seed)
    sizes = [(1.2, 0.8), (3, 1.2), (4, 1.2), (1, 1.2)]
    items = [
        item(f"p{n}", length_m, random.randint(100, 900), width_m=width_m, height_m=1.5)
        | {"pickup": (pickup := random.choice([0, 0, 1, 2])), "stop": random.randint(pickup + 1, 4)}
        for n, (length_m, width_m) in enumerate(random.choices(sizes, k=8))
    ]
    asked = request(items, vehicle=CURTAINS | {"access": ["rear", "left"]})
    report = PlanReport(placement_for(asked), METRIC, Request.model_validate(asked))
    places, on = {str(column.number): column.base for column in report.columns}, {}

    def take_off(start_m, end_m):
        for front, rear in list(on):
            if front < end_m and start_m < rear:
                del on[front, rear]

    for stop in (stop for stop in report.stops if stop.straps):
        needed = [each for each in stretches(stop.straps.leg) if not each.lash_dan]
        for number in re.findall(r"\d+", " ".join(s.which.split("(")[1] for s in stop.steps)):
            take_off(places[number].start_m, places[number].end_m)
        for line in stop.straps.lines:
            for start_m, end_m in _spans(line):
                if line.startswith("Take off"):
                    take_off(start_m, end_m)
                elif count := re.search(r"[:,] (\d+) strap", line):
                    rows = (e for e in needed if start_m <= e.start_m and e.end_m <= end_m)
                    on |= {(each.start_m, each.end_m): int(count[1]) for each in rows}
        assert all(on.get((each.start_m, each.end_m), 0) >= each.count for each in needed)
    assert report.placement.legs


@pytest.mark.parametrize(("length_m", "is_advised"), [(1.5, False), (1.6, True)])
def test_a_second_strap_is_advised_for_what_is_longer_than_a_pallet(length_m, is_advised):
    asked = request([standing("a", 100, length_m, 2, 1)], vehicle=DECK | {"securing": {}})
    output = run("solve", "a.json", a_json=asked).output
    assert ": 1 strap, against" in output
    assert ("Better use two" in output) == is_advised


@pytest.mark.parametrize(
    ("deck_m", "rear_dan", "first_stop", "is_offered"),
    [(3.5, 3000, 2, True), (3.6, 3000, 2, False), (3.5, 1000, 2, False), (3.5, 3000, 1, False)],
)
def test_packing_to_the_doors_is_offered_only_where_it_spares_every_strap(
    deck_m, rear_dan, first_stop, is_offered
):
    items = [*row(0, 900, stop=2), *row(1, 900, stop=2), *row(2, 900, stop=first_stop)]
    deck = DECK | {"deck_length_m": deck_m, "securing": STRONG | {"rear_dan": rear_dan}}
    output = run("solve", "a.json", a_json=request(items, vehicle=deck | {"cg_max_m": 3})).output
    assert "against sliding rearward" in output
    assert ("Pack the last 0.500 m up to the doors" in output) == is_offered
    assert ("straps to carry none if packed to the doors; else 6" in output) == is_offered
