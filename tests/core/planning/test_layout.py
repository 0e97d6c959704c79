"""Items side by side."""

from itertools import groupby
from random import Random

import pytest

from ...loads import item, loaded, mixed_floor, pallets, preset, request
from ...plans import placement_for
from ...reference import cg_of, check, excesses, q

SEMI = preset("eu-semi-trailer")


def euro(count, weight_kg=700, **more):
    return [item(f"e{n}", 1.2, weight_kg, width_m=0.8, **more) for n in range(count)]


@pytest.mark.parametrize("seed", range(6))
def test_33_pallets_for_three_stops_fit_legally_and_in_balance(seed):
    asked = request(pallets(Random(seed)), vehicle=SEMI)
    placement = placement_for(asked)
    check(asked, placement)
    assert placement.status == "ok"
    assert abs(placement.lateral_cg_m) < 0.03


def test_34_pallets_are_proven_not_to_fit():
    placement = placement_for(request(euro(34), vehicle=SEMI))
    assert (placement.status, placement.proven, placement.items) == ("does_not_fit", True, [])
    assert [(v.limit, v.by_m) for v in placement.violations] == [("deck_length_m", 0.78)]


def test_lanes_stagger_where_rows_do_not_fit():
    items = [item(f"long{n}", 3, 100, width_m=1) for n in range(2)]
    items += [item(f"short{n}", 2, 100, width_m=1) for n in range(3)]
    asked = request(items, 3, {"deck_length_m": 6, "deck_width_m": 2}, tolerance_m=1)
    placement = placement_for(asked)
    check(asked, placement)
    assert placement.status == "ok"


def test_the_floor_beside_cargo_aboard_is_used():
    items = [item("beam", 6, 900, width_m=0.8, start_m=0, left_m=0), *euro(10, 100)]
    asked = request(items, 3, {"deck_length_m": 6, "deck_width_m": 2.45}, tolerance_m=1)
    placement = placement_for(asked)
    check(asked, placement)
    assert placement.status == "ok"


def test_heavy_pallets_spread_along_the_deck_rather_than_leave_a_gap():
    asked = request(euro(15, 1000), vehicle=SEMI)
    placement = placement_for(asked)
    check(asked, placement)
    assert (placement.status, placement.gap_m) == ("ok", 0)


def test_a_light_load_stays_in_tight_rows():
    placement = placement_for(request(euro(6, 300), vehicle=SEMI))
    assert [placed.start_m for placed in placement.items] == [0, 0, 0, 1.2, 1.2, 1.2]


def test_a_lone_narrow_item_stands_on_the_centre_line():
    placement = placement_for(request(euro(1), vehicle=SEMI))
    assert (placement.items[0].left_m, placement.lateral_cg_m) == (0.84, 0)


def test_without_a_deck_width_items_stand_in_single_file():
    placement = placement_for(request(euro(3), 1.8, {"deck_length_m": 5}))
    assert [(p.start_m, p.left_m) for p in placement.items] == [(0, None), (1.2, None), (2.4, None)]
    assert placement.lateral_cg_m is None


def test_a_search_that_fails_proves_nothing():
    """Two abreast reach only 0.6 m and 1.2 m in rows; a stagger would reach 0.9 m."""
    vehicle = {"deck_length_m": 5, "deck_width_m": 2.4, "max_gap_m": 0}
    placement = placement_for(request(euro(2), 0.9, vehicle))
    assert placement.status == "ok" or not placement.proven


@pytest.mark.parametrize("seed", range(25))
def test_no_proof_is_claimed_against_an_arrangement_that_exists(seed):
    """Plants an irregular arrangement, and allows only the CG that it has."""
    random = Random(seed)
    items = mixed_floor(random, random.randint(2, 6), stops=1)
    depths, starts = [0] * 24, []
    for each in items:
        width = round(each.get("width_m", 2.4) * 10)
        left = random.randint(0, 24 - width)
        starts.append(random.randint(max(depths[left : left + width]), max(depths)))
        depths[left : left + width] = [starts[-1] + round(each["length_m"] * 10)] * width
    cg = float(cg_of(items, [q(start) / 10 for start in starts]))
    vehicle = {"deck_length_m": max(depths) / 10, "deck_width_m": 2.4, "max_gap_m": 0}
    vehicle |= {"cg_min_m": round(cg - 0.02, 3), "cg_max_m": round(cg + 0.02, 3)}
    placement = placement_for(request(items, vehicle=vehicle))
    assert placement.status == "ok" or not placement.proven


