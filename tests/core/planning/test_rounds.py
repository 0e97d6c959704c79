"""Pickups, open sides and the road: what is planned, what is set aside, and what is proven."""

from fractions import Fraction
from itertools import product
from random import Random

import pytest

from loadtrim import solve
from loadtrim.core.advice.carry_out import carried_out
from loadtrim_protocol import ProtocolError, Request

from ... import loads, reference, rounds
from ...loads import axle, item, preset, request
from ...plans import placement_for
from ...rounds import SIDES, Box, a_round, arrived

RIGID, SEMI, CURTAINS = map(preset, ("rigid-18t", "eu-semi-trailer", "eu-curtain-sider"))
DOORS = [["rear"], ["rear"], SIDES, ["rear", "right"], ["left"], ["top"], ["left", "right"]]
SIZES = [(1.2, 0.8), (1.0, 1.2), (1.2, 1.0), (0.8, 0.6), (2.1, 1.5), (0.9, None)]


def pallet(name, pickup, stop, weight_kg=500, **more):
    return item(name, 1.0, weight_kg, width_m=1.2, pickup=pickup, stop=stop, **more)


def trip(items, vehicle=RIGID, **manifest):
    return {"manifest": {"items": items, **manifest}, "vehicle": vehicle}


def planned(fields):
    placement = placement_for(fields)
    rounds.check(fields, placement)
    return placement


def any_round(random):
    more = {"turnable": True} if random.random() < 0.3 else {}
    if random.random() < 0.3:
        more |= {"height_m": 1.1, "stack": {}}
    stops, sizes = random.randint(2, 5), random.sample(SIZES, random.randint(1, 3))
    count = random.randint(2, 22 if "stack" in more else 11)
    items = a_round(
        random, count, stops, sizes, random.random(), random.choice((400, 1200)), **more
    )
    if random.random() < 0.2:
        items = [each for each in items if each["pickup"]] or items
    vehicle = RIGID | {"access": random.choice(DOORS)}
    vehicle |= {"max_gap_m": random.choice((0, 1))} if random.random() < 0.15 else {}
    if random.random() < 0.1:
        del vehicle["deck_width_m"]
        items = items[:6]
    named = [
        {"access": random.choice(DOORS)} if random.random() < 0.2 else {} for _ in range(stops)
    ]
    items.append(item("last", 0.5, 100, pickup=1, stop=stops))
    fields = trip(items, vehicle, stops=named)
    if random.random() < 0.15:
        fields["target"] = {"cg_m": random.uniform(2.5, 4), "tolerance_m": 0.1}
    return fields


@pytest.mark.parametrize("seed", range(60))
def test_any_round_is_true_and_holds_from_stop_to_stop(seed):
    fields = any_round(Random(seed))
    first = placement = placement_for(fields)
    if not first.items:
        assert first.status == "does_not_fit"
        return
    rounds.check(fields, first)
    places = {placed.id: placed for placed in first.items}
    for at in range(1, 6) if first.status == "ok" else ():
        previous = [placed.model_dump(exclude_none=True) for placed in placement.items]
        now = fields | {"manifest": arrived(fields["manifest"], first, at), "previous": previous}
        placement = planned(now)
        assert (placement.status, placement.displaced, placement.moved) == ("ok", [], [])
        assert all(placed.start_m == places[placed.id].start_m for placed in placement.items)
        to_come = [(leg.axles_kg, leg.set_aside) for leg in first.legs if leg.stop > at]
        assert [(leg.axles_kg, leg.set_aside) for leg in placement.legs] == to_come


@pytest.mark.parametrize("seed", range(25))
def test_news_on_the_road_moves_nothing_that_is_aboard_and_each_remedy_works(seed):
    random = Random(1000 + seed)
    fields = any_round(random)
    if not (first := placement_for(fields)).items:
        return
    manifest = arrived(fields["manifest"], first, at=1)
    late = [
        pallet(f"late{n}", 1, 6, random.choice((300, 2500))) for n in range(random.randint(1, 5))
    ]
    refused = [each | {"stop": 6} if each["stop"] == 1 else each for each in manifest["items"]]
    items = (refused if random.random() < 0.5 else manifest["items"]) + late
    now = fields | {"manifest": manifest | {"items": items}}
    now["previous"] = [placed.model_dump(exclude_none=True) for placed in first.items]
    placement = solve(now)
    if placement.items:
        rounds.check(now, placement)
    assert placement.remedies or placement.status in ("ok", "off_target")
    for remedy in placement.remedies:
        after = carried_out(Request(**now), remedy).model_dump(exclude_none=True)
        assert planned(after).status == "ok"


