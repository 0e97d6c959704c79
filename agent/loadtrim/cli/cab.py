from importlib.util import find_spec
from pathlib import Path
from threading import Event

import click

from ..reading.settings import load_settings
from . import Failure
from .connection import broker_options, on_stop_signals, reported
from .logs import log_to_stderr


def require_the_extra() -> None:
    if not all(map(find_spec, ("starlette", "uvicorn", "python_multipart"))):
        raise Failure('the page needs a web server; install the extra with: pip install ".[cab]"')


@click.command()
@click.option(
    "--host",
    "cab_host",
    metavar="ADDRESS",
    help="To listen on. By default, 127.0.0.1; any but loopback needs LOADTRIM_CAB_TOKEN.",
)
@click.option(
    "--port",
    "cab_port",
    type=click.IntRange(0, 65_535),
    metavar="N",
    help="By default, 8080; 0 takes a free one.",
)
@broker_options
def cab(config: Path | None, **flags: str | int | None) -> None:
    """Serve a live page for a tablet on a forklift or in the cab, until it is stopped.

    It is a client of the agent, so `loadtrim run` must be running too. Needs the extra `cab`.

    \b
    Example:
      loadtrim cab --port 8080
    """
    require_the_extra()
    from ..cab.server import serve

    stop = Event()
    on_stop_signals(lambda *_: stop.set())
    with reported():
        settings = load_settings(config, **flags)
        log_to_stderr(settings)
        serve(settings, stop, lambda address: click.echo(f"The page is at {address}"))
