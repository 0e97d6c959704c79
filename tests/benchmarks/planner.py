"""What a change costs against a cold solve, and what a truck costs."""

from random import Random
from statistics import median

from loadtrim import solve
from loadtrim.core.planning.planner import History, place
from loadtrim.core.planning.problem.load import Load
from loadtrim.core.vehicle.rig import NO_VEHICLE
from loadtrim_protocol import Manifest, Target

from ..loads import cargo, pallets, reachable, request
from .report import ms, table, timed

SEMI = {"preset": "eu-semi-trailer"}


def run():
    headers = ["Items", "Cold", "New target", "New target, fewest moves", "Edit, fewest moves"]
    table(headers, [_changes(count) for count in (10, 33, 200, 1000)])

    random = Random(1)
    loads = [pallets(random) for _ in range(200)]
    rows = [["Not turnable", *_truck(loads)], ["Turnable", *_truck(map(turnable, loads))]]
    table(["33 pallets, three stops", "Median", "Slowest", "ok"], rows)


def turnable(items):
    return [each | {"turnable": True} for each in items]


def _truck(loads):
    runs = [timed(solve, request(items, vehicle=SEMI), repeats=1) for items in loads]
    seconds, legal = [s for _, s in runs], sum(placement.status == "ok" for placement, _ in runs)
    return f"{ms(median(seconds))} ms", f"{ms(max(seconds))} ms", f"{legal} of {len(runs)}"


def _changes(count):
    """From validated messages to a placement, as the agent does it."""
    random, columns = Random(count), []
    for _ in range(41 if count < 1000 else 9):
        items = cargo(random, count, max(13.6, count / 5))
        first, second = (Target(cg_m=reachable(random, items)) for _ in range(2))
        manifest = Manifest(items=items)
        random.choice(items)["weight_kg"] *= 1.2
        edited, load = Manifest(items=items), Load(manifest)
        earlier = place(load, first, NO_VEHICLE).items
        columns.append(
            [
                timed(_from_items, manifest, second, ())[1],
                timed(place, load, second, NO_VEHICLE)[1],
                timed(place, load, second, NO_VEHICLE, History(earlier))[1],
                timed(_from_items, edited, first, earlier)[1],
            ]
        )
    cold, *others = map(median, zip(*columns, strict=True))
    return [count, f"{ms(cold)} ms", *(f"{ms(s)} ms ({s / cold:.2f})" for s in others)]


def _from_items(manifest, target, earlier):
    return place(Load(manifest), target, NO_VEHICLE, History(earlier))
