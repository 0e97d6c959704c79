"""The protocol through a real broker and a real agent process."""

import json
import signal
import time
import urllib.request
from random import Random
from threading import Event, Thread

from loadtrim.mqtt.local_broker import HOST, free_port
from loadtrim.reading.settings import Settings
from loadtrim.service import dispatcher, requests
from loadtrim.service.agent import Agent
from loadtrim_protocol.limits import MAX_PAYLOAD_BYTES

from ..loads import cargo, item, reachable, request
from .harness import eventually

ITEMS = cargo(Random(1), 12)
STATUS = "agents/a1/status"


def test_manifest_and_target_in_placement_out(probe, new_agent, new_probe):
    new_agent(status_interval_s=0.1).start()

    def counters(placements):
        return probe.expect(STATUS, lambda m: m["counters"]["placements"] == placements)["counters"]

    probe.send("vehicles/t/manifest", {"rev": 1, "items": ITEMS})
    assert probe.placement("t", manifest=1)["missing"] == ["target"]
    probe.send("vehicles/t/target", {"rev": 1, "cg_m": reachable(Random(2), ITEMS)})
    assert probe.placement("t", target=1)["status"] == "ok"
    first = counters(2)
    probe.send("vehicles/t/target", json.dumps({"rev": 2, "cg_m": 6.5}).encode())
    assert counters(3) == first | {"messages": 3, "placements": 3}
    probe.send("vehicles/t/edit", {"rev": 2, "upsert": [ITEMS[0] | {"weight_kg": 77}]})
    assert counters(4) == first | {"messages": 4, "placements": 4, "curves_built": 2}
    assert new_probe().placement("t") == probe.placement("t", manifest=2)


def test_a_request_is_answered_in_its_own_encoding(probe, agent):
    probe.send("clients/c/request", json.dumps({"id": "r1", **request(ITEMS, 6.5)}).encode())
    assert probe.expect("clients/c/response", id="r1")["placement"]["status"] == "ok"
    assert dict(probe.heard)["clients/c/response"].startswith(b"{")


def test_bad_messages_and_each_limit_are_refused_and_the_agent_goes_on(probe, new_agent):
    agent = new_agent(max_vehicles=1).start()
    probe.send("vehicles/t/manifest", {"rev": 1, "items": ITEMS})
    probe.send("vehicles/t/target", {"rev": 1, "cg_m": 6.5})
    good = probe.placement("t", target=1)
    refusals = [
        (b"\xc1", "malformed", None),
        (b" " * MAX_PAYLOAD_BYTES + b"{}", "too_large", None),
        ({"items": [item(str(n)) for n in range(1001)]}, "too_large", "items"),
        ({"items": [item("a" * 65)]}, "invalid", "items[0].id"),
        ({"items": [item("a", label="b" * 201)]}, "invalid", "items[0].label"),
        ({"items": [item("a", 1001)]}, "invalid", "items[0].length_m"),
        ({"items": [], "x\nerror forged\x1b[2J": 1}, "invalid", "x\\nerror forged\\x1b[2J"),
    ]
    probe.send("vehicles/not!an!id/target", {"cg_m": 1})
    for payload, _, _ in refusals:
        probe.send("vehicles/t/manifest", payload)
    eventually(lambda: len(probe.all("vehicles/t/error")) == len(refusals))
    assert [(e["code"], e.get("field")) for e in probe.all("vehicles/t/error")] == [
        r[1:] for r in refusals
    ]
    warned = probe.placement("t", lambda m: m["warnings"])
    assert (warned["items"], warned["warnings"][0]["code"]) == (good["items"], "input_refused")
    assert "\x1b" not in agent.log
    assert "\nerror forged" not in agent.log

    probe.send("vehicles/second/target", {"cg_m": 1})
    assert probe.expect("vehicles/second/error")["code"] == "too_large"
    probe.send("vehicles/t/manifest", b"")
    probe.send("vehicles/t/target", b"")
    eventually(lambda: probe.all("vehicles/t/placement")[-1] is None)
    probe.send("vehicles/second/target", {"rev": 1, "cg_m": 1})
    assert probe.placement("second", target=1)["status"] == "waiting"


def test_status_and_health_follow_the_process(probe, gate, new_agent):
    agent, elsewhere = new_agent(broker=gate.url).start(), new_agent()
    first = probe.expect(STATUS, state="online")

    def health():
        """The same beside the agent, with no connection, and from another folder."""
        connections = gate.connections
        beside = agent.command("health")
        assert gate.connections == connections
        afar = elsewhere.command("health")
        assert (afar.returncode, afar.stdout) == (beside.returncode, beside.stdout)
        return beside.returncode, beside.stdout

    assert health() == (0, "a1: online\n")
    assert agent.stop() == 0
    probe.expect(STATUS, state="offline", boot_id=first["boot_id"])
    assert health() == (1, "a1: offline\n")
    agent.start().stop(signal.SIGKILL)
    assert probe.expect(STATUS, state="lost")["boot_id"] != first["boot_id"]
    assert health() == (1, "a1: lost\n")
    probe.send(STATUS, first | {"time": "2020-01-01T00:00:00Z"}, retain=True)
    assert elsewhere.command("health").stdout.startswith("a1: silent since 2020")


