"""Any sequence of messages, redeliveries and restarts, on real SQLite, against a plain model."""

import msgpack
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadtrim.mqtt.link import Delivery
from loadtrim.reading.settings import Settings
from loadtrim.service import backlog, dispatcher
from loadtrim.service.desk import Desk
from loadtrim.service.store import Store

from ..loads import item, request


class Model:
    """The table of revisions in docs/protocol.md, for one vehicle."""

    def __init__(self):
        self.held, self.revs, self.last, self.refused = {}, {}, {}, set()

    def apply(self, channel, rev, content, retained):
        slot = "manifest" if channel == "edit" else channel
        held = self.revs.get(slot)
        older = None not in (rev, held) and rev <= held
        if content == "clear":
            for table in (self.held, self.revs, self.last):
                table.pop(slot, None)
            self.last.pop("edit" if slot == "manifest" else slot, None)
            self.refused = self.refused - {slot} if self.held else set()
        elif retained and (older or self.last.get(channel) == (rev, content)):
            pass
        elif content == "bad":
            self.refused.add(slot)
        elif older and rev == held and channel != "edit" and content == self.held[slot]:
            self.refused.discard(slot)
            self.last[slot] = (rev, content)
        elif self.last.get(channel) == (rev, content) and (rev is not None or channel == "edit"):
            pass
        elif older:
            self.refused |= {slot} if rev == held else set()
        elif channel == "edit":
            self._edit(rev, content)
        else:
            self.held[slot], self.revs[slot], self.last[slot] = content, rev, (rev, content)
            self.refused.discard(slot)
            if slot == "manifest" and None in (rev, self.last.get("edit", [0])[0]):
                self.last.pop("edit", None)

    def _edit(self, rev, change):
        sign, name = change
        names = self.held.get("manifest")
        if names is None or (sign == "-" and name not in names):
            self.refused.add("manifest")
            return
        names = names.replace(name, "") if sign == "-" else names + name * (name not in names)
        self.held["manifest"], self.revs["manifest"], self.last["edit"] = names, rev, (rev, change)


def payload_of(channel, rev, content):
    if content == "clear":
        return b""
    if content == "bad":
        fields = {"nonsense": 1}
    elif channel == "manifest":
        fields = {"items": [item(name) for name in content]}
    elif channel == "target":
        fields = {"cg_m": content}
    else:
        fields = {"remove": [content[1]]} if content[0] == "-" else {"upsert": [item(content[1])]}
    return msgpack.packb({"rev": rev, **fields})


revs = st.none() | st.integers(0, 4)
messages = st.one_of(
    st.tuples(
        st.just("manifest"),
        revs,
        st.sampled_from(["a", "ab", "abc", "clear", "bad"]),
        st.booleans(),
    ),
    st.tuples(st.just("target"), revs, st.sampled_from([1, 2, "clear", "bad"]), st.booleans()),
    st.tuples(
        st.just("edit"),
        revs,
        st.sampled_from(["+a", "+d", "-a", "-b", "-d", "bad"]),
        st.just(False),
    ),
)
endings = st.sampled_from(
    ["more", "answered", "stored", "killed after commit", "killed before commit"]
)


class Run:
    def __init__(self, folder, search_processes=0, **options):
        options["search_processes"] = search_processes
        self._folder, self._settings = folder, Settings(**options)
        self.retained, self.published, self.unacknowledged = {}, [], []
        self.start()

    def start(self):
        self.store = Store(self._folder)
        self.store._db.execute("PRAGMA synchronous = OFF")  # no test here cuts the power
        self._open_desk()

    def kill(self, reopen):
        """Opening the file is slow, and a rollback loses just what closing it would."""
        if reopen:
            self.store.close()
            self.start()
        else:
            self._open_desk()

    def empty(self):
        self.store.recover()
        self.store._db.executescript(
            "DELETE FROM vehicles; DELETE FROM inbox; DELETE FROM receipts"
        )
        self.retained, self.published, self.unacknowledged = {}, [], []
        self._open_desk()

    def _open_desk(self):
        self.desk = Desk(self._settings, self.store)
        self.publish(self.desk.publish_all_again("", 100)[0])
        for delivery in self.unacknowledged:
            self.desk.take_in(delivery._replace(duplicate=True))

    def deliver(self, delivery):
        self.unacknowledged.append(delivery)
        self.desk.take_in(delivery)

    def work(self, for_s):
        self.publish(self.desk.work(for_s))
        self.unacknowledged.clear()

    def publish(self, outgoing):
        for topic, payload, retain in outgoing:
            name, fields = topic.split("/")[3], msgpack.unpackb(payload) if payload else None
            if topic.endswith(("/summary", "/check")):
                continue  # test_weighings.py follows these
            self.published.append(fields)
            if retain and fields:
                assert fields["seq"] >= self.retained.get((name, "seq"), 0)
                self.retained[name, "seq"] = fields["seq"]
            if retain:
                self.retained[name] = fields


