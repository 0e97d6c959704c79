import logging
from contextlib import ExitStack
from pathlib import Path
from threading import Event, Thread

import click

from ..mqtt import local_broker as local
from ..reading.settings import Broker, SettingsError, load_settings
from ..service.agent import Agent
from .connection import broker_options, on_stop_signals, reported
from .logs import log_to_stderr


@click.command()
@click.option("--local-broker", is_flag=True, help="Also run a broker, on loopback only.")
@broker_options
@click.option("--agent-id", help="Names the status topic and the MQTT session.")
@click.option("--state-dir", metavar="FOLDER", help="Holds the SQLite file.")
@click.option("--encoding", type=click.Choice(["msgpack", "json"]), help="Of what is published.")
def run(local_broker: bool, config: Path | None, **flags: str | None) -> None:
    """Run the agent until it is stopped.

    Settings come from flags, LOADTRIM_* variables, .env and the TOML file, in that order.

    \b
    Example:
      loadtrim run --local-broker --encoding json
    """
    stop = Event()
    # From another thread: the handler may interrupt `stop.wait` while that holds the event's lock.
    on_stop_signals(lambda *_: Thread(target=stop.set).start())
    with reported(), ExitStack() as stack:
        settings = load_settings(config, **flags)
        log_to_stderr(settings)
        if local_broker:
            broker = Broker.parse(settings.broker)
            if broker.scheme != "mqtt" or broker.host not in (local.HOST, "localhost"):
                raise SettingsError(
                    f"--local-broker needs a broker URL like mqtt://{local.HOST}:1883"
                )
            name = stack.enter_context(local.local_broker(broker.port))
            logging.getLogger(__name__).info("started %s at %s", name, broker)
        agent = Agent(settings, stop)
        if settings.metrics_port:
            from ..service.metrics import serve_metrics  # most agents do without its memory

            serve_metrics(agent, settings.metrics_host, settings.metrics_port)
        agent.run()
