"""Long lists of vehicles, changed settings and share groups, on brokers with limits."""

import sqlite3
from contextlib import closing

import pytest

from loadtrim.mqtt.confirmations import Outgoing
from loadtrim.mqtt.dialler import Dialler
from loadtrim.mqtt.link import poll
from loadtrim.reading.settings import Settings
from loadtrim.service import sharing
from loadtrim.service.database import FILE_NAME
from loadtrim_protocol.topics import INPUTS, QUERIES

from ..loads import request
from .harness import eventually

ALWAYS = {"loadtrim/v1/agents/a1/status", "loadtrim/v1/clients/+/request"}


def fleet(count):
    return ",".join(f"v{number}" for number in range(count))


def by_topic(*names):
    return {f"loadtrim/v1/vehicles/{name}/{last}" for name in names for last in INPUTS + QUERIES}


def assert_serves(probe, count, rev=1):
    probe.send("vehicles/other/target", {"cg_m": 1})
    probe.send("clients/c/request", {"id": str(rev), **request([], 1)})
    for number in range(count):
        probe.send(f"vehicles/v{number}/target", {"rev": rev, "cg_m": 1})
    for number in range(count):
        probe.placement(f"v{number}", target=rev)
    probe.expect("clients/c/response", id=str(rev))
    assert probe.all("vehicles/other/placement") == []


def forget_the_subscriptions(agent):
    """As after an upgrade from format 1."""
    with closing(sqlite3.connect(agent.settings["state_dir"] / FILE_NAME)) as db, db:
        db.execute("UPDATE session SET subscriptions = '[]', refused = '[]'")


@pytest.mark.parametrize("count", [16, 63, 100])
def test_a_long_list_of_vehicles_is_served_on_nats(idle_broker, new_agent, new_probe, count):
    idle_broker.start_nats()
    agent, probe = new_agent(vehicles=fleet(count)).start(), new_probe()
    assert_serves(probe, count)
    agent.stop()
    agent.start()
    assert_serves(probe, count, rev=2)
    assert len(agent.log.splitlines()) == 1


@pytest.mark.parametrize("count", [8, 11, 13, 60])
def test_a_broker_that_hangs_up_past_50_subscriptions(probe, gate, new_agent, count):
    gate.most_filters = 50
    new_agent(broker=gate.url, vehicles=fleet(count), status_interval_s=0.1).start()
    assert_serves(probe, count)
    # Its own placements and other agents' vehicles are neither counted nor refused.
    status = probe.expect("agents/a1/status", lambda m: m["counters"]["placements"] == count + 1)
    assert (status["counters"]["messages"], status["counters"]["rejected"]) == (count + 1, 0)


def test_an_acl_that_names_each_topic_still_serves(probe, gate, new_agent):
    gate.refuses = lambda topic: "/vehicles/" in topic and "+" in topic
    agent = new_agent(broker=gate.url, vehicles=fleet(20)).start()
    assert_serves(probe, 20)
    assert "warning the broker refused loadtrim/v1/vehicles/v0/+" in agent.log


@pytest.mark.parametrize(("count", "asked_of"), [(8, "v0"), (9, "+"), (12, "+")])
def test_the_inputs_of_up_to_12_vehicles_are_named(broker, gate, new_agent, count, asked_of):
    new_agent(broker=gate.url, vehicles=fleet(count)).start()
    named = {f"loadtrim/v1/vehicles/v{n}/{last}" for n in range(count) for last in INPUTS}
    assert named | {f"loadtrim/v1/vehicles/{asked_of}/weighing"} <= gate.filters


def test_12_vehicles_are_served_where_there_is_no_room_for_queries(probe, gate, new_agent):
    gate.most_filters = 50
    agent = new_agent(broker=gate.url, vehicles=fleet(12)).start()
    assert_serves(probe, 12)
    assert "hangs up on the subscription to loadtrim/v1/vehicles/+/get" in agent.log
    assert "loadtrim/v1/vehicles/v11/manifest" in gate.filters


