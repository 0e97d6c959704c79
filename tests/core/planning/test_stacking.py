"""Columns: their rules, how few are built, and what is proven of them."""

from collections import Counter
from itertools import pairwise, permutations
from random import Random

import pytest

from loadtrim_protocol import ProtocolError

from ...loads import heavy_drops, item, loaded, preset, request
from ...plans import placement_for
from ...reference import check, q

SEMI = preset("eu-semi-trailer")
# Room for one pallet on the floor, so that all else must go on top of it.
CUBICLE = {"deck_length_m": 1.3, "deck_width_m": 1.3, "deck_height_m": 3, "cg_max_m": 1.3}


def piece(name, weight_kg=300, height_m=1, size=(1.2, 0.8), more=(), **rules):
    return item(name, size[0], weight_kg, width_m=size[1], height_m=height_m, stack=rules) | dict(
        more
    )


def planned(items, vehicle=SEMI, **more):
    asked = request(items, vehicle=vehicle, **more)
    placement = placement_for(asked)
    if placement.status != "does_not_fit":
        check(asked, placement)
    return placement


def counts(placement):
    """How many columns there are of each number of items."""
    sizes = []
    for placed in placement.items:
        sizes.append(sizes.pop() + 1 if placed.on else 1)
    return Counter(sizes)


@pytest.mark.parametrize(
    ("count", "expected"),
    [(33, {1: 33}), (34, {1: 32, 2: 1}), (66, {2: 33}), (70, {2: 29, 3: 4})],
)
def test_no_more_is_stacked_than_must_be_and_heights_are_even(count, expected):
    placement = planned([piece(f"p{n}", 200, 0.6) for n in range(count)])
    assert (placement.status, counts(placement)) == ("ok", expected)


def test_turning_comes_before_stacking():
    items = [piece(f"p{n}", size=(1.2, 1), more={"turnable": True}) for n in range(26)]
    assert counts(planned(items)) == {1: 26}


def test_heavy_goes_below_light_unless_a_rule_forbids_it():
    pieces = [piece("light", 100), piece("heavy", 900), piece("middling", 400)]
    assert [p.id for p in planned(pieces, CUBICLE).items] == ["heavy", "middling", "light"]
    pieces[1]["stack"] = {"max_above_kg": 0}
    assert [p.id for p in planned(pieces, CUBICLE).items] == ["middling", "light", "heavy"]


@pytest.mark.parametrize(
    ("upper", "fits"),
    [
        (piece("b", height_m=2), True),
        (piece("b", height_m=2.001), False),
        (piece("b", height_m=2.1, nest_m=0.1), True),
        (piece("b", 500), True),
        (piece("b", 500.001), False),
        (piece("b", group="x"), False),
        (piece("b", max_count=1), False),
        (piece("b", floor_only=True), False),
        (piece("b", more={"stop": 2}), False),
        (piece("b", size=(1.2, 0.81)), False),
        (piece("b", size=(0.8, 1.2)), False),
        (piece("b", size=(0.8, 1.2), more={"turnable": True}), True),
        (piece("b", size=(1.0, 0.6)), True),
        (item("b", width_m=0.8, height_m=1, weight_kg=1), False),
    ],
)
def test_each_rule_at_its_edge(upper, fits):
    placement = planned([piece("a", floor_only=True, max_above_kg=500), upper], CUBICLE)
    assert placement.status == ("ok" if fits else "does_not_fit")


def test_nothing_is_stacked_without_a_roof():
    roofless = {key: value for key, value in CUBICLE.items() if key != "deck_height_m"}
    placement = planned([piece("a"), piece("b")], roofless)
    assert (placement.status, placement.proven) == ("does_not_fit", True)


def test_strong_pieces_are_kept_to_carry_the_fragile():
    items = [piece(f"s{n}", height_m=1.2) for n in range(33)]
    items += [piece(f"f{n}", height_m=1.2, max_above_kg=0) for n in range(33)]
    assert planned(items).status == "ok"


def test_tall_and_short_pieces_are_paired():
    items = [piece(f"p{n}", height_m=1.6 if n % 2 else 1) for n in range(66)]
    assert planned(items).status == "ok"