@pytest.mark.parametrize("seed", range(30))
def test_mixed_floors_are_truthful_and_hold_while_being_loaded(seed):
    random = Random(seed)
    items = mixed_floor(random, random.randint(2, 14), stops=random.randint(1, 3))
    asked = request(items, random.choice([None, None, 5.5]), SEMI, tolerance_m=0.05)
    plan = placement_for(asked)
    if plan.status == "does_not_fit":
        assert sum(each["length_m"] for each in items) > SEMI["deck_length_m"]
        return
    check(asked, plan)
    previous = [placed.model_dump(exclude_none=True) for placed in plan.items]
    for count in range(len(items) + 1):
        now = asked | {"manifest": {"items": loaded(items, plan, count)}, "previous": previous}
        placement = placement_for(now)
        check(now, placement)
        assert (placement.items, placement.status) == (plan.items, plan.status)


@pytest.mark.parametrize("seed", range(10))
def test_a_half_loaded_trailer_is_finished_with_no_previous_plan(seed):
    random = Random(seed)
    items = pallets(random)
    items = loaded(items, placement_for(request(items, vehicle=SEMI)), random.randint(1, 32))
    asked = request(items, vehicle=SEMI)
    placement = placement_for(asked)
    check(asked, placement)
    assert placement.status == "ok"


def test_a_late_or_cancelled_pallet_moves_no_other():
    # They are light, since keeping the axles clear would be worth a move.
    items = [
        each | {"weight_kg": each["weight_kg"] / 2} for each in pallets(Random(2), 20, stops=2)
    ]
    plan = placement_for(request(items, vehicle=SEMI))
    for now in (items[1:], [*items, item("late", 1.2, 500, width_m=0.8, stop=2)]):
        asked = request(now, vehicle=SEMI, previous=plan)
        placement = placement_for(asked)
        check(asked, placement)
        assert (placement.status, placement.moved) == ("ok", [])


def test_a_small_change_of_target_moves_few_pallets():
    items = pallets(Random(4), stops=1)
    plan = placement_for(request(items, 6.6, SEMI, tolerance_m=0.01))
    placement = placement_for(request(items, 6.7, SEMI, plan, tolerance_m=0.01))
    assert placement.status == "ok"
    assert len(placement.moved) <= 3


def test_a_long_item_that_leaves_first_lies_beside_cargo_that_leaves_later():
    items = [item("pipe", 6, 500, width_m=0.8, stop=1), *euro(10, 500, stop=2)]
    asked = request(items, vehicle=preset("rigid-18t"))
    placement = placement_for(asked)
    check(asked, placement)
    assert placement.status == "ok"


def test_staggered_lanes_are_ordered_for_balance():
    placement = placement_for(
        request([item("pipe", 12, 2000, width_m=0.8), *euro(22)], vehicle=SEMI)
    )
    assert (placement.status, flaws(placement)) == ("ok", [])
    assert abs(placement.lateral_cg_m) < 0.05


@pytest.mark.parametrize("place", [0, 7, 24, 32])
def test_a_replacement_takes_the_place_that_was_vacated(place):
    items = pallets(Random(1))
    plan = placement_for(request(items, vehicle=SEMI))
    items = [e | {"id": "new"} if e["id"] == plan.items[place].id else e for e in items]
    placement = placement_for(request(items, vehicle=SEMI, previous=plan))
    assert [(p.start_m, p.left_m) for p in placement.items if p.id != "new"] == [
        (p.start_m, p.left_m) for p in plan.items if p is not plan.items[place]
    ]


@pytest.mark.parametrize("aboard", range(1, 8))
def test_cargo_loaded_a_little_off_its_place_reorders_nothing(aboard):
    items = euro(15, 900)
    plan = placement_for(request(items, vehicle=SEMI))
    now = [
        e | {"start_m": round(e["start_m"] + 0.02, 6)} if "start_m" in e else e
        for e in loaded(items, plan, aboard)
    ]
    placement = placement_for(request(now, vehicle=SEMI, previous=plan))
    assert (placement.status, placement.moved) == ("ok", [])


def flaws(placement):
    """Its warnings, but for the free floor beside a thinned row, which cannot be helped."""
    return [warning.code for warning in placement.warnings if warning.code != "side_void"]


def rows_of(placement):
    return [len(list(row)) for _, row in groupby(placed.start_m for placed in placement.items)]


def paper(count):
    return [item(f"p{n}", 1, 1000, width_m=1.2) for n in range(count)]


