"""Every remedy is carried out, and must then give ok."""

from collections import Counter
from itertools import combinations, pairwise
from random import Random

import pytest

from loadtrim import solve

from ...loads import cargo, item, loaded, mixed_floor, preset, request
from ...reference import check, q

SEMI, LORRY, VAN = preset("eu-semi-trailer"), preset("rigid-18t"), preset("us-53ft-van")
PLACE = ("start_m", "left_m", "turned", "on")


def carried_out(asked, remedy):
    named, off, items = set(remedy.items or ()), set(remedy.take_off or ()), []
    permit = {"turn": {"turnable": True}, "stack": {"stack": {}}}.get(remedy.action, {})
    for each in asked["manifest"]["items"]:
        if each["id"] in off:
            each = {key: value for key, value in each.items() if key not in PLACE}
        if each["id"] not in named:
            items.append(each)
        elif remedy.action != "leave":
            items.append(each | permit)
        else:
            assert "start_m" not in each
    after = asked | {"manifest": {"items": items}}
    if remedy.target:
        after["target"] = remedy.target.model_dump()
    if remedy.action == "slide":
        holes = asked["vehicle"].get("slider_holes", 0) + remedy.holes
        after["vehicle"] = asked["vehicle"] | {"slider_holes": holes}
    return after


def assert_can_come_off(items, take_off):
    """In that order: nothing still aboard is on it, or between it and the door."""
    aboard = {each["id"]: each for each in items if "start_m" in each}

    def sides(each):
        width = each.get("length_m" if each.get("turned") else "width_m", 100)
        return q(each.get("left_m", -50)), q(each.get("left_m", -50)) + q(width)

    for name in take_off:
        (left, right), start = sides(aboard[name]), aboard.pop(name)["start_m"]
        for other in aboard.values():
            assert other.get("on") != name
            in_lane = sides(other)[0] < right and left < sides(other)[1]
            assert not (in_lane and other["start_m"] > start + 0.5)


def remedies_of(asked, refused=None):
    """By action, after each has been carried out with and without the refused placement."""
    refused = refused or solve(asked)
    assert refused.status in ("does_not_fit", "over_limit")
    earlier = [placed.model_dump(exclude_none=True) for placed in refused.items]
    for remedy in refused.remedies:
        assert_can_come_off(asked["manifest"]["items"], remedy.take_off or ())
        fresh = carried_out(asked, remedy)
        for after in [fresh, fresh | {"previous": earlier}] if earlier else [fresh]:
            placement = solve(after)
            assert (placement.status, placement.remedies) == ("ok", [])
            if after["manifest"]["items"]:
                check(after, placement)
    return {remedy.action: remedy for remedy in reversed(refused.remedies)}


def pallets(count, weight_kg, size=(1.2, 0.8), **more):
    return [item(f"p{n}", size[0], weight_kg, width_m=size[1], **more) for n in range(count)]