@pytest.mark.parametrize("vehicles", ["*", fleet(2), fleet(10), fleet(20)], ids=len)
def test_queries_are_heard_under_each_kind_of_filter(probe, new_agent, vehicles):
    new_agent(vehicles=vehicles).start()
    probe.send("vehicles/v1/get", b"")
    assert probe.expect("vehicles/v1/state")["seq"] == 0
    probe.send("vehicles/v1/weighing", {"gross_kg": 1})
    probe.expect("vehicles/v1/error", field="vehicle")


@pytest.mark.parametrize(("vehicles", "how"), [("*", "refused"), ("v0", "hangs up on")])
def test_a_broker_that_forbids_get_is_only_warned_of(probe, gate, new_agent, vehicles, how):
    def refuses(topic):
        if topic.endswith("/get") and how != "refused":
            raise ConnectionAbortedError
        return topic.endswith("/get")

    gate.refuses = refuses
    agent = new_agent(broker=gate.url, vehicles=vehicles).start()
    probe.send("vehicles/v0/target", {"rev": 1, "cg_m": 1})
    probe.placement("v0", target=1)
    assert f"warning the broker {how} the subscription to loadtrim/v1/vehicles/" in agent.log
    assert "other filters" not in agent.log


@pytest.mark.parametrize("recorded", [True, False])
def test_the_subscriptions_of_earlier_settings_are_dropped(probe, gate, new_agent, recorded):
    agent = new_agent(broker=gate.url, vehicles="a,b").start()
    for name in "ab":
        probe.send(f"vehicles/{name}/target", {"cg_m": 1})
        probe.placement(name)
    for vehicles, names in [("*", "+"), ("b,c", "bc")]:
        agent.stop()
        if not recorded:
            forget_the_subscriptions(agent)
        agent.settings["vehicles"] = vehicles
        agent.start()
        assert gate.filters == ALWAYS | by_topic(*names)


@pytest.mark.parametrize(("before", "after"), [(2, 20), (12, 40)])
def test_inputs_queued_under_earlier_filters_are_answered_on_nats(
    idle_broker, new_agent, new_probe, before, after
):
    idle_broker.start_nats()
    agent, probe = new_agent(vehicles=fleet(before)).start(), new_probe()
    agent.stop()
    for rev in range(200):
        probe.send("vehicles/v1/manifest", {"rev": rev, "items": []})
    agent.settings["vehicles"] = fleet(after)
    agent.start()
    probe.placement("v1", manifest=199)
    assert_serves(probe, after)
    assert probe.all("vehicles/v1/error") == []


@pytest.mark.parametrize("vehicles", ["*", "none"])
def test_a_share_group_on_nats_is_warned_of_and_requests_are_answered(
    idle_broker, new_agent, new_probe, vehicles
):
    idle_broker.start_nats()
    probe = new_probe()
    agent = new_agent(vehicles=vehicles, share_group="g").start(wait=False)
    probe.expect("agents/a1/status", state="online")
    probe.send("clients/c/request", request([], 1))
    assert eventually(lambda: probe.all("clients/c/response"))[0]["placement"]["status"] == "ok"
    assert "no shared subscriptions" in agent.log


def test_a_broker_that_hangs_up_on_the_trial_of_the_group_is_still_served(
    needs_mosquitto, probe, gate, new_agent
):
    needs_mosquitto("NATS has no shared subscriptions")

    def hang_up(topic):
        if topic.startswith("$share/") and topic.endswith("/status"):
            raise ConnectionAbortedError

    gate.refuses = hang_up
    new_agent(broker=gate.url, vehicles="none", share_group="g").start()
    probe.send("clients/c/request", request([], 1))
    assert probe.expect("clients/c/response")["placement"]["status"] == "ok"


def test_steady_inputs_do_not_hold_up_the_trial_of_the_group_for_ever(
    idle_broker, cleanup, monkeypatch
):
    idle_broker.start_nats()
    monkeypatch.setattr(sharing, "_LONGEST_WAIT_S", 0.2)
    settings = Settings(broker=idle_broker.url, share_group="g")
    link = Dialler(settings).visit()
    cleanup.callback(link.abandon)
    link.subscribe(["input"])
    trial = sharing.Sharing(settings).request_filter(link, Outgoing("status", b"1"))

    def ends_under_traffic():
        link.publish(Outgoing("input", b"1"))
        poll([link], 0.02)
        return next(trial, "ended")

    assert eventually(ends_under_traffic) == "ended"