def test_health_beside_the_agent_says_why_it_is_not_online(idle_broker, new_agent):
    agent = new_agent().start(wait=False)
    agent.logs("no broker answers")
    assert agent.command("health").stdout.startswith("a1: lost, as no broker answers")
    agent.stop(signal.SIGKILL)
    (status,) = agent.settings["state_dir"].glob("*.status.json")
    status.write_bytes(b"")  # as a power cut may leave it
    answer = agent.command("health")
    assert (answer.returncode, "status file cannot be read" in answer.stdout) == (1, True)


def test_a_javascript_clients_whole_floats_are_taken_as_integers(probe, agent):
    now = 1_797_744_000_000.0  # Date.now()
    probe.send("vehicles/t/manifest", {"rev": now, "items": [item("a", stop=2.0)]})
    probe.placement("t", manifest=now)
    probe.send("vehicles/t/target", b'{"rev": 1.797744e12, "cg_m": 0.6}')
    probe.send("vehicles/t/edit", {"rev": now + 1, "base_rev": now, "upsert": [item("b")]})
    placement = probe.placement("t", manifest=now + 1, target=now)
    assert [type(placement["revs"][slot]) for slot in ("manifest", "target")] == [int, int]
    assert [leg["stop"] for leg in placement["legs"]] == [1, 2]
    probe.send("vehicles/t/target", b"\x81\x80\x01")
    assert probe.expect("vehicles/t/error")["code"] == "malformed"


def test_a_burst_of_slow_solves_neither_starves_others_nor_trips_the_keep_alive(
    probe, new_agent, cleanup, monkeypatch
):
    """The burst outlasts the keep-alive, and the five seconds between Mosquitto's checks of it."""

    def slowly(solve):
        return lambda *given, **options: time.sleep(0.25) or solve(*given, **options)

    monkeypatch.setattr(requests, "respond", slowly(requests.respond))
    monkeypatch.setattr(dispatcher, "place", slowly(dispatcher.place))
    settings, stop = Settings(**new_agent().settings, precompute_items=0), Event()
    settings = settings.model_copy(update={"keepalive_s": 2})  # less than a user may set
    thread = Thread(target=lambda: Agent(settings, stop).run())
    thread.start()
    cleanup.callback(thread.join)
    cleanup.callback(stop.set)
    probe.expect(STATUS, state="online")
    probe.send("vehicles/busy/manifest", {"items": ITEMS})
    for number in range(32):
        probe.send("clients/busy/request", {"id": str(number), **request(ITEMS, 6.5)})
    for rev in range(300):
        probe.send("vehicles/busy/target", {"rev": rev, "cg_m": 6 + rev / 1000})
    answered = len(probe.all("clients/busy/response"))
    probe.send("vehicles/other/target", {"rev": 1, "cg_m": 1})
    probe.placement("other", target=1)
    assert len(probe.all("clients/busy/response")) < min(answered + 8, 32)
    probe.placement("busy", target=299)
    probe.expect("clients/busy/response", id="31")
    assert [status["state"] for status in probe.all(STATUS)] == ["online"]


def test_agents_split_a_fleet_by_vehicles_and_share_its_requests(needs_mosquitto, probe, new_agent):
    needs_mosquitto("the broker from PyPI has no shared subscriptions")
    for name in ("x", "y"):
        new_agent(agent_id=name, vehicles=name, share_group="g").start()
    for name in ("z", "x", "y"):
        probe.send(f"clients/{name}/request", {"id": name, **request(ITEMS, 6.5)})
        probe.send(f"vehicles/{name}/target", {"cg_m": 1})
    for name in ("x", "y"):
        probe.placement(name)
        probe.expect(f"clients/{name}/response")
    assert [len(probe.all(f"vehicles/{name}/placement")) for name in "xyz"] == [1, 1, 0]
    assert len(probe.all("clients/z/response")) == 1


def test_two_workers_share_requests_and_one_carries_on_alone(needs_mosquitto, probe, new_agent):
    needs_mosquitto("the broker from PyPI has no shared subscriptions")
    options = {"vehicles": "none", "share_group": "g", "status_interval_s": 0.1}
    first, second = (new_agent(agent_id=name, **options).start() for name in ("w1", "w2"))
    for number in range(20):
        if number == 10:
            for name in ("w1", "w2"):
                probe.expect(f"agents/{name}/status", lambda m: m["counters"]["placements"] == 5)
            first.stop(signal.SIGKILL)
            probe.expect("agents/w1/status", state="lost")
        probe.send("clients/c/request", {"id": str(number), **request(ITEMS, 6.5)})
        probe.expect("clients/c/response", id=str(number))
    assert len(probe.all("clients/c/response")) == 20
    assert not second.settings["state_dir"].exists()


def test_metrics_and_json_logs(probe, new_agent):
    port = free_port()
    agent = new_agent(metrics_port=port, log_format="json").start()
    probe.send("vehicles/t/target", {"cg_m": 1})
    probe.placement("t")
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://{HOST}:{port}/metrics") as page:
        lines = set(page.read().decode().splitlines())
    assert {
        "loadtrim_placements_total 1.0",
        "loadtrim_online 1.0",
        "loadtrim_vehicles 1.0",
    } <= lines
    assert [json.loads(line)["level"] for line in agent.log.splitlines()] == ["info"]
