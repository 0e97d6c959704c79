"""Publishes each new weighing over one connection, and logs why when there is none."""

import logging
import math
import time
from contextlib import suppress

from loadtrim_protocol import Error, ProtocolError, Weighing, decode, encode

from ..mqtt.confirmations import Outgoing
from ..mqtt.dialler import Dialler, LoginInUseError
from ..mqtt.link import Delivery, Link, poll
from ..mqtt.pulse import sole_logins
from ..reading.settings import Settings
from .weigher import Outcome, has_changed

log = logging.getLogger(__name__)


class Publisher:
    def __init__(self, settings: Settings, vehicle: str) -> None:
        self._dialler, self._state_dir = Dialler(settings), settings.state_dir
        self._topic = settings.topics.of("weighing", vehicle)
        self._errors = settings.topics.of("error", vehicle)
        self._placements = settings.topics.of("placement", vehicle)
        self._link: Link | None = None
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
        dialler = self._dialler
        if dialler.login and dialler.login in sole_logins(self._state_dir):
            raise LoginInUseError(dialler.broker)
        self._link = dialler.visit()
        self._link.subscribe([self._errors])
        if follows_plans:
            self._link.subscribe([self._placements])
        self._due_after = -math.inf  # the last one may have been lost with the broker
        log.info("connected to %s", dialler.broker)

    def close(self) -> None:
        if self._link:
            self._link.close(patience_s=0)
            self._link = None

    def offer(self, outcome: Outcome) -> None:
        """Returns once the broker has any new weighing, so that no repeat can overtake a later one.

        Raises LinkError.
        """
        for note in outcome.notes:
            if note not in self._notes:
                log.warning("%s", note)
        self._notes = outcome.notes
        weighing, link = outcome.weighing or outcome.on_leaving, self._link
        # The readings on leaving are never sent twice: another scale may have spoken since.
        is_due = outcome.weighing is not None and outcome.heard_at >= self._due_after
        if weighing is None or not (is_due or has_changed(self._last, weighing)):
            self._say_why(outcome.silence or "the readings have not changed")
        elif link:
            self._due_after = math.inf if is_due else self._due_after
            link.publish(Outgoing(self._topic, encode(weighing)))
            while link.unconfirmed:
                self.wait(0.1)
            self._last, self.count = weighing, self.count + 1
            self._silence = ""
            when = "" if outcome.weighing else ", as the truck moved off"
            log.info("published %s%s", _in_words(weighing), when)

    def wait(self, at_most_s: float) -> None:
        """Keeps the connection alive, and hears the agent's answers. Raises LinkError."""
        if not self._link:
            return
        poll([self._link], at_most_s)
        while self._link.deliveries:
            delivery = self._link.take()
            self._link.acknowledge(delivery)
            if delivery.topic == self._placements:
                self._hear_plan(delivery)
            else:
                self._hear_error(delivery)

    def _hear_plan(self, placement: Delivery) -> None:
        """A scan may come ahead of its pallet's weight, so only later readings will do."""
        if placement.payload not in (b"", self._plan) and not placement.retained:
            self._due_after = time.monotonic()
        self._plan = placement.payload

    def _hear_error(self, delivery: Delivery) -> None:
        with suppress(ProtocolError):
            if (error := decode(delivery.payload, Error)).topic == self._topic:
                log.error("the agent refused a weighing: %s", error.message)

    def _say_why(self, silence: str) -> None:
        if silence != self._silence:
            log.info("silent: %s", silence)
        self._silence = silence


def _in_words(weighing: Weighing) -> str:
    figures = [*(weighing.axles_kg or {}).items(), ("gross", weighing.gross_kg)]
    return ", ".join(f"{name} {kg:,.0f} kg" for name, kg in figures if kg is not None)
