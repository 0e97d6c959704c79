"""Who gets in, and to what, on Mosquitto with the shipped config."""

import shutil
import signal
import socket
import ssl
import subprocess
from pathlib import Path
from threading import Event

import pytest
import trustme

from loadtrim.mqtt.dialler import Dialler
from loadtrim.mqtt.link import LinkError
from loadtrim.mqtt.local_broker import HOST
from loadtrim.reading.settings import Settings

from ..loads import item, request
from .harness import eventually, listening, password_line

DEPLOY = Path(__file__).parents[2] / "deploy"
PAPER = DEPLOY.parent / "docs" / "examples" / "paper.json"
USERS = {name: f"s3cret-of-{name}" for name in ("agent", "office", "t1", "t2")}
AGENT = {"username": "agent", "password": USERS["agent"]}


@pytest.fixture
def broker(idle_broker, needs_mosquitto):
    needs_mosquitto("the shipped config is Mosquitto's")
    folder = idle_broker.folder
    (folder / "passwords").write_text("".join(password_line(*login) for login in USERS.items()))
    (folder / "mosquitto.acl").write_text((DEPLOY / "mosquitto.acl").read_text())
    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / "ca.pem")
    trustme.CA().cert_pem.write_to_path(folder / "other-ca.pem")
    for name, identity in (("server", HOST), ("agent", "agent.example"), ("t1", "t1.example")):
        issued = authority.issue_cert(identity, common_name=name)
        issued.cert_chain_pems[0].write_to_path(folder / f"{name}.pem")
        issued.private_key_pem.write_to_path(folder / f"{name}.key")
    return idle_broker.start(shipped_config(folder))


def shipped_config(folder):
    config = (DEPLOY / "mosquitto.conf").read_text() + (DEPLOY / "mosquitto-tls.conf").read_text()
    for mount in ("data", "config", "certs"):
        config = config.replace(f"/mosquitto/{mount}/", f"{folder}/")
    return config


def certified(broker, name="agent"):
    return {
        "broker": f"mqtts://{HOST}:{broker.ports[8883]}",
        "ca_file": broker.folder / "ca.pem",
        "cert_file": broker.folder / f"{name}.pem",
        "key_file": broker.folder / f"{name}.key",
    }


def test_no_anonymous_client_gets_in(broker, new_probe):
    assert new_probe().refused
    assert new_probe(("t1", "wrong")).refused


def test_a_vehicle_keeps_to_its_topics_and_only_the_agent_writes_placements(
    broker, new_agent, new_probe
):
    new_agent(**AGENT).start()
    office, one, two = (new_probe((name, USERS[name])) for name in ("office", "t1", "t2"))
    for sender in (one, office):
        sender.send(
            "vehicles/t1/placement", {"status": "ok", "revs": {}, "forged": True}, retain=True
        )
        sender.send("vehicles/t1/summary", {"go": True, "forged": True}, retain=True)
        sender.send("agents/forged/status", {"forged": True})
    one.send("vehicles/t2/manifest", {"items": []})
    one.send("clients/t2/request", request([], 1))
    one.send("clients/t1/request", request([item("a")], 0.6))
    one.send("vehicles/t1/target", {"rev": 1, "cg_m": 1})
    one.placement("t1", target=1)
    office.send("vehicles/t2/target", {"rev": 1, "cg_m": 1})
    assert two.placement("t2", target=1)["missing"] == ["manifest"]
    assert one.expect("clients/t1/response")["placement"]["status"] == "ok"
    office.placement("t2", target=1)
    assert not any(
        b"forged" in payload for probe in (office, one, two) for _, payload in probe.heard
    )
    assert {topic for topic, _ in two.heard} == {"agents/a1/status"} | {
        f"vehicles/t2/{each}" for each in ("summary", "check", "placement")
    }


def test_only_a_vehicle_and_the_office_read_its_state(broker, new_agent, new_probe):
    new_agent(**AGENT).start()
    office, one, two = (new_probe((name, USERS[name])) for name in ("office", "t1", "t2"))
    two.send("vehicles/t1/get", b"")
    for rev, sender in enumerate((one, office), 1):
        sender.send("vehicles/t1/state", {"forged": True})
        sender.send("vehicles/t1/target", {"rev": rev, "cg_m": rev})
        sender.send("vehicles/t1/get", b"")
        sender.expect("vehicles/t1/state", target={"cg_m": rev})
    assert [state.get("seq") for state in office.all("vehicles/t1/state")] == [1, 2]
    assert two.all("vehicles/t1/state") == []


def test_only_a_vehicle_and_the_office_weigh_it_and_read_its_check(broker, new_agent, new_probe):
    new_agent(**AGENT).start()
    office, one, two = (new_probe((name, USERS[name])) for name in ("office", "t1", "t2"))
    one.send("vehicles/t1/vehicle", {"preset": "us-53ft-van"})
    two.send("vehicles/t1/weighing", {"id": "two", "gross_kg": 20_000})
    for name, sender in (("one", one), ("office", office)):
        sender.send("vehicles/t1/check", {"id": "forged"})
        sender.send("vehicles/t1/weighing", {"id": name, "gross_kg": 20_000})
        sender.expect("vehicles/t1/check", id=name)
    assert [check["id"] for check in office.all("vehicles/t1/check") if check] == ["one", "office"]
    assert two.all("vehicles/t1/check") == []


def test_the_acl_of_the_first_release_serves_all_but_queries(broker, new_agent, new_probe):
    broker.stop()
    shutil.copy(DEPLOY.parent / "tests/data/mosquitto-0.1.0.acl", broker.folder / "mosquitto.acl")
    broker.start(shipped_config(broker.folder))
    agent = new_agent(**AGENT).start()
    one = new_probe(("t1", USERS["t1"]))
    one.send("vehicles/t1/get", b"")
    one.send("vehicles/t1/target", {"cg_m": 0.6})
    one.send("vehicles/t1/manifest", {"items": [item("a")]})
    one.send("vehicles/t1/edit", {"rev": 1, "loaded": ["a"]})
    assert one.placement("t1", manifest=1)["status"] == "ok"
    one.send("vehicles/t1/vehicle", {"rev": 1, "preset": "us-53ft-van"})
    one.placement("t1", vehicle=1)
    agent.stop()
    agent.start()
    one.send("vehicles/t1/weighing", {"gross_kg": 20_000})
    for rev in (2, 3):
        one.send("vehicles/t1/manifest", {"rev": rev, "items": []})
        one.placement("t1", manifest=rev)
    assert one.all("vehicles/t1/state") == one.all("vehicles/t1/check") == []
    assert len(agent.log.splitlines()) == 1


def test_under_the_acl_before_summaries_a_state_has_the_verdict(broker, new_agent, new_probe):
    broker.stop()
    shutil.copy(DEPLOY.parent / "tests/data/mosquitto-0.2.0.acl", broker.folder / "mosquitto.acl")
    broker.start(shipped_config(broker.folder))
    agent, one = new_agent(**AGENT).start(), new_probe(("t1", USERS["t1"]))
    one.send("vehicles/t1/vehicle", {"preset": "us-53ft-van"})
    one.send("vehicles/t1/weighing", {"gross_kg": 40_000})
    one.send("vehicles/t1/get", b"")
    assert one.expect("vehicles/t1/state")["summary"]["reason"] == "over_limit"
    assert (one.all("vehicles/t1/summary"), len(agent.log.splitlines())) == ([], 1)


def test_the_shipped_acl_lets_an_agent_recall_an_overload(broker, new_agent, new_probe):
    agent, one = new_agent(**AGENT).start(), new_probe(("t1", USERS["t1"]))
    one.send("vehicles/t1/vehicle", {"preset": "us-53ft-van"})
    one.send("vehicles/t1/weighing", {"gross_kg": 40_000})
    one.expect("vehicles/t1/check", status="over_limit")
    agent.stop()
    new_agent(**AGENT).start().logs("behind the broker's check of t1")
    one.send("vehicles/t1/vehicle", {"preset": "us-53ft-van"})
    one.send("vehicles/t1/manifest", {"rev": 1, "items": [item("a")]})
    seq = one.placement("t1", manifest=1)["seq"]
    assert one.expect("vehicles/t1/summary", seq=seq)["reason"] == "weigh_again"


