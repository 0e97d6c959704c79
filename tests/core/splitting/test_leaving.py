"""The `leave` remedy, which shares the search of a split."""

from random import Random

import pytest

from loadtrim import solve

from ...loads import item, preset
from .orders import loads_that_are_ok, small_order, small_truck

SEMI = preset("eu-semi-trailer")


def left_by(items, vehicle):
    remedies = solve({"manifest": {"items": items}, "vehicle": vehicle}).remedies
    return next((set(remedy.items) for remedy in remedies if remedy.action == "leave"), set())


@pytest.mark.parametrize("seed", range(100, 124))
def test_it_leaves_as_few_as_any_choice_does_by_priority(seed):
    random = Random(seed)
    items = [each | {"priority": random.randint(0, seed % 2)} for each in small_order(random, 5)]
    truck, ids = small_truck(random), {each["id"] for each in items}

    def loss(left):
        return [sum(i["id"] in left for i in items if i["priority"] == each) for each in (1, 0)]

    least = min((loss(ids - load) for load in loads_that_are_ok(items, truck)), default=None)
    assert least is None or loss(left_by(items, truck)) <= least
    assert least in (None, [0, 0]) or left_by(items, truck)


def test_a_consignment_stays_behind_whole():
    items = [
        item(f"{name}{n}", 1.2, 300, width_m=0.8, consignment=name)
        for name, count in (("a", 18), ("b", 12), ("c", 5))
        for n in range(count)
    ]
    assert left_by(items, SEMI) == {f"c{n}" for n in range(5)}


def test_leave_to_turn_never_leaves_more():
    random = Random(3)
    items = [item(f"p{n}", 1.2, random.randint(200, 600), width_m=1.0) for n in range(45)]
    turnable = [each | {"turnable": True} for each in items]
    assert (len(left_by(items, SEMI)), len(left_by(turnable, SEMI))) == (23, 19)
