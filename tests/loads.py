"""Seeded loads and vehicles for tests and benchmarks."""

import tomllib
from random import Random

from loadtrim.core.vehicle import presets

from .reference import line_cg

# The paper's table 2, as (a, p, b).
PAPER = [(2, 7, 8), (10, 21, 30), (30, 12, 1), (25, 10, 10), (1, 3, 20)]
PAPER_ITEMS = [
    {"id": str(number), "cg_m": a, "weight_kg": p, "length_m": a + b}
    for number, (a, p, b) in enumerate(PAPER, 1)
]


def preset(name, **changes):
    return tomllib.loads(presets.source(name)) | changes


def item(name, length_m=1.2, weight_kg=1000, **more):
    return {"id": name, "length_m": length_m, "weight_kg": weight_kg, **more}


def axle(name, x_m, empty_kg=1000, **limits):
    return {"id": name, "x_m": x_m, "empty_kg": empty_kg, **limits}


def request(items, cg_m=None, vehicle=None, previous=None, **target):
    fields = {"manifest": {"items": items}}
    if cg_m is not None:
        fields["target"] = {"cg_m": cg_m, **target}
    if vehicle:
        fields["vehicle"] = vehicle
    if previous:
        fields["previous"] = [placed.model_dump(exclude_none=True) for placed in previous.items]
    return fields


def cargo(random, count, length_m=13.6, weight_kg=22_000, kinds=None, stops=1):
    """Mixed freight, to the millimetre and the kilogram, of about that total length and weight."""
    shapes = [(random.uniform(0.4, 1.6), random.uniform(0.1, 1.9)) for _ in range(kinds or count)]
    shapes = [random.choice(shapes) for _ in range(count)] if kinds else shapes
    lengths, weights = (sum(column) for column in zip(*shapes, strict=True))
    items = []
    for number, (length, weight) in enumerate(shapes):
        length = max(1, int(length / lengths * length_m * 1000)) / 1000
        own_cg = round(length * random.uniform(0.3, 0.7), 3)
        weight = max(1, round(weight / weights * weight_kg))
        items.append(item(f"i{number}", length, weight, cg_m=own_cg))
        if stops > 1:
            items[-1]["stop"] = random.randint(1, stops)
    return items


def reachable(random, items):
    """The CG of some order."""
    return round(float(line_cg(random.sample(items, len(items)))), 6)


def pallets(random, count=33, stops=3, lightest=250, heaviest=850):
    return [
        item(
            f"p{n}",
            1.2,
            random.randint(lightest, heaviest),
            width_m=0.8,
            stop=random.randint(1, stops),
        )
        for n in range(count)
    ]


def mixed_floor(random, count, stops=2):
    """Pallets of several sizes, a few crates, and now and then one with no width."""
    sizes = [(1.2, 0.8), (0.8, 1.2), (1.2, 1.0), (1.0, 1.2), (0.6, 0.8), (2.1, 1.5), (0.9, None)]
    sizes = random.sample(sizes, random.randint(1, 4))
    items = []
    for number in range(count):
        length, width = random.choice(sizes)
        items.append(
            item(f"p{number}", length, random.randint(80, 1500), stop=random.randint(1, stops))
        )
        if width:
            items[-1]["width_m"] = width
    return items


def heavy_drops(random):
    """Eleven heavy pieces for four stops, which a trailer can seldom take in full rows."""
    items = []
    for number in range(11):
        length_m, width_m = random.choice([(1.2, 0.8), (1.2, 1.0), (1.4, 0.6)])
        weight_kg, stop = random.randint(8, 32) * 100, random.randint(1, 4)
        more = {"width_m": width_m, "height_m": 1, "stop": stop, "stack": {}}
        items.append(item(f"c{number}", length_m, weight_kg, **more))
    return items


def loaded(items, placement, count):
    """The manifest with the placement's first items marked as aboard where it put them."""
    places = {
        placed.id: placed.model_dump(
            include={"start_m", "left_m", "turned", "on"}, exclude_none=True
        )
        for placed in placement.items[:count]
    }
    return [each | places.get(each["id"], {}) for each in items]


def hard_line(seed):
    """It takes the whole budget: unlike items, and a target that no order quite hits."""
    random = Random(seed)
    items = [
        item(f"i{n}", round(random.uniform(0.3, 1.3), 6), round(random.uniform(1e5, 1e6), 3))
        for n in range(13)
    ]
    return request(items, round(sum(each["length_m"] for each in items) / 2, 6), tolerance_m=0)
