"""What the commands that use a broker share: its options, and its failures."""

import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from loadtrim_protocol.topics import check_id

from ..mqtt.client import NoAnswerError
from ..mqtt.link import LinkError
from ..reading.settings import SettingsError
from ..service.database import StoreError
from . import Failure, several

broker_options = several(
    click.option(
        "--config",
        type=click.Path(path_type=Path),
        help="A TOML file of settings. By default loadtrim.toml, if there is one.",
    ),
    click.option("--broker", metavar="URL", help="Such as mqtt://127.0.0.1:1883."),
    click.option("--prefix", help="The first level or levels of every topic."),
)
timeout_option = click.option(
    "--timeout",
    type=click.FloatRange(0, 3600, min_open=True),
    default=10,
    metavar="S",
    help="Seconds to wait for the agent. By default, 10.",
)


def topic_id(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    try:
        return name if name is None else check_id(name)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


@contextmanager
def reported() -> Iterator[None]:
    try:
        yield
    except (LinkError, NoAnswerError, SettingsError, StoreError) as error:
        raise Failure(error) from None


def on_stop_signals(handler: Callable[..., Any]) -> None:
    for name in ("SIGTERM", "SIGINT", "SIGHUP"):
        number = getattr(signal, name, None)
        # Under nohup a hang-up is ignored, and should stay so.
        if number and (name != "SIGHUP" or signal.getsignal(number) != signal.SIG_IGN):
            signal.signal(number, handler)
