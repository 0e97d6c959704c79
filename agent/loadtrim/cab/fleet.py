"""A mirror of what the broker has said, and how far it can be trusted. No I/O, and no clock.

A retained placement outlives its agent, a status does not say which vehicles an agent serves, and
a broker drops messages untold when its queue is full. So whatever is on a screen is asked about
again and again, and counts as live only while the agent's answers confirm it. The verdict that is
shown is the summary in the latest of those answers. The retained summaries say which vehicles
there are, and put them in order.
"""

import math
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from heapq import nsmallest
from typing import NamedTuple

from loadtrim_protocol import Check, Error, Placement, ProtocolError, State, Status, Summary, decode
from loadtrim_protocol.codec import unpack, validate
from loadtrim_protocol.topics import ID_PATTERN

from ..mqtt.client import Heard
from ..report.lamp import NO_SUMMARY, NO_TRIP, UNREADABLE, WORST_FIRST, Lamp, Tone, lamp_of
from ..report.stops import stop_name
from .load import VehicleView

ASK_EVERY_S = 2  # with PATIENCE_S, a silent agent shows within five seconds
PATIENCE_S = 3  # for the answer to a `get`, which may wait behind a long search
_FORGET_S = 60  # after a vehicle has left the last screen
_RANK = {tone: rank for rank, tone in enumerate(WORST_FIRST)}


class Trouble(NamedTuple):
    """Why what is shown may be out of date."""

    headline: str
    meaning: str


UPDATING = Trouble("UPDATING", "Waiting for the agent to confirm this plan.")
_UNREADABLE = Trouble(UNREADABLE.headline, UNREADABLE.meaning)
_AGENT_AWAY = Trouble("AGENT LOST", "The agent that plans the loads is not running.")
_AGENT_SILENT = Trouble("AGENT LOST", "No agent answers for this vehicle.")


class FleetRow(NamedTuple):
    name: str
    lamp: Lamp
    summary: Summary | None
    place: str  # the stop where it stands, or stood last
    age: str  # of its verdict, in words
    trouble: Trouble | None


class Listing(NamedTuple):
    rows: list[FleetRow]
    counts: Counter[Tone]  # of all that match
    trouble: Trouble | None


class Sight(NamedTuple):
    load: VehicleView | None  # with trouble, the last that was confirmed
    trouble: Trouble | None


class _Retained(NamedTuple):
    """Payloads stay packed: a fleet's placements would take ten times the room as models."""

    placement: bytes = b""
    check: bytes = b""
    summary: bytes = b""
    lamp: Lamp = NO_SUMMARY  # by the summary that was heard last, alone or in a state
    seq: int | None = None  # the placement's; None if that cannot be read


@dataclass(slots=True)
class _Watch:
    """A vehicle that is on somebody's screen."""

    seen_at: float
    ask_at: float = -math.inf
    unanswered_since: float = math.inf
    answered_at: float = -math.inf
    state: bytes = b""
    seq: int | None = None
    summary: Summary | None = None
    place: str = ""
    is_empty: bool = False  # the agent holds no input, and so may have no placement
    errors: list[Error] = field(default_factory=list)
    load: VehicleView | None = None
    load_from: tuple[bytes, bytes, bytes] | None = None