def test_a_heavy_load_is_tapered_with_as_few_singles_as_keep_it_clear():
    placement = placement_for(request(paper(8), vehicle=preset("rigid-18t")))
    assert (rows_of(placement), flaws(placement)) == ([1, 1, 1, 1, 2, 2], [])
    assert [placed.id for placed in placement.items] == [f"p{n}" for n in range(8)]


def test_prefer_gap_keeps_the_rows_tight():
    placement = placement_for(request(paper(8), vehicle=preset("rigid-18t", prefer_gap=True)))
    assert rows_of(placement) == [2, 2, 2, 2]
    assert (placement.status, flaws(placement)) == ("ok", ["void"])


def test_twenty_two_tonnes_stand_in_held_rows_with_no_gap():
    placement = placement_for(request(euro(22, 1000), vehicle=SEMI))
    assert (placement.status, flaws(placement), placement.gap_m) == ("ok", [], 0)
    assert rows_of(placement).count(1) <= 1


@pytest.mark.parametrize("seed", range(40))
def test_a_planted_taper_is_matched_on_every_leg(seed):
    """Wherever some held pattern keeps 2% clear, the plan has no warning at all."""
    random = Random(seed)
    while True:
        rows = [random.randint(1, 3)]
        while len(rows) < random.randint(8, 11):
            rows.append(random.randint(1, min(3, rows[-1] + 1)))
        starts = [q(1.2) * row for row, count in enumerate(rows) for _ in range(count)]
        stops = sorted((random.randint(1, 4) for _ in starts), reverse=True)
        items = [
            item(f"p{n}", 1.2, random.randint(500, 1300), width_m=0.8, stop=stop)
            for n, stop in enumerate(stops)
        ]
        if max(excesses(SEMI, items, starts, q(0.021))) <= 0:
            break
    asked = request(random.sample(items, len(items)), vehicle=SEMI)
    check(asked, placement := placement_for(asked))
    assert (placement.status, flaws(placement)) == ("ok", [])


def test_heavy_goods_go_amidships():
    items = euro(24, 450) + [item(f"heavy{n}", 1.2, 1200, width_m=0.8) for n in range(9)]
    placement = placement_for(request(items, vehicle=SEMI))
    heavy = [placed.start_m for placed in placement.items if placed.id.startswith("heavy")]
    assert 3.6 <= min(heavy) <= max(heavy) <= 8.4


def test_equal_items_in_single_file_keep_their_listed_order():
    placement = placement_for(request([item(name, 1.2, 1000) for name in "abcdef"], vehicle=SEMI))
    assert "".join(placed.id for placed in placement.items) == "abcdef"


def test_a_small_piece_slides_back_beside_a_nose_heavy_one():
    items = [item("press", 5.4, 6100, width_m=1.1, cg_m=0.8), item("box", 1.5, 1500, width_m=0.9)]
    asked = request(items, vehicle=preset("rigid-18t"))
    check(asked, placement := placement_for(asked))
    press, box = placement.items
    assert placement.status == "ok"
    assert press.start_m < box.start_m < press.end_m


def test_a_row_is_broken_up_rather_than_leave_a_leg_lopsided():
    items = [item("stays", 1.2, 1800, width_m=1.2, stop=2)]
    items += [item(f"leaves{n}", 1.2, 300, width_m=1.2) for n in range(3)]
    asked = request(items, vehicle=preset("rigid-18t"))
    check(asked, placement := placement_for(asked))
    assert (placement.status, flaws(placement)) == ("ok", [])


def test_an_early_stop_runs_forward_in_a_lane_where_nothing_else_is_legal():
    items = euro(15, 1100, stop=2) + [e | {"id": f"light-{e['id']}"} for e in euro(18, 100)]
    asked = request(items, vehicle=SEMI)
    check(asked, placement := placement_for(asked))
    assert placement.status == "ok"
    assert "deep_lane" in [warning.code for warning in placement.warnings]


@pytest.mark.parametrize(("size", "count", "turned"), [((1.2, 1), 26, 26), ((1.2, 0.8), 34, 4)])
def test_a_load_is_turned_throughout_or_in_its_last_rows(size, count, turned):
    items = [item(f"p{n}", size[0], 500, width_m=size[1], turnable=True) for n in range(count)]
    placement = placement_for(request(items, vehicle=SEMI))
    assert [bool(p.turned) for p in placement.items] == [False] * (count - turned) + [True] * turned
