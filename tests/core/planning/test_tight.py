"""A load that stays put: full rows, heavy behind heavy, heavy below light, and few warnings."""

from collections import Counter
from itertools import groupby
from random import Random

import pytest

from ... import reference
from ...loads import item, pallets, preset, request
from ...plans import placement_for
from ...reference import check, q

RIGID, SEMI, VAN = map(preset, ("rigid-18t", "eu-semi-trailer", "us-53ft-van"))
ANYWHERE = {"deck_length_m": 10, "deck_width_m": 2.48, "deck_height_m": 2.6, "cg_max_m": 10}
# Rows from wall to wall, each a length and the widths in it. The pallets are listed long side
# first.
FULL_ROWS = [
    (1.2, [0.8] * 3),
    (0.8, [1.2] * 2),
    (1.0, [1.2] * 2),
    (0.8, [1.2, 0.6, 0.6]),
    (0.6, [0.8] * 3),
]


def planned(items, vehicle):
    asked = request(items, vehicle=vehicle)
    check(asked, placement := placement_for(asked))
    return asked, placement


def warned(placement):
    return {warning.code: warning for warning in placement.warnings}


def open_sided(asked, placement):
    boxes = list(zip(reference.as_stowed(asked, placement.items), placement.items, strict=True))
    middles = [(q(placed.start_m) + q(placed.end_m)) / 2 for placed in placement.items]
    filled = [
        sum(i["width_m"] for i, p in boxes if q(p.start_m) <= x < q(p.end_m)) for x in middles
    ]
    return sum(width < 2.48 - 0.1501 for width in filled)


@pytest.mark.parametrize("seed", range(30))
def test_planted_full_rows_are_matched_across_the_stops(seed):
    random, sizes = Random(seed), []
    for length, widths in random.choices(FULL_ROWS, k=random.randint(3, 9)):
        sizes += [(max(length, width), min(length, width)) for width in widths]
    cuts = sorted(random.choices(range(len(sizes)), k=2))
    items = [
        item(
            f"p{n}",
            length,
            random.randint(100, 350),
            width_m=width,
            turnable=True,
            stop=3 - sum(n >= cut for cut in cuts),
        )
        for n, (length, width) in enumerate(sizes)
    ]
    asked, placement = planned(items, SEMI)
    assert (placement.status, open_sided(asked, placement)) == ("ok", 0)
    assert reference.loose(asked, placement) == []


@pytest.mark.parametrize(("each_kg", "is_loose"), [(600, False), (599, True)])
def test_cargo_holds_five_times_its_weight_and_no_more(each_kg, is_loose):
    row = [item(f"p{n}", 1.2, each_kg, width_m=0.8, start_m=0, left_m=n * 0.8) for n in range(3)]
    press = item("press", 3.2, 9000, width_m=2.1, start_m=1.2, left_m=0.15)
    _, placement = planned([*row, press], ANYWHERE)
    said = [warning.message for warning in placement.warnings if warning.code == "void"]
    assert said == ['Block or lash "press": the cargo ahead is too light to hold it.'] * is_loose


def test_what_stands_on_an_item_counts_on_both_sides():
    def stack(name, start_m, weights):
        place = {"width_m": 2.4, "height_m": 1, "stack": {}, "start_m": start_m, "left_m": 0.04}
        below = [{}, *({"on": f"{name}{n}"} for n in range(len(weights)))]
        return [item(f"{name}{n}", 1, kg, **place, **below[n]) for n, kg in enumerate(weights)]

    assert "void" in warned(planned(stack("a", 0, [100]) + stack("b", 1, [400, 200]), ANYWHERE)[1])
    assert not planned(stack("a", 0, [100, 20]) + stack("b", 1, [400, 200]), ANYWHERE)[1].warnings


@pytest.mark.parametrize("seed", range(20))
def test_the_heavy_pallets_are_found_to_stand_ahead_of_a_machine(seed):
    random = Random(seed)
    weights = [80] * 9 + [random.randint(300, 400) for _ in range(3)]
    items = [item(f"p{n}", 1.2, kg, width_m=0.8, stop=2) for n, kg in enumerate(weights)]
    items.append(item("lathe", 2, random.randint(3000, 4400), width_m=2.4))
    asked, placement = planned(items, SEMI)
    assert "lathe" not in reference.loose(asked, placement)


def test_in_single_file_too_the_foam_goes_behind_the_press():
    items = [
        item("foam", 1.5, 90),
        item("pump", 1.5, 900),
        item("press", 2, 4000),
        item("box", 1, 300),
    ]
    _, placement = planned(items, RIGID)
    assert (placement.status, placement.warnings) == ("ok", [])