def tiny_round(random):
    """On a deck of three places by two, where every arrangement can be tried."""
    items = []
    for number in range(random.randint(3, 4)):
        pickup = random.randint(0, 2) if number else 1
        size = {"width_m": random.choice((1, 1, 2)), "stop": random.randint(pickup + 1, 4)}
        weight = random.choice((200, 500, 1100))
        items.append(item(f"i{number}", random.choice((1, 1, 1, 2)), weight, pickup=pickup, **size))
    limits = [1000 + random.choice((450, 700, 1000, 1500)) for _ in range(2)]
    axles = [axle("front", 0, max_kg=limits[0]), axle("rear", 3, max_kg=limits[1])]
    deck = {"deck_length_m": 3, "deck_width_m": 2, "axles": axles, "access": random.choice(DOORS)}
    return trip(items, deck)


def every_arrangement(fields):
    """Whether each is legal, and its boxes. Items stand on a grid of half metres along the deck."""
    items = fields["manifest"]["items"]
    places = [
        [
            Box(i["id"], i["pickup"], i["stop"], False, x, x + i["length_m"], y, y + i["width_m"])
            for x in (Fraction(half, 2) for half in range(7 - 2 * i["length_m"]))
            for y in range(3 - i["width_m"])
        ]
        for i in items
    ]
    legal = {}
    for boxes in product(*places):
        if not any(rounds.clash(a, b) for n, a in enumerate(boxes) for b in boxes[:n]):
            starts = tuple(box.start for box in boxes)
            if starts not in legal:
                legal[starts] = all(_is_legal(fields, boxes, s) for s in rounds.legs_of(boxes, 0))
            yield legal[starts], boxes


def _is_legal(fields, boxes, stop):
    pairs = zip(fields["manifest"]["items"], boxes, strict=True)
    carried = [(each | {"stop": 1}, box.start) for each, box in pairs if box.is_on_leg(stop)]
    return max(reference.excesses(fields["vehicle"], *zip(*carried, strict=True))) <= 0


@pytest.mark.parametrize("seed", range(80))
def test_small_rounds_agree_with_enumeration(seed):
    fields = tiny_round(Random(seed))
    placement, doors = placement_for(fields), fields["vehicle"]["access"]
    found = list(every_arrangement(fields))
    legal = [boxes for is_legal, boxes in found if is_legal]
    if not placement.items:
        assert not found
        return
    rounds.check(fields, placement)
    assert not (legal and placement.status != "ok" and placement.proven), "a false proof"
    assert placement.status == "ok" or not legal, "true, but a legal plan was missed"

    def aside(boxes):
        return sum(rounds.fewest_aside(boxes, stop, 0, doors) for stop in range(1, 5))

    assert rounds.set_aside(placement) == aside(rounds.floor_of(fields, placement))
    if rounds.set_aside(placement):
        assert all(aside(boxes) >= rounds.set_aside(placement) for boxes in legal)


@pytest.mark.parametrize("seed", range(40))
def test_the_fewest_are_set_aside_from_cargo_that_stands_at_random(seed):
    random, doors = Random(seed), DOORS[2 + seed % 5]
    cells = random.sample(list(product(range(4), range(3))), 11)
    items = [
        item(
            f"i{x}{y}",
            1.2,
            100,
            width_m=0.8,
            stop=random.choice((1, 2, 2)),
            start_m=round(x * 1.2, 1),
            left_m=round(y * 0.8, 1),
        )
        for x, y in cells
    ]
    fields = trip(items, RIGID | {"access": doors})
    placement = planned(fields)
    fewest = rounds.fewest_aside(rounds.floor_of(fields, placement), 1, 0, doors)
    assert rounds.set_aside(placement) == fewest


def test_a_proof_does_not_rest_on_the_order_of_the_stops():
    """With the first drop at the door the front is overloaded later. A side drop mends that."""
    deck = {"deck_length_m": 2, "axles": [axle("front", 0, max_kg=1600), axle("rear", 2)]}
    items = [item("light", 1, 100, stop=1), item("heavy", 1, 1000, stop=2)]
    by_the_rear = placement_for(trip(items, deck))
    assert (by_the_rear.status, by_the_rear.proven) == ("over_limit", True)
    by_the_side = planned(trip(items, deck | {"access": SIDES}))
    assert (by_the_side.status, [p.id for p in by_the_side.items]) == ("ok", ["light", "heavy"])


def test_a_milk_run_is_drops_run_backwards():
    drops = loads.pallets(Random(3), 30)
    collected = [each | {"pickup": 4 - each["stop"], "stop": 4} for each in drops]
    out, back = placement_for(trip(drops, SEMI)), planned(trip(collected, SEMI))
    assert [leg.stop for leg in back.legs] == [2, 3, 4]
    assert [leg.axles_kg for leg in back.legs] == [leg.axles_kg for leg in out.legs[::-1]]
    assert back.weight_kg == back.legs[0].weight_kg < back.legs[-1].weight_kg


def test_drops_keep_their_order_where_open_sides_gain_nothing():
    drops = loads.pallets(Random(5), 28)
    assert planned(trip(drops, CURTAINS)).items == placement_for(trip(drops, SEMI)).items


