"""What the scale finds counts on every leg, and so must its remedies."""

from random import Random

import pytest

import loadtrim
from loadtrim import solve
from loadtrim.core.advice import carry_out
from loadtrim_protocol import Request

from ...loads import item, loaded, pallets, preset, request
from ...reference import axle_loads, q
from ...rounds import a_round, arrived
from .test_remedies import carried_out

SEMI, RIGID = preset("eu-semi-trailer"), preset("rigid-18t")
# The rear item stands behind the rear axle, and lifts 421 kg off the front one until stop 1.
FRONT, REAR = item("front", 2, 3200, stop=2, start_m=0.4), item("rear", 1.2, 1500, start_m=5.9)


def checked(items, vehicle=RIGID, **more_kg):
    """The check where each group reads so much more than the cargo aboard should put on it."""
    asked = request(items, vehicle=vehicle)
    due = loadtrim.check(asked | {"weighing": {"gross_kg": 1}}).expected_kg
    readings = {name: kg + more_kg.get(name, 0) for name, kg in due.items()}
    return loadtrim.check(asked | {"weighing": {"axles_kg": readings, "error_share": 0.01}})


def codes(check):
    return [warning.code for warning in check.warnings if warning.code != "differs"]


@pytest.mark.parametrize(
    ("more_kg", "status"), [(0, "ok"), (400, "near_limit"), (500, "over_limit")]
)
def test_the_worst_leg_decides(more_kg, status):
    check = checked([FRONT, REAR], front=more_kg)
    assert (check.status, check.departure_kg["front"] < 6800) == (status, True)
    if check.violations:
        (violation,) = check.violations
        assert (violation.axle, violation.stop) == ("front", 2)
        assert violation.by_kg == pytest.approx(4700 + 3200 * 3.5 / 5.7 + 500 - 7100, abs=0.01)
        assert violation.message.startswith("On the way to stop 2")


@pytest.mark.parametrize(("stop", "status"), [(2, "ok"), (1, "over_limit")])
def test_a_part_load_that_is_over_as_it_stands_must_not_be_driven(stop, status):
    rest = [item("foam", 3.5, 10, stop=2), item("rear", 1.4, 1500, stop=stop)]
    asked = request([FRONT, *rest], 3.05, RIGID, tolerance_m=0.05)
    check = loadtrim.check(asked | {"weighing": {"axles_kg": {"front": 7150, "rear": 5035}}})
    assert (check.status, codes(check)) == (status, ["over_now"])
    assert 'axle "front" is 50 kg over' in check.warnings[0].message


def test_the_scale_overrules_the_papers_on_this_leg_only():
    heavy = FRONT | {"weight_kg": 4100}
    assert solve(request([heavy], vehicle=RIGID)).status == "over_limit"
    alone, with_a_drop = checked([heavy], front=-400), checked([heavy, REAR], front=-400)
    assert (alone.status, codes(alone)) == ("ok", [])
    assert (with_a_drop.status, codes(with_a_drop)) == ("incomplete", ["plan_refused"])


def test_a_scale_cannot_see_the_cg_of_a_container():
    asked = request([item("a", 1, 5000, start_m=0)], vehicle=preset("container-20ft"))
    check = loadtrim.check(asked | {"weighing": {"gross_kg": 7300}})
    assert (check.status, codes(check)) == ("incomplete", ["plan_refused"])


def test_a_limit_of_the_cg_binds_the_true_load_in_a_remedy():
    vehicle, items = RIGID | {"cg_min_m": 3, "cg_max_m": 4}, [item("a", 2, 4000, start_m=2.2)]
    check = checked(items, vehicle, front=300, rear=-300)
    assert [violation.limit for violation in check.violations] == ["cg_min_m"]
    target = check.remedies[0].target
    assert target.cg_m - target.tolerance_m >= 3 + 300 * 5.7 / 4000


