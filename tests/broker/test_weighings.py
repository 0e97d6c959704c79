"""Weighings and checks, between real processes."""

import signal
import urllib.request
from threading import Event, Thread

import pytest

from loadtrim.mqtt.client import Client
from loadtrim.mqtt.local_broker import HOST, free_port
from loadtrim.reading.settings import Settings
from loadtrim.service.agent import Agent
from loadtrim_protocol import Weighing

from ..service.test_weighings import ITEMS, LEGAL, OVER, VAN
from .harness import eventually

WEIGHING, CHECK = "vehicles/t/weighing", "vehicles/t/check"


def plan(probe, rev=1):
    probe.send("vehicles/t/vehicle", {"rev": rev, **VAN})
    probe.send("vehicles/t/manifest", {"rev": rev, "items": ITEMS})
    return probe.placement("t", manifest=rev, vehicle=rev)


def weigh(probe, name, weighing=LEGAL):
    probe.send(WEIGHING, weighing | {"id": name})
    return probe.expect(CHECK, id=name)


def retained(new_probe):
    late = new_probe()
    late.send("end", {"of": "what is retained"})
    late.expect("end")
    return late.all(CHECK)


def test_a_check_stands_until_the_next_trip_and_nothing_else_changes(agent, probe, new_probe):
    placement, count = plan(probe), len(probe.all("vehicles/t/placement"))
    over = weigh(probe, "over", OVER)
    assert (over["status"], over["remedies"][0]["action"]) == ("over_limit", "leave")
    check = weigh(probe, "legal")
    assert (check["status"], check["seq"]) == ("ok", placement["seq"])
    assert check["time"] > placement["time"]
    for bad, field in (({"gross_kg": -1}, "gross_kg"), ({"axles_kg": {"tag": 1}}, "axles_kg.tag")):
        probe.send(WEIGHING, bad)
        assert probe.expect("vehicles/t/error", field=field)["topic"].endswith(WEIGHING)
    assert len(probe.all("vehicles/t/placement")) == count

    probe.send("vehicles/t/edit", {"rev": 2, "loaded": [placement["items"][0]["id"]]})
    scanned = probe.placement("t", manifest=2)
    assert "input_refused" not in [warning["code"] for warning in scanned["warnings"]]
    assert scanned["seq"] > check["seq"]
    assert retained(new_probe) == [check]

    agent.stop(signal.SIGKILL)
    agent.start()
    plan(probe, rev=3)
    eventually(lambda: probe.all(CHECK)[-1] is None)
    assert retained(new_probe) == []

    weigh(probe, "again")
    for channel in ("manifest", "vehicle"):
        probe.send(f"vehicles/t/{channel}", b"")
    eventually(lambda: probe.all("vehicles/t/placement")[-1] is None)
    assert retained(new_probe) == []


def test_a_retained_weighing_and_its_removal_are_dropped(needs_mosquitto, probe, new_agent):
    needs_mosquitto("NATS keeps no order across topics")
    probe.send("vehicles/t/vehicle", VAN, retain=True)
    probe.send(WEIGHING, LEGAL, retain=True)
    new_agent().start()
    probe.send(WEIGHING, b"", retain=True)
    plan(probe)
    assert not any(probe.all(CHECK) + probe.all("vehicles/t/error"))


def test_a_flood_of_overloads_lets_inputs_through_and_the_last_is_answered(agent, probe):
    plan(probe)
    for number in range(300):
        probe.send(WEIGHING, OVER | {"id": str(number)})
        if number == 100:
            probe.send("vehicles/t/target", {"rev": 1, "cg_m": 7})
    seq = probe.placement("t", target=1)["seq"]
    assert probe.expect(CHECK, id="299")["seq"] == seq


def test_a_command_gets_its_check_or_error_and_checks_are_counted(broker, probe, new_agent):
    port = free_port()
    agent = new_agent(metrics_port=port, encoding="json").start()
    with Client(Settings(broker=broker.url, state_dir=agent.settings["state_dir"])) as client:
        client.follow("t", "check", "error")
        assert client.weigh("t", Weighing(**LEGAL), 40).field == "vehicle"
        plan(probe)
        assert client.weigh("t", Weighing(**LEGAL), 40).status == "ok"
    probe.send("clients/c/request", {"vehicle": VAN, "weighing": OVER})
    assert probe.expect("clients/c/response")["check"]["status"] == "over_limit"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://{HOST}:{port}/metrics") as page:
        lines = {line for line in page.read().decode().splitlines() if line.startswith("loadtrim_")}
    counts = {"ok": 1, "over_limit": 1, "near_limit": 0, "incomplete": 0}
    assert lines >= {f'loadtrim_checks_total{{status="{s}"}} {n}.0' for s, n in counts.items()}
    assert lines >= {
        'loadtrim_summaries{reason="ok"} 1.0',
        'loadtrim_summaries{reason="waiting"} 0.0',
    }


def hanging_up(on, channel="check"):
    def drops(topic, _retain):
        if topic.endswith(f"/{channel}") and on():
            raise ConnectionAbortedError

    return drops


def test_a_check_that_is_lost_with_the_connection_is_published_again(probe, gate, new_agent):
    new_agent(broker=gate.url).start()
    plan(probe)
    weigh(probe, "legal")
    connections = gate.connections
    gate.drops = hanging_up(lambda: gate.connections == connections)
    assert weigh(probe, "over", OVER)["status"] == "over_limit"
    assert gate.connections > connections


@pytest.mark.parametrize("channel", ["check", "summary"])
def test_a_broker_that_hangs_up_on_what_its_acl_lacks_is_still_served(
    probe, gate, new_agent, channel
):
    gate.drops = hanging_up(lambda: True, channel)
    agent = new_agent(broker=gate.url).start()
    plan(probe)
    agent.logs(f"does not take publishes on loadtrim/v1/vehicles/t/{channel}")
    plan(probe, rev=2)
    assert channel == "check" or weigh(probe, "answered")


def test_summaries_that_were_withheld_are_tried_again(probe, gate, new_agent, cleanup, monkeypatch):
    monkeypatch.setattr("loadtrim.service.outbox._FIRST_PAUSE_S", 0.5)
    gate.drops = hanging_up(lambda: gate.connections <= 3, "summary")
    settings, stop = Settings(**new_agent(broker=gate.url).settings, precompute_items=0), Event()
    thread = Thread(target=lambda: Agent(settings, stop).run())
    thread.start()
    cleanup.callback(thread.join)
    cleanup.callback(stop.set)
    probe.expect("agents/a1/status", state="online")
    plan(probe)
    assert probe.expect("vehicles/t/summary", go=True)
