"""Facts become sentences once, in the reader's units, and every screen shows the same gauges."""

import json
import re
from pathlib import Path

import pytest

from loadtrim import check, solve
from loadtrim.report import sentences
from loadtrim.report.units import METRIC, UNITS
from loadtrim_protocol import Notice, Violation

from ..commands import run
from ..loads import item, request

US = UNITS["us"]
PIPE = '3" x 6 m pipe'
BOX = {"deck_length_m": 6, "deck_width_m": 2.4, "deck_height_m": 2.5, "max_floor_kg_m": 3000}
RIGID = {"preset": "rigid-18t"}


def crate(name, **more):
    return item(name, 1, 500, **{"width_m": 1, "height_m": 1} | more)


def aboard(name, start_m, **more):
    return crate(name, start_m=start_m, left_m=0, **more)


@pytest.mark.parametrize(
    ("items", "vehicle", "said"),
    [
        ([item(PIPE, 7)], BOX, "is 3.29 ft too long for the deck."),
        ([crate(PIPE, width_m=2.7048)], BOX, f'"{PIPE}" is 1.00 ft wider than the deck.'),
        ([crate(PIPE, height_m=2.8048)], BOX, f'"{PIPE}" is 1.00 ft too tall'),
        ([aboard(PIPE, 5.3048)], BOX, f'"{PIPE}" overhangs the deck by 1.00 ft.'),
        ([aboard(PIPE, 0), aboard("b", 0.6952)], BOX, f'"{PIPE}" and "b" overlap by 1.00 ft.'),
        (
            [aboard(PIPE, 0, stack={"max_above_kg": 46.408}), aboard("b", 0, on=PIPE, stack={})],
            BOX,
            f'"{PIPE}" carries 1,000 lb more than it may.',
        ),
        ([aboard(PIPE, 3.048)], BOX, f'Block the free floor: 10.00 ft ahead of "{PIPE}".'),
        ([aboard(PIPE, 0)], BOX, "2.30 ft to the left on the way to stop 1."),
        ([aboard(PIPE, 0), aboard("b", 1, stop=2)], BOX, f'"{PIPE}" (behind it: "b").'),
        ([item(PIPE, 1, 4535.92, start_m=0)], BOX, "10,000 lb from 0.00 ft to 3.29 ft needs"),
        ([item(PIPE, 2, 9953.592)], RIGID, "is 1,000 lb over its gross weight limit. No position"),
        ([item(PIPE, 1, 6000, start_m=0)], RIGID, " ft rearward."),
    ],
)
def test_ids_stay_as_they_are_and_every_figure_is_converted(items, vehicle, said):
    placement = solve(request(items, 3, vehicle, tolerance_m=3))
    words = {
        units: [
            *(sentences.of_the_plan(each, units) for each in placement.violations),
            *(sentences.warning(each, units) for each in placement.warnings),
        ]
        for units in (METRIC, US)
    }
    assert words[METRIC] == [each.message for each in (*placement.violations, *placement.warnings)]
    assert said in " ".join(words[US])
    assert not re.search(r"\d (m|kg)\b", " ".join(words[US]).replace(PIPE, ""))


def test_a_group_whose_name_looks_like_a_figure_keeps_it():
    axles = [
        {"id": '9" 7 kg', "x_m": 0, "empty_kg": 2000, "max_kg": 4535.924},
        {"id": "rear", "x_m": 5, "empty_kg": 2000},
    ]
    weighing = {"axles_kg": {'9" 7 kg': 4989.516, "rear": 3000}}
    (fault,) = check(
        {"vehicle": {"deck_length_m": 6, "axles": axles}, "weighing": weighing}
    ).violations
    assert (
        sentences.by_the_scale(fault, US)
        == 'On leaving, axle "9" 7 kg" is 1,000 lb over its limit.'
    )


def test_what_an_older_or_a_newer_agent_says_is_shown_as_it_was_sent():
    for limit in ("max_kg", "deck_length_m", "a_later_limit"):
        fault = Violation(limit=limit, by_kg=5, message="As sent.")
        assert sentences.of_the_plan(fault, US) == sentences.by_the_scale(fault, US) == "As sent."
    for code in ("void", "implausible", "over_now", "a_later_code"):
        assert sentences.warning(Notice(code=code, message="As sent."), US) == "As sent."


def test_the_terminal_and_the_sheet_have_the_tractors_gauge():
    asked = request([item("a", 4, 9000)], vehicle={"preset": "eu-semi-trailer"})
    loads = solve(asked).legs[0].axles_kg
    tractor = METRIC.weight(loads["steer"] + loads["drive"])
    terminal = run("solve", "a.json", "--sheet", "a.html", a_json=json.dumps(asked)).output
    for screen in (terminal, Path("a.html").read_text()):
        assert re.search(f"tractor.*{tractor}", screen, re.DOTALL)
