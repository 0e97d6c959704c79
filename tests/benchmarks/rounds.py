"""Straps and rounds beside 33 pallets for three drops, and how a round grows."""

import tracemalloc
from random import Random
from statistics import mean, median

from loadtrim import solve

from ..loads import pallets, request
from ..rounds import a_round, set_aside
from .planner import SEMI
from .report import ms, table, timed

SEEDS = 30
CURTAINS = {"preset": "eu-curtain-sider"}
L_BODY = {"front_dan": 5000, "side_dan": 7300, "rear_dan": 3100}
MIXED = ((1.2, 0.8), (1.2, 0.8), (1.2, 1.0), (0.8, 0.6))


def run():
    _beside_drops()
    _growth()


def _fifty(random, on_deck=30, **more):
    """Drawn again until the pickups come to just that."""
    while len(items := a_round(random, on_deck, 6, returns=random.uniform(0.3, 0.7), **more)) != 50:
        pass
    return items


def _beside_drops():
    kinds = {
        "33 pallets, three drops": lambda random: request(
            [each | {"height_m": 1.2} for each in pallets(random)], vehicle=SEMI
        ),
        "The same, with straps": lambda random: request(
            [each | {"height_m": 1.2} for each in pallets(random)],
            vehicle=SEMI | {"securing": L_BODY},
        ),
        "50 pallets, six stops, by the rear": lambda random: request(_fifty(random), vehicle=SEMI),
        "The same, with both sides open": lambda random: request(_fifty(random), vehicle=CURTAINS),
        "The same, with the rear and one side": lambda random: request(
            _fifty(random), vehicle=SEMI | {"access": ["rear", "right"]}
        ),
        "50 of three sizes, by the rear": lambda random: request(
            _fifty(random, 26, sizes=MIXED, turnable=True), vehicle=SEMI
        ),
    }
    runs = {name: [] for name in kinds}
    for seed in range(SEEDS):  # the kinds take turns, so that they meet the same noise
        for name, make in kinds.items():
            runs[name].append(timed(solve, make(Random(seed)), repeats=3))
    drops, rows = median(s for _, s in runs["33 pallets, three drops"]), []
    for name, results in runs.items():
        placements, seconds = zip(*results, strict=True)
        ok = sum(each.status == "ok" for each in placements)
        aside = mean(map(set_aside, placements))
        times = (
            f"{ms(median(seconds))} ms",
            f"{median(seconds) / drops:.3g}",
            f"{ms(max(seconds))} ms",
        )
        rows.append([name, *times, f"{ok}/{SEEDS}", f"{aside:.1f}"])
    table(["", "Median", "Ratio", "Longest", "ok", "Set aside, mean"], rows)


def _growth():
    def asked(random, pieces, stops):
        side = round((14 / pieces) ** 0.5, 3)  # so that they cover 14 square metres
        items = a_round(random, pieces, stops, [(side, side)], 0.2, max(100, 12_000 // pieces))
        return request(
            [each | {"weight_kg": each["weight_kg"] / 10} for each in items], vehicle=SEMI
        )

    rows, first = [], None
    for pieces, stops in ((30, 6), (30, 60), (300, 6), (300, 60)):
        requests = [asked(Random(seed), pieces, stops) for seed in range(7)]
        seconds = median(timed(solve, each, repeats=1)[1] for each in requests)
        memory = median(map(_peak_bytes, requests[:3]))
        count = median(len(each["manifest"]["items"]) for each in requests)
        first = first or (seconds, memory)
        time = f"{ms(seconds)} ms", f"{seconds / first[0]:.1f}"
        rows.append(
            [pieces, stops, count, *time, f"{memory / 1e6:.2f} MB", f"{memory / first[1]:.1f}"]
        )
    table(["From the depot", "Stops", "Pieces in all", "Median", "Ratio", "Peak", "Ratio"], rows)


def _peak_bytes(asked):
    tracemalloc.start()
    solve(asked)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak
