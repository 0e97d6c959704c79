"""`loadtrim cab` over plain HTTP: who gets in, and what a late or doubled request does."""

import re
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from ..broker.harness import LOADTRIM, OPEN, PATIENCE_S, Wire, password_line
from ..commands import run
from ..manual import ROOT
from .harness import Cab, aboard, held, pallets, send_trip

pytest.importorskip("starlette", reason="needs the extra `cab`")

TOKEN = "0123456789abcdef"


@pytest.mark.parametrize(
    ("arguments", "settings", "said"),
    [
        (["--host", "0.0.0.0"], {}, "0.0.0.0 is not loopback, so it needs a token"),
        ([], {"CAB_NAMES": "dock.example"}, "dock.example is not loopback"),
        ([], {"CAB_TOKEN": "short"}, "fewer than 16 characters"),
        ([], {"CAB_TOKEN_FILE": "empty"}, "fewer than 16 characters"),
        ([], {"CAB_TOKEN_FILE": "absent"}, "LOADTRIM_CAB_TOKEN_FILE: absent"),
        ([], {"CAB_TOKEN_FILE": "empty", "CAB_TOKEN": TOKEN}, "not both"),
    ],
)
def test_it_refuses_to_start_unguarded(arguments, settings, said, monkeypatch):
    monkeypatch.setattr("socket.create_server", lambda *_, **__: pytest.fail("it would listen"))
    for process_wide in ("on_stop_signals", "log_to_stderr"):
        monkeypatch.setattr(f"loadtrim.cli.cab.{process_wide}", lambda _: None)
    for name, value in settings.items():
        monkeypatch.setenv(f"LOADTRIM_{name}", value)
    result = run("cab", *arguments, empty="\n")
    assert (result.exit_code, said in result.output) == (2, True)


@pytest.mark.parametrize("command", [["cab"], ["demo", "--cab"]])
def test_a_missing_extra_is_named(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    result = run(*command)
    assert (result.exit_code, 'pip install ".[cab]"' in result.output) == (2, True)


def test_the_token_the_host_the_origin_and_the_size(new_cab):
    cab = new_cab(cab_token=TOKEN, cab_names="dock.example").start(until="no broker answers")
    for path in ("/", "/events", "/new", "/vehicles/t1", "/vehicles/t1/sheet"):
        assert cab.ask(path).status == 401
    assert cab.ask("/vehicles/t1/loaded", {}, Authorization="Bearer wrong").status == 401
    assert cab.ask("/", Accept="text/html").headers["location"] == "/login"
    assert cab.ask("/login", {"token": "wröng"}).status == 401
    cookie = cab.ask("/login", {"token": TOKEN}).headers["set-cookie"]
    assert ("HttpOnly" in cookie, TOKEN in cookie) == (True, False)
    key = {"Cookie": cookie.split(";")[0]}

    page = cab.ask("/", **key)
    assert "BROKER LOST" in page.text
    assert "default-src 'none'; script-src 'self';" in page.headers["content-security-policy"]
    assert cab.ask("/", Authorization=f"Bearer {TOKEN}", Host="Dock.example:80").status == 200
    assert cab.ask("/", Host="other.example", **key).status == 400
    for origin in ("http://other.example", "http://127.0.0.1:1", "null"):
        assert cab.ask("/vehicles/t1/loaded", {}, Origin=origin, **key).status == 403
    assert "Nothing was done" in cab.ask("/vehicles/t1/loaded", {}, Origin=cab.url, **key).text
    assert cab.ask("/new", b"", Content_Length=str(6 * 2**20), **key).status == 413
    assert cab.ask("/login", b"", Content_Length="20000").status == 413
    assert cab.ask("/new", b"", Transfer_Encoding="chunked", **key).status == 411
    assert cab.ask("/vehicles/a%2Bb", **key).status == 404
    assert cab.ask("/?page=0", **key).status == 400

    second = subprocess.run([*LOADTRIM, "cab"], env=cab.environment, capture_output=True, text=True)
    assert (second.returncode, "already in use" in second.stderr) == (2, True)
    assert cab.stop(signal.SIGINT) == 0
    assert not re.search(f"Traceback|{TOKEN}", cab.log)


def test_of_many_taps_at_once_one_acts_and_a_refusal_is_in_doubt_until_confirmed(cab, probe):
    plan = send_trip(probe, "t1", pallets(6))
    taps = [{"seq": plan["seq"], "item": place["id"]} for place in plan["items"][:2] * 4]
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(lambda tap: cab.ask("/vehicles/t1/loaded", tap), taps))
    assert sorted(answer.status for answer in answers) == [200] + [409] * 7
    assert len(aboard(probe, "t1")) == 1
    assert not probe.all("vehicles/t1/error")

    probe.send("vehicles/t1/edit", {"remove": ["nobody"]})
    seq = re.search(r'data-seq="(\d+)"', cab.shows("/vehicles/t1", "IN DOUBT"))[1]
    assert cab.ask("/vehicles/t1/vouch", {"seq": seq}).status == 428
    assert cab.ask("/vehicles/t1/vouch", {"seq": seq, "confirmed": "yes"}).status == 200
    cab.shows("/vehicles/t1", "LOADING")
    assert len(aboard(probe, "t1")) == 1