class Fleet:
    def __init__(self) -> None:
        self._no_broker: str | None = "Connecting to the broker."
        self._agents: dict[str, str] = {}
        self._vehicles: dict[str, _Retained] = {}
        self._watches: dict[str, _Watch] = {}

    @property
    def trouble(self) -> Trouble | None:
        if self._no_broker:
            return Trouble("BROKER LOST", self._no_broker)
        return _AGENT_AWAY if self._agents and "online" not in self._agents.values() else None

    def connected(self) -> None:
        self._no_broker, self._agents, self._vehicles = None, {}, {}
        self._doubt_all()

    def disconnected(self, why: str) -> None:
        self._no_broker = f"{why[:1].upper()}{why[1:]}."

    def hear(self, heard: Heard, now: float) -> None:
        name, payload, watch = heard.id, heard.payload, self._watches.get(heard.id)
        if heard.channel == "status":
            self._hear_status(name, payload)
        elif heard.channel in ("placement", "check", "summary"):
            self._hear_retained(heard)
        elif watch and not heard.retained:
            with suppress(ProtocolError):
                if heard.channel == "state":
                    self._hear_state(name, watch, payload, now)
                else:
                    watch.errors = [*watch.errors[-9:], decode(payload, Error)]

    def due(self, now: float) -> list[str]:
        """The vehicles to ask about now."""
        self._watches = {n: w for n, w in self._watches.items() if now - w.seen_at < _FORGET_S}
        due = []
        for name, watch in self._watches.items():
            if watch.ask_at <= now < watch.seen_at + ASK_EVERY_S and not self.trouble:
                watch.ask_at = now + ASK_EVERY_S
                watch.unanswered_since = min(watch.unanswered_since, now)
                due.append(name)
        return due

    def ask_again(self, name: str, now: float) -> None:
        """At once, and forget the refusals so far."""
        watch = self._watch(name, now)
        watch.ask_at, watch.errors = -math.inf, []

    def refusals(self, name: str, now: float) -> list[Error]:
        return self._watch(name, now).errors

    def sight(self, name: str, now: float, since: float | None = None) -> Sight:
        """It is live only if the agent has answered after `since`."""
        watch = self._watch(name, now)
        held, trouble = self._held(name, watch), self._trouble_of(name, now)
        if not trouble and since is not None and watch.answered_at < since:
            trouble = UPDATING
        if not trouble and watch.load_from != (source := (watch.state, held.placement, held.check)):
            try:
                watch.load, watch.load_from = _load(*source), source
            except ProtocolError:
                trouble = _UNREADABLE
        return Sight(watch.load, trouble)

    def listing(self, find: str, skip: int, count: int, now: float, today: datetime) -> Listing:
        """The worst first."""
        if ID_PATTERN.fullmatch(find):
            self._watch(find, now)  # which fetches it, if the broker kept it back from the wildcard
        find = find.lower()
        found = [
            (_RANK[held.lamp.tone], name)
            for name, held in self._vehicles.items()
            if (held.summary or held.placement) and find in name.lower()
        ]
        rows = []
        for _, name in nsmallest(skip + count, found)[skip:]:
            watch = self._watch(name, now)
            summary, trouble = watch.summary, self._trouble_of(name, now)
            age = _age(summary, today) if summary else ""
            rows.append(FleetRow(name, _lamp(watch), summary, watch.place, age, trouble))
        return Listing(rows, Counter(WORST_FIRST[rank] for rank, _ in found), self.trouble)

    def _watch(self, name: str, now: float) -> _Watch:
        watch = self._watches.setdefault(name, _Watch(now))
        watch.seen_at = now
        return watch

    def _trouble_of(self, name: str, now: float) -> Trouble | None:
        watch = self._watch(name, now)
        if self.trouble:
            return self.trouble
        if now - watch.unanswered_since > PATIENCE_S:
            refused = [e.message for e in watch.errors if (e.topic or "").endswith("/get")]
            return (
                Trouble("NOT SHOWN", f"The agent says: {refused[-1]}.")
                if refused
                else _AGENT_SILENT
            )
        held = self._held(name, watch)
        if held.placement and held.seq is None:
            return _UNREADABLE
        fresh = now - watch.answered_at <= ASK_EVERY_S + PATIENCE_S
        agrees = held.seq == watch.seq if held.placement else watch.is_empty
        return None if fresh and agrees else UPDATING

    def _held(self, name: str, watch: _Watch) -> _Retained:
        """Without what the broker has kept from an agent that no longer knows the vehicle."""
        held = self._vehicles.get(name, _Retained())
        return _Retained() if watch.is_empty and watch.seq != held.seq else held

    def _doubt_all(self) -> None:
        for watch in self._watches.values():
            watch.ask_at = watch.answered_at = -math.inf
            watch.unanswered_since = math.inf

    def _hear_status(self, name: str, payload: bytes) -> None:
        before = self._agents.pop(name, None)
        with suppress(ProtocolError):
            self._agents[name] = decode(payload, Status).state
        if self._agents.get(name) != before:
            self._doubt_all()  # any vehicle may be that agent's

    def _hear_retained(self, heard: Heard) -> None:
        name, payload, old = heard.id, heard.payload, self._vehicles.get(heard.id, _Retained())
        if payload == getattr(old, heard.channel):
            return
        watch = self._watches.get(name)
        if heard.channel == "placement":
            new = old._replace(placement=payload, seq=_seq_of(payload))
            is_news = watch and new.seq != watch.seq
        elif heard.channel == "summary":
            new = old._replace(summary=payload, lamp=_lamp_in(payload))
            is_news = watch and new.lamp != _lamp(watch)
        else:
            new = old._replace(check=payload)
            is_news = not new.summary  # under an older ACL, nothing else tells of a weighing
        self._vehicles[name] = new
        if not (new.placement or new.check or new.summary):
            del self._vehicles[name]
        if watch and is_news:
            watch.ask_at = watch.answered_at = -math.inf

    def _hear_state(self, name: str, watch: _Watch, payload: bytes, now: float) -> None:
        if payload != watch.state:
            state = decode(payload, State)
            watch.state, watch.seq, watch.summary = payload, state.seq, state.summary
            watch.place = (
                stop_name(state.manifest, state.manifest.at or 0) if state.manifest else ""
            )
            watch.is_empty = not (state.manifest or state.target or state.vehicle)
        watch.answered_at, watch.unanswered_since = now, math.inf
        if held := self._vehicles.get(name):  # under an older ACL, no summary comes by itself
            self._vehicles[name] = held._replace(lamp=_lamp(watch))


def _lamp(watch: _Watch) -> Lamp:
    if watch.summary:
        return lamp_of(watch.summary)
    return NO_TRIP if watch.is_empty else NO_SUMMARY


def _age(summary: Summary, today: datetime) -> str:
    try:
        minutes = int((today - datetime.fromisoformat(summary.time)).total_seconds() // 60)
    except (ValueError, TypeError):
        return ""
    if minutes < 1:
        return "just now"
    if minutes < 60:
        return f"{minutes} min ago"
    hours = minutes // 60
    return f"{hours} h ago" if hours < 48 else f"{hours // 24} days ago"


def _lamp_in(summary: bytes) -> Lamp:
    try:
        return lamp_of(decode(summary, Summary)) if summary else NO_SUMMARY
    except ProtocolError:
        return UNREADABLE


def _seq_of(placement: bytes) -> int | None:
    try:
        return validate(unpack(placement) | {"items": []}, Placement).seq  # the items take long
    except ProtocolError:
        return None


def _load(state: bytes, placement: bytes, check: bytes) -> VehicleView:
    return VehicleView(
        decode(state, State),
        decode(placement, Placement) if placement else None,
        decode(check, Check) if check else None,
    )
