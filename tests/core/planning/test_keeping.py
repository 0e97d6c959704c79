"""The plan holds while the truck is loaded, and what does change is named."""

from random import Random

import pytest

from ...loads import item, loaded, pallets, preset, request
from ...plans import placement_for

SEMI = preset("eu-semi-trailer", position_error_m=0.05)
DECK = {
    "deck_length_m": 4,
    "deck_width_m": 2.4,
    "deck_height_m": 3,
    "cg_max_m": 4,
    "position_error_m": 0.05,
}


def box(name, start_m, left_m, **more):
    return item(name, 1.2, 100, width_m=0.8, start_m=start_m, left_m=left_m, **more)


@pytest.mark.parametrize("stacked", [False, True])
def test_measured_places_never_move_the_plan(stacked):
    random = Random(5)
    items = pallets(random, 40 if stacked else 33, heaviest=600)
    items = [e | {"height_m": 1, "stack": {}} for e in items] if stacked else items
    plan = placement = placement_for(request(items, vehicle=SEMI))
    errors = {
        e["id"]: {key: random.randint(-50, 50) / 1000 for key in ("start_m", "left_m")}
        for e in items
    }
    for count in range(1, len(items) + 1):
        now = [
            e | {key: round(e[key] + by, 6) for key, by in errors[e["id"]].items() if key in e}
            for e in loaded(items, plan, count)
        ]
        placement = placement_for(request(now, vehicle=SEMI, previous=placement))
        assert (placement.status, placement.items, placement.displaced) == ("ok", plan.items, [])


def test_a_pallet_further_off_is_published_where_it_is():
    items = [item(f"p{n}", 1.2, 300, width_m=0.8) for n in range(6)]
    plan = placement_for(request(items, vehicle=SEMI))
    items[0] |= {"start_m": 0.051, "left_m": plan.items[0].left_m}
    placement = placement_for(request(items, vehicle=SEMI, previous=plan))
    assert [p.start_m for p in placement.items if p.id == "p0"] == [0.051]
    assert (placement.status, placement.moved) == ("ok", [])
    assert "p0" in placement.displaced


@pytest.mark.parametrize(
    ("items", "limits"),
    [
        ([box("a", -0.05, -0.05)], []),
        ([box("a", -0.051, 0)], ["deck_length_m"]),
        ([box("a", 0, 1.651)], ["deck_width_m"]),
        ([box("a", 0, 0), box("b", 1.1, 0), box("c", 0, 0.7)], []),
        ([box("a", 0, 0), box("b", 1.099, 0)], ["overlap"]),
        ([box("a", 0, 0), box("b", 0, 0.699)], ["overlap"]),
        (
            [
                box("a", 0, 0, height_m=1, stack={}),
                box("b", 0.1, 0.03, height_m=1, stack={}, on="a"),
            ],
            [],
        ),
        (
            [
                box("a", 0, 0, height_m=1, stack={}),
                box("b", 0.101, 0, height_m=1, stack={}, on="a"),
            ],
            ["on"],
        ),
    ],
)
def test_with_no_plan_a_wall_may_be_passed_by_the_error_and_a_neighbour_by_twice_it(items, limits):
    placement = placement_for(request([*items, item("next", 1.2, 100, width_m=0.8)], vehicle=DECK))
    assert [violation.limit for violation in placement.violations] == limits


def test_displaced_names_all_that_change_place_though_one_is_moved():
    vehicle = preset("rigid-18t")
    items = [item(f"p{n}", 1.2, 500, width_m=1.2) for n in range(9)]
    plan = placement_for(request(items, vehicle=vehicle))
    placement = placement_for(
        request([e | {"weight_kg": 950} for e in items], vehicle=vehicle, previous=plan)
    )
    before = {p.id: (p.start_m, p.left_m) for p in plan.items}
    changed = [p.id for p in placement.items if (p.start_m, p.left_m) != before[p.id]]
    assert placement.displaced == changed
    assert len(changed) > len(placement.moved) + 3


def test_displaced_counts_a_turn_and_not_a_few_centimetres_or_a_new_item():
    items = [box("near", 0.05, 0), box("turned", 0, 1, turned=True), box("new", 1.3, 0)]
    previous = [
        {"id": n, "start_m": 0, "end_m": 1.2, "left_m": left}
        for n, left in (("near", 0), ("turned", 1))
    ]
    placement = placement_for(
        request(items, vehicle=DECK | {"position_error_m": 0}) | {"previous": previous}
    )
    assert placement.displaced == ["turned"]


def test_a_stack_whose_two_errors_explain_its_overhang_is_published_flush():
    below = box("a", 1, 0.3, height_m=1, stack={})
    above = box("b", 1.02, 0.38, height_m=1, stack={}, on="a")
    placement = placement_for(request([below, above], 1.6, DECK, tolerance_m=1))
    assert placement.status == "ok"
    assert [(placed.start_m, placed.left_m) for placed in placement.items] == [(1, 0.33)] * 2


@pytest.mark.parametrize("seed", range(4))
def test_two_pallets_of_one_size_change_places_and_the_rest_stays(seed):
    items, vehicle = pallets(Random(seed), 24, stops=1), {"preset": "eu-semi-trailer"}
    plan = placement_for(request(items, vehicle=vehicle))
    due, at_hand = plan.items[0], plan.items[7]
    place = {"start_m": due.start_m, "left_m": due.left_m}
    items = [each | place if each["id"] == at_hand.id else each for each in items]
    after = placement_for(request(items, vehicle=vehicle, previous=plan))
    assert (after.status, set(after.displaced)) == ("ok", {due.id, at_hand.id})
