"""How long one vehicle waits for its placement while three others keep the agent searching."""

import time
from contextlib import ExitStack
from itertools import count
from random import Random
from statistics import median, quantiles
from threading import Event, Thread

import msgpack

from ..broker.harness import Agent
from ..loads import cargo, hard_line, reachable
from .fleet import Driver, mosquitto, scratch
from .report import ms, table

TARGETS = 300


def keep_searching(port, name, asked, stop, answers):
    """A new target as soon as the last is answered, so that a search is always running."""
    driver = Driver(port, vehicle=name)
    if "vehicle" in asked:
        driver.run("loadtrim", [(f"{name}/vehicle", msgpack.packb(asked["vehicle"]))], 1)
    driver.run("loadtrim", [(f"{name}/manifest", msgpack.packb(asked["manifest"]))], 1)
    for number in count():
        if stop.is_set():
            break
        target = asked["target"] | {"cg_m": round(asked["target"]["cg_m"] + number / 1000, 6)}
        answers.append(driver.run("loadtrim", [(f"{name}/target", msgpack.packb(target))], 1))
    driver.close()


def waits(driver, random, items):
    found = []
    for _ in range(TARGETS):
        message = "fourth/target", msgpack.packb({"cg_m": reachable(random, items)})
        found.append(driver.run("loadtrim", [message], 1))
        time.sleep(random.uniform(0, 0.05))  # so that it meets the others at any point
    return found


def run(slow=None):
    random, stop, searches = Random(1), Event(), []
    items, slow = cargo(random, 33), slow or [hard_line(seed) for seed in range(3)]
    with ExitStack() as stack:
        folder = scratch(stack)
        broker = mosquitto(stack, folder)
        stack.callback(Agent(folder / "agent", broker.url).start().stop)
        port = broker.ports[1883]
        driver = Driver(port, vehicle="fourth")
        driver.run("loadtrim", [("fourth/manifest", msgpack.packb({"items": items}))], 1)
        quiet = waits(driver, random, items)
        for number, asked in enumerate(slow):
            truck = Thread(target=keep_searching, args=(port, f"v{number}", asked, stop, searches))
            truck.start()
            stack.callback(truck.join)
        stack.callback(stop.set)
        busy = waits(driver, random, items)
    figures = {"Median": median, "99th percentile": lambda each: quantiles(each, n=100)[-1]}
    rows = [
        [name, f"{ms(of(quiet))} ms", f"{ms(of(busy))} ms", f"{of(busy) / of(quiet):.1f}"]
        for name, of in figures.items()
    ]
    rows.append(["The median wait of those three", "", f"{ms(median(searches))} ms", ""])
    table(["The fourth vehicle's wait", "Quiet", "Beside three long searches", "Ratio"], rows)
