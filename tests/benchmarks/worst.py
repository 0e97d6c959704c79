"""The time and memory of the worst requests known."""

import resource
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from multiprocessing import get_context
from random import Random

from loadtrim import solve

from ..loads import cargo, item, loaded, pallets, request
from .planner import SEMI, turnable
from .report import table, timed

ROUNDS = 3


def run():
    cases = _unturned() | _turning() | _rounds()
    # Each in a process of its own, so that its peak memory is its own.
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        rounds = [
            [pool.submit(_cost, asked).result() for asked in cases.values()] for _ in range(ROUNDS)
        ]
    rows = []
    for name, *runs in zip(cases, *rounds, strict=True):
        seconds, peaks, answers = zip(*runs, strict=True)
        rows.append(
            [
                name,
                f"{min(seconds):.2f} to {max(seconds):.2f} s",
                f"{max(peaks):.0f} MB",
                answers[0],
            ]
        )
    table(["Request, at tolerance 0", "Time", "Peak memory", "Answer"], rows)


def _unturned():
    random = Random(1)

    def line(count, lengths, weights):
        items = [
            item(f"i{n}", round(random.uniform(*lengths), 6), round(random.uniform(*weights), 3))
            for n in range(count)
        ]
        middle = sum(each["length_m"] for each in items) / 2
        return request(items, round(middle + 0.000001, 6), tolerance_m=0)

    narrow = [
        e | {"width_m": round(random.uniform(0.3, 1.2), 3)}
        for e in cargo(random, 1000, 30, stops=30)
    ]
    route, deck = cargo(random, 1000, stops=50), {"deck_length_m": 13.6, "max_gap_m": 0}
    plan = solve(request(route, 6.8, deck, tolerance_m=0.1))
    return {
        "1,000 items, 50 stops, re-planned": request(route, 6.802, deck, plan, tolerance_m=0),
        "1,000 equal items": line(1000, (1, 1), (5, 5)),
        "1,000 nearly equal items": line(1000, (1, 1.000005), (1000, 1000.005)),
        "1,000 unlike items": line(1000, (0.5, 2), (1, 900)),
        "1,000 items whose moments overflow int64": line(1000, (5, 19), (1, 1e6)),
        "13 unlike items": line(13, (0.5, 2), (1, 900)),
        "1,000 items and stops on a truck": request(
            cargo(random, 1000, 12, stops=1000), 6.7, SEMI, tolerance_m=0
        ),
        "1,000 items side by side, 30 stops": request(narrow, 6.2, SEMI, tolerance_m=0),
        "1,000 huge weights side by side, re-planned with one aboard": _replanned(random),
    }


def _replanned(random, **more):
    items = [
        item(
            f"h{n}",
            round(random.uniform(0.3, 1.4), 5),
            round(random.uniform(1e5, 1e6), 3),
            width_m=random.choice([0.5, 1.3]),
            **more,
        )
        for n in range(1000)
    ]
    deck = {"deck_length_m": 1000, "deck_width_m": 2.48, "max_gap_m": 0}
    deck |= {"cg_min_m": 200, "cg_max_m": 500}
    plan = solve(request(items, 380, deck, tolerance_m=0))
    return request(loaded(items, plan, 1), 390.000001, deck, plan, tolerance_m=0)


def _turning():
    random = Random(2)

    def boxes(count, sides, stops=1, sizes=None):
        shapes = [[round(random.uniform(*sides), 3) for _ in "lw"] for _ in range(sizes or count)]
        return [
            item(
                f"b{n}",
                length,
                round(random.uniform(0.1, 1.9) * 18_000 / count, 3),
                width_m=width,
                stop=random.randint(1, stops),
                turnable=True,
            )
            for n, (length, width) in zip(range(count), cycle(shapes))
        ]

    def aimed(items, cg_m=6.200001):
        return request(items, cg_m, SEMI, tolerance_m=0)

    full, short = turnable(pallets(random, 26, stops=1)), {"preset": "container-40ft"}
    return {
        "26 turnable pallets where 25 fit": request(full, vehicle=short),
        "34 turnable pallets, 34 stops": aimed(turnable(pallets(random, 34, stops=34))),
        "10 unlike turnable pieces, 3 stops": aimed(boxes(10, (0.7, 2.2), 3), 3.5),
        "60 unlike turnable pieces, a full floor": aimed(boxes(60, (0.4, 1.08))),
        "1,000 turnable boxes of 3 sizes": aimed(boxes(1000, (0.1, 0.22), sizes=3)),
        "1,000 unlike turnable boxes, 30 stops": aimed(boxes(1000, (0.05, 0.25), 30)),
        "1,000 tiny turnable boxes, 1,000 stops": aimed(boxes(1000, (0.001, 0.02), 1000)),
        "1,000 huge turnable weights, re-planned with one aboard": _replanned(
            random, turnable=True
        ),
    }


def _rounds():
    random = Random(3)

    def boxes(count, side, stops, **more):
        items = []
        for number in range(count):
            pickup, stop = sorted(random.sample(range(stops + 1), 2))
            length, width = (round(random.uniform(side / 2, side), 3) for _ in "lw")
            weight = round(random.uniform(0.1, 1.9) * 30_000 / count, 3)
            items.append(
                item(f"b{number}", length, weight, width_m=width, pickup=pickup, stop=stop, **more)
            )
        return items

    sides = SEMI | {"access": ["rear", "left", "right"], "max_gap_m": 0, "max_floor_kg_m": 500}
    stackable = {"height_m": 1.2, "stack": {}, "turnable": True}
    return {
        "A round of 1,000 unlike boxes, 6 stops": request(boxes(1000, 0.25, 6), vehicle=SEMI),
        "A round of 1,000 unlike boxes, 1,000 stops": request(boxes(1000, 0.2, 1000), vehicle=SEMI),
        "The same, with open sides and no gap allowed": request(
            boxes(1000, 0.2, 1000), vehicle=sides
        ),
        "A round of 200 crates to turn and stack, too many": request(
            boxes(200, 1.2, 8, **stackable), vehicle=sides
        ),
        "A round of 1,000 tiny boxes, 1,000 stops, with straps": request(
            boxes(1000, 0.02, 1000),
            vehicle=SEMI | {"securing": {"front_dan": 5000, "side_dan": 5000}},
        ),
    }


def _cost(asked):
    placement, seconds = timed(solve, asked, repeats=1)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    answer = f"{placement.status}, {'proven' if placement.proven else 'not proven'}"
    return seconds, peak, answer