@pytest.fixture
def run(tmp_path):
    run = Run(tmp_path)
    yield run
    run.store.close()


@settings(max_examples=250)
@given(
    steps=st.lists(st.tuples(st.sampled_from("xxy"), messages, endings), min_size=3, max_size=25)
)
def test_messages_and_restarts_end_where_the_model_does(run, steps):
    models = {"x": Model(), "y": Model()}
    run.empty()
    for packet_id, (name, (channel, rev, content, retained), ending) in enumerate(steps, 1):
        models[name].apply(channel, rev, content, retained)
        topic = f"loadtrim/v1/vehicles/{name}/{channel}"
        run.deliver(Delivery(topic, payload_of(channel, rev, content), retained, False, packet_id))
        if ending in ("answered", "stored"):
            run.work(60 * (ending == "answered"))
        elif ending.startswith("killed"):
            if "after" in ending:
                run.desk.work(60 * (packet_id % 2))
            run.kill(reopen=packet_id % 7 == 0)
    run.work(60)
    held = run.store.vehicle_count

    assert held == sum(bool(model.held or model.refused) for model in models.values())
    for name, model in models.items():
        placement = run.retained.get(name)
        assert bool(placement) == bool(model.held or model.refused)
        if placement:
            assert placement["revs"] == dict.fromkeys(placement["revs"]) | model.revs
            assert placement["missing"] == [
                s for s in ("manifest", "target") if s not in model.held
            ]
            assert len(placement["warnings"]) == len(model.refused)
        if placement and not placement["missing"]:
            assert {placed["id"] for placed in placement["items"]} == set(model.held["manifest"])
            assert placement.get("target_cg_m") == (
                model.held["target"] if placement["items"] else None
            )


def test_senders_take_turns_and_a_flooding_client_is_told_to_wait(tmp_path, monkeypatch):
    monkeypatch.setattr(backlog, "MAX_BYTES_A_CLIENT", 1200)
    run = Run(tmp_path)
    for name in ["a1", "a2", "a3", "a4", "b1"]:
        payload = msgpack.packb({"id": name, **request([item("x")], 1)})
        run.deliver(Delivery(f"loadtrim/v1/clients/{name[0]}/request", payload, False, False, 1))
    run.work(60)
    run.store.close()
    assert [response["id"] for response in run.published] == ["a4", "a1", "b1", "a2", "a3"]
    assert run.published[0]["error"]["code"] == "too_large"


def test_a_fault_of_our_own_costs_only_its_message_and_holds_up_nobody(tmp_path, monkeypatch):
    def place(load, *arguments, real=dispatcher.place, **options):
        return 1 / 0 if load and "X" in load.ids else real(load, *arguments, **options)

    monkeypatch.setattr(dispatcher, "place", place)
    run = Run(tmp_path)
    burst = [("target", 1), ("manifest", "a"), ("edit", "+b"), ("edit", "+X"), ("edit", "+c")]
    for rev, (channel, content) in enumerate(burst, 1):
        payload = payload_of(channel, rev, content)
        run.deliver(Delivery(f"loadtrim/v1/vehicles/x/{channel}", payload, False, False, rev))
    run.deliver(
        Delivery("loadtrim/v1/vehicles/y/target", payload_of("target", 99, 1), False, False, 9)
    )
    run.work(60)
    run.store.close()
    assert run.published[0]["revs"]["target"] == 99
    assert [(m["code"], m["rev"]) for m in run.published if "code" in m] == [("internal", 4)]
    assert {placed["id"] for placed in run.retained["x"]["items"]} == set("abc")
    assert run.retained["x"]["warnings"][0]["code"] == "input_refused"
