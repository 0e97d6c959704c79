import logging
import math
from importlib.util import find_spec
from pathlib import Path
from threading import Event, Thread

import click

from ..canbus.adapters import LISTEN_ONLY
from ..canbus.groups import Groups
from ..canbus.publisher import Publisher
from ..canbus.weigher import Rules
from ..reading.settings import load_settings
from . import Failure
from .connection import broker_options, on_stop_signals, reported, topic_id
from .logs import log_to_stderr

_J1939_BITRATE = 250_000


def _groups(_: click.Context, __: click.Parameter, pairs: tuple[str, ...]) -> Groups:
    try:
        return Groups(pairs)
    except ValueError as error:
        raise click.BadParameter(str(error)) from None


def _number(_: click.Context, __: click.Parameter, value: float) -> float:
    if math.isnan(value):  # which passes any range
        raise click.BadParameter("nan is not a number")
    return value


@click.command()
@click.argument("name", metavar="VEHICLE", callback=topic_id)
@click.option(
    "--interface",
    type=click.Choice(list(LISTEN_ONLY)),
    metavar="NAME",
    help=f"Of a live bus: {', '.join(LISTEN_ONLY)}. By default, socketcan.",
)
@click.option("--channel", metavar="NAME", help="Of a live bus, such as can0 or /dev/ttyACM0.")
@click.option(
    "--bitrate",
    type=click.IntRange(1),
    metavar="N",
    help=f"Of a live bus, unless it is socketcan. By default, {_J1939_BITRATE}.",
)
@click.option(
    "--log",
    "recording",
    type=click.Path(exists=True, dir_okay=False, path_type=Path),
    help="Read this recording instead, by its own time stamps.",
)
@click.option(
    "--axle",
    "groups",
    multiple=True,
    callback=_groups,
    metavar="N=GROUP",
    help="Put VW's axle N, from 0, in a group; or rename steer, drive, trailer, lift or tag.",
)
@click.option("--gross", is_flag=True, help="Also use CVW, which is often only an estimate.")
@click.option(
    "--error-share",
    type=click.FloatRange(0, 1),
    default=Rules.error_share,
    callback=_number,
    metavar="SHARE",
    help=f"How far a reading may be out. By default, {Rules.error_share}.",
)
@click.option(
    "--settle",
    type=click.FloatRange(0, 3600, min_open=True),
    default=float(Rules.settle_s),
    callback=_number,
    metavar="S",
    help=f"Seconds for which readings must be steady. By default, {Rules.settle_s}.",
)
@broker_options
def can(
    name: str,
    interface: str | None,
    channel: str | None,
    bitrate: int | None,
    recording: Path | None,
    groups: Groups,
    gross: bool,
    error_share: float,
    settle: float,
    config: Path | None,
    **flags: str | None,
) -> None:
    """Publish a truck's axle weights from its J1939 bus, as weighings.

    It only listens to the bus. A weighing goes out when the truck stands and its readings have
    settled, again when they or the plan change, and if it drives off with new weights. Needs the
    extra `can`.

    \b
    Example:
      loadtrim can truck-7 --interface socketcan --channel can0
    """
    if recording and (interface or channel or bitrate):
        raise click.UsageError("--log does not go with --interface, --channel or --bitrate")
    if not recording and not channel:
        raise click.UsageError("give --channel for a live bus, or --log for a recording")
    interface = interface or "socketcan"
    if bitrate and interface == "socketcan":
        raise click.UsageError("socketcan takes its bit rate from `ip link`, not from --bitrate")
    if find_spec("can") is None:
        raise Failure('this command needs python-can; install the extra with: pip install ".[can]"')
    from ..canbus.bus import Adapter, NoDriverError
    from ..canbus.relay import relay_bus, relay_log

    stop, rules = Event(), Rules(groups, error_share, settle, gross)
    # From another thread: the handler may interrupt `stop.wait` while that holds the event's lock.
    on_stop_signals(lambda *_: Thread(target=stop.set).start())
    with reported():
        settings = load_settings(config, **flags)
        log_to_stderr(settings)
        if settings.log_level != "debug":
            # It would repeat itself at each attempt to open a bus.
            logging.getLogger("can").setLevel(logging.WARNING)
            logging.getLogger("can.bus").setLevel(logging.ERROR)
        publisher = Publisher(settings, name)
        if recording:
            relay_log(recording, rules, publisher, stop)
        elif channel:
            adapter = Adapter(interface, channel, bitrate or _J1939_BITRATE)
            try:
                relay_bus(adapter, rules, publisher, stop)
            except NoDriverError as error:
                raise Failure(error) from None
