"""An order over several vehicles, by `loadtrim.split`."""

from collections import Counter
from random import Random

import pytest

from loadtrim import check, solve, split
from loadtrim_protocol import ProtocolError

from ... import reference, rounds
from ...loads import item, pallets, preset
from .orders import fewest_vehicles, loads_that_are_ok, small_order, small_truck

SEMI, RIGID, VAN = (preset(name) for name in ("eu-semi-trailer", "rigid-18t", "van-3500kg"))


def ids_of(load):
    return {placed.id for placed in load.placement.items}


def split_of(items, *kinds):
    """Having checked that each item goes or stays once, and that each load can be driven."""
    fleet = [kind if "vehicle" in kind else {"vehicle": kind} for kind in kinds]
    answer = split({"manifest": {"items": items}, "fleet": fleet})
    named = [placed.id for load in answer.loads for placed in load.placement.items] + answer.left
    assert sorted(named) == sorted(each["id"] for each in items)
    for load in answer.loads:
        own = [each for each in items if each["id"] in ids_of(load)]
        request = {"manifest": {"items": own}, "vehicle": fleet[load.kind]["vehicle"]}
        assert load.placement.status == "ok"
        judge = rounds if any(each.get("pickup") for each in own) else reference
        judge.check(request, load.placement)
    for kind, used in Counter(load.kind for load in answer.loads).items():
        assert used <= fleet[kind].get("count", used)
    assert answer.least <= len(answer.loads)
    return answer


def euro(count, weight_kg=400, name="p", **more):
    return [item(f"{name}{n}", 1.2, weight_kg, width_m=0.8, **more) for n in range(count)]


def causes(answer, code):
    return [
        detail.cause for each in answer.warnings if each.code == code for detail in each.details
    ]


@pytest.mark.parametrize("seeds", [range(n, 60, 3) for n in range(3)], ids=str)
def test_the_bound_is_never_above_the_fewest_vehicles_and_the_split_nearly_always_has_them(seeds):
    more_than_needed = tight = 0
    for seed in seeds:
        random = Random(seed)
        items, trucks = small_order(random), [small_truck(random) for _ in range(1 + seed % 2)]
        answer = split_of(items, *trucks)
        ok_loads = set().union(*(loads_that_are_ok(items, truck) for truck in trucks))
        fewest = fewest_vehicles(set().union(*map(ids_of, answer.loads)), ok_loads)
        assert answer.least <= fewest, seed
        assert not any(frozenset([name]) in ok_loads for name in answer.left), seed
        more_than_needed += len(answer.loads) > fewest
        tight += answer.least == fewest > 1
    assert more_than_needed <= 1
    assert tight >= 5


@pytest.mark.parametrize("seed", range(6))
def test_each_item_goes_or_stays_once_whatever_the_fleet(seed):
    random = Random(seed)
    items = [
        each | {"priority": random.randint(-1, 1), "consignment": f"k{random.randrange(12)}"}
        for each in small_order(random, 30)
    ]
    fleet = [
        {
            "vehicle": small_truck(random),
            "count": random.randint(0, 4),
            "cost": random.randint(0, 9),
        }
        for _ in range(3)
    ]
    answer = split_of(items, *fleet)
    assert bool(answer.left) == bool(causes(answer, "left"))


def test_each_load_is_what_solve_gives_with_its_straps_and_the_answer_is_always_the_same():
    items = [each | {"height_m": 1.4} for each in pallets(Random(1), 80)]
    vehicle = SEMI | {"securing": {"front_dan": 5000}}
    answer = split_of(items, vehicle)
    assert (len(answer.loads), answer.least) == (3, 3)
    assert answer == split_of(items, vehicle)
    for load in answer.loads:
        own = [each for each in items if each["id"] in ids_of(load)]
        assert load.placement == solve({"manifest": {"items": own}, "vehicle": vehicle})
        assert all(leg.straps for leg in load.placement.legs)


def test_the_first_vehicles_are_filled_and_the_smallest_that_will_do_takes_the_rest():
    answer = split_of(euro(68, 200), SEMI, RIGID, VAN)
    assert [(load.kind, len(ids_of(load))) for load in answer.loads] == [(0, 33), (0, 33), (2, 2)]


def test_two_cheap_vehicles_go_in_place_of_a_dear_one():
    dear, cheap = {"vehicle": SEMI, "cost": 10}, {"vehicle": RIGID, "cost": 4}
    assert [load.kind for load in split_of(euro(30, 200), dear, cheap).loads] == [1, 1]
    assert [load.kind for load in split_of(euro(30, 200), dear, cheap | {"count": 1}).loads] == [0]


def test_rows_of_both_ways_round_fill_a_deck():
    answer = split_of(euro(132, 200, turnable=True), SEMI | {"deck_length_m": 13.3})
    assert len(answer.loads) == 4


def test_narrow_crates_go_beside_wide_ones():
    sizes = [(4.5, 1.7), (4.4, 0.7), (2, 1.6), (2.3, 0.8), (3.9, 1.6), (3.2, 0.8), (3.1, 1.4)]
    items = [
        item(f"c{n}", length, 900, width_m=width) for n, (length, width) in enumerate(sizes * 2)
    ]
    assert len(split_of(items, SEMI).loads) == 2