@pytest.mark.parametrize(
    "way",
    [
        "websockets",
        "client certificate",
        "password file",
        "share group",
        "certificate and share group",
    ],
)
def test_the_agent_serves_over(way, broker, new_agent, new_probe):
    folder = broker.folder
    (folder / "password").write_bytes(USERS["agent"].encode() + b"\r\n")
    settings = {
        "websockets": AGENT | {"broker": f"ws://{HOST}:{broker.ports[9001]}"},
        "password file": {"username": "agent", "password_file": folder / "password"},
        "share group": AGENT | {"share_group": "g"},
        "client certificate": certified(broker),
        "certificate and share group": certified(broker) | {"share_group": "g"},
    }[way]
    agent = new_agent(log_level="debug", **settings).start()
    truck = new_probe(("t1", USERS["t1"]))
    items = [item(f"a long id, to fill many frames {n}") for n in range(1000)]
    truck.send("vehicles/t1/manifest", {"items": items})
    truck.send("vehicles/t1/target", {"rev": 1, "cg_m": 600})
    truck.send("clients/t1/request", request([], 1))
    assert len(truck.placement("t1", target=1)["items"]) == 1000
    assert truck.expect("clients/t1/response")["placement"]["status"] == "ok"
    assert "s3cret" not in agent.log
    assert len(agent.log.splitlines()) == 1


def test_no_command_beside_the_agent_evicts_it(broker, new_agent):
    agent = new_agent(**certified(broker)).start()
    assert agent.command("health").stdout == "a1: online\n"
    for command in (["send", "t1", PAPER], ["watch"]):
        refused = agent.command(*command)
        assert (refused.returncode, "of your own" in refused.stderr) == (2, True)
    assert agent.command("health", "--agent-id", "a2").returncode == 1
    assert len(agent.log.splitlines()) == 1


def test_no_command_with_the_agents_certificate_erases_its_queue(broker, new_agent, new_probe):
    agent, elsewhere = new_agent(**certified(broker)).start(), new_agent(**certified(broker))
    agent.stop(signal.SIGKILL)
    truck = new_probe(("t1", USERS["t1"]))
    truck.send("vehicles/t1/target", {"rev": 7, "cg_m": 1})
    assert agent.command("health").stdout == "a1: lost\n"
    elsewhere.settings["vehicles"] = "none"
    for code, *command in [(1, "health"), (2, "send", "t1", PAPER), (2, "watch"), (2, "run")]:
        refused = elsewhere.command(*command)
        assert refused.returncode == code
        assert "of your own" in refused.stdout + refused.stderr
    agent.start()
    assert truck.placement("t1", target=7)["missing"] == ["manifest"]


def test_a_vehicles_own_certificate_serves_command_after_command(broker, new_agent):
    agent = new_agent(**certified(broker)).start()
    truck = new_agent(**certified(broker, "t1"), state_dir=agent.settings["state_dir"])
    assert [truck.command("send", "t1", PAPER, "--target", 1).returncode for _ in "12"] == [1, 1]
    assert len(agent.log.splitlines()) == 1


def test_a_worker_with_a_certificate_restarts_and_is_asked_after_in_peace(broker, new_agent):
    worker = new_agent(**certified(broker), vehicles="none", share_group="g").start()
    worker.stop(signal.SIGKILL)
    assert worker.start().command("health").returncode == 0
    assert len(worker.log.splitlines()) == 1


