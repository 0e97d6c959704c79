"""The work between the broker's deliveries and the answers: take in, take turns, commit.

What must stay true:

- Nothing that `work` returns may be published, and nothing taken in may be acknowledged, before
  `work` has returned, since it ends with the commit.
- An input that has not been applied by then is written to the store's inbox. So it can be
  acknowledged, and the broker goes on to the next sender's. A `get` and a request are never
  written.
- Each sender's inputs are applied in their order, and a question sees all that came before it.
  A turn that needs a long search changes nothing, and is taken again when that is done; see
  `searches`.
- Every weighing is judged, since any one may be the overload that must not be forgotten. That is
  quick, so it is done as the weighing is taken in. One that must wait, as behind an input of
  its own vehicle, goes to the inbox too.
"""

import logging
import time
from hashlib import blake2b

from loadtrim_protocol import Error
from loadtrim_protocol.text import excerpt
from loadtrim_protocol.topics import INPUTS, QUERIES, Channel

from ..mqtt.confirmations import Outgoing
from ..mqtt.link import Delivery
from ..reading.settings import Settings
from .backlog import Backlog, Sender, Waiting
from .jobs import Job, Postponed
from .requests import answer
from .searches import Searches
from .state import Message
from .store import Store
from .tally import Tally
from .vehicles import Vehicles

log = logging.getLogger(__name__)

_REPUBLISHING_S = 0.02  # at a time, so that new inputs are not held up
_HEARD = frozenset([*INPUTS, *QUERIES])
_CROWDED = Error(
    code="too_large",
    message="too many of this client's requests are waiting; wait for answers, then send it again",
)


