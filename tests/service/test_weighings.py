"""Weighings at the desk, on real SQLite, where the order of events can be chosen."""

from types import SimpleNamespace

import msgpack
import pytest

from loadtrim.mqtt.link import Delivery
from loadtrim.service import checks, requests, shortening, unadvised
from loadtrim.service.requests import answer

from ..loads import item
from .test_desk import Run

VAN = {"preset": "us-53ft-van"}
ITEMS = [item(name, 4, 5000) for name in "abc"]
LEGAL = {"axles_kg": {"steer": 5000, "drive": 12_000, "trailer": 12_000}}
OVER = {"axles_kg": {"steer": 5000, "drive": 16_500, "trailer": 15_000}}


class Truck(Run):
    """`retained` is what a broker would hold, by channel."""

    sent = 0

    def send(self, channel, fields, name="t"):
        self.sent += 1
        payload = b"" if fields is None else msgpack.packb(fields)
        topic = f"loadtrim/v1/vehicles/{name}/{channel}"
        self.deliver(delivery := Delivery(topic, payload, False, False, self.sent))
        return delivery

    def publish(self, outgoing):
        for message in outgoing:
            fields = msgpack.unpackb(message.payload) if message.payload else None
            self.published.append((message.channel, fields))
            self.retained[message.channel] = fields

    def answers(self):
        """Each but the summaries, as its channel and its `id`, `field` or `seq`; None if empty."""
        self.published.clear()
        self.work(60)
        while self.desk.backlog.count:
            self.work(60)
        return [
            (channel, m and (m.get("id") or m.get("field") or m["seq"]))
            for channel, m in self.published
            if channel != "summary"
        ]

    def after(self, channel, fields):
        """The summary's reason, once that message has been answered."""
        self.send(channel, fields)
        self.answers()
        return self.retained["summary"] and self.retained["summary"]["reason"]


@pytest.fixture
def truck(tmp_path, monkeypatch):
    monkeypatch.setattr(unadvised, "_LONG_S", float("inf"))
    truck = Truck(tmp_path)
    truck.send("vehicle", VAN)
    truck.send("manifest", {"rev": 1, "items": ITEMS})
    assert truck.answers() == [("check", None), ("placement", 1)]
    yield truck
    truck.store.close()


