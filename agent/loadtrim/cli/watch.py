import json
import math
import time
from contextlib import suppress
from pathlib import Path

import click

from loadtrim_protocol import Check, Error, Placement, ProtocolError, Summary, decode
from loadtrim_protocol.text import printable
from loadtrim_protocol.topics import Channel

from ..mqtt.backoff import Backoff
from ..mqtt.client import MOST_HANG_UPS, Client, Heard
from ..mqtt.dialler import Dialler
from ..mqtt.link import LinkError
from ..reading.settings import load_settings
from ..report.plan import PlanReport
from ..report.terminal.check import show_check
from ..report.terminal.console import say
from ..report.terminal.plan import show_plan
from ..report.terminal.summary import show_summary
from ..report.units import Units
from .connection import broker_options, reported, topic_id
from .output import json_option, units_option

_LONGEST_WAIT_S = 4  # before connecting again, since somebody is watching
_Message = Placement | Check | Summary | Error
_MODELS: dict[Channel, type[_Message]] = {
    "placement": Placement,
    "check": Check,
    "summary": Summary,
    "error": Error,
}


@click.command()
@click.argument("name", metavar="[VEHICLE]", required=False, callback=topic_id)
@broker_options
@units_option
@json_option
def watch(name: str | None, config: Path | None, units: Units, as_json: bool, **flags: str) -> None:
    """Follow one vehicle, or all, until Ctrl-C: may it go, and its placements, checks and errors.

    \b
    Example:
      loadtrim watch truck-7
    """
    with reported(), suppress(KeyboardInterrupt):
        settings, has_connected, hang_ups = load_settings(config, **flags), False, 0
        dialler, backoff = Dialler(settings), Backoff(_LONGEST_WAIT_S)
        while True:
            try:
                with Client(settings, dialler) as client:
                    client.follow(name, "placement", "error")
                    client.follow(name, "check", optional=True)  # an older ACL has none
                    has_connected = True
                    if hang_ups < MOST_HANG_UPS:
                        hang_ups += 1
                        client.follow(name, "summary", optional=True)
                        hang_ups = 0
                    click.echo(f"Watching {name or 'all vehicles'}.", err=True)
                    summaries: dict[str, Summary] = {}
                    for heard in client.listen(math.inf):
                        _show(heard, summaries, units, as_json)
            except LinkError as error:
                if not has_connected:
                    raise
                click.echo(printable(f"{error}. Trying again."), err=True)
                time.sleep(backoff.next_wait_s())


def _show(heard: Heard, summaries: dict[str, Summary], units: Units, as_json: bool) -> None:
    try:
        message = decode(heard.payload, _MODELS[heard.channel]) if heard.payload else None
    except ProtocolError as fault:
        click.echo(printable(f"{heard.id}: unreadable {heard.channel}: {fault}"), err=True)
        return
    if as_json:
        fields = message and message.model_dump(exclude_none=True)
        click.echo(json.dumps({"vehicle": heard.id, heard.channel: fields}))
        return
    if isinstance(message, Summary):
        before, summaries[heard.id] = summaries.get(heard.id), message
        if before is None or before.reason != message.reason:
            say()
            show_summary(heard.id, message)
    elif message:
        say()
        _show_details(heard.id, message, units)
        # The verdict has the last word, since a plan may be ok for a truck that must not go.
        summary = summaries.get(heard.id)
        if summary and not isinstance(message, Error):
            show_summary(heard.id, summary)
    elif heard.channel == "placement":  # the check and the summary go with it
        summaries.pop(heard.id, None)
        say()
        say(f"{heard.id} was cleared", "bold")


def _show_details(name: str, message: Placement | Check | Error, units: Units) -> None:
    if isinstance(message, Check):
        against = "an unknown placement" if message.seq is None else f"placement {message.seq}"
        say(f"{name}  check against {against}  {message.time}", "bold")
        show_check(message, units, how=None)
    elif isinstance(message, Placement):
        say(f"{name}  placement {message.seq}, by the papers  {message.time}", "bold")
        show_plan(PlanReport(message, units))
    else:
        say(name, "bold")
        say(f"REFUSED ({message.code})  {message.message}", "red")
