from bisect import bisect_left
from itertools import permutations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadtrim import solve
from loadtrim.core.ordering.band import Band
from loadtrim.core.ordering.branch import Tree, Walk
from loadtrim.core.ordering.budget import REQUEST_STEPS, Budget
from loadtrim.core.ordering.curve import Curve
from loadtrim.core.ordering.search import nearest
from loadtrim.core.ordering.segments import moment_of

from ...loads import cargo, item, reachable, request
from ...reference import check, fewest_moves, line_cg, q


def every_moment(lengths, weights):
    """By subsets: whichever segment stands last, the others stand in any order ahead of it."""
    reach = [{0}]
    for subset in range(1, 1 << len(lengths)):
        members = [i for i in range(len(lengths)) if subset >> i & 1]
        length = sum(lengths[i] for i in members)
        reach.append(
            {
                m + weights[i] * (length - lengths[i])
                for i in members
                for m in reach[subset ^ 1 << i]
            }
        )
    return reach[-1]


def segments(random, count):
    top = random.choice([4, 30, 3000, 10**9] if count < 9 else [4, 30, 100])
    kinds = [(random.randint(1, top), random.randint(1, top)) for _ in range(count)]
    pairs = random.choices(kinds, k=count) if random.random() < 0.5 else kinds
    return zip(*pairs, strict=True)


