"""Publishes each new weighing over one connection, and logs why when there is none."""

import logging
import math
import time
from contextlib import suppress

from loadtrim_protocol import Error, ProtocolError, Weighing, decode

from ..mqtt.client import Client, Heard
from ..mqtt.dialler import Dialler
from ..reading.settings import Settings
from .weigher import Outcome, has_changed

log = logging.getLogger(__name__)


class Publisher:
    def __init__(self, settings: Settings, vehicle: str) -> None:
        self._settings, self._dialler, self._vehicle = settings, Dialler(settings), vehicle
        self._topic = settings.topics.of("weighing", vehicle)
        self._client: Client | None = None
        self._last: Weighing | None = None  # that the broker has confirmed
        self._plan: bytes | None = None
        # A weighing is due, changed or not, once every scale has been heard after this time.
        self._due_after = math.inf
        self._silence = ""
        self._notes: tuple[str, ...] = ()
        self.count = 0

    def connect(self, follows_plans: bool) -> None:
        """Raises LinkError, or LoginInUseError rather than cost an agent its session.

        A check speaks for one plan only. So a reader that `follows_plans` weighs again for each.
        """
        self._client = Client(self._settings, self._dialler)
        self._client.subscribe(self._vehicle, "error")
        if follows_plans:
            self._client.subscribe(self._vehicle, "placement")
        self._due_after = -math.inf  # the last one may have been lost with the broker
        log.info("connected to %s", self._dialler.broker)

    def close(self) -> None:
        if self._client:
            self._client.close()
            self._client = None

    def offer(self, outcome: Outcome) -> None:
        """Returns once the broker has any new weighing, so that no repeat can overtake a later one.

        Raises LinkError.
        """
        for note in outcome.notes:
            if note not in self._notes:
                log.warning("%s", note)
        self._notes = outcome.notes
        weighing, client = outcome.weighing or outcome.on_leaving, self._client
        # The readings on leaving are never sent twice: another scale may have spoken since.
        is_due = outcome.weighing is not None and outcome.heard_at >= self._due_after
        if weighing is None or not (is_due or has_changed(self._last, weighing)):
            self._say_why(outcome.silence or "the readings have not changed")
        elif client:
            self._due_after = math.inf if is_due else self._due_after
            client.publish("weighing", self._vehicle, weighing)
            while not client.is_confirmed:
                self.wait(0.1)
            self._last, self.count = weighing, self.count + 1
            self._silence = ""
            when = "" if outcome.weighing else ", as the truck moved off"
            log.info("published %s%s", _in_words(weighing), when)

    def wait(self, at_most_s: float) -> None:
        """Keeps the connection alive, and hears the agent's answers. Raises LinkError."""
        for heard in self._client.hear(at_most_s) if self._client else ():
            if heard.channel == "placement":
                self._hear_plan(heard)
            else:
                self._hear_error(heard)

    def _hear_plan(self, placement: Heard) -> None:
        """A scan may come ahead of its pallet's weight, so only later readings will do."""
        if placement.payload not in (b"", self._plan) and not placement.retained:
            self._due_after = time.monotonic()
        self._plan = placement.payload

    def _hear_error(self, heard: Heard) -> None:
        with suppress(ProtocolError):
            if (error := decode(heard.payload, Error)).topic == self._topic:
                log.error("the agent refused a weighing: %s", error.message)

    def _say_why(self, silence: str) -> None:
        if silence != self._silence:
            log.info("silent: %s", silence)
        self._silence = silence


def _in_words(weighing: Weighing) -> str:
    figures = [*(weighing.axles_kg or {}).items(), ("gross", weighing.gross_kg)]
    return ", ".join(f"{name} {kg:,.0f} kg" for name, kg in figures if kg is not None)
