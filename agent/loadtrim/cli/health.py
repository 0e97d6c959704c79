from datetime import UTC, datetime
from pathlib import Path

import click

from loadtrim_protocol import Status, decode
from loadtrim_protocol.text import printable

from ..mqtt.client import Client
from ..mqtt.dialler import LoginInUseError
from ..mqtt.link import LinkError
from ..mqtt.pulse import Beat, last_beat
from ..reading.settings import Broker, Settings, load_settings
from .connection import broker_options, reported

_PATIENCE_S = 3  # for the retained status, which comes at once if there is one
_GRACE_S = 10  # for clocks that differ


@click.command()
@broker_options
@click.option("--agent-id", help="The agent to ask after. By default, this machine's.")
def health(config: Path | None, **flags: str | None) -> None:
    """Exit with 0 if the agent is online, and 1 if not.

    With the agent's state folder it reads the answer there, and elsewhere it asks the broker.

    \b
    Example:
      loadtrim health --agent-id depot-1
    """
    with reported():
        settings = load_settings(config, **flags)
        beat = last_beat(settings)
        named = "broker" in settings.model_fields_set
        if beat and (not named or beat.broker in ("", str(Broker.parse(settings.broker)))):
            state = _state_beside(beat)
            if state != "online":  # the folder may be left from a trial, with the agent elsewhere
                where = (
                    f"Read in {settings.state_dir}; set LOADTRIM_STATE_DIR if it runs elsewhere."
                )
                click.echo(printable(where), err=True)
        else:
            state = _state_at_the_broker(settings)
    click.echo(printable(f"{settings.agent_id}: {state}"))
    raise SystemExit(0 if state == "online" else 1)


def _overdue(status: Status) -> bool:
    """A broker that lost power with the agent restores its last status, but not its will."""
    if status.state != "online" or not status.time or not status.interval_s:
        return False
    try:
        age = datetime.now(UTC) - datetime.fromisoformat(status.time)
    except (TypeError, ValueError):
        return True
    return age.total_seconds() > 3 * status.interval_s + _GRACE_S


def _state(status: Status) -> str:
    return f"silent since {status.time}" if _overdue(status) else status.state


def _state_beside(beat: Beat) -> str:
    if not beat.status:
        return "unknown, as its status file cannot be read"
    return _state(beat.status) + (f", as {beat.problem}" if beat.problem else "")


def _state_at_the_broker(settings: Settings) -> str:
    try:
        with Client(settings) as client:
            client.follow(settings.agent_id, "status")
            for heard in client.listen(_PATIENCE_S):
                if heard.payload:
                    return _state(decode(heard.payload, Status))
    except (LinkError, LoginInUseError) as error:
        return f"unknown, as {error}"
    return "unknown, as the broker has no status for it"