def test_a_round_uses_the_room_that_its_drops_free():
    items = euro(60, 300, stop=1) + euro(60, 300, "back", pickup=1, stop=2)
    answer = split_of(items, SEMI)
    assert (len(answer.loads), answer.least) == (2, 2)


def test_each_stop_is_served_by_few_vehicles():
    items = [each for stop in range(1, 7) for each in euro(16, 300, f"s{stop}-", stop=stop)]
    Random(0).shuffle(items)
    answer = split_of(items, SEMI)
    assert [len(load.placement.legs) for load in answer.loads] == [2, 2, 2]


def test_a_consignment_stays_whole_even_if_that_takes_a_vehicle_more():
    items = [each for name in "abc" for each in euro(20, 300, name, consignment=name)]
    answer = split_of(items, SEMI)
    assert sorted({name[0] for name in ids_of(load)}.pop() for load in answer.loads) == [*"abc"]
    assert (answer.least, answer.warnings) == (2, [])


def test_a_consignment_that_no_vehicle_takes_whole_is_parted_with_a_warning():
    answer = split_of(euro(40, consignment="big") + euro(9, 300, "s", consignment="small"), SEMI)
    ((detail,),) = (warning.details for warning in answer.warnings)
    assert (detail.consignment, detail.loads, answer.left) == ("big", [0, 1], [])


def test_what_is_left_is_of_the_lowest_priority():
    items = euro(30, 300, "later") + euro(10, 300, "never", priority=-1)
    items += [item("press", 6.0, 9000, width_m=2.4, priority=5)]
    answer = split_of(items, {"vehicle": SEMI, "count": 1})
    assert {f"never{n}" for n in range(10)} <= set(answer.left)
    assert ("press" in answer.left, len(answer.left)) == (False, 22)
    assert causes(answer, "left") == ["too_few_vehicles"]


def test_what_no_vehicle_takes_is_left_with_its_reason_and_does_not_count_in_the_bound():
    odd = [
        item("mast", 15.0, 900),
        item("block", 2.0, 40_000),
        item("nose", 13.6, 20_000, cg_m=0.5),
    ]
    answer = split_of(euro(5) + odd, SEMI)
    assert (answer.left, len(answer.loads), answer.least) == (["mast", "block", "nose"], 1, 1)
    assert causes(answer, "left") == ["too_large", "too_heavy", "no_legal_place"]


def test_no_cargo_needs_no_vehicle_and_no_vehicle_takes_no_cargo():
    assert split_of([], SEMI).model_dump() == {"loads": [], "left": [], "least": 0, "warnings": []}
    answer = split_of(euro(2), {"vehicle": SEMI, "count": 0})
    assert (answer.left, answer.least) == (["p0", "p1"], 0)
    assert causes(answer, "left") == ["too_few_vehicles"]


def test_an_order_that_needs_a_vehicle_for_each_piece_is_carried_whole():
    items = [item(f"m{n}", 7.0, 9000 + n, width_m=2.0) for n in range(300)]
    answer = split_of(items, SEMI)
    assert (len(answer.loads), answer.least, answer.left) == (300, 300, [])


@pytest.mark.parametrize(
    ("more", "field"),
    [
        ({"target": {"cg_m": 5}}, "target"),
        ({"vehicle": SEMI}, "vehicle"),
        ({"previous": [{"id": "p0", "start_m": 0, "end_m": 1.2}]}, "previous"),
        ({"manifest": {"items": euro(1, start_m=0, left_m=0)}}, "manifest.items[0].start_m"),
        ({"fleet": []}, "fleet"),
        ({"fleet": [{"vehicle": SEMI}, {"vehicle": {"preset": "x"}}]}, "fleet[1].vehicle.preset"),
    ],
)
def test_what_cannot_go_with_a_fleet_is_refused_by_name(more, field):
    with pytest.raises(ProtocolError) as refusal:
        split({"manifest": {"items": euro(1)}, "fleet": [{"vehicle": SEMI}]} | more)
    assert refusal.value.error.field == field


def test_each_function_refuses_the_request_of_another():
    manifest = {"manifest": {"items": euro(1)}}
    with_a_fleet = manifest | {"fleet": [{"vehicle": SEMI}]}
    for function, request in ((solve, with_a_fleet), (check, with_a_fleet), (split, manifest)):
        with pytest.raises(ProtocolError, match=r"fleet|weighing"):
            function(request)


def test_the_scarce_large_vehicle_takes_the_consignments_that_go_well_together():
    sizes = enumerate((13, 17, 7, 17, 15, 12))
    items = [each for n, count in sizes for each in euro(count, 300, f"k{n}-", consignment=f"k{n}")]
    answer = split_of(
        items, {"vehicle": SEMI, "count": 1, "cost": 820}, {"vehicle": RIGID, "cost": 470}
    )
    assert (sorted(load.kind for load in answer.loads), answer.warnings) == ([0, 1, 1, 1], [])


@pytest.mark.parametrize("seed", range(8))
def test_cargo_of_a_lower_priority_never_costs_urgent_cargo_its_place(seed):
    random = Random(seed)
    items = [each | {"priority": random.randint(0, 1)} for each in small_order(random, 24)]
    urgent = [each for each in items if each["priority"]]
    fleet = [{"vehicle": small_truck(random), "count": 2} for _ in range(2)]
    left = set(split_of(items, *fleet).left) & {each["id"] for each in urgent}
    assert len(left) <= len(split_of(urgent, *fleet).left)
