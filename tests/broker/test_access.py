"""Who gets in, and to what, on Mosquitto with the shipped config."""

import socket
from pathlib import Path

import pytest
import trustme

from loadtrim.service.local_broker import HOST

from ..loads import item, request
from .harness import password_line

DEPLOY = Path(__file__).parents[2] / "deploy"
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
    for name, identity in (("server", HOST), ("agent", "agent.example")):
        issued = authority.issue_cert(identity, common_name=name)
        issued.cert_chain_pems[0].write_to_path(folder / f"{name}.pem")
        issued.private_key_pem.write_to_path(folder / f"{name}.key")
    config = (DEPLOY / "mosquitto.conf").read_text() + (DEPLOY / "mosquitto-tls.conf").read_text()
    for mount in ("data", "config", "certs"):
        config = config.replace(f"/mosquitto/{mount}/", f"{folder}/")
    return idle_broker.start(config)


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
    assert {topic for topic, _ in two.heard} == {"agents/a1/status", "vehicles/t2/placement"}


@pytest.mark.parametrize(
    "way", ["websockets", "client certificate", "password file", "share group"]
)
def test_the_agent_serves_over(way, broker, new_agent, new_probe):
    folder = broker.folder
    (folder / "password").write_bytes(USERS["agent"].encode() + b"\r\n")
    settings = {
        "websockets": AGENT | {"broker": f"ws://{HOST}:{broker.ports[9001]}"},
        "password file": {"username": "agent", "password_file": folder / "password"},
        "share group": AGENT | {"share_group": "g"},
        "client certificate": {
            "broker": f"mqtts://{HOST}:{broker.ports[8883]}",
            "ca_file": folder / "ca.pem",
            "cert_file": folder / "agent.pem",
            "key_file": folder / "agent.key",
        },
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
