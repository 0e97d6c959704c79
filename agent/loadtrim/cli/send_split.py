"""`split --send`: each load to a vehicle's topics, and the agent's verdict on it."""

from collections.abc import Mapping, Sequence
from typing import Any

import click

from loadtrim_protocol import Error, Vehicle
from loadtrim_protocol.codec import validate
from loadtrim_protocol.text import printable

from ..mqtt.client import Client
from ..reading.requests.source import Overrides
from ..reading.settings import load_settings
from ..report.headline import verdict
from ..report.plan import PlanReport
from ..report.split import SplitReport
from . import Failure
from .connection import reported
from .delivery import deliver
from .held import held, overload_held
from .source import overrides_in


def send_split(
    names: Sequence[str], report: SplitReport, options: Mapping[str, Any], as_json: bool
) -> bool:
    """Whether the agent calls every load ok. Names beyond the last load get nothing."""
    if len(names) < len(report.plans):
        count = f"{len(report.plans)} loads, and --send names only {len(names)}"
        raise Failure(f"nothing was sent, as there are {count}")

    def tell(text: str = "") -> None:
        click.echo(printable(text), err=as_json)

    all_ok, overrides = True, overrides_in(options)
    with reported():
        settings = load_settings(
            options["config"], broker=options["broker"], prefix=options["prefix"]
        )
        with Client(settings) as client:
            tell()
            for number, (name, plan) in enumerate(zip(names, report.plans, strict=False), 1):
                is_ok, said = _send(client, name, plan, overrides, options["timeout"])
                all_ok &= is_ok
                tell(f"Sent load {number} to {name}{said}")
    if spare := names[len(report.plans) :]:
        tell(f"Not needed, and left as they were: {', '.join(spare)}.")
    return all_ok


def _send(
    client: Client, name: str, plan: PlanReport, overrides: Overrides, timeout_s: float
) -> tuple[bool, str]:
    """A vehicle that the agent knows keeps its own figures.

    Otherwise a name in the wrong place would make a small truck pass for a large one.
    """
    state, _ = held(client, name)
    vehicle, by_its_own = plan.request.vehicle, ""
    if state and state.vehicle:
        own = overrides.set_up(state.vehicle.model_dump(exclude={"rev"}, exclude_none=True))
        by_its_own = ", which keeps its own figures" * (validate(own, Vehicle) != vehicle)
        vehicle = validate(own, Vehicle)
    answer = deliver(
        client, name, {"vehicle": vehicle, "manifest": plan.request.manifest}, timeout_s
    )
    if isinstance(answer, Error):
        raise Failure(f"the agent refused the load for {name} ({answer.code}): {answer.message}")
    said = "  ".join(verdict(answer, plan.units, plan.request.manifest.items))
    if answer.status == "ok" and overload_held(client, name):
        said += " But it must be weighed again before it goes."
    return answer.status == "ok", f"{by_its_own}: {said}"
