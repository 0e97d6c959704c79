"""Single file on a vehicle: stops, gaps and cargo aboard, against enumeration."""

from random import Random

import pytest

from ...loads import cargo, item, loaded, preset, request
from ...plans import placement_for
from ...reference import MICRON, check, every_option, fewest_moves, q

SEMI = preset("eu-semi-trailer")
KINDS = [
    ("eu-semi-trailer", 25_500),
    ("rigid-18t", 9800),
    ("container-20ft", 20_000),
    ("us-53ft-van", 20_000),
]


def route(random, count):
    name, heaviest = random.choice(KINDS)
    vehicle = preset(name)
    if random.random() < 0.5:
        vehicle["max_gap_m"] = random.choice([0, 0.25, 1])
    length = vehicle["deck_length_m"] * random.uniform(0.5, 1)
    weight = heaviest * random.uniform(0.4, 1)
    items = cargo(
        random, count, length, weight, random.choice([None, None, 3]), random.randint(1, 3)
    )
    if random.random() < 0.3:
        items[0]["start_m"] = 0
    if random.random() < 0.5:
        return request(items, vehicle=vehicle)
    target = round(vehicle["deck_length_m"] * random.uniform(0.35, 0.6), 3)
    return request(items, target, vehicle, tolerance_m=random.choice([0, 0.001, 0.05]))


def roomiest(asked, against_wall):
    """The orders and gaps that keep 2% of every axle limit to spare, or as much as any does."""
    for thousandths in range(20, -1, -1):
        options = [o for o in every_option(asked, q(thousandths) / 1000) if o.legal]
        if against_wall:
            options = [o._replace(legal=(0, 0)) for o in options if o.legal[0] == 0]
        if options:
            return options
    raise AssertionError("no order is legal")


def assert_best(asked, placement):
    """Returns the orders that are as good as the placement, or None if none is legal."""
    check(asked, placement)
    assert placement.proven
    options = list(every_option(asked))
    legal = [option for option in options if option.legal]
    if not legal:
        assert placement.status == "over_limit"
        worst = max(
            v.by_kg or v.by_m * leg.weight_kg
            for v in placement.violations
            for leg in placement.legs
            if leg.stop == v.stop
        )
        assert worst == pytest.approx(min(option.least_excess() for option in options), abs=0.1)
        return None
    assert placement.status != "over_limit"
    aim, tolerance = q(placement.target_cg_m), q(asked.get("target", {}).get("tolerance_m", 0.05))
    if "target" not in asked:
        assert abs(2 * aim - sum(map(q, placement.legs[0].window_m))) <= MICRON
        legal = roomiest(asked, against_wall=any(option.legal[0] == 0 for option in legal))
        assert bool(placement.gap_m) == all(option.legal[0] for option in legal)
        (chosen,) = [o for o in legal if o.ids == [placed.id for placed in placement.items]]
        assert chosen.legal[0] <= q(placement.gap_m) <= chosen.legal[1]
        weights = [each["weight_kg"] for each in asked["manifest"]["items"]]
        may_be_crushed = 5 * min(weights) < max(weights)  # holding comes before the middle
        if "previous" in asked or may_be_crushed:
            return legal
    within = max(tolerance, q(placement.deviation_m))
    nearest = min(option.deviation(aim) for option in legal)
    assert within == tolerance if nearest <= tolerance else within - nearest < MICRON
    gaps = [(gap, o) for o in legal if (gap := o.least_gap(aim, within)) is not None]
    if "target" not in asked:
        return [option for _, option in gaps]
    assert q(placement.gap_m) == min(gap for gap, _ in gaps)
    return [option for gap, option in gaps if gap == q(placement.gap_m)]


@pytest.mark.parametrize("seed", range(150))
def test_small_routes_agree_with_enumeration(seed):
    asked = route(Random(seed), 2 + seed % 4)
    assert_best(asked, placement_for(asked))


@pytest.mark.parametrize("seed", range(80))
def test_a_changed_route_keeps_its_plan_or_moves_the_fewest(seed):
    random = Random(seed)
    asked = route(random, 5)
    previous = placement_for(asked)
    asked["previous"] = [placed.model_dump(exclude_none=True) for placed in previous.items]
    assert placement_for(asked).items == previous.items
    random.choice(asked["manifest"]["items"])["weight_kg"] += random.choice([1, 300, 1500])
    placement = placement_for(asked)
    check(asked, placement)
    if placement.status == "ok" and placement.items == previous.items:
        return
    if as_good := assert_best(asked, placement):
        before = [placed.id for placed in previous.items]
        assert len(placement.moved) == min(fewest_moves(before, o.ids) for o in as_good)


