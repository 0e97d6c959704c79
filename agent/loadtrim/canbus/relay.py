"""The two ways to run: from a live bus until stopped, or through a recording once."""

import logging
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from threading import Event

from ..mqtt.backoff import Backoff
from ..mqtt.link import LinkError
from .bus import Adapter, Listener
from .publisher import Publisher
from .recording import outcomes
from .weigher import Rules

log = logging.getLogger(__name__)

_TICK_S = 0.1  # between two looks at the readings
_REFUSAL_S = 0.3  # to wait for the agent's error after a log's last weighing


def relay_bus(adapter: Adapter, rules: Rules, publisher: Publisher, stop: Event) -> None:
    """Nothing is queued: whenever there is a broker, it is offered what the scales read then."""
    listener = Listener(adapter, rules)
    with ThreadPoolExecutor(1) as pool:
        listening = pool.submit(listener.run, stop)
        listening.add_done_callback(lambda _: stop.set())
        try:
            _keep_publishing(listener, publisher, stop)
        finally:
            stop.set()
        listening.result()


def _keep_publishing(listener: Listener, publisher: Publisher, stop: Event) -> None:
    backoff = Backoff()
    while not stop.is_set():
        try:
            with closing(publisher):
                publisher.connect(follows_plans=True)
                backoff.connected()
                while not stop.is_set():
                    publisher.offer(listener.outcome())
                    publisher.wait(_TICK_S)
        except LinkError as error:
            if backoff.is_news(error):
                log.warning("silent: %s; trying again", error)
            stop.wait(backoff.next_wait_s())


def relay_log(path: Path, rules: Rules, publisher: Publisher, stop: Event) -> None:
    """Raises LinkError, since a recording can be read again."""
    with closing(publisher):
        publisher.connect(follows_plans=False)
        polled_at = time.monotonic()
        for outcome in outcomes(path, rules):
            if stop.is_set():
                return
            publisher.offer(outcome)
            if time.monotonic() > polled_at + _TICK_S:
                publisher.wait(0)
                polled_at = time.monotonic()
        until = time.monotonic() + _REFUSAL_S
        while publisher.count and (left := until - time.monotonic()) > 0:
            publisher.wait(left)  # in case the agent refuses the last one
    log.info("the log has ended; weighings published: %d", publisher.count)