def test_stacking_moves_the_cg_where_a_full_floor_cannot():
    items = [piece(f"p{n}", 300) for n in range(33)]
    placement = planned(items, cg_m=5, tolerance_m=0.05)
    assert placement.status == "ok"
    assert 0 < counts(placement)[2] <= 8


def test_with_no_deck_width_columns_stand_in_single_file():
    vehicle = {"deck_length_m": 2.5, "deck_height_m": 2, "cg_max_m": 2.5}
    items = [piece("a"), piece("b"), piece("c", size=(1, 0.5))]
    assert counts(planned(items, vehicle)) == {1: 1, 2: 1}


def test_far_too_many_are_proven_not_to_fit():
    placement = planned([piece(f"p{n}", 100, 1.3) for n in range(70)])
    assert (placement.status, placement.proven) == ("does_not_fit", True)


def loose_pieces(random, count):
    sizes = random.sample([(1.2, 0.8), (1.2, 1.0), (0.8, 0.6), (1.6, 1.2), (0.600001, 0.4)], 2)
    choices = {
        "group": ["x", "y"],
        "max_count": [1, 2, 3],
        "max_above_kg": [0, 150, 600],
        "floor_only": [True],
        "nest_m": [0.045],
    }
    kinds = []
    for _ in range(random.randint(1, 5)):
        rules = {k: random.choice(v) for k, v in choices.items() if random.random() < 0.2}
        more = {"stop": random.choice([1, 1, 2])}
        more |= random.choice([{}, {"turnable": True}, {"turnable": True}, {"cg_m": 0.25}])
        weight, height = random.randint(20, 400), random.choice([0.4, 0.75, 1, 1.3])
        kinds.append(piece("", weight, height, random.choice(sizes), more, **rules))
    return [random.choice(kinds) | {"id": f"p{n}"} for n in range(count)]


@pytest.mark.parametrize("seed", range(40))
def test_random_stacks_keep_every_rule_and_hold_while_being_loaded(seed):
    random = Random(seed)
    vehicle = preset("rigid-18t", deck_height_m=2.6)
    items = loose_pieces(random, random.randint(12, 34))
    aim = {"cg_m": 3.7, "tolerance_m": 0.03} if seed % 4 == 0 else {}
    plan = planned(items, vehicle, **aim)
    if plan.status != "ok":
        return
    assert planned(random.sample(items, len(items)), vehicle, **aim).status == "ok"
    for count in sorted(random.sample(range(len(items) + 1), 6)):
        now = loaded(items, plan, count)
        assert planned(now, vehicle, previous=plan, **aim).items == plan.items
    # A late piece, with a stack perhaps half built.
    now = [*loaded(items, plan, random.randrange(len(items))), items[0] | {"id": "late"}]
    planned(now, vehicle, previous=plan, **aim)


def stands(column):
    """By the contract's words, for pieces of one stop that are not turned."""
    rules = [each["stack"] for each in column]
    height = sum(q(e["height_m"]) for e in column) - sum(q(r.get("nest_m", 0)) for r in rules[1:])
    return (
        height <= 3
        and len({rule.get("group") for rule in rules}) == 1
        and all(len(column) <= rule.get("max_count", 9) for rule in rules)
        and not any(rule.get("floor_only") for rule in rules[1:])
        and all(
            sum(e["weight_kg"] for e in column[n + 1 :]) <= rule.get("max_above_kg", 10**6)
            for n, rule in enumerate(rules)
        )
        and all(
            over[side] <= under[side]
            for under, over in pairwise(column)
            for side in ("length_m", "width_m")
        )
    )


def test_a_proof_holds_for_every_way_of_stacking():
    """The deck takes two columns and no more, so every pair of columns is enumerated."""
    vehicle, seen = CUBICLE | {"deck_length_m": 2.4, "cg_max_m": 2.4}, Counter()
    for seed in range(200):
        random = Random(seed)
        items = [
            piece(
                e["id"],
                e["weight_kg"],
                e["height_m"],
                random.choice([(1.2, 0.8), (1, 0.7)]),
                **e["stack"],
            )
            for e in loose_pieces(random, random.randint(3, 5))
        ]
        possible = any(
            stands(order[:cut]) and stands(order[cut:])
            for order in permutations(items)
            for cut in range(1, len(items))
        )
        placement = planned(items, vehicle)
        assert placement.status == "ok" or not (possible and placement.proven)
        seen[possible, placement.status, placement.proven] += 1
    assert seen[False, "does_not_fit", True] > 20
    assert seen[True, "ok", True] > 30 * seen[True, "does_not_fit", False]