def test_a_silent_agent_or_broker_is_lost_and_a_tap_meanwhile_never_acts(
    broker, agent, probe, new_cab, cleanup
):
    wire = Wire(broker.ports[1883])
    cleanup.callback(wire.close)
    cab, plan = new_cab(broker=wire.url).start(), send_trip(probe, "t1", pallets(2))
    tap = {"seq": plan["seq"], "item": plan["items"][0]["id"]}
    cab.shows("/vehicles/t1", "PLAN OK")
    agent.process.send_signal(signal.SIGSTOP)
    try:
        assert "lamp go" not in cab.shows("/vehicles/t1", "AGENT LOST")
        assert "Nothing was done" in cab.ask("/vehicles/t1/loaded", tap).json["said"]
    finally:
        agent.process.send_signal(signal.SIGCONT)
    cab.shows("/vehicles/t1", "PLAN OK")
    wire.frozen = True
    assert "lamp go" not in cab.shows("/vehicles/t1", "BROKER LOST")
    assert "Nothing was done" in cab.ask("/vehicles/t1/loaded", tap).json["said"]
    wire.frozen = False
    cab.shows("/vehicles/t1", "PLAN OK")
    assert aboard(probe, "t1") == []


def test_the_shipped_acl_lets_the_page_load_and_weigh(
    idle_broker, needs_mosquitto, new_agent, new_probe, new_cab
):
    needs_mosquitto("the ACL is Mosquitto's")
    passwords, acl = idle_broker.folder / "passwords", idle_broker.folder / "acl"
    passwords.write_text("".join(password_line(user, "pw") for user in ("agent", "office", "cab")))
    acl.write_text((ROOT / "deploy/mosquitto.acl").read_text())
    idle_broker.start(f"password_file {passwords}\nacl_file {acl}\n{OPEN}")
    new_agent(username="agent", password="pw").start()
    cab = new_cab(username="cab", password="pw").start()
    plan = send_trip(new_probe(("office", "pw")), "t1", pallets(1))
    seq = cab.ask("/vehicles/t1/loaded", {"seq": plan["seq"], "item": "p1"}).json["seq"]
    ticket = {f"reading:{name}": kg for name, kg in plan["legs"][0]["axles_kg"].items()}
    assert cab.ask("/vehicles/t1/ticket", ticket | {"seq": seq}).status == 200
    cab.shows("/", "WEIGHED: OK")


def test_the_demo_serves_its_trucks_and_its_scale_finds_the_overload(tmp_path, cleanup):
    cab = Cab(tmp_path / "demo", "")
    command = [*LOADTRIM, "demo", "--cab", "--port", str(cab.port)]
    cab.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
    cleanup.callback(cab.stop)
    assert any(cab.url in line for line in cab.process.stdout)
    for count in range(8, 11):
        page = cab.shows("/vehicles/truck-7", f"{count} of 22 aboard")
        seq, item = re.search(r'data-seq="(\d+)".*?data-item="(.*?)"', page, re.S).groups()
        assert cab.ask("/vehicles/truck-7/loaded", {"seq": seq, "item": item}).status == 200
    cab.shows("/vehicles/truck-7", "WEIGHED: OVER LIMIT")
    cab.process.send_signal(signal.SIGINT)
    cab.process.communicate(timeout=PATIENCE_S)
    assert cab.process.returncode == 0


def test_a_new_trip_has_neither_the_check_nor_the_target_of_the_last(cab, probe):
    send_trip(probe, "t1", pallets(8))
    probe.send("vehicles/t1/target", {"cg_m": 3, "tolerance_m": 1})
    probe.send("vehicles/t1/weighing", {"gross_kg": 19_000})
    cab.shows("/vehicles/t1", "WEIGHED: OVER LIMIT")
    seq = probe.placement("t1", lambda plan: plan.get("target_cg_m") == 3)["seq"]
    parts = {
        '"vehicle"': "t1",
        '"confirmed"': "yes",
        '"seq"': seq,
        '"list"; filename="a.csv"': "Item,Length (m),Weight (kg)\ncrate,2,900",
    }
    head = "--x\r\nContent-Disposition: form-data; name="
    body = "".join(f"{head}{name}\r\n\r\n{value}\r\n" for name, value in parts.items()) + "--x--"
    assert cab.ask("/new", body, Content_Type="multipart/form-data; boundary=x").status == 200
    page = cab.ask("/vehicles/t1").text
    assert ("PLAN OK" in page, "crate" in page) == (True, True)
    assert "target" not in held(probe, "t1")


@pytest.mark.parametrize("habit", ["refuses", "hangs up"])
def test_an_overload_stays_red_where_the_acl_has_no_summaries(habit, agent, probe, gate, new_cab):
    def refuses(topic):
        if topic.endswith("/summary") and habit == "hangs up":
            raise ConnectionAbortedError
        return topic.endswith("/summary") and habit == "refuses"

    gate.refuses = refuses
    send_trip(probe, "t1", pallets(4))
    probe.send("vehicles/t1/weighing", {"gross_kg": 19_000})
    probe.send("vehicles/t1/manifest", {"rev": 2, "items": pallets(4)})
    cab = new_cab(broker=gate.url).start()
    assert "lamp go" not in cab.shows("/vehicles/t1", "WEIGH AGAIN") + cab.shows("/", "WEIGH AGAIN")


def test_an_overload_outlasts_leaving_its_pieces_behind(agent, probe):
    (piece,) = pallets(1, kg=4000)
    send_trip(probe, "t1", [piece])
    probe.send("vehicles/t1/weighing", {"gross_kg": 19_000})
    probe.expect("vehicles/t1/summary", reason="over_limit")
    probe.send("vehicles/t1/edit", {"remove": ["p1"], "left_behind": [piece]})
    probe.send("vehicles/t1/edit", {"upsert": [piece], "left_behind": []})
    assert held(probe, "t1")["summary"]["reason"] == "weigh_again"