def test_a_wide_side_void_is_said_once_and_an_ordinary_van_load_has_none():
    def totes(width_m):
        items = [item(f"t{n}", 1.2192, 500, width_m=width_m) for n in range(12)]
        return warned(planned(items, VAN)[1]).get("side_void")

    assert totes(1.016) is None
    (detail,) = totes(1.4).details
    assert (detail.start_m, detail.end_m) == (0, pytest.approx(12 * 1.2192))
    assert not planned([item("parcel", 0.5, 20, width_m=0.5)], ANYWHERE)[1].warnings


def test_a_drop_that_opens_a_side_is_warned_of_on_its_leg():
    pair = [
        item(n, 1, 500, width_m=1.2, stop=s, start_m=0, left_m=y)
        for n, s, y in (("a", 2, 0.04), ("b", 1, 1.24))
    ]
    (detail,) = warned(planned(pair, ANYWHERE)[1])["side_void"].details
    assert (detail.stop, detail.length_m) == (2, 1.28)


@pytest.mark.parametrize(
    ("below_kg", "rules", "warns"),
    [(399, {}, True), (400, {}, False), (100, {"max_above_kg": 600}, False)],
)
def test_heavy_on_light_is_warned_of_unless_the_lower_says_what_it_bears(below_kg, rules, warns):
    place = {"width_m": 2.4, "height_m": 1, "start_m": 0, "left_m": 0.04}
    items = [
        item("low", 1, below_kg, stack=rules, **place),
        item("top", 1, 600, stack={}, on="low", **place),
    ]
    assert ("heavy_on_light" in warned(planned(items, ANYWHERE)[1])) == warns


def test_the_lightest_are_lifted_whatever_their_height_and_stop():
    random = Random(1)
    weights = random.sample(range(100, 500), 17)
    items = [
        item(
            f"p{kg}",
            1.0,
            kg,
            width_m=1.2,
            height_m=random.choice((0.8, 1.1)),
            stack={},
            stop=1 + n % 2,
        )
        for n, kg in enumerate(weights)
    ]
    _, placement = planned(items, RIGID)
    assert {p.id for p in placement.items if p.on} == {f"p{kg}" for kg in sorted(weights)[:3]}


def test_stacks_stay_within_the_floors_limit_where_others_will_do():
    def cubes(name, count, side_m, kg):
        return [
            item(f"{name}{n}", side_m, kg, width_m=side_m, height_m=1, stack={})
            for n in range(count)
        ]

    _, placement = planned(
        cubes("salt", 12, 1.0, 900) + cubes("cups", 40, 0.75, 20), preset("container-40ft")
    )
    assert (placement.status, "floor_load" in warned(placement)) == ("ok", False)
    assert all(placed.id.startswith("cups") for placed in placement.items if placed.on)


def test_stacking_is_worth_it_to_close_a_long_gap():
    def with_tanks(**more):
        size = {"width_m": 1, "height_m": 1.1, "turnable": True}
        stops = [3] * 6 + [2] * 6 + [1] * 10
        tanks = [item(f"t{n}", 1.2, 1100, stop=s, **size, **more) for n, s in enumerate(stops)]
        return planned(tanks, SEMI)[1]

    flat, stacked = with_tanks(), with_tanks(stack={})
    assert (flat.status, stacked.status) == ("ok", "ok")
    assert (flat.gap_m > 1, stacked.gap_m) == (True, 0)


def test_tall_stacks_stand_ahead_of_low_ones():
    cartons = [item(f"c{n}", 1, 20, width_m=1.2, height_m=0.5, stack={}) for n in range(50)]
    _, placement = planned(cartons, ANYWHERE)
    pieces_a_row = Counter(each.start_m for each in placement.items)
    assert [pieces_a_row[start] for start in sorted(pieces_a_row)] == [6] * 5 + [4] * 5


def test_a_machine_that_nothing_can_hold_stands_behind_a_gap_and_not_behind_foam():
    foam = [item(f"f{n}", 1.2, 60, width_m=0.8) for n in range(9)]
    _, placement = planned([*foam, item("press", 3.2, 9000, width_m=2.1)], SEMI)
    assert placement.items[0].id == "press"


def test_groupage_that_is_too_heavy_at_the_front_has_thin_rows_only_there():
    sizes = [(1.2, 0.8)] * 14 + [(1.2, 1.0)] * 2 + [(0.8, 0.6)] * 4
    items = [item(f"p{n}", x, 600, width_m=y, turnable=True) for n, (x, y) in enumerate(sizes)]
    asked, placement = planned(items, SEMI)
    assert placement.gap_m == 0
    assert open_sided(asked, placement) <= 4


