"""Keeps the fleet's mirror fed, and carries out orders. All of it runs on the event loop."""

import asyncio
import logging
from collections.abc import Callable
from time import monotonic
from weakref import WeakValueDictionary

from loadtrim_protocol import Edit, Weighing

from ..mqtt.backoff import Backoff
from ..mqtt.client import MOST_HANG_UPS
from ..mqtt.dialler import Dialler
from ..mqtt.link import LinkError
from ..reading.settings import Settings
from .connection import Connection
from .fleet import PATIENCE_S, UPDATING, Fleet, Sight
from .load import VehicleView
from .orders import Dispatch, Order, RefusedError

log = logging.getLogger(__name__)

_LONGEST_WAIT_S = 1  # before connecting again, since somebody stands waiting at a tablet
_LOOK_S = 0.01  # between two looks at whether the agent has answered
_ANSWER_S = 15  # a hard load and its remedies take a few
_UNKNOWN = "It may still be carried out, so look at the page before you try again."


class Hub:
    def __init__(self, settings: Settings, stopping: Callable[[], bool]) -> None:
        self.fleet, self._stopping = Fleet(), stopping
        self._settings, self._dialler = settings, Dialler(settings)
        self._hang_ups = 0
        self._sends: list[tuple[str, Dispatch]] = []
        self._turns: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    async def run(self) -> None:
        """Until it is stopped. Raises LoginInUseError, since each try would evict that agent."""
        backoff = Backoff(_LONGEST_WAIT_S)
        while not self._stopping():
            try:
                summaries = self._hang_ups < MOST_HANG_UPS
                connection = await asyncio.to_thread(
                    Connection, self._settings, self._dialler, summaries
                )
                backoff.connected()
                await self._listen(connection)
            except LinkError as error:
                self.fleet.disconnected(str(error))
                if backoff.is_news(error):
                    log.error("%s. Trying again", error)
                await asyncio.sleep(backoff.next_wait_s())

    async def sight(self, name: str, patience_s: float, afresh: bool = False) -> Sight:
        """Waits for the agent to confirm it, but not for a connection that is lost."""
        began = monotonic()
        if afresh:
            self.fleet.ask_again(name, began)
        while True:
            sight = self.fleet.sight(name, monotonic(), since=began if afresh else None)
            if sight.trouble is not UPDATING or monotonic() - began > patience_s:
                return sight
            await asyncio.sleep(_LOOK_S)

    async def confirmed(self, name: str) -> VehicleView:
        """What the agent holds just now. Raises RefusedError."""
        load, trouble = await self.sight(name, PATIENCE_S + 1, afresh=True)
        if trouble or load is None:
            raise RefusedError(f"Nothing was done. {(trouble or UPDATING).meaning}")
        return load

    async def carry_out(
        self, name: str, decide: Callable[[VehicleView], Order]
    ) -> tuple[Order, int]:
        """One order at a time for a vehicle, each decided on what the agent holds just then.

        Returns the order, and the `seq` after it.
        """
        async with self._turns.setdefault(name, asyncio.Lock()):
            load = await self.confirmed(name)
            order = await asyncio.to_thread(decide, load)  # it may try out a plan
            for message in order.messages:
                load = await self._deliver(name, message)
            return order, load.state.seq

    async def _listen(self, connection: Connection) -> None:
        log.info("connected to %s", self._dialler.broker)
        self._sends.clear()  # a tap from before an outage must not act after it
        self.fleet.connected()
        try:
            while not self._stopping():
                sends, self._sends = self._sends, []
                for heard in await asyncio.to_thread(
                    connection.turn, sends, self.fleet.due(monotonic())
                ):
                    self.fleet.hear(heard, monotonic())
        finally:
            self._hang_ups += connection.waits_for_summaries
            connection.close()

    async def _deliver(self, name: str, message: Dispatch) -> VehicleView:
        began, topic = monotonic(), self._settings.topics.of(message.channel, name)
        rev = getattr(message.content, "rev", None)
        self._sends.append((name, message))
        self.fleet.ask_again(name, began)
        while monotonic() - began < _ANSWER_S and not self.fleet.trouble:
            await asyncio.sleep(_LOOK_S)
            for error in self.fleet.refusals(name, monotonic()):
                if error.topic == topic and error.rev in (None, rev):
                    raise RefusedError(f"The agent refused it: {error.message}.")
            load, trouble = self.fleet.sight(name, monotonic(), since=began)
            if load and not trouble and _shows(load, message):
                return load
        raise RefusedError(f"The agent did not answer. {_UNKNOWN}")


def _shows(load: VehicleView, message: Dispatch) -> bool:
    """Whether the agent has taken the message in."""
    channel, content = message
    if content is None:
        return getattr(load.state, channel) is None
    if isinstance(content, Weighing):
        return load.check is not None and load.check.id == content.id
    held = load.state.revs.get("manifest" if channel == "edit" else channel)
    if not isinstance(content, Edit):
        return held == content.rev
    # A revision alone may be another sender's, whose edit came first.
    return (
        (held or 0) >= (content.rev or 0)
        and all(load.items.get(item.id) == item for item in content.upsert)
        and content.at in (None, load.at)
        and load.items.keys().isdisjoint(content.remove)
        and {item.id for item in load.aboard}.issuperset(content.loaded)
    )
