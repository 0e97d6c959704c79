"""Whole commands, from start to exit, beside the least that a process could do in their place."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from random import Random
from statistics import median

from ..loads import item, request
from ..manual import ROOT
from .report import ms, table, timed

ROUNDS = 15
LOADTRIM = [Path(sys.executable).with_name("loadtrim")]
IMPORTS = [sys.executable, "-c", "import numpy, pydantic, click"]
LIBRARY = [
    sys.executable,
    "-c",
    "import json, loadtrim, sys; loadtrim.solve(json.load(open(sys.argv[1])))",
]


def too_much(seed):
    """Unlike crates that fit no container, however they are turned or stacked."""
    random = Random(seed)
    items = [
        item(
            f"c{n}",
            round(random.uniform(0.8, 1.6), 2),
            random.randint(200, 600),
            width_m=round(random.uniform(0.6, 1.2), 2),
            height_m=round(random.uniform(1.15, 1.6), 2),
        )
        for n in range(28)
    ]
    return request(items, vehicle={"preset": "container-40ft"})


def run():
    with tempfile.TemporaryDirectory() as folder:
        # As in an installed wheel, each module has been compiled before.
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        example = [
            *LOADTRIM,
            "solve",
            ROOT / "docs/examples/cargo.csv",
            "--vehicle",
            "eu-semi-trailer",
        ]
        pairs = {
            "`--help`, beside importing numpy, pydantic and click": (
                IMPORTS,
                [*LOADTRIM, "--help"],
            ),
            "`solve` of the example, beside the same": (IMPORTS, example),
        }
        for seed in range(3):
            (file := Path(folder, f"{seed}.json")).write_text(json.dumps(too_much(seed)))
            name = f"`solve` of refused load {seed + 1}, beside a process that calls the library"
            pairs[name] = [*LIBRARY, file], [*LOADTRIM, "solve", file]
        rows = [[name, *_cells(pair, environment)] for name, pair in pairs.items()]
    table(["", "The floor", "The command", "Ratio"], rows)


def _cells(pair, environment):
    def call(command):
        done = subprocess.run(command, env=environment, capture_output=True)
        assert (done.returncode < 2, done.stderr) == (True, b""), done.stderr

    rounds = [[timed(call, each, repeats=1)[1] for each in pair] for _ in range(1 + ROUNDS)][1:]
    floor, command = (median(side) for side in zip(*rounds, strict=True))
    return f"{ms(floor)} ms", f"{ms(command)} ms", f"{median(b / a for a, b in rounds):.2f}"
