"""Items that may stand a quarter turned."""

from random import Random

import pytest

from loadtrim_protocol import ProtocolError

from ...loads import item, loaded, mixed_floor, pallets, preset, request
from ...plans import placement_for
from ...reference import check

EUR, INDUSTRIAL, GMA = (1.2, 0.8), (1.2, 1.0), (1.2192, 1.016)
SEMI = preset("eu-semi-trailer")
MAXIMA = [
    ("container-20ft", EUR, 11),
    ("container-40ft", EUR, 25),
    ("container-20ft", INDUSTRIAL, 10),
    ("container-40ft", INDUSTRIAL, 22),
    ("eu-semi-trailer", EUR, 34),
    ("eu-semi-trailer", INDUSTRIAL, 26),
    ("us-53ft-van", GMA, 30),
]


def equal(count, size=EUR, weight_kg=500, turnable=True):
    length, width = size
    return [
        item(f"p{n}", length, weight_kg, width_m=width, turnable=turnable) for n in range(count)
    ]


def deck(length, width):
    """With limits that no load on it can break."""
    return {"deck_length_m": length, "deck_width_m": width, "cg_min_m": 0, "cg_max_m": length}


def checked(asked):
    placement = placement_for(asked)
    assert placement.items, placement.violations
    check(asked, placement)
    return placement


def turned(placement):
    return {placed.id for placed in placement.items if placed.turned}


@pytest.mark.parametrize(("name", "size", "count"), MAXIMA)
def test_the_known_maximum_is_reached(name, size, count):
    placement = checked(request(equal(count, size), vehicle=preset(name)))
    assert placement.status == "ok"
    assert turned(placement)


@pytest.mark.parametrize(("name", "size", "count"), MAXIMA)
def test_without_leave_to_turn_it_is_proven_not_to_fit(name, size, count):
    placement = placement_for(request(equal(count, size, turnable=False), vehicle=preset(name)))
    assert (placement.status, placement.proven) == ("does_not_fit", True)


def test_four_pallets_fit_a_square_only_as_a_pinwheel():
    placement = checked(request(equal(4), vehicle=deck(2, 2)))
    assert [(p.start_m, bool(p.turned)) for p in placement.items[2:]] == [(0.8, False), (1.2, True)]
    assert len(turned(placement)) == 2


def test_only_items_with_leave_are_turned():
    items = equal(34)[:4] + equal(34, turnable=False)[4:]
    assert turned(checked(request(items, vehicle=SEMI))) == {"p0", "p1", "p2", "p3"}


@pytest.mark.parametrize(("count", "size"), [(1, EUR), (6, EUR), (33, EUR), (8, (1.1, 1.1))])
def test_nothing_is_turned_for_no_gain(count, size):
    placement = checked(request(equal(count, size, 300), vehicle=SEMI))
    assert (placement.status, turned(placement)) == ("ok", set())


@pytest.mark.parametrize(("size", "vehicle"), [((1, 3), deck(6, 2)), ((2.2, 1), deck(2, 2.4))])
def test_an_item_that_fits_only_turned_is_turned(size, vehicle):
    assert turned(checked(request(equal(1, size), vehicle=vehicle))) == {"p0"}
    locked = placement_for(request(equal(1, size, turnable=False), vehicle=vehicle))
    assert (locked.status, locked.proven) == ("does_not_fit", True)


def test_an_item_too_wide_either_way_is_measured_by_its_narrow_side():
    placement = placement_for(request(equal(1, (2.5, 3)), vehicle=deck(6, 2)))
    assert (placement.status, placement.proven) == ("does_not_fit", True)
    assert [(v.limit, v.by_m) for v in placement.violations] == [("deck_width_m", 0.5)]


def test_an_item_is_turned_to_reach_a_target():
    placement = checked(request(equal(1), 0.4, deck(5, 2.4)))
    assert (placement.status, turned(placement)) == ("ok", {"p0"})


@pytest.mark.parametrize("turnable", [True, False])
def test_cargo_aboard_takes_the_floor_that_it_stands_on(turnable):
    beam = item("beam", 2, 500, width_m=0.5, start_m=0, left_m=0, turned=True, turnable=turnable)
    placement = checked(request([beam, *equal(2, turnable=False)], vehicle=deck(1.7, 2)))
    assert [(p.start_m, p.end_m) for p in placement.items] == [(0, 0.5), (0.5, 1.7), (0.5, 1.7)]


def test_turned_cargo_aboard_overlaps_as_it_stands():
    first, second = (
        pallet | {"start_m": 0, "left_m": left}
        for pallet, left in zip(equal(2), (0, 0.8), strict=True)
    )
    assert checked(request([first, second], vehicle=SEMI)).status == "ok"
    placement = placement_for(request([first | {"turned": True}, second], vehicle=SEMI))
    assert [(v.limit, v.by_m) for v in placement.violations] == [("overlap", 0.4)]


@pytest.mark.parametrize(("name", "size", "count"), MAXIMA)
def test_a_turned_plan_holds_while_it_is_loaded(name, size, count):
    random = Random(count)
    items = [each | {"weight_kg": random.randint(400, 600)} for each in equal(count, size)]
    plan = checked(request(items, vehicle=preset(name)))
    assert turned(plan)
    for aboard in range(count + 1):
        placement = placement_for(request(loaded(items, plan, aboard), None, preset(name), plan))
        assert (placement.items, placement.status) == (plan.items, "ok")


def test_a_previous_plan_is_no_leave_to_turn():
    plan = checked(request(equal(1), 0.4, deck(5, 2.4)))
    placement = checked(request(equal(1, turnable=False), 0.4, deck(5, 2.4), plan))
    assert (placement.status, turned(placement)) == ("off_target", set())


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"turnable": True}, "turnable"),
        ({"turnable": True, "width_m": 0.8, "cg_m": 0.5}, "turnable"),
        ({"turnable": "yes", "width_m": 0.8}, "turnable"),
        ({"turned": True, "width_m": 0.8}, "turned"),
        ({"turned": True, "start_m": 0}, "turned"),
        ({"turned": True, "width_m": 0.8, "start_m": 0, "left_m": 0, "cg_m": 0.5}, "turned"),
        ({"turned": 1, "width_m": 0.8, "start_m": 0, "left_m": 0}, "turned"),
    ],
)
def test_turning_that_makes_no_sense_is_refused(fields, field):
    with pytest.raises(ProtocolError) as refused:
        placement_for(request([item("a", **fields)], vehicle=SEMI))
    error = refused.value.error
    assert (error.code, error.field) == ("invalid", f"manifest.items[0].{field}")


@pytest.mark.parametrize("seed", range(7))
def test_the_order_of_the_list_changes_no_verdict(seed):
    random = Random(seed)
    items = mixed_floor(random, random.randint(3, 12)) if seed % 4 else pallets(random, 30)
    items = [e | {"turnable": "width_m" in e and random.random() < 0.7} for e in items]
    vehicle = preset("rigid-18t" if seed % 4 else "eu-semi-trailer", max_gap_m=seed % 3 / 2)
    aim = random.choice([None, 0.42 * vehicle["deck_length_m"]])
    verdicts = set()
    for listed in (items, items[::-1], random.sample(items, len(items))):
        placement = placement_for(request(listed, aim, vehicle, tolerance_m=0.05))
        verdicts.add((placement.status, placement.proven))
    assert len(verdicts) == 1