class Desk:
    def __init__(self, settings: Settings, store: Store | None) -> None:
        self.tally = Tally()
        self.searches = Searches(settings.search_processes)
        self._settings, self._topics, self._store = settings, settings.topics, store
        self.reload()

    def reload(self) -> None:
        """Start again from what the store has committed."""
        self.backlog = Backlog()
        self.searches.forget_all()
        # The senders whose search has been dropped for newer inputs. The next one is let finish,
        # or a truck that sends faster than it can be planned for would never get an answer.
        self._restarted: set[Sender] = set()
        self._unsaved: dict[Waiting, str] = {}
        self._outgoing: list[Outgoing] = []
        self.vehicles: Vehicles | None = None  # a worker has none
        if self._store:
            self._store.recover()
            self.vehicles = Vehicles(
                self._settings, self._store, self.tally, self._outgoing, self.searches
            )
            for name, waiting in self._store.inbox():
                if self._settings.serves(name):
                    self.backlog.add(Sender.vehicle(name), waiting)

    def take_in(self, delivery: Delivery) -> None:
        """Put a message in its sender's queue, or deal with it at once if that is quick.

        What comes while the agent is starting is marked as a `duplicate`, since a broker that has
        been restored from a save delivers old messages again without saying so.
        """
        channel, name = self._topics.parse(delivery.topic) or (None, "")
        is_ours = channel == "request" or (channel in _HEARD and self._settings.serves(name))
        if channel and not is_ours:
            return  # a wide filter also brings our own answers, or other agents' vehicles
        self.tally.counters["messages"] += 1
        if channel == "request":
            self._take_request(name, delivery)
        elif channel in INPUTS:
            if not self._was_seen(delivery):
                self._queue_durably(name, Waiting(channel, delivery.payload, delivery.retained))
                self._outdate_the_search(Sender.vehicle(name))
        elif channel in QUERIES:
            if not delivery.retained:  # or each connect would ask it again
                self._take_query(name, channel, delivery)
        else:
            self.tally.counters["rejected"] += 1
            advice = "its id is not valid, or it is not one of loadtrim's topics"
            log.warning("ignored a message on %s: %s", excerpt(delivery.topic, 300), advice)
        if self.backlog.paused_on(sender := Sender.vehicle(name)) == "publish":
            self.backlog.resume(sender)  # so that it gives way

    def work(self, for_s: float) -> list[Outgoing]:
        """Take turns until that time has passed, commit, and return what is to be published."""
        began = time.monotonic()
        for sender in self.searches.finished():
            self.backlog.resume(sender)
        for name in self.vehicles.unadvised.rested() if self.vehicles else ():
            self.backlog.add(Sender.vehicle(name), Waiting("advise"))
        while self.backlog.has_a_turn and time.monotonic() - began < for_s:
            if self._outgoing and self.backlog.peek()[1].kind == "advise":
                break  # the summary of an overload goes out before its remedies are looked for
            self._take_turn(*self.backlog.next_turn())
        if self._store:
            for waiting, name in self._unsaved.items():
                waiting.row = self._store.add_to_inbox(name, waiting)
            self._unsaved.clear()
        outgoing = self._committed()
        self.tally.busy_s += time.monotonic() - began
        return outgoing

    def publish_again(self, name: str) -> list[Outgoing]:
        """All that the broker should retain for one vehicle."""
        self._publish_again(name)
        return self._committed()

    def publish_all_again(self, after: str, count: int) -> tuple[list[Outgoing], str | None]:
        """The same for the next few vehicles by name, and where to go on from."""
        if not (self._store and self.vehicles):
            return [], None
        names, began = self._store.names(count, after), time.monotonic()
        go_on = names[-1] if len(names) == count else None
        for name in filter(self._settings.serves, names):
            self._publish_again(name)
            if time.monotonic() - began > _REPUBLISHING_S:
                go_on = name
                break
        self.vehicles.broker_is_in_step |= go_on is None
        return self._committed(), go_on

    def new_session(self) -> None:
        """The broker has no session for us, so its packet ids start afresh."""
        if self._store:
            self._store.clear_receipts()
            self._store.commit()
            if self._store.vehicle_count:
                log.warning(
                    "the broker had no session for this agent: "
                    "inputs that were sent meanwhile, and not retained, are lost"
                )

    def _publish_again(self, name: str) -> None:
        assert self.vehicles is not None
        try:
            self.vehicles.publish_again(name)
        except Postponed:  # after an upgrade, its load is slow to judge again
            self.backlog.add(Sender.vehicle(name), Waiting("publish"))

    def _committed(self) -> list[Outgoing]:
        if self._store:
            self._store.commit()
        outgoing = self._outgoing.copy()
        self._outgoing.clear()
        return outgoing

    def _was_seen(self, delivery: Delivery) -> bool:
        """Whether it has been dealt with, though the broker does not know. Notes it, if not."""
        assert self._store is not None
        if not delivery.packet_id:
            return False
        digest = blake2b(delivery.topic.encode() + b"\0" + delivery.payload, digest_size=8).digest()
        if delivery.duplicate and self._store.has_receipt(delivery.packet_id, digest):
            return True
        self._store.add_receipt(delivery.packet_id, digest)
        return False

    def _queue_durably(self, name: str, waiting: Waiting) -> None:
        self.backlog.add(Sender.vehicle(name), waiting)
        self._unsaved[waiting] = name

    def _outdate_the_search(self, sender: Sender) -> None:
        """After a new input, take a paused turn again, which drops a search that no longer fits."""
        joins = sender not in self._restarted and self.backlog.would_join_the_paused_turn(sender)
        if joins or self.backlog.paused_on(sender) == "advise":
            self.backlog.resume(sender, with_newer=True)

    def _take_query(self, name: str, channel: Channel, delivery: Delivery) -> None:
        assert self.vehicles is not None
        sender = Sender.vehicle(name)
        if channel == "get" and self.backlog.paused_on(sender) == "advise":
            self.vehicles.answer_get(name)  # a state has no remedies, so it need not wait for them
        elif channel == "get":
            self.backlog.add(sender, Waiting("get"))
        elif delivery.payload:  # an empty one only takes away one that was retained by mistake
            weighing = Waiting("weighing", delivery.payload, self._was_seen(delivery))
            # One that comes during the start must wait until the lost overloads are recalled.
            must_wait = delivery.duplicate or self.backlog.holds_a_change(sender)
            if must_wait or not self._weigh_at_once(sender, weighing):
                self._queue_durably(name, weighing)

    def _weigh_at_once(self, sender: Sender, weighing: Waiting) -> bool:
        """False if the stored load must first be judged again, and that takes long."""
        began = time.monotonic()
        try:
            self._weigh(sender, weighing)
        except Postponed:
            return False
        self.tally.busy_s += time.monotonic() - began
        return True

    def _take_request(self, client: str, delivery: Delivery) -> None:
        sender = Sender.client(client)
        if self.backlog.crowded_by(sender):
            self._answer(client, delivery.payload, _CROWDED)
        else:
            self.backlog.add(sender, Waiting("request", delivery.payload))

    def _answer(self, client: str, request: bytes, refusal: Error | None = None) -> None:
        job = Job(answer, (request, self._topics.of("request", client), refusal))
        payload, error, check_status = self.searches(job, job.run)
        self._outgoing.append(Outgoing(self._topics.of("response", client), payload))
        if error:
            self.tally.refused("request", client, error)
        else:
            self.tally.counters["placements"] += 1
        if check_status:
            self.tally.checks[check_status] += 1

    def _take_turn(self, sender: Sender, taken: list[Waiting]) -> None:
        try:
            self._deal_with(sender, taken)
        except Postponed as postponed:
            self.backlog.pause(sender, taken)
            if self.searches.begin(sender, postponed.job, can_wait=taken[0].kind == "publish"):
                self._restarted.add(sender)
        else:
            self.searches.forget(sender)
            self._restarted.discard(sender)

    def _deal_with(self, sender: Sender, taken: list[Waiting]) -> None:
        """Raises Postponed, and has then changed nothing."""
        if taken[0].kind == "request":
            self._answer(sender.name, taken[0].payload)
            return
        assert self.vehicles is not None
        if taken[0].kind == "advise":
            self.vehicles.advise(sender.name, is_outdated=self.backlog.holds_a_change(sender))
        elif taken[0].kind == "publish" and self.backlog.holds_a_message(sender):
            self.backlog.add(sender, taken[0])  # it can wait, and the vehicle's own messages cannot
        elif taken[0].kind == "publish":
            self.vehicles.publish_again(sender.name)
        elif taken[0].kind == "weighing":
            for weighing in taken:
                self._weigh(sender, weighing)
        else:
            taken = self._apply(self.vehicles, sender, taken)
            if any(waiting.kind == "get" for waiting in taken):
                self.vehicles.answer_get(sender.name)  # one state serves them all
        for waiting in taken:
            self._unsaved.pop(waiting, None)
            if self._store and waiting.row is not None:
                self._store.remove_from_inbox(waiting.row)

    def _weigh(self, sender: Sender, weighing: Waiting) -> None:
        assert self.vehicles is not None
        if self.vehicles.weigh(sender.name, weighing.payload, seen_before=weighing.may_be_old):
            self.backlog.add(sender, Waiting("advise"))
        elif (
            sender.name not in self.vehicles.unadvised
            and self.backlog.paused_on(sender) == "advise"
        ):
            self.backlog.resume(sender)  # it is legal now, so that turn will end with no search

    def _apply(self, vehicles: Vehicles, sender: Sender, taken: list[Waiting]) -> list[Waiting]:
        """Apply the inputs among these, and put back what must wait. Returns those dealt with."""
        inputs = {w: Message(w.kind, w.payload, w.may_be_old) for w in taken if w.kind in INPUTS}
        left = vehicles.apply(sender.name, list(inputs.values())) if inputs else 0
        if left == 0:
            return taken
        # So many inputs at the end need a new placement first. With None they could not be planned
        # together, and each gets a turn of its own, so that only the one at fault is refused.
        done = 0 if left is None else taken.index(list(inputs)[-left])
        for waiting in taken[done:]:
            waiting.singly = left is None
        self.backlog.put_back(sender, taken[done:])
        return taken[:done]
