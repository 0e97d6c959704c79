"""Small seeded orders, and what trying every part of one on every vehicle shows."""

from functools import cache
from itertools import combinations
from math import inf

from loadtrim.core.ordering.budget import Budget
from loadtrim.core.planning.planner import try_out
from loadtrim.core.planning.problem.load import Load
from loadtrim.core.vehicle.rig import rig_of
from loadtrim_protocol import Manifest, Vehicle

from ...loads import axle, item


def small_truck(random):
    length = random.choice((3.0, 4.2, 5.0))
    return {
        "deck_length_m": length,
        "deck_width_m": random.choice((1.7, 2.4)),
        "deck_height_m": 2.2,
        "max_payload_kg": random.choice((1500, 2500, 4000)),
        "axles": [
            axle("steer", -1.0, 1500, max_kg=random.choice((2100, 3000))),
            axle("drive", round(0.7 * length, 1), 900, max_kg=random.choice((2500, 4500))),
        ],
    }


def small_order(random, count=6):
    """With stops, and in some orders pickups, turning or stacks."""
    sizes = [(1.2, 0.8), (1.2, 1.0), (2.0, 1.3), (2.6, 0.7), (1.5, 1.6), (1.1, None), (4.4, 1.0)]
    has_pickups, turns, stacks = (random.random() < 0.3 for _ in range(3))
    items = []
    for number in range(count):
        (length, width), stop = random.choice(sizes), random.randint(1, 3)
        fields = {"stop": stop, "pickup": random.randrange(stop) * has_pickups}
        if width:
            fields |= {"width_m": width, "height_m": 1.0, "turnable": turns}
            fields |= {"stack": {}} if stacks else {}
        items.append(item(f"i{number}", length, random.randrange(100, 1700, 50), **fields))
    return items


def loads_that_are_ok(items, vehicle):
    """Each as a set of ids."""
    rig = rig_of(Vehicle(**vehicle))
    parts = (part for size in range(len(items)) for part in combinations(items, size + 1))
    return {
        frozenset(each["id"] for each in part)
        for part in parts
        if try_out(Load(Manifest(items=list(part))), None, rig, Budget(20_000))
    }


def fewest_vehicles(ids, ok_loads):
    @cache
    def fewest(rest):
        loads = (load for load in ok_loads if load <= rest and min(rest) in load)
        return min((1 + fewest(rest - load) for load in loads), default=inf) if rest else 0

    return fewest(frozenset(ids))