@pytest.mark.parametrize("seed", range(60))
def test_up_to_ten_segments_the_nearest_is_found_and_proven(seed):
    random = Random(seed)
    lengths, weights = segments(random, 1 + seed % 10)
    moments, curve = every_moment(lengths, weights), Curve(lengths, weights)
    spread = curve.highest - curve.lowest + 2
    ranked = sorted(moments)
    for share in (-0.1, 0.001, 0.02, random.random(), 0.5, 0.97, 1.1):
        aim = curve.lowest + int(share * spread)
        band = Band(aim + random.randint(0, 1), aim).widened(random.choice([0, spread // 500]))
        best, proven = nearest(curve, band, Budget())
        assert sorted(best.order) == list(range(len(lengths)))
        assert best.moment == moment_of(best.order, lengths, weights)
        at = bisect_left(ranked, band.low)
        assert band.miss(best.moment) == min(map(band.miss, ranked[max(0, at - 1) : at + 1]))
        assert proven


@pytest.mark.parametrize("seed", range(30))
def test_a_starved_search_never_claims_a_false_proof(seed):
    random = Random(seed)
    lengths, weights = segments(random, 8)
    moments, curve = every_moment(lengths, weights), Curve(lengths, weights)
    for steps in (0, 20, 100, 400, 1500):
        aim = random.randint(curve.lowest, curve.highest)
        best, proven = nearest(curve, Band(aim, aim), Budget(steps))
        assert not proven or abs(best.moment - aim) == min(abs(m - aim) for m in moments)


@pytest.mark.parametrize("seed", range(12))
def test_a_walk_visits_every_moment_in_its_band(seed):
    random = Random(seed)
    lengths, weights = segments(random, 5 + seed % 4)
    curve = Curve(lengths, weights)
    band = Band(*sorted(random.randint(curve.lowest, curve.highest) for _ in range(2)))
    walk = Walk(Tree(curve), band, band.middle, Budget())
    found = list(walk)
    assert {f.moment for f in found} == {
        m for m in every_moment(lengths, weights) if not band.miss(m)
    }
    assert all(moment_of(f.order, lengths, weights) == f.moment for f in found)
    assert walk.complete


@pytest.mark.parametrize("seed", range(5))
def test_ten_unlike_items_are_proven_at_tolerance_zero(seed):
    random = Random(seed)
    items = [
        item(str(n), round(random.uniform(1, 900), 6), round(random.uniform(1, 9e5), 3))
        for n in range(10)
    ]
    for load in (items, cargo(random, 10)):
        placement = solve(request(load, reachable(random, load) + 0.000123, tolerance_m=0))
        assert placement.proven


@pytest.mark.parametrize("count", [11, 14, 20, 33, 66, 200, 1000])
def test_a_reachable_target_is_hit_the_same_way_twice(count):
    random = Random(count)
    items = cargo(random, count, length_m=max(13.6, count / 3))
    asked = request(items, reachable(random, items))
    placement = solve(asked)
    assert placement.status == "ok"
    assert placement == solve(asked)
    assert abs(
        line_cg([items[int(p.id[1:])] for p in placement.items]) - q(asked["target"]["cg_m"])
    ) <= q(0.001)


@given(
    st.integers(0, 10**6), st.integers(2, 9), st.floats(0, 14), st.sampled_from([0, 0.001, 0.05])
)
def test_best_is_within_tolerance_or_no_worse_than_bubble(seed, count, target, tolerance):
    items, target = cargo(Random(seed), count), round(target, 4)
    asked = request(items, target, tolerance_m=tolerance)
    best, bubble = solve(asked), solve(request(items, target, method="bubble"))
    check(asked, best)
    assert best.status == "ok" or best.deviation_m <= bubble.deviation_m


def test_equal_items_do_not_multiply_the_search():
    curve = Curve([1200] * 60, [700] * 30 + [1000] * 30)
    aim, budget = curve.lowest + (curve.highest - curve.lowest) // 3 + 1000, Budget()
    assert nearest(curve, Band(aim, aim), budget).proven
    assert REQUEST_STEPS - budget.left < 5000


def changed(random, items):
    items = [dict(each) for each in items]
    match random.choice(["target", "weight", "add", "remove", "two new"]):
        case "weight":
            random.choice(items)["weight_kg"] += random.randint(100, 2000)
        case "add":
            items[-1] = item("new", 0.9, 1234)
        case "two new":
            items[:2] = item("new", 0.9, 1234), item("newer", 1.7, 400)
        case "remove":
            items.pop(random.randrange(len(items)))
    return items


@pytest.mark.parametrize("seed", range(48))
def test_up_to_eight_items_the_moves_are_the_fewest(seed):
    random = Random(seed)
    count = 8 if seed < 4 else random.randint(3, 7)
    before = cargo(random, count, kinds=random.choice([None, 3]))
    previous, items = solve(request(before, reachable(random, before))), changed(random, before)
    target = reachable(random, items) + random.choice([0, 0, 0.03125])
    asked = request(
        items, round(target, 6), previous=previous, tolerance_m=random.choice([0.001, 0.02])
    )
    placement = solve(asked)
    check(asked, placement)

    lengths, weights = [round(i["length_m"] * 1000) for i in items], [i["weight_kg"] for i in items]
    own = line_cg(items) * 1000 * sum(weights) - moment_of(range(len(items)), lengths, weights)
    scale = 1000 * sum(weights)
    aim, within = (
        q(asked["target"]["cg_m"]) * scale - own,
        q(asked["target"]["tolerance_m"]) * scale,
    )
    misses = {
        order: max(within, abs(moment_of(order, lengths, weights) - aim))
        for order in permutations(range(len(items)))
    }
    least, earlier = min(misses.values()), [placed.id for placed in previous.items]
    assert len(placement.moved) == min(
        fewest_moves(earlier, [items[i]["id"] for i in order])
        for order, miss in misses.items()
        if miss == least
    )


@pytest.mark.parametrize("count", [12, 20, 33, 100])
@pytest.mark.parametrize("moves", [0, 1, 2])
def test_larger_loads_need_no_more_moves_than_were_planted(count, moves):
    random = Random(count + moves)
    items = cargo(random, count)
    previous = solve(request(items, reachable(random, items)))
    order = [items[int(placed.id[1:])] for placed in previous.items]
    for _ in range(moves):
        order.insert(random.randrange(count), order.pop(random.randrange(count)))
    asked = request(items, round(float(line_cg(order)), 6), previous=previous)
    placement = solve(asked)
    check(asked, placement)
    assert placement.status == "ok"
    assert len(placement.moved) <= moves


def test_bubble_ignores_the_previous_order_but_says_what_moved():
    items = cargo(Random(1), 9)
    previous = solve(request(items, 6.5))
    asked = request(items, 6.5, previous=previous, method="bubble")
    check(asked, solve(asked))
    assert solve(asked).items == solve(request(items, 6.5, method="bubble")).items