@pytest.mark.parametrize("seed", range(12))
def test_leave_to_turn_or_stack_costs_no_ok(seed):
    random, box = Random(seed), preset("container-20ft")
    sizes = [(0.8, 0.6), (1.14, 0.4), (2, 0.8), (2, 0.8), (1.53, 1.5)]
    items = [
        item(
            f"i{n}",
            length,
            random.choice((150, 800, 2000, 5000)),
            width_m=width,
            height_m=1,
            stop=random.randint(1, 3),
        )
        for n, (length, width) in enumerate(random.choices(sizes, k=8))
    ]
    if placement_for(request(items, vehicle=box)).status == "ok":
        for permit in ({"turnable": True}, {"stack": {}}, {"turnable": True, "stack": {}}):
            assert planned([each | permit for each in items], box)[1].status == "ok"


@pytest.mark.parametrize("seed", range(10))
def test_what_stays_aboard_from_a_shared_row_stands_together(seed):
    random = Random(seed)
    stops = [2] * 8 + [1] * 7
    items = [
        item(f"p{n}", 1.2, random.randint(300, 600), width_m=0.8, stop=s)
        for n, s in enumerate(stops)
    ]
    _, placement = planned(items, ANYWHERE)
    (leaving,) = [each for each in placement.items if each.start_m == 2.4 and int(each.id[1:]) >= 8]
    assert leaving.left_m in (0.04, 1.64)


def rows_of(placement):
    return [list(row) for _, row in groupby(placement.items, lambda each: each.start_m)]


def test_a_thinned_load_turns_its_pairs_to_fill_the_width_and_keeps_its_singles_together():
    tank = {"width_m": 1.0, "turnable": True}
    items = [item(f"t{n}", 1.2, 1150, stop=1 + (n < 10), **tank) for n in range(18)]
    rows = rows_of(placement_for(request(items, vehicle={"preset": "eu-semi-trailer"})))
    assert [len(row) for row in rows] == [1] * 4 + [2] * 7
    assert all(each.turned for row in rows[4:] for each in row)


@pytest.mark.parametrize("seed", range(8))
def test_pallets_of_one_height_stand_abreast(seed):
    random = Random(seed)
    heights = {f"p{n}": [1.0, 1.4, 1.8][n % 3] for n in range(9)}
    items = [
        item(name, 1.2, random.randint(200, 400), width_m=0.8, height_m=height_m)
        for name, height_m in heights.items()
    ]
    placement = placement_for(request(items, vehicle={"preset": "rigid-18t"}))
    assert (placement.status, placement.warnings) == ("ok", [])
    assert [len({heights[each.id] for each in row}) for row in rows_of(placement)] == [1, 1, 1]


@pytest.mark.parametrize("seed", range(15))
def test_even_rows_cost_no_status_and_no_warning(seed):
    random = Random(seed)
    items = pallets(random, random.randint(20, 33), lightest=60, heaviest=1200)

    def outcome(heights_m):
        tall = [each | {"height_m": random.choice(heights_m)} for each in items]
        placement = placement_for(request(tall, vehicle={"preset": "eu-semi-trailer"}))
        return placement.status, {warning.code for warning in placement.warnings}

    (status, warnings), (uneven_status, uneven_warnings) = outcome([1]), outcome([1, 1.4, 1.8])
    assert uneven_status == status
    assert uneven_warnings <= warnings


@pytest.mark.parametrize(("height_m", "is_warned_of"), [(1.4, False), (1.8, True)])
def test_a_little_free_floor_is_warned_of_beside_what_would_topple(height_m, is_warned_of):
    fridges = [item(f"f{n}", 0.7, 80, width_m=0.7, height_m=height_m) for n in range(2)]
    van = {"deck_length_m": 4, "deck_width_m": 1.78, "deck_height_m": 1.9, "cg_max_m": 4}
    warnings = placement_for(request(fridges, vehicle=van)).warnings
    assert [warning.code for warning in warnings] == ["side_void"] * is_warned_of


def test_a_container_of_cartons_steps_down_to_its_doors():
    carton = {"width_m": 0.4, "height_m": 0.4, "turnable": True, "stack": {}}
    items = [item(f"c{n}", 0.6, 18, **carton) for n in range(240)]
    _, placement = planned(items, preset("container-20ft"))
    layers = list(Counter((each.start_m, each.left_m) for each in placement.items).values())
    assert (placement.status, placement.gap_m) == ("ok", 0.15)
    assert layers == sorted(layers, reverse=True) != sorted(layers)


def test_a_tall_narrow_piece_on_a_wide_base_would_topple_too():
    base = item("base", 1.2, 500, width_m=2, height_m=0.5, stack={}, start_m=0, left_m=0.24)
    top = item("top", 1.2, 90, width_m=0.4, height_m=1.4, stack={}, start_m=0, left_m=1, on="base")
    _, placement = planned([base, top], ANYWHERE)
    assert [warning.code for warning in placement.warnings] == ["side_void"]
