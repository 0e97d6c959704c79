"""Limits, violations and warnings."""

import pytest

from loadtrim.report.answers import respond

from ...loads import axle, item, preset, request
from ...plans import placement_for
from ...reference import check

SEMI = preset("eu-semi-trailer")
DECK = {"deck_length_m": 10, "deck_width_m": 2}


def codes(placement):
    return [notice.code for notice in placement.warnings]


def test_fifteen_tonnes_against_the_wall_need_a_gap_and_the_message_says_so():
    rows = [item(f"row{n}", 1.2, 3000) for n in range(5)]
    placement = placement_for(request(rows, vehicle=SEMI | {"max_gap_m": 0}))
    assert (placement.status, placement.proven) == ("over_limit", True)
    assert placement.legs[0].axles_kg["drive"] == pytest.approx(14_961, abs=1)
    tractor, violation = placement.violations
    assert tractor.limit == "max_tractor_kg"
    assert (violation.limit, violation.axle, violation.stop) == ("max_kg", "drive", 1)
    assert violation.by_kg == pytest.approx(3461, abs=1)
    assert "allow a gap of 2.260 m" in violation.message
    assert placement_for(request(rows, vehicle=SEMI | {"max_gap_m": 2.259})).status == "over_limit"
    assert placement_for(request(rows, vehicle=SEMI | {"max_gap_m": 2.260})).status == "ok"


@pytest.mark.parametrize(("last", "status"), [(0.4, "ok"), (0.401, "over_limit")])
def test_a_load_exactly_at_a_limit_is_legal_and_a_gram_more_is_not(last, status):
    items = [item(str(n), 1, weight) for n, weight in enumerate([8333.2, 8333.2, 8333.2, last])]
    assert placement_for(request(items, 5, DECK | {"max_payload_kg": 25_000})).status == status


@pytest.mark.parametrize("target", [0, 13])
def test_a_plan_at_the_edge_of_the_window_is_legal_as_published(target):
    asked = request([item("a", 1.000001, 15_000.001), item("b", 2.3, 777.777)], target, SEMI)
    placement = placement_for(asked)
    check(asked, placement)
    assert (placement.status, placement.proven) == ("off_target", True)
    assert "near_limit" in codes(placement)


def test_too_much_weight_says_how_much_to_take_off():
    placement = placement_for(request([item("a", 13, 26_000)], vehicle=SEMI))
    assert (placement.proven, placement.legs[0].window_m, placement.target_cg_m) == (
        True,
        None,
        None,
    )
    (gross,) = [v for v in placement.violations if v.limit == "max_gross_kg"]
    assert gross.by_kg == 1108
    assert "take off at least 1,108 kg" in gross.message


def test_a_cg_limit_is_broken_by_metres():
    placement = placement_for(
        request([item("a", 2, 9000)], vehicle=preset("container-20ft", max_gap_m=1))
    )
    assert [(v.limit, v.by_m, v.by_kg) for v in placement.violations] == [
        ("cg_min_m", 0.6532, None)
    ]


@pytest.mark.parametrize(
    ("items", "limit", "by_m"),
    [
        ([item("a", 6), item("b", 4.25)], "deck_length_m", 0.25),
        ([item("a", 1, start_m=8), item("b", 1.5)], "deck_length_m", 0.5),
        ([item("a", 2, start_m=9)], "deck_length_m", 1),
        ([item("a", 2, start_m=-0.1)], "deck_length_m", 0.1),
        ([item("a", width_m=2.3)], "deck_width_m", 0.3),
        ([item("a", width_m=1, start_m=0, left_m=1.2)], "deck_width_m", 0.2),
        ([item("a", 2, start_m=0), item("b", 2, start_m=1.6)], "overlap", 0.4),
    ],
)
def test_does_not_fit_says_by_how_much(items, limit, by_m):
    placement = placement_for(request(items, 5, DECK))
    assert (placement.status, placement.proven, placement.items) == ("does_not_fit", True, [])
    assert [(v.limit, v.by_m) for v in placement.violations] == [(limit, by_m)]


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ([item("a", start_m=0.15)], []),
        ([item("a", start_m=0.151)], ["void"]),
        ([item("a", start_m=0, stop=1), item("b", stop=2)], ["void", "blocked"]),
        ([item("a", width_m=1, start_m=0, left_m=0.6)], ["side_void"]),
        ([item("a", width_m=1, start_m=0, left_m=0.601)], ["side_void", "lateral"]),
        (
            [
                item("a", width_m=1, start_m=0, left_m=0),
                item("b", width_m=1, start_m=1.2, left_m=1),
            ],
            ["void", "side_void"],
        ),
    ],
)
def test_warnings(items, expected):
    assert codes(placement_for(request(items, 0, DECK, tolerance_m=10))) == expected


@pytest.mark.parametrize(
    ("weight", "near"), [(7799, False), (7800, True), (8000, True), (8001, False)]
)
def test_near_limit_is_within_two_percent_of_it(weight, near):
    vehicle = DECK | {"axles": [axle("front", 0, 2000, max_kg=10_000), axle("rear", 8)]}
    placement = placement_for(request([item("a", 1, weight, cg_m=0, start_m=0)], vehicle=vehicle))
    assert ("near_limit" in codes(placement)) == near


