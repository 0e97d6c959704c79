"""The end of `demo`: a short round with deliveries, a collection and a refused pallet."""

from collections.abc import Callable

from loadtrim_protocol import Error, Item, Manifest, Request, State, Stop, Vehicle
from loadtrim_protocol.topics import Input

from ..mqtt.client import Client, Content
from ..report.plan import PlanReport
from ..report.terminal.plan import show_stop, show_verdict
from ..report.terminal.summary import show_summary
from ..report.units import METRIC
from . import Failure
from .held import held
from .progress import Progress

_TRUCK = "truck-9"
_PATIENCE_S = 30
_ALL = ["all"]


def play_round(client: Client, announce: Callable[[str], None]) -> None:
    client.follow(_TRUCK, "placement", "error")
    announce("A round on a curtain-sider: two deliveries, with empties to bring home")
    vehicle = Vehicle(rev=1, preset="eu-curtain-sider")
    state, report = _sent(client, {"vehicle": vehicle, "manifest": _round()})
    show_verdict(report)
    show_stop(report, report.stops[0])
    story = [
        ("It is loaded, and arrives in Metz", [Progress(loaded=_ALL), Progress(at="Metz")]),
        (
            "Metz refuses one pallet, and the empties go on",
            [Progress(delivered=_ALL, refused=["tiles-1"]), Progress(loaded=_ALL)],
        ),
        ("In Dijon, all comes off as planned", [Progress(at="Dijon", delivered=_ALL)]),
    ]
    for title, reports in story:
        announce(title)
        for progress in reports:
            assert state.manifest is not None
            rev = (state.revs["manifest"] or 0) + 1
            edit = progress.edit_of(state.manifest).model_copy(update={"rev": rev})
            state, report = _sent(client, {"edit": edit})
        show_stop(report, report.stops[0])
        if state.summary:
            show_summary(_TRUCK, state.summary)


def _round() -> Manifest:
    def pallets(
        name: str, count: int, kg: float, stop: int, pickup: int | None = None
    ) -> list[Item]:
        one = Item(id=name, length_m=1.0, width_m=1.2, weight_kg=kg, stop=stop, pickup=pickup)
        return [one.model_copy(update={"id": f"{name}-{n + 1}"}) for n in range(count)]

    items = [
        *pallets("tiles", 6, 800, 1),
        *pallets("paper", 8, 600, 2),
        *pallets("empties", 4, 150, 3, pickup=1),
    ]
    stops = [Stop(name="Metz"), Stop(name="Dijon"), Stop(name="Home")]
    return Manifest(rev=1, items=items, stops=stops)


def _sent(client: Client, inputs: dict[Input, Content]) -> tuple[State, PlanReport]:
    answer = client.exchange(_TRUCK, inputs, _PATIENCE_S)
    state, _ = held(client, _TRUCK)
    if isinstance(answer, Error) or not (state and state.manifest):
        raise Failure(answer.message if isinstance(answer, Error) else "the agent gave no state")
    return state, PlanReport(
        answer, METRIC, Request(manifest=state.manifest, vehicle=state.vehicle)
    )