def test_a_return_behind_a_later_drop_is_set_aside_unless_a_side_is_open_there():
    items = [
        item("first", 3.6, stop=1),
        item("second", 3.6, stop=2),
        item("back", 3.6, pickup=1, stop=3),
    ]
    assert rounds.set_aside(planned(trip(items))) == 1
    assert rounds.set_aside(planned(trip(items, stops=[{}, {"access": ["left"]}]))) == 0


def test_what_is_in_the_way_is_still_named_once_the_vehicle_is_there():
    items = [item("front", stop=1, start_m=0), item("rear", stop=2, start_m=1.2)]
    assert placement_for(trip(items)).legs[0].set_aside == ["rear"]
    there = planned(trip(items, at=1))
    assert (there.set_aside, [leg.stop for leg in there.legs]) == (["rear"], [2])


def test_the_depot_stacks_to_leave_room_for_a_pickup():
    stackable = {"height_m": 1.0, "stack": {}, "weight_kg": 200}
    items = [pallet(f"out{n}", 0, 2) | stackable for n in range(14)]
    items += [pallet(f"in{n}", 1, 2, 200) for n in range(4)]
    placement = planned(trip(items))
    assert (placement.status, sum(bool(placed.on) for placed in placement.items)) == ("ok", 4)


def test_a_leg_that_is_too_heavy_is_proven_and_only_its_cargo_is_left():
    items = [pallet(f"out{n}", 0, 1, 1300) for n in range(4)]
    items += [pallet(f"in{n}", 1, 2, 1000) for n in range(10)]
    placement = solve(trip(items))
    assert (placement.status, placement.proven) == ("over_limit", True)
    assert {violation.stop for violation in placement.violations} == {2}
    assert all(name.startswith("in") for name in placement.remedies[-1].items)


@pytest.mark.parametrize("vehicle", [RIGID, {"deck_length_m": 7.3}, None])
def test_a_target_holds_only_on_leaving_its_own_stop(vehicle):
    items = [
        item("a", 1, 500, stop=2),
        item("b", 1, 100, stop=2),
        item("c", 1, 100, pickup=1, stop=2),
    ]
    fields = request(items, 1.333, vehicle)
    first = planned(fields)
    assert (first.status, first.target_cg_m) == ("ok", 1.333)
    there = fields | {"manifest": arrived(fields["manifest"], first, 1)}
    assert planned(there | {"target": {"cg_m": 0.1}}).status == "ok"
    assert planned(there | {"target": {"cg_m": 0.1, "at": 1}}).status == "off_target"


def test_at_the_last_stop_the_cargo_keeps_its_place_and_there_is_no_leg():
    placement = planned(trip([item("a", start_m=2)], at=1))
    assert (placement.status, placement.legs, placement.weight_kg) == ("ok", [], 0)


def test_free_floor_counts_on_every_leg():
    items = [item("front", stop=1, start_m=0), item("rear", stop=2, start_m=1.2)]
    placement = planned(trip(items, CURTAINS | {"max_gap_m": 0.5}))
    assert [(v.limit, v.stop, v.by_m) for v in placement.violations] == [("max_gap_m", 2, 0.7)]


def test_the_depot_warns_of_just_the_free_floor_that_the_road_will_refuse():
    vehicle, warned = SEMI | {"max_gap_m": 0}, []
    for seed in range(8):
        asked = trip(loads.heavy_drops(Random(seed)), vehicle)
        placement = placement_for(asked)
        later = [w for w in placement.warnings if w.code == "gap_later"]
        foretold = [(detail.stop, detail.length_m) for w in later for detail in w.details]
        on_the_road = placement_for(asked | {"manifest": arrived(asked["manifest"], placement, 1)})
        refused = [(v.stop, v.by_m) for v in on_the_road.violations if v.limit == "max_gap_m"]
        assert foretold == refused
        warned += later
    assert 0 < len(warned) < 8
    assert warned[0].message.startswith("Once under way this load will be over the limit")


@pytest.mark.parametrize(
    ("each", "at", "says"),
    [
        (item("a", stop=1, start_m=0), 2, 'at is 2, past the stop of "a"'),
        (item("a", stop=3), 1, 'at is 1, past the pickup of "a", not aboard'),
        (item("a", pickup=2, stop=3, start_m=0), 1, 'at is 1, before the pickup of "a", aboard'),
        (item("a", pickup=1, stop=3, start_m=0), None, 'at is 0, before the pickup of "a"'),
        (item("a", pickup=2, stop=2), 0, r"items\[0\].pickup is 2, but it comes off at stop 2"),
    ],
)
def test_cargo_that_would_drop_out_of_the_sums_is_refused_by_name(each, at, says):
    with pytest.raises(ProtocolError, match=says):
        solve(trip([each], at=at))
