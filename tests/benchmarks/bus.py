"""The bus reader beside python-can alone, on the same generated logs."""

import random
import tempfile
import time
import tracemalloc
from pathlib import Path
from statistics import median

import can

from loadtrim.canbus.recording import outcomes
from loadtrim.canbus.weigher import Rules, has_changed

from ..canbus.truck import agw, ebs22, line, speed
from .report import ms, table

ROUNDS = 5
# A name, its seconds, and how many other frames come in each tenth of a second.
LOGS = (
    ("500 frames a second, 20 s", 20, 48),
    ("500 frames a second, 200 s", 200, 48),
    ("Only weights and speed, 5 min", 300, 0),
    ("Only weights and speed, 50 min", 3000, 0),
)


def generate(path, seconds, others):
    """A truck that stands and takes a pallet every 40 s, with noise on its scales."""
    chance = random.Random(1)
    with path.open("w") as log:
        for tenth in range(10 * seconds):
            pallets = tenth // 400 % 30
            frames = [speed(0), ebs22(5000 + 500 * pallets + chance.randrange(40))]
            if tenth % 100 == 0:
                frames += [agw(1, 5500 + 40 * pallets), agw(3, 3500 + 250 * pallets)]
            frames += [(0x0CF00000 | n << 8, chance.randbytes(8)) for n in range(others)]
            for n, frame in enumerate(frames):
                log.write(line(1.7e9 + (tenth + n / len(frames)) / 10, *frame))


def alone(path):
    with can.LogReader(path) as reader:
        return sum(1 for _ in reader)


def weighed(path):
    """All that `loadtrim can --log` does but publish."""
    last, count = None, 0
    for weighing, *_ in outcomes(path, Rules()):
        if weighing and has_changed(last, weighing):
            last, count = weighing, count + 1
    return count


def peak_kb(path):
    tracemalloc.start()
    weighed(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e3:,.0f}"


def measure(name, path):
    counts, seconds = {}, {alone: [], weighed: []}
    for _ in range(ROUNDS):
        for reader, taken in seconds.items():
            began = time.process_time()
            counts[reader] = reader(path)
            taken.append(time.process_time() - began)
    theirs, ours = map(median, seconds.values())
    figures = ms(theirs), ms(ours), f"{ours / theirs:.2f}", peak_kb(path)
    return name, f"{counts[alone]:,}", counts[weighed], *figures


def run():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "truck.log"
        for name, seconds, others in LOGS:
            generate(path, seconds, others)
            rows.append(measure(name, path))
    times = "python-can alone, CPU ms", "Reader, CPU ms", "Ratio"
    table(("Log", "Frames", "Weighings", *times, "Peak heap, kB"), rows)
