"""A weighing against the plan."""

from random import Random

import pytest

import loadtrim
from loadtrim import solve
from loadtrim.report.answers import respond
from loadtrim_protocol import ProtocolError

from ...loads import item, loaded, pallets, preset, request
from ...reference import axle_loads, q
from .test_remedies import carried_out

SEMI, VAN, RIGID = map(preset, ("eu-semi-trailer", "us-53ft-van", "rigid-18t"))
POUND = 0.45359237
GROUPS = ("steer", "drive", "trailer")


def ticket(*pounds, vehicle=VAN, factor=POUND, **more):
    readings = {name: lb * factor for name, lb in zip(GROUPS, pounds, strict=True) if lb}
    weighing = {"axles_kg": readings, "error_share": 0.01} | more
    return loadtrim.check({"vehicle": vehicle, "weighing": weighing})


def codes(check):
    return [warning.code for warning in check.warnings]


@pytest.mark.parametrize(
    ("pounds", "status", "limits"),
    [
        ((11_500, 33_000, 33_000), "ok", []),
        ((11_500, 33_700, 33_000), "near_limit", []),
        ((11_500, 34_020, 30_000), "over_limit", ["max_kg"]),
        ((12_000, 34_000, 34_020), "over_limit", ["max_gross_kg", "max_kg"]),
        ((None, 33_000, 33_000), "incomplete", []),
        ((None, None, 34_020), "over_limit", ["max_kg"]),
        ((None, 41_000, 41_000), "over_limit", ["bridge_formula", "max_gross_kg", "max_kg"]),
    ],
)
def test_a_ticket_alone(pounds, status, limits):
    check = ticket(*pounds)
    assert (check.status, sorted({v.limit for v in check.violations})) == (status, limits)
    assert (check.departure_kg, check.expected_kg) == (check.measured_kg, None)


@pytest.mark.parametrize("factor", [POUND, 0.4536, 1 / 2.2046])
@pytest.mark.parametrize("digits", [0, 1, 3])
def test_a_ticket_exactly_at_the_limits_is_legal_however_it_was_converted(factor, digits):
    axles = [axle | {"max_kg": round(axle["max_kg"], digits)} for axle in VAN["axles"]]
    check = ticket(11_900, 34_000, 33_000, vehicle=VAN | {"axles": axles}, factor=factor)
    assert check.status == "near_limit"


def test_the_bridge_formula_judges_a_ticket():
    short = VAN | {"slider": VAN["slider"] | {"min_holes": -30}, "slider_holes": -20}
    check = ticket(11_500, 31_000, 33_500, vehicle=short)
    assert [violation.limit for violation in check.violations] == ["bridge_formula"]
    assert check.remedies[0].holes > 0


def test_a_slide_from_a_ticket_keeps_the_gross_and_has_room():
    (slide,) = ticket(11_400, 35_000, 30_000).remedies
    assert (slide.action, slide.holes < 0) == ("slide", True)
    assert sum(slide.axles_kg.values()) == pytest.approx(76_400 * POUND, abs=0.01)
    after = VAN | {"slider_holes": slide.holes}
    weighing = {"axles_kg": slide.axles_kg, "error_share": 0.015}
    assert loadtrim.check({"vehicle": after, "weighing": weighing}).status == "ok"


def test_with_no_remedy_a_ticket_is_told_what_the_cargo_must_do():
    check = ticket(11_800, 34_600, 34_400)
    assert check.remedies == []
    assert "Take off at least" in check.violations[0].message


def test_the_readings_imply_the_cargo():
    loads = axle_loads(SEMI, q(15_000), q(6.25))
    weighing = {"axles_kg": dict(zip(GROUPS, map(float, loads), strict=True))}
    check = loadtrim.check({"vehicle": SEMI, "weighing": weighing})
    assert (check.cargo_kg, check.cg_m) == pytest.approx((15_000, 6.25), abs=0.002)
    assert (check.status, check.warnings) == ("ok", [])


@pytest.mark.parametrize(
    "more",
    [
        {"axles_kg": {"steer": 7400, "drive": 6000, "trailer": 12_000}},
        {"axles_kg": {"steer": 2700, "drive": 1900, "trailer": 2300}},
        {"axles_kg": {"steer": 6500, "drive": 8000, "trailer": 12_000}, "gross_kg": 20_000},
    ],
)
def test_readings_that_no_cargo_gives_are_implausible(more):
    assert codes(loadtrim.check({"vehicle": SEMI, "weighing": more})) == ["implausible"]


@pytest.mark.parametrize(
    "weighing",
    [
        {"axles_kg": {"steer": 5.2, "drive": 14, "trailer": 14}},
        {"axles_kg": {"drive": 14}},
        {"gross_kg": 33.2},
    ],
)
def test_tonnes_sent_as_kilograms_are_no_go(weighing):
    check = loadtrim.check({"vehicle": VAN, "weighing": weighing})
    assert (check.status, codes(check)) == ("incomplete", ["implausible"])


@pytest.mark.parametrize(
    ("papers_kg", "found_kg", "status"),
    [(7200, 500, "incomplete"), (7200, 3500, "incomplete"), (7200, 3700, "ok"), (300, 50, "ok")],
)
def test_a_scale_that_finds_less_than_half_of_a_real_load_is_not_believed(
    papers_kg, found_kg, status
):
    loads = map(float, axle_loads(RIGID, q(found_kg), q(3.5)))
    weighing = {"axles_kg": dict(zip(("front", "rear"), loads, strict=True))}
    asked = request([item("a", 4, papers_kg, start_m=1.5)], vehicle=RIGID)
    check = loadtrim.check(asked | {"weighing": weighing})
    assert (check.status, "implausible" in codes(check)) == (status, status != "ok")


@pytest.mark.parametrize(
    ("gross", "status"), [(20_000, "ok"), (30_400, "near_limit"), (30_500, "over_limit")]
)
def test_a_container_is_weighed_whole(gross, status):
    asked = {"vehicle": preset("container-20ft"), "weighing": {"gross_kg": gross}}
    check = loadtrim.check(asked)
    assert (check.status, check.cargo_kg) == (status, gross - asked["vehicle"]["tare_kg"])


def test_a_gross_weight_alone_can_only_condemn():
    statuses = [
        loadtrim.check({"vehicle": SEMI, "weighing": {"gross_kg": kg}}).status
        for kg in (30_000, 40_100)
    ]
    assert statuses == ["incomplete", "over_limit"]


def test_a_good_weighing_does_not_hide_a_plan_that_is_refused():
    items = [item("a", 7, 100), item("b", 7, 100)]
    check = loadtrim.check(
        request(items, vehicle=SEMI) | {"weighing": {"axles_kg": {"steer": 6000}}}
    )
    assert codes(check) == ["plan_refused"]
    weighing = {"axles_kg": {"steer": 6000, "drive": 4200, "trailer": 5100}}
    check = loadtrim.check(request(items, vehicle=SEMI) | {"weighing": weighing})
    assert (check.status, codes(check)) == ("incomplete", ["plan_refused"])


def weighed(items, plan, count, extra_kg, at_m):
    """The request once so many are aboard, with more than the papers say at one place."""
    asked = request(loaded(items, plan, count), vehicle=SEMI, previous=plan)
    aboard = [each for each in asked["manifest"]["items"] if "start_m" in each]
    weight = sum(each["weight_kg"] for each in aboard) + extra_kg
    moment = sum(e["weight_kg"] * (q(e["start_m"]) + q(0.6)) for e in aboard) + extra_kg * q(at_m)
    loads = [round(float(load), 3) for load in axle_loads(SEMI, weight, moment / weight)]
    return asked | {"weighing": {"axles_kg": dict(zip(GROUPS, loads, strict=True))}}


