from fractions import Fraction
from functools import reduce
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from loadtrim import solve
from loadtrim.core.ordering.curve import Curve
from loadtrim.core.ordering.segments import Segment, densest_first
from loadtrim.core.ordering.tables import SwapTable, Tables
from loadtrim.core.planning.balance.explanation import explanation
from loadtrim_protocol import Manifest, Target

from ...loads import PAPER_ITEMS, item, request
from ...reference import line_cg, q

# Small values bring ties; the largest are the protocol's limits, which overflow int64.
sizes = st.integers(1, 6) | st.integers(1, 10**4) | st.integers(1, 10**9)
segments = st.lists(st.tuples(sizes, sizes), min_size=1, max_size=9)


def working(cg_m=None):
    return explanation(Manifest(items=PAPER_ITEMS[::-1]), cg_m and Target(cg_m=cg_m))


def bubble_sort(count):
    """Algorithm 1 as the paper writes it, yielding T, E and the order after each step."""
    order = list(range(count))
    yield (0, 0), (0, 0), order.copy()
    for done in range(1, count):
        for j in range(count - done):
            pair = order[j], order[j + 1]
            order[j + 1], order[j] = pair
            yield (j, j + 1), pair, order.copy()


def test_table_1():
    steps = working()["steps"]
    assert " ".join("{}{}".format(*s["T"]) for s in steps) == "11 12 23 34 45 12 23 34 12 23 12"
    assert " ".join("{}{}".format(*s["E"]) for s in steps) == "11 12 13 14 15 23 24 25 34 35 45"


def test_table_3():
    steps = working()["steps"]
    assert " ".join(f"{step['D']:.4f}" for step in steps) == (
        "0.0000 1.3208 1.8302 2.7358 2.2075 3.2264 6.3208 6.0566 2.0755 3.0000 1.9811"
    )
    assert " ".join(f"{step['S']:.4f}" for step in steps) == (
        "52.9245 54.2453 56.0755 58.8113 61.0189 64.2453 70.5660 76.6226 78.6981 81.6981 83.6792"
    )


def test_example_3():
    chosen = working(63)["chosen"]
    assert (chosen["k"], chosen["order"]) == (6, list("32451"))
    assert round(chosen["deviation_m"], 4) == 1.2453
    placement = solve(request(PAPER_ITEMS, 63, method="bubble"))
    assert [placed.id for placed in placement.items] == list("32451")
    assert (placement.status, placement.proven) == ("off_target", False)


def test_best_is_exact_on_example_3():
    placement = solve(request(PAPER_ITEMS, 63, tolerance_m=0))
    assert [placed.id for placed in placement.items] == list("23541")
    assert (placement.status, placement.deviation_m) == ("ok", 0)


@pytest.mark.parametrize(("target", "step"), [(67.4056, 6), (67.4057, 7)])
def test_the_bound_is_reached_in_the_middle_of_the_longest_step(target, step):
    assert round(working()["bound_m"], 4) == 3.1604
    assert working(target)["chosen"]["k"] == step
    assert working(target)["chosen"]["deviation_m"] == pytest.approx(3.1604, abs=1e-4)


def test_a_tie_goes_to_the_earlier_step():
    items = [item("light", 1, 1), item("heavy", 1, 3)]
    assert solve(request(items, 1, method="bubble")).items[0].id == "heavy"
    assert solve(request(items, 1.000001, method="bubble")).items[0].id == "light"


@pytest.mark.parametrize("count", range(1, 14))
def test_a_table_is_what_the_papers_loops_give(count):
    table = SwapTable.build(count)
    built = [
        (tuple(table.places[:, k]), tuple(table.pairs[:, k]), table.order_at(k))
        for k in range(table.pairs.shape[1])
    ]
    assert built == list(bubble_sort(count))


@given(segments)
def test_theorems_1_and_2_agree_with_formula_6(pairs):
    lengths, weights = zip(*pairs, strict=True)
    items = [item("", length, weight, cg_m=0) for length, weight in pairs]
    curve = Curve(lengths, weights)
    cgs = [line_cg([items[i] for i in curve.order_at(k)]) for k in range(len(curve.moments))]
    assert cgs == sorted(cgs)
    assert [Fraction(d, sum(weights)) for d in curve.shifts.tolist()[1:]] == [
        after - before for before, after in pairwise(cgs)
    ]
    assert [Fraction(s, sum(weights)) for s in curve.moments.tolist()] == cgs


@given(st.lists(st.tuples(st.integers(0, 50), sizes, st.integers(1, 50)), min_size=1, max_size=8))
def test_joining_agrees_with_formula_6(triples):
    joined = reduce(Segment.join, (Segment(Fraction(a), p, Fraction(b)) for a, p, b in triples))
    assert joined.front == line_cg([item("", a + b, p, cg_m=a) for a, p, b in triples])
    assert joined.front + joined.rear == sum(a + b for a, _, b in triples)


@given(st.lists(st.tuples(*[st.integers(1, 5)] * 2), min_size=2, max_size=7), st.integers(0, 200))
def test_bubble_is_algorithm_3_and_keeps_within_the_bound(pairs, eighths):
    items = [item(str(n), length, weight) for n, (length, weight) in enumerate(pairs)]
    densest = sorted(items, key=lambda each: -q(each["weight_kg"]) / q(each["length_m"]))
    orders = [[densest[i] for i in order] for _, _, order in bubble_sort(len(items))]
    s, c = [line_cg(order) for order in orders], Fraction(eighths, 8)
    step = 0 if c < s[0] else len(s) - 1
    if s[0] <= c <= s[-1]:
        k = next(k for k in range(len(s)) if s[k] <= c <= s[k + 1])
        step = k if c - s[k] <= s[k + 1] - c else k + 1
        assert abs(s[step] - c) <= max(b - a for a, b in pairwise(s)) / 2
    placement = solve(request(items, float(c), method="bubble"))
    assert [placed.id for placed in placement.items] == [each["id"] for each in orders[step]]


def test_densities_closer_than_a_float_can_tell_are_sorted():
    assert densest_first([10**9 - 1, 10**9], [10**9 - 2, 10**9 - 1]) == [1, 0]


def test_a_table_is_built_once_and_the_cache_keeps_to_its_bytes():
    tables = Tables(max_bytes=50_000)
    assert tables.get(100) is tables.get(100)
    assert tables.built == 1
    tables.get(101)  # 40 kB each: there is room for one
    tables.get(100)
    assert tables.built == 3
    assert tables.get(200).count == 200
