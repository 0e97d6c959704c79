"""This tree beside another release, `make bench AGAINST=<git rev>`, taking turns in one run."""

import json
import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from random import Random
from statistics import median

import msgpack

from ..broker.harness import Agent
from ..loads import cargo, pallets, reachable, request
from .fleet import OUTSTANDING, Driver, mosquitto, scratch
from .planner import SEMI, turnable
from .report import ms, table

ROOT = Path(__file__).parents[2]
PACKAGES = ("agent", "protocol")
# Each round has new processes, since one may be a few percent slower for all of its life.
ROUNDS = 5


def run():
    if not (revision := os.environ.get("AGAINST")):
        sys.exit("name a release: make bench AGAINST=<git rev>")
    with tempfile.TemporaryDirectory() as other:
        archive = ["git", "archive", revision, "--", *PACKAGES]
        tar = subprocess.run(archive, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
        subprocess.run(["tar", "-x", "-C", other], input=tar, check=True)
        trees = Path(other), ROOT
        rounds = [_solves(trees, n) | _round_trips(trees, n) for n in range(ROUNDS)]
    rows = [[name, *_cells([each[name] for each in rounds])] for name in rounds[0]]
    table(["", revision, "This tree", "Ratio", "Its range over the rounds"], rows)


def _cells(rounds):
    """A round is a pair of lists, the other release's first, of a status and seconds a case."""
    cells = []
    for side in zip(*rounds, strict=True):
        statuses, seconds = zip(*(case for each in side for case in each), strict=True)
        cells.append(f"{ms(median(seconds))} ms")
        if all(statuses):
            cells[-1] += f", {statuses.count('ok')}/{len(statuses)} ok"
    ratios = [median(s for _, s in ours) / median(s for _, s in other) for other, ours in rounds]
    return *cells, f"{median(ratios):.2f}", f"{min(ratios):.2f} to {max(ratios):.2f}"


def _python_path(tree):
    return {"PYTHONPATH": os.pathsep.join(str(tree / package) for package in PACKAGES)}


def _turns(number):
    return (0, 1) if number % 2 else (1, 0)


def _cases(random):
    loads = [pallets(random) for _ in range(20)]
    cases = {
        "33 pallets, three stops": [request(items, vehicle=SEMI) for items in loads],
        "The same, turnable": [request(turnable(items), vehicle=SEMI) for items in loads],
    }
    for count in (10, 33, 200, 1000):
        loads = [cargo(random, count, max(13.6, count / 5)) for _ in range(40 if count < 99 else 4)]
        lines = [request(items, reachable(random, items)) for items in loads]
        cases[f"{count:,} items in single file"] = lines
    routes = [request(cargo(random, 12, 13, 18_000, stops=3), vehicle=SEMI) for _ in range(20)]
    cases["12 items in single file, three stops, on a truck"] = routes
    return cases


def _solves(trees, seed):
    with ExitStack() as stack:
        timers = [stack.enter_context(_timer(tree)) for tree in trees]
        for timer, tree in zip(timers, trees, strict=True):
            assert Path(json.loads(timer.stdout.readline())).is_relative_to(tree / "agent")
        results = {}
        for name, requests in _cases(Random(seed)).items():
            results[name] = [], []
            for number, asked in enumerate(requests):
                for side in _turns(number):
                    print(json.dumps(asked), file=timers[side].stdin, flush=True)
                    results[name][side].append(json.loads(timers[side].stdout.readline()))
    return results


def _timer(tree):
    return subprocess.Popen(
        [sys.executable, Path(__file__).with_name("timer.py")],
        env=os.environ | _python_path(tree),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )


class _Release(Agent):
    def __init__(self, tree, folder, url):
        super().__init__(folder, url, prefix=folder.name, agent_id=folder.name)
        self._tree = tree

    @property
    def environment(self):
        return super().environment | _python_path(self._tree)


def _round_trips(trees, seed):
    """As in `fleet`: 33 items in single file, and targets that need items moved."""
    random, prefixes, results = Random(seed), ("other", "this"), ([], [])
    items = cargo(random, 33)
    with ExitStack() as stack:
        folder = scratch(stack)
        broker = mosquitto(stack, folder)
        driver = Driver(broker.ports[1883])
        for tree, prefix in zip(trees, prefixes, strict=True):
            agent = _Release(tree, folder / prefix, broker.url)
            stack.callback(agent.stop)
            agent.start()
            driver.run(prefix, [("v/manifest", msgpack.packb({"items": items}))], 1)
        for number in range(12):
            batch = [msgpack.packb({"cg_m": reachable(random, items)}) for _ in range(25)]
            for side in _turns(number):
                for target in batch:
                    seconds = driver.run(prefixes[side], [("v/target", target)], 1)
                    results[side].append((None, seconds))
        names, busy = [f"v{number}" for number in range(200)], ([], [])
        for prefix in prefixes:
            batch = [(f"{name}/manifest", msgpack.packb({"items": items})) for name in names]
            driver.run(prefix, batch, OUTSTANDING)
        for number in range(8):
            batch = [
                (f"{n}/target", msgpack.packb({"cg_m": reachable(random, items)})) for n in names
            ]
            for side in _turns(number):
                busy[side].append(
                    (None, driver.run(prefixes[side], batch, OUTSTANDING) / len(batch))
                )
    return {
        "The agent: new target to placement": results,
        "The agent, kept busy: each target": busy,
    }