@pytest.fixture
def clock(truck, monkeypatch):
    """Each search takes a second. The truck has just had one."""
    clock, search = SimpleNamespace(now=0), checks.Checker.with_remedies

    def slow(*arguments):
        clock.now += 1
        return search(*arguments)

    monkeypatch.setattr(checks.Checker, "with_remedies", slow)
    monkeypatch.setattr(unadvised, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(unadvised, "_LONG_S", 0.5)
    truck.send("weighing", OVER | {"id": "first"})
    assert truck.answers() == [("check", "first")]
    return clock


@pytest.mark.parametrize("weighing", [LEGAL, OVER, {"axles_kg": {"drive": 9000}}])
def test_a_run_of_equal_verdicts_writes_nothing_however_busy_the_agent_is(truck, weighing):
    reason = truck.after("weighing", weighing)
    changes = truck.store._db.total_changes
    for more in range(1, 6):
        readings = {name: kg + more for name, kg in weighing["axles_kg"].items()}
        truck.send("weighing", {"axles_kg": readings})
        truck.send("weighing", LEGAL, name="unknown")
        truck.send("get", None)
        truck.work(0)
        truck.answers()
        summary = truck.retained["state"]["summary"]
        assert summary["reason"] == reason
        assert summary["axles_kg"] == readings or not summary["weighed"]
    assert (truck.store._db.total_changes, truck.store.vehicle_count) == (changes, 1)


def test_a_weighing_sees_the_scans_before_it_and_none_after(truck):
    for name in "ab":
        truck.send("weighing", {"axles_kg": {"steer": 5000}})
        truck.send("edit", {"loaded": [name]})
    assert truck.answers() == [("check", 1), ("placement", 2), ("check", 2), ("placement", 3)]
    expected = [fields for channel, fields in truck.published if channel == "check"][1][
        "expected_kg"
    ]
    truck.after("weighing", LEGAL)
    more = sum(truck.retained["check"]["expected_kg"].values()) - sum(expected.values())
    assert more == pytest.approx(5000)


def test_a_flood_of_overloads_gets_one_search_and_a_bad_last_weighing_hides_nothing(truck):
    for number in range(300):
        truck.send("weighing", OVER | {"id": str(number)})
    truck.send("weighing", {"axles_kg": {"tag": 1}})
    truck.send("target", {"cg_m": 7})
    assert truck.desk.backlog.count == 2
    assert truck.answers() == [("error", "axles_kg.tag"), ("check", "299"), ("placement", 2)]


def test_the_summary_does_not_wait_for_the_search(truck):
    truck.published.clear()
    truck.send("weighing", OVER)
    truck.work(60)
    assert [(channel, m["reason"]) for channel, m in truck.published] == [("summary", "over_limit")]


def test_a_check_is_removed_once_with_the_next_trip(truck):
    def new_trip(rev):
        truck.send("manifest", {"rev": rev, "items": ITEMS})
        return truck.answers()[:-1]

    assert new_trip(2) == []
    truck.send("weighing", LEGAL)
    assert new_trip(2) == [("check", 2)]  # a repeat
    assert new_trip(3) == [("check", None)]
    assert new_trip(4) == []


def test_a_redelivered_weighing_is_not_judged_against_the_manifest_behind_it(truck):
    truck.send("weighing", LEGAL)
    truck.send("manifest", {"rev": 2, "items": ITEMS})
    truck.desk.work(60)  # committed, but neither published nor acknowledged
    truck.kill(reopen=False)
    assert truck.answers() == []
    assert (truck.retained["check"], truck.retained["summary"]["weighed"]) == (None, False)


def test_a_weighing_that_waits_behind_an_input_outlives_a_crash(truck):
    truck.send("edit", {"loaded": list("abc")})
    truck.send("weighing", OVER)
    truck.work(0)  # both are acknowledged
    truck.kill(reopen=True)
    assert truck.answers() == [("placement", 2), ("check", 2)]
    assert truck.retained["summary"]["reason"] == "over_limit"


def test_a_legal_weighing_that_the_broker_delivers_again_ends_no_later_overload(truck):
    truck.after("weighing", LEGAL)
    legal = truck.send("weighing", LEGAL)  # an equal verdict, which writes nothing by itself
    truck.answers()
    assert truck.after("weighing", OVER) == "over_limit"
    truck.unacknowledged = [legal]
    truck.kill(reopen=True)
    truck.answers()
    assert truck.retained["summary"]["reason"] == "over_limit"


def test_a_check_repeats_that_an_input_was_refused(truck):
    truck.send("manifest", {"items": 1})
    truck.after("weighing", LEGAL)
    assert truck.retained["check"]["warnings"][-1]["code"] == "input_refused"


def test_a_plan_from_before_an_upgrade_is_judged_again_first(truck):
    truck.store._db.execute("UPDATE vehicles SET rules = 'old', vehicle = '{\"gone\": 1}'")
    truck.send("weighing", LEGAL)
    assert truck.answers() == [("check", None), ("placement", 2), ("error", "vehicle")]


def test_a_check_from_before_an_upgrade_is_no_longer_current(truck):
    truck.after("weighing", LEGAL)
    truck.store._db.execute("UPDATE vehicles SET rules = 'old'")
    truck.after("get", None)
    assert truck.retained["state"]["summary"]["weighed"] is False


def test_after_a_long_search_the_latest_overload_waits_with_the_inputs_that_it_met(truck, clock):
    for name in ("second", "third"):
        truck.send("weighing", OVER | {"id": name})
        clock.now += 1
        assert truck.answers() == []
    truck.send("edit", {"loaded": ["a"]})
    assert truck.answers() == [("placement", 2)]
    clock.now += 1
    assert truck.answers() == [("check", "third")]
    check = truck.retained["check"]
    assert (check["seq"], check["remedies"][0]["action"]) == (1, "leave")


def test_no_ok_stands_while_an_overload_waits(truck, clock):
    truck.send("weighing", LEGAL | {"id": "legal"})
    assert truck.answers() == [("check", "legal")]
    assert (truck.after("weighing", OVER), truck.retained["check"]) == ("over_limit", None)


@pytest.mark.parametrize(("channel", "fields"), [("weighing", LEGAL), ("manifest", {"items": []})])
def test_an_overload_that_waits_is_dropped_by_what_ends_it(truck, clock, channel, fields):
    truck.send("weighing", OVER)
    assert truck.answers() == []
    assert truck.after(channel, fields) == "ok"
    clock.now += 9
    assert truck.answers() == []


def test_a_check_with_no_room_gives_up_remedies_and_says_so(truck, monkeypatch):
    def limit(size):
        for module in (checks, requests, shortening):
            monkeypatch.setattr(module, "MAX_PAYLOAD_BYTES", size)

    def assert_shortened(check):
        assert (check["status"], check["warnings"][-1]["code"]) == ("over_limit", "shortened")
        assert len(check["remedies"]) < len(whole["remedies"])

    asked = msgpack.packb({"vehicle": VAN, "manifest": {"items": ITEMS}, "weighing": OVER})
    response = answer(asked, "topic").payload
    truck.send("weighing", OVER)
    truck.answers()
    whole = truck.retained["check"]
    limit(len(msgpack.packb(whole)) - 1)
    truck.send("weighing", OVER)
    truck.answers()
    assert_shortened(truck.retained["check"])
    limit(len(response) - 30)
    assert_shortened(msgpack.unpackb(answer(asked, "topic").payload)["check"])


def test_a_search_that_ends_late_puts_back_no_older_overload(truck, clock, monkeypatch):
    worse, search = {"axles_kg": OVER["axles_kg"] | {"drive": 17_000}}, checks.Checker.with_remedies

    def overtaken(*arguments):
        monkeypatch.setattr(checks.Checker, "with_remedies", search)
        truck.send("weighing", worse | {"id": "newer"})
        clock.now += 600  # as when the broker is away meanwhile
        return search(*arguments)

    truck.send("weighing", OVER | {"id": "older"})
    truck.after("edit", {"rev": 2})
    monkeypatch.setattr(checks.Checker, "with_remedies", overtaken)
    clock.now += 4
    assert truck.answers() == []
    truck.after("get", None)
    summary = truck.retained["state"]["summary"]
    assert (summary["reason"], summary["axles_kg"]["drive"]) == ("over_limit", 17_000)
    clock.now += 7
    assert truck.answers() == [("check", "newer")]
