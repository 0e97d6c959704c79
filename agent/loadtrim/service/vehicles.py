"""The work on one vehicle: its inputs, its weighings and the questions about it.

Each method writes to the store what must be kept, and adds to `outgoing` what is to be published.
None commits: the desk does that before anything goes out. Any may raise Postponed, and must do so
before it has changed anything.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, datetime

from loadtrim_protocol import Error, ProtocolError, encode
from loadtrim_protocol.topics import Channel

from ..mqtt.confirmations import Outgoing
from ..reading.settings import Settings
from .checks import Checker
from .database import StoreError
from .dispatcher import INTERNAL, Dispatcher, Turn, about
from .findings import Findings, is_news
from .jobs import Postponed, Searcher
from .publications import Publications
from .rules import todays_rules
from .state import Message, VehicleState
from .store import Store
from .tally import Tally
from .unadvised import Unadvised

log = logging.getLogger(__name__)

_FAULT = Error(code="internal", message=INTERNAL)
_NO_ROOM = Error(
    code="too_large",
    message="the agent holds as many vehicles as LOADTRIM_MAX_VEHICLES allows; clear one",
)


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")


class Vehicles:
    def __init__(
        self,
        settings: Settings,
        store: Store,
        tally: Tally,
        outgoing: list[Outgoing],
        search: Searcher,
    ) -> None:
        self._settings, self._store, self._tally, self._outgoing = settings, store, tally, outgoing
        self._dispatcher = Dispatcher(
            settings.encoding, settings.cache_mb * 2**20, todays_rules(), search
        )
        self._checker, self._publications = (
            Checker(settings.encoding, search),
            Publications(settings),
        )
        self.unadvised, self.reasons = Unadvised(), self._publications.reasons
        # Until all that is stored has been published once, the broker may hold a check from a state
        # that has since been replaced, and its `seq` may come round again.
        self.broker_is_in_step = False

    def apply(self, name: str, messages: list[Message]) -> int | None:
        """Returns how many of the inputs, at the end, must wait for another turn.

        None: they could not be planned together, and must be given again one by one.
        """
        try:
            before = self._store.get(name)
            if (turn := self._turn(name, before, messages)) is None:
                return None
            answers = self._answers_to(name, before, turn)
        except StoreError:
            raise
        except Exception:
            log.exception("fault in the stored state of vehicle %s", name)
            for message in messages:
                self._refuse(message.channel, name, about(message, _FAULT))
            return 0
        self._keep(name, turn.state, before)
        for channel, error in turn.errors:
            self._refuse(channel, name, error)
        self._outgoing += answers
        return turn.left

    def answer_get(self, name: str) -> None:
        with self._refusing("get", name):
            self._outgoing.append(self._publications.state(name, self._up_to_date(name)))

    def weigh(self, name: str, payload: bytes, seen_before: bool = False) -> bool:
        """Gives the verdict at once. Returns whether the vehicle needs a turn for `advise`.

        A broker that has gone back to an earlier save delivers old weighings again. One that was
        `seen_before` may be older than an overload, so it counts only if it is over a limit itself.
        """
        with self._refusing("weighing", name):
            state, say = self._up_to_date(name), self._publications
            if not state.placement:  # what the broker retains is from a state that has been lost
                self._outgoing += self._everything(name, state)
            checked = self._checker.check(name, state, payload, now())
            if seen_before and not checked.is_over:
                return False
            showed_an_overload = state.findings.status == "over_limit"
            state = self._record(name, state, checked.findings)
            self._tally.checks[checked.check["status"]] += 1
            self._outgoing.append(say.summary(name, state))
            if checked.check["status"] != "over_limit":
                self.unadvised.discard(name)
                self._outgoing.append(say.check(name, state))
                return False
            if self.unadvised.is_resting(name) and not showed_an_overload:
                # No better verdict may stand for as long as the rest lasts.
                self._outgoing.append(say.no_check(name))
            return self.unadvised.add(name, checked)
        return False

    def advise(self, name: str, is_outdated: bool) -> None:
        """Publish the check of the latest overload, with its remedies.

        If new inputs wait behind it, it `is_outdated`, and its remedies are worth no long search.
        """
        if (checked := self.unadvised.begin(name)) is None:
            return
        state = self._store.get(name)
        if not state.findings.overload:  # that cargo has gone meanwhile, and its check with it
            self.unadvised.discard(name)
            return
        advised = checked.findings.check
        with self._refusing("weighing", name):
            try:
                advised = self._checker.with_remedies(checked)
            except Postponed:
                if not is_outdated:
                    raise
                self.unadvised.discard(name)
                self._outgoing.append(self._publications.check(name, state))
                return
        if not self.unadvised.has_a_newer(name):
            time = max(state.findings.time, checked.findings.time)
            self._record(name, state, Findings(advised, state.findings.overload, time))
        # A newer overload keeps its place in the state. But until its own search is done, these
        # remedies are the best that there are, unless the inputs have changed too.
        if not self.unadvised.has_a_newer(name) or checked.check["seq"] == state.seq:
            self._outgoing.append(self._publications.this_check(name, advised))
        self.unadvised.end(name)

    def publish_again(self, name: str) -> None:
        """All that the broker should retain for it."""
        try:
            state = self._judged_by_todays_rules(name, self._store.get(name))
            self._outgoing += self._everything(name, state)
        except StoreError:
            raise
        except Exception:
            log.exception("fault in the stored state of vehicle %s", name)
            # Nothing, rather than a verdict that may be wrong.
            self._outgoing += self._everything(name, VehicleState())

    def _turn(self, name: str, before: VehicleState, messages: list[Message]) -> Turn | None:
        if before.placement or self._store.vehicle_count < self._settings.max_vehicles:
            return self._dispatcher.turn(name, before, messages, now())
        return Turn(before, [(m.channel, about(m, _NO_ROOM)) for m in messages], publish=False)

    def _answers_to(self, name: str, before: VehicleState, turn: Turn) -> list[Outgoing]:
        state, say = turn.state, self._publications
        if not turn.publish:
            return []
        may_be_strange = not (before.placement and self.broker_is_in_step)
        if may_be_strange or state.findings.check != before.findings.check:
            return self._everything(name, state)
        reason = say.reasons.get(name)
        summary, placement = say.summary(name, state), say.placement(name, state)
        # A new verdict goes first. Otherwise it is the placement that somebody is waiting for.
        return [placement, summary] if say.reasons.get(name) == reason else [summary, placement]

    def _everything(self, name: str, state: VehicleState) -> list[Outgoing]:
        """In this order, no placement is seen beside an older `go` or a check of other inputs."""
        say = self._publications
        # Whoever waits for a check takes the first that comes, so it must not lack its remedies.
        check = say.no_check(name) if name in self.unadvised else say.check(name, state)
        return [say.summary(name, state), check, say.placement(name, state)]

    def _up_to_date(self, name: str) -> VehicleState:
        before = self._store.get(name)
        state = self._judged_by_todays_rules(name, before)
        if state.seq != before.seq:
            self._outgoing += self._everything(name, state)
        return state

    def _judged_by_todays_rules(self, name: str, state: VehicleState) -> VehicleState:
        if not self._dispatcher.is_outdated(state):
            return state
        after = self._dispatcher.judged_again(name, state, now())
        self._keep(name, after, state)
        return after

    def _record(self, name: str, state: VehicleState, findings: Findings) -> VehicleState:
        """Store the findings, unless they say nothing new. Returns the state as it is stored."""
        if is_news(state.findings, findings):
            state, before = replace(state, findings=findings), state
            self._keep(name, state, before)
        self._publications.keep_latest(name, findings, state.findings)
        return state

    def _keep(self, name: str, state: VehicleState, before: VehicleState) -> None:
        if state != before:
            self._store.put(name, state, before)
            self._tally.counters["placements"] += state.seq - before.seq

    @contextmanager
    def _refusing(self, channel: Channel, name: str) -> Iterator[None]:
        """Whatever goes wrong with a question, but for the store, is answered with an error."""
        try:
            yield
        except ProtocolError as refusal:
            self._refuse(channel, name, refusal.error)
        except StoreError:
            raise
        except Exception:
            log.exception("fault on the %s of vehicle %s", channel, name)
            self._refuse(channel, name, _FAULT)

    def _refuse(self, channel: Channel, name: str, error: Error) -> None:
        self._tally.refused(channel, name, error)
        topics = self._settings.topics
        error = error.model_copy(update={"topic": topics.of(channel, name)})
        payload = encode(error, self._settings.encoding)
        self._outgoing.append(Outgoing(topics.of("error", name), payload))