def aboard(name, on=None, start_m=0, **more):
    return piece(name, **more) | {"start_m": start_m, "left_m": 0} | ({"on": on} if on else {})


def test_stacks_aboard_stay_as_they_are():
    items = [aboard("a"), aboard("b", "a"), *(piece(f"p{n}", 100, 0.5) for n in range(40))]
    placement = planned(items)
    assert placement.status == "ok"
    assert [(p.id, p.on) for p in placement.items if p.on in ("a", "b")] == [("b", "a")]


@pytest.mark.parametrize(
    ("upper", "limit"),
    [
        (aboard("b", "a", start_m=0.05), "on"),
        (aboard("b", "a", weight_kg=501), "max_above_kg"),
        (aboard("b", "a", height_m=2), "deck_height_m"),
        (aboard("b", "a", group="x"), "group"),
        (aboard("b", "a", more={"stop": 2}), "stop"),
        (aboard("b", "a", max_count=1), "max_count"),
        (aboard("b", "a", floor_only=True), "floor_only"),
    ],
)
def test_a_stack_aboard_that_breaks_a_rule_is_named(upper, limit):
    placement = planned([aboard("a", max_above_kg=500), upper])
    assert (placement.status, [v.limit for v in placement.violations]) == ("does_not_fit", [limit])


@pytest.mark.parametrize(
    ("items", "field"),
    [
        ([item("a", stack={})], "items[0].stack"),
        ([piece("a", nest_m=1)], "items[0].stack.nest_m"),
        ([piece("a", max_count=0)], "items[0].stack.max_count"),
        ([aboard("a"), piece("b", more={"on": "a"})], "items[1].on"),
        ([piece("a"), aboard("b", "a")], "items[1].on"),
        ([aboard("b", "gone")], "items[0].on"),
        ([aboard("a"), aboard("b", "a"), aboard("c", "a")], "items[2].on"),
        ([aboard("a", "b"), aboard("b", "a")], "items[0].on"),
        ([aboard("a", "a")], "items[0].on"),
    ],
)
def test_a_senseless_stack_is_refused_by_field(items, field):
    with pytest.raises(ProtocolError) as refusal:
        placement_for(request(items, vehicle=SEMI))
    assert refusal.value.error.field == f"manifest.{field}"


@pytest.mark.parametrize(
    "pieces",
    [
        # The taller one nests, and fits under the roof only on top.
        [piece("a", height_m=1.7, nest_m=0.2), piece("b", height_m=1.4)],
        # The one that bears less must be below, since it is so much heavier.
        [piece("a", 100, max_above_kg=300), piece("b", 900, max_above_kg=200)],
        [piece(f"sheet{n}", 1, 0.01, ((1200 - n) / 1000, 0.8)) for n in range(200)],
    ],
)
def test_the_only_order_that_stands_is_found(pieces):
    assert planned(pieces, CUBICLE).status == "ok"


def test_heights_are_packed_to_the_roof():
    heights = [1.5, 1.2, 0.9, 0.9, 0.9, 0.6]
    items = [piece(f"p{n}", height_m=height) for n, height in enumerate(heights)]
    assert counts(planned(items, CUBICLE | {"deck_length_m": 2.4, "cg_max_m": 2.4})) == {3: 2}


def test_equal_pieces_are_loaded_in_the_order_of_the_list():
    items = [piece(f"p{n}", 200, 0.6) for n in range(70)]
    assert [placed.id for placed in planned(items).items] == [each["id"] for each in items]


@pytest.mark.parametrize("seed", [15, 107])
def test_a_hard_load_is_found_since_no_stacking_is_searched_twice(seed):
    assert planned(heavy_drops(Random(seed)), SEMI | {"max_gap_m": 0}).status == "ok"