def test_a_worker_is_not_locked_out_by_the_session_that_its_own_asking_left(broker, monkeypatch):
    dialler = Dialler(Settings(**certified(broker), vehicles="none"))
    eventually(lambda: listening(broker.ports[8883]))

    def then_the_network_fails(*arguments, **options):
        link = dialler_open(*arguments, **options)
        outage.setattr(dialler, "broker", dialler.broker._replace(port=unused.getsockname()[1]))
        return link

    with monkeypatch.context() as outage, socket.socket() as unused:
        unused.bind((HOST, 0))
        dialler_open = dialler.open
        outage.setattr(dialler, "open", then_the_network_fails)
        outage.setattr("loadtrim.mqtt.dialler._BETWEEN_CONNECTS_S", 0)
        with pytest.raises(LinkError, match="no broker answers"):
            dialler.ties_id_to_login(Event())
    assert dialler.ties_id_to_login(Event())


def test_an_agent_with_one_connection_leaves_its_share_when_it_stops(broker, new_agent, new_probe):
    new_agent(**certified(broker), share_group="g").start().stop()
    new_agent(**AGENT, agent_id="w", vehicles="none", share_group="g").start()
    truck = new_probe(("t1", USERS["t1"]))
    for number in range(4):
        truck.send("clients/t1/request", {"id": str(number), **request([], 1)})
    assert eventually(lambda: len(truck.all("clients/t1/response")) == 4)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl")
def test_a_ca_that_python_3_13_refuses_is_named_as_the_cause(broker, monkeypatch):
    folder, lenient = broker.folder, ssl.create_default_context
    broker.stop()
    (folder / "empty.cnf").touch()
    new = "openssl req -x509 -config empty.cnf -newkey rsa:2048 -nodes"
    for line in (
        f"{new} -subj /CN=ca -keyout ca.key -out ca.pem -addext basicConstraints=critical,CA:true"
        " -addext subjectKeyIdentifier=hash",
        f"{new} -subj /CN=server -keyout server.key -out server.pem -CA ca.pem -CAkey ca.key"
        f" -addext subjectAltName=IP:{HOST} -addext authorityKeyIdentifier=keyid",
    ):
        subprocess.run(line.split(), cwd=folder, check=True, capture_output=True)
    broker.start(shipped_config(folder))
    eventually(lambda: listening(broker.ports[8883]))

    def strict(**options):
        context = lenient(**options)
        context.verify_flags |= ssl.VERIFY_X509_STRICT  # the default from Python 3.13
        return context

    monkeypatch.setattr(ssl, "create_default_context", strict)
    with pytest.raises(LinkError, match=r"key usage.*keyUsage=keyCertSign"):
        Dialler(Settings(**certified(broker))).visit()


@pytest.mark.parametrize(
    ("host", "authority", "complaint"),
    [
        (HOST, None, "is not trusted"),
        (HOST, "other-ca.pem", "is not trusted"),
        ("localhost", "ca.pem", "is not trusted"),
        (HOST, "ca.pem", "certificate"),
    ],
)
def test_tls_verifies_both_ends(broker, new_agent, host, authority, complaint):
    trust = {"ca_file": broker.folder / authority} if authority else {}
    agent = new_agent(broker=f"mqtts://{host}:{broker.ports[8883]}", **trust).start(wait=False)
    agent.logs(complaint)
    assert "online as" not in agent.log


def test_a_refused_login_is_named_without_the_password(broker, new_agent):
    agent = new_agent(username="agent", password="s3cret-but-wrong").start(wait=False)
    agent.logs("refused the login", times=2)
    assert "s3cret" not in agent.log


def test_a_refused_subscription_is_named(idle_broker, new_agent):
    """Mosquitto's ACL file accepts any subscription, so this is a broker of a few lines."""
    with socket.create_server((HOST, idle_broker.ports[1883])) as server:
        agent = new_agent().start(wait=False)
        server.settimeout(40)
        with server.accept()[0] as connection:
            connection.recv(4096)
            connection.sendall(b"\x20\x02\x00\x00")  # CONNACK
            connection.recv(4096)
            connection.sendall(b"\x90\x03\x00\x01\x00")  # SUBACK 1: its own status is granted
            connection.sendall(b"\x90\x06\x00\x02" + b"\x80" * 4)  # SUBACK 2: no input is
            agent.logs("refused the subscription to loadtrim/v1/vehicles/+/manifest")
    assert "online as" not in agent.log