def test_a_tractor_is_held_to_its_own_limit_though_each_axle_is_legal():
    vehicle = SEMI | {"max_tractor_kg": 18_000}
    placement = placement_for(request([item("a", 2, 18_000, start_m=4.9)], vehicle=vehicle))
    assert [(v.limit, v.axle) for v in placement.violations] == [("max_tractor_kg", None)]
    assert placement.violations[0].by_kg == pytest.approx(76.97, abs=0.01)
    asked = request([item("a", 2, 18_000)], 0, vehicle)
    check(asked, placement := placement_for(asked))
    loads = placement.legs[0].axles_kg
    assert 17_999.99 < loads["steer"] + loads["drive"] <= 18_000
    assert any("the tractor is" in notice.message for notice in placement.warnings)


@pytest.mark.parametrize("aboard", [{}, {"start_m": 0}])
@pytest.mark.parametrize(("height", "over"), [(2.28, []), (2.281, [("deck_height_m", 0.001)])])
def test_height_is_checked_against_roof_and_door(height, over, aboard):
    asked = request([item("a", height_m=height, **aboard)], 0.6, DECK | {"deck_height_m": 2.28})
    placement = placement_for(asked)
    assert [(v.limit, v.by_m) for v in placement.violations] == over
    assert (placement.status, placement.proven) == ("does_not_fit" if over else "ok", True)


def test_a_height_that_cannot_be_checked_is_said():
    assert codes(placement_for(request([item("a", height_m=4)], 0.6, DECK))) == ["height_unchecked"]


@pytest.mark.parametrize(
    ("items", "expected"),
    [
        ([item("a", 3, 12_240)], None),
        ([item("a", 3, 12_241)], "12,241 kg from 0.000 m to 3.000 m needs bedding at least 3.061"),
        ([item(n, 1, 6000) for n in "ab"], "12,000 kg from 0.000 m to 2.000 m"),
        ([item(n, 1, 2500, width_m=1) for n in "ab"], "bedding at least 1.250 m long"),
    ],
)
def test_floor_load_gives_the_stretch_and_the_length_of_its_bedding(items, expected):
    placement = placement_for(request(items, 0, DECK | {"max_floor_kg_m": 4000}, tolerance_m=10))
    assert (placement.status, codes(placement)) == ("ok", ["floor_load"] * bool(expected))
    assert not expected or expected in placement.warnings[0].message


@pytest.mark.parametrize(("left", "loose"), [(0.75, False), (0.751, True)])
def test_an_item_is_held_by_a_quarter_of_its_width(left, loose):
    items = [
        item("a", width_m=1, start_m=0, left_m=0),
        item("b", width_m=1, start_m=1.3, left_m=left),
    ]
    warnings = placement_for(request(items, 0, DECK, tolerance_m=10)).warnings
    voids = [notice.message for notice in warnings if notice.code == "void"]
    assert voids == ['Block the free floor: 1.300 m ahead of "b".'] * loose


def test_a_later_leg_can_be_lopsided():
    items = [
        item("stays", width_m=1, start_m=0, left_m=0, stop=2),
        item("leaves", width_m=1, start_m=0, left_m=1, stop=1),
    ]
    placement = placement_for(request(items, 0.6, DECK))
    assert [leg.lateral_cg_m for leg in placement.legs] == [0, -0.5]
    assert codes(placement) == ["side_void", "lateral"]
    assert "0.500 m to the left on the way to stop 2" in placement.warnings[1].message


@pytest.mark.parametrize(("start", "over"), [(0.65, []), (0.651, [("max_gap_m", 0.151)])])
def test_cargo_aboard_may_pass_max_gap_by_no_more_than_a_void(start, over):
    asked = request([item("a", start_m=start)], 0, DECK | {"max_gap_m": 0.5}, tolerance_m=10)
    check(asked, placement := placement_for(asked))
    assert [(v.limit, v.by_m) for v in placement.violations] == over


def test_a_load_that_is_too_long_and_too_heavy_is_told_both():
    placement = placement_for(request([item(n, 7, 15_000) for n in "ab"], vehicle=SEMI))
    assert placement.status == "does_not_fit"
    told = [(v.limit, v.by_m or v.by_kg) for v in placement.violations]
    assert told == [("deck_length_m", 0.38), ("max_gross_kg", 5108)]


@pytest.mark.parametrize(
    ("load", "status", "limits"),
    [
        (item("a", 2, 500), "ok", []),
        (item("a", 2, 501), "over_limit", ["max_payload_kg"]),
        (item("a", 11, 501), "does_not_fit", ["deck_length_m", "max_payload_kg"]),
    ],
)
def test_a_deck_and_a_payload_are_checked_with_nothing_to_aim_for(load, status, limits):
    asked = request([load], vehicle=DECK | {"max_payload_kg": 500})
    waiting, planned = placement_for(asked), respond(asked, unaimed=True).placement
    assert (waiting.status, waiting.items, planned.status) == ("waiting", [], status)
    assert [v.limit for v in waiting.violations] == [v.limit for v in planned.violations] == limits
    assert ("axles_unchecked" in codes(planned)) == bool(planned.items)


def test_waiting_names_what_is_missing_and_no_cargo_is_ok():
    waiting = placement_for(request([item("a")], vehicle=DECK | {"max_payload_kg": 5}))
    assert (waiting.status, waiting.missing, waiting.proven) == ("waiting", ["target"], False)
    assert placement_for(request([], 3)).status == "ok"