def test_papers_that_are_right_give_the_plans_own_loads():
    items = pallets(Random(1), 27, stops=1)
    plan = solve(request(items, vehicle=SEMI))
    response = respond(weighed(items, plan, 12, 0, 0))
    assert response.placement.items == plan.items
    assert response.check.measured_kg == pytest.approx(response.check.expected_kg, abs=0.002)
    assert response.check.departure_kg == pytest.approx(plan.legs[0].axles_kg, abs=0.003)
    assert (response.check.status, response.check.warnings) == ("ok", [])


@pytest.mark.parametrize("seed", range(10))
def test_each_remedy_makes_the_true_loads_legal(seed):
    random = Random(seed)
    items = pallets(random, random.randint(24, 30), stops=1, lightest=300, heaviest=950)
    plan = solve(request(items, vehicle=SEMI))
    asked = weighed(
        items, plan, random.choice([9, 15, len(items)]), random.randint(3000, 4500), 1.5
    )
    check = loadtrim.check(asked)
    assert (check.status, codes(check)) == ("over_limit", ["differs"])
    assert check.remedies
    for remedy in check.remedies:
        after = solve(carried_out(asked, remedy))
        assert after.status == "ok"
        true = {
            name: kg + check.measured_kg[name] - check.expected_kg[name]
            for name, kg in after.legs[0].axles_kg.items()
        }
        assert loadtrim.check({"vehicle": SEMI, "weighing": {"axles_kg": true}}).violations == []


def test_half_way_a_new_target_alone_mends_it():
    items = pallets(Random(3), 24, stops=1, lightest=400, heaviest=900)
    plan = solve(request(items, vehicle=SEMI))
    remedy = loadtrim.check(weighed(items, plan, 9, 3500, 1.5)).remedies[0]
    assert (remedy.action, remedy.take_off) == ("restow", [])
    assert remedy.target.cg_m - remedy.target.tolerance_m > plan.cg_m


@pytest.mark.parametrize(
    ("asked", "field"),
    [
        ({"weighing": {"gross_kg": 1}}, "vehicle"),
        ({"vehicle": SEMI, "manifest": {"items": []}}, "weighing"),
        ({"vehicle": SEMI, "weighing": {"id": "x"}}, "weighing.axles_kg"),
        ({"vehicle": SEMI, "weighing": {"axles_kg": {"rear": 1}}}, "weighing.axles_kg.rear"),
        ({"vehicle": SEMI, "weighing": {"axles_kg": {"drive": -1}}}, "weighing.axles_kg.drive"),
        ({"vehicle": SEMI, "weighing": {"gross_kg": 1, "eror_share": 0}}, "weighing.eror_share"),
        ({"vehicle": {"deck_length_m": 5}, "weighing": {"gross_kg": 1}}, "vehicle"),
    ],
)
def test_a_bad_weighing_is_refused_by_field(asked, field):
    with pytest.raises(ProtocolError) as refusal:
        loadtrim.check(asked)
    assert refusal.value.error.field == field


@pytest.mark.parametrize(("aboard", "offered"), [(20, True), (12, False)])
def test_a_slide_that_the_papers_forbid_waits_until_all_is_aboard(aboard, offered):
    items = [item(f"p{n}", 1.2192, 950, width_m=1.016) for n in range(20)]
    plan = solve(request(items, vehicle=VAN))
    asked = request(loaded(items, plan, aboard), vehicle=VAN, previous=plan)
    due = loadtrim.check(asked | {"weighing": {"gross_kg": 1}}).expected_kg
    readings = due | {"drive": due["drive"] + 2000, "trailer": due["trailer"] - 2000}
    check = loadtrim.check(asked | {"weighing": {"axles_kg": readings}})
    assert ("slide" in [remedy.action for remedy in check.remedies]) == offered