def test_a_slide_is_one_that_suits_every_leg():
    van = preset("us-53ft-van")
    items = [item("a", 6, 10_000, stop=2, start_m=0.3), item("b", 2, 4000, start_m=13.9)]
    check = checked(items, van, drive=1400)
    assert [violation.stop for violation in check.violations] == [2]
    slid = van | {"slider_holes": check.remedies[0].holes}
    after = request(items, vehicle=slid) | {"weighing": {"axles_kg": check.remedies[0].axles_kg}}
    assert loadtrim.check(after).violations == []


@pytest.mark.parametrize("seed", range(8))
def test_a_remedy_makes_every_leg_legal_from_whichever_plan_it_is_carried_out(seed):
    random = Random(seed)
    items = pallets(random, random.randint(18, 27), stops=3, lightest=500, heaviest=1000)
    plan = solve(request(items, vehicle=SEMI))
    items = loaded(items, plan, random.choice([12, len(items)]))
    spare_kg = min(18_000 - leg.axles_kg["steer"] - leg.axles_kg["drive"] for leg in plan.legs)
    loads = zip(axle_loads(SEMI, q(spare_kg + 400), q(1.67)), SEMI["axles"], strict=True)
    more_kg = {axle["id"]: float(load) - axle["empty_kg"] for load, axle in loads}
    asked = request(items, vehicle=SEMI, previous=plan)
    due = loadtrim.check(asked | {"weighing": {"gross_kg": 1}}).expected_kg
    weighing = {"axles_kg": {name: kg + more_kg[name] for name, kg in due.items()}}
    check = loadtrim.check(asked | {"weighing": weighing})
    assert (check.status, bool(check.remedies)) == ("over_limit", True)
    for remedy in check.remedies:
        afresh = carried_out(request(items, vehicle=SEMI), remedy)
        for after in (afresh, afresh | {"previous": asked["previous"]}):
            placement = solve(after)
            assert placement.status == "ok"
            for leg in placement.legs:
                true = {name: kg + more_kg[name] for name, kg in leg.axles_kg.items()}
                assert not loadtrim.check(
                    {"vehicle": SEMI, "weighing": {"axles_kg": true}}
                ).violations


def test_plans_that_are_slow_to_verify_do_not_leave_the_whole_load_behind():
    figures = [
        (1.9, 6000, 1, 1.2),
        (1.24, 6000, 2, 1.2),
        (2.69, 300, 1, 1.2),
        (1.54, 2500, 2, 1.2),
        (1.59, 9000, 1, 0.8),
        (2.24, 6000, 1, 2),
        (2.74, 2500, 1, 1.2),
    ]
    items = [
        {"id": f"p{n}", "length_m": length, "weight_kg": kg, "stop": stop, "width_m": width}
        for n, (length, kg, stop, width) in enumerate(figures)
    ]
    asked = {"manifest": {"items": items}, "vehicle": {"preset": "us-53ft-van"}}
    weighing = {"axles_kg": loadtrim.solve(asked).legs[0].axles_kg}
    (remedy,) = loadtrim.check(asked | {"weighing": weighing}).remedies
    assert len(remedy.items) == 2


@pytest.mark.parametrize("seed", range(8))
def test_on_the_road_each_remedy_is_legal_on_every_leg_of_the_round(seed):
    random = Random(seed)
    manifest = {"items": a_round(random, 12, 3, [(1.0, 1.2)], returns=0.9, heaviest=1100)}
    plan = solve({"manifest": manifest, "vehicle": RIGID})
    previous = [placed.model_dump(exclude_none=True) for placed in plan.items]
    asked = {"manifest": arrived(manifest, plan, 1), "vehicle": RIGID, "previous": previous}
    due = loadtrim.check(asked | {"weighing": {"gross_kg": 1}}).expected_kg
    more_kg = 7250 - max(leg.axles_kg["front"] for leg in plan.legs[1:])
    check = loadtrim.check(
        asked | {"weighing": {"axles_kg": due | {"front": due["front"] + more_kg}}}
    )
    assert (check.status, bool(check.remedies)) == ("over_limit", True)
    for remedy in check.remedies:
        after = solve(carry_out.carried_out(Request(**asked), remedy))
        assert after.status == "ok"
        assert all(leg.axles_kg["front"] + more_kg <= 7100 for leg in after.legs)
