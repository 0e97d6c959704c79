"""`demo --cab`: three trucks to load on the page, and a simulated scale under one of them."""

import socket
from collections.abc import Mapping
from threading import Event, Thread

import click

from loadtrim_protocol import Edit, Error, Item, Manifest, Placement, State, Stop, Vehicle, decode
from loadtrim_protocol.topics import Input

from ..mqtt.client import Client, Content
from ..mqtt.local_broker import HOST
from ..reading.settings import Settings
from . import Failure
from .connection import on_stop_signals
from .demo_scale import simulated_weighing

_ON_THE_SCALE = "truck-7"
_PATIENCE_S = 30
_ABOARD_AT_FIRST = 8
_HEAVY_KG = 1350
_STORY = f"""\
  {_ON_THE_SCALE}   stands on a simulated scale, which weighs it once half is aboard.
            Its first four pallets are heavier than their papers say. Load on.
  truck-12  has mixed cargo for three stops. Load it, and drive its round.
  truck-30  is too heavy. Carry out a remedy.
Ctrl-C stops it all, and nothing is kept."""


def run_yard(client: Client, settings: Settings, port: int | None) -> None:
    """Until Ctrl-C."""
    from ..cab.server import serve

    plans = {name: _send(client, name, inputs) for name, inputs in _trips().items()}
    first = [place.id for place in plans[_ON_THE_SCALE].items[:_ABOARD_AT_FIRST]]
    _send(client, _ON_THE_SCALE, {"edit": Edit(rev=2, loaded=first)})

    stop = Event()
    on_stop_signals(lambda *_: stop.set())
    scale = Thread(target=_weigh, args=(client, dict.fromkeys(first[:4], _HEAVY_KG), stop))
    scale.start()
    try:
        port = _if_free(settings.cab_port) if port is None else port
        serve(
            settings.model_copy(update={"cab_port": port}),
            stop,
            lambda address: click.echo(f"The page is at {address}\n{_STORY}"),
        )
    finally:
        stop.set()
        scale.join()


def _if_free(port: int) -> int:
    try:
        socket.create_server((HOST, port)).close()
    except OSError:
        return 0
    return port


def _send(client: Client, name: str, inputs: dict[Input, Content]) -> Placement:
    client.follow(name, "placement", "error")
    answer = client.exchange(name, inputs, _PATIENCE_S)
    if isinstance(answer, Error):
        raise Failure(answer.message)
    return answer


def _weigh(client: Client, heavy_kg: Mapping[str, float], stop: Event) -> None:
    """After each change, once half the cargo is aboard. Only this scale knows the true weights."""
    client.follow(_ON_THE_SCALE, "state")
    placement, weighed = None, None
    while not stop.is_set():
        for heard in client.listen(0.1):
            if heard.id != _ON_THE_SCALE or not heard.payload:
                continue
            if heard.channel == "placement":
                placement = decode(heard.payload, Placement)
                client.publish("get", _ON_THE_SCALE, None)
            elif heard.channel == "state" and placement and placement.seq != weighed:
                state = decode(heard.payload, State)
                if state.seq == placement.seq:
                    weighed = state.seq
                    _publish_weighing(client, state, placement, heavy_kg)


def _publish_weighing(
    client: Client, state: State, placement: Placement, heavy_kg: Mapping[str, float]
) -> None:
    items = state.manifest.items if state.manifest else []
    papers_kg = {item.id: item.weight_kg for item in items if item.start_m is not None}
    aboard = [place for place in placement.items if place.id in papers_kg]
    if state.vehicle and aboard and placement.legs[0].axles_kg and 2 * len(aboard) >= len(items):
        weighing = simulated_weighing(state.vehicle, aboard, {**papers_kg, **heavy_kg})
        client.publish("weighing", _ON_THE_SCALE, weighing)


def _trips() -> dict[str, dict[Input, Content]]:
    def pallets(name: str, label: str, count: int, kg: float, stop: int = 1) -> list[Item]:
        one = Item(id=name, label=label, length_m=1.2, width_m=0.8, weight_kg=kg, stop=stop)
        return [one.model_copy(update={"id": f"{name}-{n + 1}"}) for n in range(count)]

    def trip(preset: str, items: list[Item], *places: str) -> dict[Input, Content]:
        manifest = Manifest(rev=1, items=items, stops=[Stop(name=each) for each in places] or None)
        return {"vehicle": Vehicle(rev=1, preset=preset), "manifest": manifest}

    bricks = [
        Item(id=f"bricks-{n}", label="Facing bricks", length_m=1.0, width_m=1.2, weight_kg=990)
        for n in range(1, 23)
    ]
    mixed = [
        Item(
            id="press", label="Hydraulic press", length_m=2.4, width_m=2.2, weight_kg=3100, stop=3
        ),
        *pallets("steel", "Steel fittings", 6, 600, stop=3),
        *pallets("tiles", "Floor tiles", 9, 640, stop=2),
        *pallets("paper", "Copy paper", 6, 860),
    ]
    return {
        _ON_THE_SCALE: trip("eu-semi-trailer", bricks),
        "truck-12": trip("eu-semi-trailer", mixed, "Metz", "Dijon", "Lyon"),
        "truck-30": trip("rigid-18t", pallets("cement", "Cement in bags", 10, 1050)),
    }