@pytest.mark.parametrize("seed", range(60))
def test_marking_items_as_loaded_never_changes_the_plan(seed):
    asked = route(Random(seed), 3 + seed % 5)
    plan = placement_for(asked)
    previous = [placed.model_dump(exclude_none=True) for placed in plan.items]
    for count in range(1, len(plan.items) + 1):
        items = loaded(asked["manifest"]["items"], plan, count)
        placement = placement_for(asked | {"manifest": {"items": items}, "previous": previous})
        assert (placement.items, placement.status, placement.moved) == (plan.items, plan.status, [])


@pytest.mark.parametrize("seed", range(20))
def test_long_routes_are_truthful_and_repeatable(seed):
    asked = route(Random(seed), [12, 20, 33, 60][seed % 4])
    asked.get("target", {})["tolerance_m"] = 0.01
    placement = placement_for(asked)
    check(asked, placement)
    assert placement == placement_for(asked)


def test_a_wrong_weight_halfway_replans_only_the_dock():
    items = cargo(Random(3), 10, 13, 20_000)
    vehicle = SEMI | {"max_gap_m": 0}
    plan = placement_for(request(items, 6.7, vehicle, tolerance_m=0.01))
    items = loaded(items, plan, 4)
    next(each for each in items if each["id"] == plan.items[0].id)["weight_kg"] += 300
    asked = request(items, 6.7, vehicle, plan, tolerance_m=0.01)
    placement = placement_for(asked)
    check(asked, placement)
    assert (placement.status, placement.items[:4]) == ("ok", plan.items[:4])
    assert placement.moved
    assert not set(placement.moved) & {placed.id for placed in plan.items[:4]}


def test_unloading_the_rear_can_overload_the_front():
    items = [item("front", 5, 13_000, stop=2), item("rear", 8.6, 10_000, cg_m=8, stop=1)]
    placement = placement_for(request(items, vehicle=SEMI))
    assert (placement.status, placement.proven) == ("over_limit", True)
    assert {(v.axle or v.limit, v.stop) for v in placement.violations} == {
        ("drive", 2),
        ("max_tractor_kg", 2),
    }


def test_with_no_target_a_gap_is_chosen_for_margin():
    placement = placement_for(request([item("a", 2, 20_000)], vehicle=SEMI))
    assert placement.deviation_m <= 0.025
    assert placement.gap_m == 5.75


def test_a_round_figure_for_the_gap_never_takes_the_cg_near_a_limit():
    deck = {"deck_length_m": 10, "cg_min_m": 4.999, "cg_max_m": 5.039}
    assert placement_for(request([item("a", 2, 1000)], vehicle=deck)).gap_m == 4.02


def test_voids_ahead_of_cargo_aboard_use_up_the_gap():
    items = [item("aboard", 1, 1, start_m=0.75), item("next", 1, 1000)]
    placement = placement_for(request(items, 9, {"deck_length_m": 10, "max_gap_m": 1}))
    assert (placement.gap_m, placement.items[1].start_m) == (0.25, 2)


def test_with_no_vehicle_stops_keep_their_order_and_there_is_no_gap():
    items = [item("first out", stop=1), item("last out", stop=2)]
    placement = placement_for(request(items, 50, method="bubble"))
    assert [placed.id for placed in placement.items] == ["last out", "first out"]
    assert (placement.gap_m, placement.proven) == (0, True)
    assert [notice.code for notice in placement.warnings] == ["method_ignored"]
    assert [(leg.stop, leg.weight_kg, leg.window_m) for leg in placement.legs] == [
        (1, 2000, None),
        (2, 1000, None),
    ]


def test_a_removed_item_closes_up_and_keeps_order_and_gap():
    items = [item(name, 1.2, 3000) for name in "abcde"]
    plan = placement_for(request(items, vehicle=SEMI))
    rest = [each for each in items if each["id"] != plan.items[2].id]
    placement = placement_for(request(rest, vehicle=SEMI, previous=plan))
    assert (placement.status, placement.gap_m, placement.moved) == ("ok", plan.gap_m, [])
