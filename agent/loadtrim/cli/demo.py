import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import count
from pathlib import Path
from threading import Event, Thread

import click

from loadtrim_protocol import (
    Check,
    Edit,
    Error,
    Item,
    Manifest,
    Placement,
    Request,
    Target,
    Vehicle,
)
from loadtrim_protocol.topics import Input

from ..mqtt.client import Client, Content
from ..mqtt.local_broker import HOST, free_port, local_broker
from ..reading.settings import Settings
from ..report.plan import PlanReport
from ..report.terminal.check import show_check
from ..report.terminal.console import say
from ..report.terminal.plan import show_plan, show_verdict
from ..report.units import METRIC
from ..service.agent import Agent
from . import Failure
from .cab import require_the_extra
from .connection import on_stop_signals, reported
from .demo_round import play_round
from .demo_scale import simulated_weighing
from .demo_yard import run_yard

_TRUCK = "truck-7"
_SEMI = Vehicle(rev=1, preset="eu-semi-trailer")
_PATIENCE_S = 30


@click.command()
@click.option("--cab", is_flag=True, help="Serve the live page instead, until Ctrl-C.")
@click.option(
    "--port",
    "page_port",
    type=click.IntRange(0, 65_535),
    metavar="N",
    help="Of the page, on loopback. By default, 8080 if that is free.",
)
def demo(cab: bool, page_port: int | None) -> None:
    """Load a truck over real MQTT: start a broker and the agent, tell a short story, and exit.

    With --cab they keep running, with the page for the cab and a simulated scale.

    \b
    Examples:
      loadtrim demo
      loadtrim demo --cab
    """
    if cab:
        require_the_extra()
    elif page_port is not None:
        raise click.UsageError("--port goes with --cab")
    on_stop_signals(lambda *_: sys.exit(130))
    with reported(), ExitStack() as stack:
        port = free_port()
        broker = stack.enter_context(local_broker(port))
        folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="loadtrim-"))
        # Built without the user's settings, so that the demo never reaches a real broker or state.
        settings = Settings.model_construct(broker=f"mqtt://{HOST}:{port}", state_dir=Path(folder))
        stack.enter_context(_agent(settings))
        client = stack.enter_context(Client(settings))
        client.follow(settings.agent_id, "status")
        if not next(client.listen(_PATIENCE_S), None):
            raise Failure("the agent did not come online")
        say(f"Started {broker} and the agent at {settings.broker}.")
        if cab:
            run_yard(client, settings, page_port)
            return
        client.follow(_TRUCK, "placement", "check", "error")
        steps = count(1)
        _play(client, steps)
        _play_weighing(client, steps)
        play_round(client, partial(_step, steps))


@contextmanager
def _agent(settings: Settings) -> Iterator[None]:
    stop = Event()
    thread = Thread(target=lambda: Agent(settings, stop).run())
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()


def _step(steps: Iterator[int], title: str) -> None:
    say()
    say(f"{next(steps)}. {title}", "bold")


def _ask(client: Client, inputs: dict[Input, Content]) -> Placement:
    answer = client.exchange(_TRUCK, inputs, _PATIENCE_S)
    if isinstance(answer, Error):
        raise Failure(answer.message)
    return answer


def _play(client: Client, steps: Iterator[int]) -> None:
    items: list[Item] = []
    vehicle = None
    for title, inputs in _story():
        _step(steps, title)
        for content in inputs.values():
            if isinstance(content, Manifest):
                items = content.items
            elif isinstance(content, Edit):
                items = items + content.upsert
            elif isinstance(content, Vehicle):
                vehicle = content
                client.publish("target", _TRUCK, None)  # the vehicle's limits take its place
                # Not every broker keeps the order across topics, so wait until that is answered.
                next(client.listen(_PATIENCE_S), None)
        known = Request(manifest=Manifest(items=items), vehicle=vehicle)
        show_plan(PlanReport(_ask(client, inputs), METRIC, known), with_items=len(items) < 10)


def _play_weighing(client: Client, steps: Iterator[int]) -> None:
    """The scale knows the true weights, and the agent only the papers."""
    items = [Item(id=f"b{n}", length_m=1.0, width_m=1.2, weight_kg=990) for n in range(1, 23)]
    true_kg = {item.id: item.weight_kg for item in items}

    def scan_and_weigh(plan: Placement, rev: int, upto: int) -> tuple[Placement, Check]:
        aboard = plan.items[:upto]
        plan = _ask(client, {"edit": Edit(rev=rev, loaded=[place.id for place in aboard])})
        check = client.weigh(_TRUCK, simulated_weighing(_SEMI, aboard, true_kg), _PATIENCE_S)
        if isinstance(check, Error):
            raise Failure(check.message)
        places = {place.id: {"start_m": place.start_m, "left_m": place.left_m} for place in aboard}
        now = [item.model_copy(update=places.get(item.id)) for item in items]
        show_check(
            check, METRIC, Request(manifest=Manifest(items=now), vehicle=_SEMI), plan, how=None
        )
        return plan, check

    _step(steps, f"Another trip: {len(items)} pallets of bricks, 990 kg each by the papers")
    plan = _ask(client, {"manifest": Manifest(rev=4, items=items)})
    show_verdict(PlanReport(plan, METRIC))

    _step(steps, "Half are scanned aboard and weighed. The first four really weigh 1,350 kg")
    true_kg |= {place.id: 1350 for place in plan.items[:4]}
    plan, check = scan_and_weigh(plan, rev=5, upto=len(items) // 2)

    _step(steps, "The scale's target plans the rest again")
    target = next((each.target for each in check.remedies if not each.take_off), None)
    if target is None:
        raise Failure("the check gave no target for the cargo on the dock")
    plan = _ask(client, {"target": Target(rev=3, **target.model_dump())})
    show_verdict(PlanReport(plan, METRIC))

    _step(steps, "The rest is loaded, and the truck is weighed again")
    scan_and_weigh(plan, rev=6, upto=len(items))


def _story() -> list[tuple[str, dict[Input, Content]]]:
    cargo = [
        Item(id="lathe", length_m=2.6, weight_kg=4200, cg_m=1.0),
        Item(id="tiles", length_m=1.2, weight_kg=3100),
        Item(id="timber", length_m=3.0, weight_kg=2600),
        Item(id="drums", length_m=1.2, weight_kg=1750),
        Item(id="paper", length_m=1.6, weight_kg=2900),
        Item(id="foam", length_m=2.0, weight_kg=350),
    ]
    late = Item(id="pump", length_m=0.9, weight_kg=1400)
    pallets = [
        Item(id=f"p{n + 1}", length_m=1.2, width_m=0.8, weight_kg=250 + n * 137 % 550, stop=stop)
        for n, stop in enumerate([1] * 8 + [2] * 10 + [3] * 15)
    ]
    return [
        ("The manifest arrives", {"manifest": Manifest(rev=1, items=cargo)}),
        (
            "The target: a CG 5.75 m from the front wall",
            {"target": Target(rev=1, cg_m=5.75, tolerance_m=0.02)},
        ),
        ("A new target: 6.3 m", {"target": Target(rev=2, cg_m=6.3, tolerance_m=0.02)}),
        ("A late item: the pump", {"edit": Edit(rev=2, base_rev=1, upsert=[late])}),
        (
            "The next trip: 33 pallets for three stops on a semi-trailer, with no target",
            {
                "vehicle": _SEMI,
                "manifest": Manifest(rev=3, items=pallets),
            },
        ),
    ]
