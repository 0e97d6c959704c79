"""Orders for several trucks, beside packingsolver's boxstacks with its bin-packing objective."""

import multiprocessing
import re
from pathlib import Path
from random import Random
from statistics import median

from loadtrim import solve, split

from ..loads import item
from ..reference import check
from . import boxstacks
from .boxstacks import Shared
from .report import ms, table, timed
from .trucks import truck

ORDERS = 12  # of each sort
LIMIT_S = 5
ROOF_MM = 2900
VEHICLE = truck(Random(0), ROOF_MM)["vehicle"]
UNSTACKED = {"height_m": 1.5, "stack": {"max_count": 1}}


def pooled(random, trucks=None):
    """The loose pieces of some real trucks, thrown together."""
    loads = [truck(random, ROOF_MM) for _ in range(trucks or random.randint(2, 5))]
    pieces = [piece for load in loads for piece in load["manifest"]["items"]]
    return [piece | {"id": f"p{number}"} for number, piece in enumerate(pieces)]


def pallets(random, count=None, products=3, heaviest=1200):
    weights = [random.randint(heaviest // 5, heaviest) for _ in range(products)]
    return [
        item(f"p{number}", 1.2, random.choice(weights), width_m=0.8, turnable=True, **UNSTACKED)
        for number in range(count or random.randint(60, 150))
    ]


def crates(random, count=None):
    def crate(name):
        length_m, width_m = random.randint(8, 45) / 10, random.randint(7, 23) / 10
        weight_kg = round(length_m * width_m * random.randint(150, 900))
        return item(name, length_m, weight_kg, width_m=width_m, turnable=False, **UNSTACKED)

    return [crate(f"c{number}") for number in range(count or random.randint(15, 40))]


SORTS = {
    "Real trucks, pooled": pooled,
    "Light pallets of one weight": lambda random: pallets(random, products=1, heaviest=500),
    "Pallets of three weights": pallets,
    "Crates": crates,
}


def run():
    _ours(pallets(Random(0)))
    orders = {name: [make(Random(seed)) for seed in range(ORDERS)] for name, make in SORTS.items()}
    pairs = {name: [(_ours(each), _theirs(each)) for each in orders[name]] for name in orders}
    pairs["All"] = [pair for some in pairs.values() for pair in some]
    headers = ["Orders", "boxstacks answers", "Trucks, loadtrim", "boxstacks"]
    headers += ["It needs fewer", "It is faster", "Median, loadtrim", "boxstacks", "Ratio"]
    table(headers, [[name, *_compared(some)] for name, some in pairs.items()])
    print(f"All but the first count are of the orders that boxstacks answers in {LIMIT_S} s.\n")
    _growth()
    large = {
        "1,000 pallets": pallets(Random(1), 1000),
        "1,000 unlike crates": crates(Random(1), 1000),
        "1,000 pieces of real trucks": pooled(Random(1), 30)[:1000],
    }
    rows = [[name, *_in_a_process(_with_peak, items)] for name, items in large.items()]
    table(["Order", "Trucks", "Lower bound", "Time", "Peak memory"], rows)


def _request(items):
    return {"manifest": {"items": items}, "fleet": [{"vehicle": VEHICLE}]}


def _ours(items):
    answer, seconds = timed(split, _request(items), repeats=1)
    assert not answer.left
    for load, request in zip(answer.loads, _loads(items, answer), strict=True):
        check(request, load.placement)
    return Shared(len(answer.loads), True, seconds)


def _loads(items, answer):
    """The request for each of its loads."""
    for load in answer.loads:
        ids = {placed.id for placed in load.placement.items}
        yield {"manifest": {"items": [i for i in items if i["id"] in ids]}, "vehicle": VEHICLE}


def _theirs(items):
    try:
        return _in_a_process(boxstacks.split, items, VEHICLE, LIMIT_S, patience_s=LIMIT_S + 2)
    except multiprocessing.TimeoutError:  # it does not always heed its own time limit
        return Shared(None, False, LIMIT_S)


def _in_a_process(function, *arguments, patience_s=None):
    with multiprocessing.get_context("forkserver").Pool(1) as process:
        return process.apply_async(function, arguments).get(patience_s)


def _compared(pairs):
    both = [(ours, theirs) for ours, theirs in pairs if theirs.legal]
    if not both:
        return [f"0 of {len(pairs)}", *[""] * 7]
    sides = list(zip(*both, strict=True))
    ours_s, theirs_s = (median(each.seconds for each in side) for side in sides)
    return [
        f"{len(both)} of {len(pairs)}",
        *(sum(each.vehicles for each in side) for side in sides),
        sum(theirs.vehicles < ours.vehicles for ours, theirs in both),
        sum(theirs.seconds < ours.seconds for ours, theirs in both),
        f"{ms(ours_s)} ms",
        f"{ms(theirs_s)} ms",
        f"{ours_s / theirs_s:.2f}",
    ]


def _growth():
    """An order for about ten trucks, beside `solve` of one of the loads that it comes to."""
    makers = {
        "Real trucks, pooled": lambda random: pooled(random, 12),
        "Pallets of three weights": lambda random: pallets(random, 300),
        "Crates": lambda random: crates(random, 70),
    }
    rows = []
    for name, make in makers.items():
        runs = []
        for items in (make(Random(seed)) for seed in range(7)):
            answer, seconds = timed(split, _request(items), repeats=1)
            plans_s = [timed(solve, load, repeats=1)[1] for load in _loads(items, answer)]
            one_s = sum(plans_s) / len(plans_s)
            runs.append((len(plans_s), one_s, seconds, seconds / one_s))
        trucks, one_s, all_s, ratio = map(median, zip(*runs, strict=True))
        largest = max(run[-1] for run in runs)
        rows.append(
            [name, trucks, f"{ms(one_s)} ms", f"{ms(all_s)} ms", f"{ratio:.0f}", f"{largest:.0f}"]
        )
    table(["Order", "Trucks", "One truck's plan", "The split", "Ratio", "The largest"], rows)


def _with_peak(items):
    answer, seconds = timed(split, _request(items), repeats=1)
    peak_kb = int(re.search(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[1])
    return len(answer.loads), answer.least, f"{seconds:.1f} s", f"{peak_kb * 1024 / 1e6:.0f} MB"
