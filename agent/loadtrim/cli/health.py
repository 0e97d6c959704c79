from datetime import UTC, datetime
from pathlib import Path

import click

from loadtrim_protocol import Status, decode
from loadtrim_protocol.text import printable

from ..service.client import Client
from ..service.link import LinkError
from ..service.settings import Settings, load_settings
from .connection import broker_options, reported

_PATIENCE_S = 3
_GRACE_S = 10


@click.command()
@broker_options
@click.option("--agent-id", help="The agent to ask after. By default, this machine's.")
def health(config: Path | None, **flags: str | None) -> None:
    """Exit with 0 if the agent is online, and 1 if not.

    \b
    Example:
      loadtrim health --agent-id depot-1
    """
    with reported():
        settings = load_settings(config, **flags)
        state = _state(settings)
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


def _state(settings: Settings) -> str:
    try:
        with Client(settings) as client:
            client.follow(settings.agent_id, "status")
            for heard in client.listen(_PATIENCE_S):
                if heard.payload:
                    status = decode(heard.payload, Status)
                    return f"silent since {status.time}" if _overdue(status) else status.state
    except LinkError as error:
        return f"unknown, as {error}"
    return "unknown, as the broker has no status for it"