def in_rows(items, abreast, left_m=0.04):
    """Aboard, in tight rows from the front wall."""
    return [
        each
        | {
            "start_m": round(n // abreast * each["length_m"], 6),
            "left_m": round(left_m + n % abreast * each["width_m"], 6),
        }
        for n, each in enumerate(items)
    ]


def bad_load(random):
    match random.choice(
        ["heavy", "many", "as loaded", "half loaded", "single file", "van", "stacked"]
    ):
        case "heavy":
            items = mixed_floor(random, 9, stops=2)
            return [e | {"weight_kg": e["weight_kg"] + 700} for e in items], LORRY
        case "many":
            count, size = random.choice([(13, (1.2, 1.0)), (14, (1.2, 1.0)), (20, (1.2, 0.8))])
            items = pallets(count, 300, size, height_m=1)
            return [e | {"stop": random.randint(1, 2)} for e in items], LORRY
        case "as loaded":
            items = [e | {"weight_kg": random.randint(700, 1000)} for e in pallets(9, 0)]
            return in_rows(items, 3), LORRY
        case "half loaded":
            items = [e | {"weight_kg": random.randint(1200, 1500)} for e in pallets(7, 0)]
            return in_rows(items[:5], 3) + items[5:], LORRY
        case "single file":
            return cargo(random, 6, 7.6, 9000, stops=2), LORRY
        case "van":
            return in_rows(
                pallets(random.randint(20, 22), random.randint(820, 860), (1.2192, 1.016)), 2, 0.24
            ), VAN
    items = pallets(24, 380, height_m=1, stack={})
    plan = solve(request(items, 3.7, LORRY, tolerance_m=0.5))
    items = loaded(items, plan, random.randint(16, 24))
    return [e | {"weight_kg": 700} if e.get("start_m", 9) < 1.5 else e for e in items], LORRY


def test_every_remedy_of_random_bad_loads_gives_ok():
    seen = Counter()
    for seed in range(28):
        random = Random(seed)
        items, vehicle = bad_load(random)
        aim = {"cg_m": vehicle["deck_length_m"] * 0.45, "tolerance_m": 0.1} if seed % 4 == 3 else {}
        asked = request(items, vehicle=vehicle, **aim)
        placement = solve(asked)
        if placement.status in ("does_not_fit", "over_limit"):
            found = remedies_of(asked, placement)
            assert found
            leaves = [r for r in placement.remedies if r.action == "leave"]
            for first, second in pairwise(leaves):
                assert len(first.items) > len(second.items)
                assert len(first.take_off or ()) < len(second.take_off)
            seen.update(list(found))
    assert min(seen[action] for action in ("slide", "turn", "stack", "restow", "leave")) >= 1


def test_the_least_work_comes_first_and_each_handles_as_few_as_it_can():
    asked = request(pallets(24, 500, (1.2, 1), height_m=1), vehicle=SEMI)
    remedies = solve(asked).remedies
    assert [(r.action, len(r.items)) for r in remedies] == [("turn", 8), ("stack", 4), ("leave", 2)]


def test_what_may_not_be_turned_is_not_proposed():
    found = remedies_of(request(pallets(24, 500, (1.2, 1), turnable=False), vehicle=SEMI))
    assert list(found) == ["leave"]


@pytest.mark.parametrize("seed", range(6))
def test_leave_names_the_fewest_items_and_then_the_least_weight(seed):
    random = Random(seed)
    items = [e | {"weight_kg": random.randint(200, 1400)} for e in pallets(12, 0)]
    weights = [each["weight_kg"] for each in items]
    surplus = random.randint(300, 2400)
    vehicle = SEMI | {"max_payload_kg": sum(weights) - surplus}
    best = min(
        (count, sum(these))
        for count in (1, 2, 3)
        for these in combinations(weights, count)
        if sum(these) >= surplus
    )
    names = remedies_of(request(items, vehicle=vehicle))["leave"].items
    assert (len(names), sum(e["weight_kg"] for e in items if e["id"] in names)) == best


def test_what_cannot_go_at_all_is_what_is_left():
    items = [*pallets(5, 900), item("silo", 1, 10, width_m=1, height_m=4)]
    assert remedies_of(request(items, vehicle=SEMI))["leave"].items == ["silo"]


def test_a_misplaced_pallet_is_restowed():
    items = pallets(33, 500)
    items[0] |= {"start_m": 0, "left_m": 0.1}
    assert remedies_of(request(items, vehicle=SEMI))["restow"].take_off == ["p0"]


def test_a_target_that_cannot_be_met_is_replaced():
    asked = request(in_rows(pallets(9, 950), 3), 1.8, LORRY, tolerance_m=0.01)
    assert remedies_of(asked)["restow"].target.cg_m > 3


def test_an_overloaded_truck_sheds_from_the_door_or_sheds_its_heaviest():
    items = in_rows(
        [e | {"weight_kg": 2000 if n == 6 else 350} for n, e in enumerate(pallets(18, 0))], 3
    )
    remedies = solve(asked := request(items, vehicle=LORRY | {"max_payload_kg": 7000})).remedies
    assert [(r.action, len(r.items)) for r in remedies] == [("leave", 3), ("leave", 1)]
    assert (len(remedies[0].take_off), remedies[1].items) == (3, ["p6"])
    assert remedies_of(asked)


def test_a_slide_says_which_way_and_what_the_axles_then_carry():
    asked = request(in_rows(pallets(22, 840, (1.2192, 1.016)), 2, 0.24), vehicle=VAN)
    slide = remedies_of(asked)["slide"]
    assert slide.holes < 0
    assert f"{-slide.holes} holes forward" in slide.message
    after = solve(carried_out(asked, slide))
    assert (after.legs[0].axles_kg, after.warnings) == (slide.axles_kg, [])


def test_a_remedy_works_with_the_plan_that_was_being_loaded():
    """With nothing aboard, turning would not help. That must not keep the refused plan."""
    items = [
        item("a", 1.7, 900, width_m=1, stop=2),
        item("b", 1, 900, width_m=0.7),
        item("c", 1, 3000, width_m=1.6),
    ]
    plan = solve(request(items, vehicle=preset("container-20ft")))
    asked = request(loaded(items, plan, 1), vehicle=preset("container-20ft"), previous=plan)
    remedy = solve(asked).remedies[0]
    assert (remedy.action, solve(carried_out(asked, remedy)).status) == ("turn", "ok")
