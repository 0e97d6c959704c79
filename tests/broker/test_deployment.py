"""The manual's steps for Compose, as far as they go with no Docker engine.

The steps are typed as they stand. In place of `docker compose up`, the broker's mounts are laid
out in a folder, and its start script and the real Mosquitto run there.
"""

import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest
import yaml

from loadtrim.mqtt.local_broker import HOST

from ..canbus.truck import STILL, during, semi, write_log
from ..manual import ROOT, blocks
from .harness import eventually

pytestmark = pytest.mark.skipif(
    not (shutil.which("mosquitto_passwd") and shutil.which("openssl")),
    reason="needs Mosquitto and OpenSSL",
)


def type_steps(*kinds):
    shutil.copytree(ROOT / "deploy", "deploy", ignore=shutil.ignore_patterns("secrets"))
    shutil.copy(ROOT / "docker-compose.yml", ".")
    for script in (text for kind, text in blocks() if kind in kinds):
        script = re.sub(r"^docker .*", "", script, flags=re.MULTILINE)
        subprocess.run(["sh", "-ec", script.replace("broker.example", HOST)], check=True)


def broker_service():
    """As Compose puts it together from the files that `.env` names."""
    named = Path(".env").read_text().split("=")[1].strip() if Path(".env").exists() else None
    files = [
        yaml.safe_load(Path(name).read_text())
        for name in (named or "docker-compose.yml").split(":")
    ]
    service = files[0]["services"]["mosquitto"]
    for more in files[1:]:
        for key, values in more["services"]["mosquitto"].items():
            service[key] += values
    secrets = files[0]["secrets"]
    service["volumes"] += [f"./{secrets[n]['file']}:/run/secrets/{n}" for n in service["secrets"]]
    return service


def started(broker, service):
    root = Path("container").resolve()
    for folder in ("config", "data"):
        (root / "mosquitto" / folder).mkdir(parents=True)
    for source, target, *_ in (volume.split(":") for volume in service["volumes"]):
        if source.startswith("./"):
            (mounted := root / target.lstrip("/")).parent.mkdir(parents=True, exist_ok=True)
            (shutil.copytree if Path(source).is_dir() else shutil.copy)(source, mounted)

    def inside(text):
        return re.sub(r"(?<=[ =])/(?=mosquitto|run)", f"{root}/", text)

    script, config = inside(service["command"][-1].replace("$$", "$")).split("exec mosquitto -c ")
    subprocess.run(["sh", "-ec", re.sub(r"\w+:\w+(?= )", "$(id -u)", script)], check=True)
    broker.start(inside(Path(config.strip()).read_text()))
    return root / "mosquitto"


def secret(name):
    return Path("deploy/secrets", name).read_text().strip()


def test_a_trucks_reader_weighs_over_tls(idle_broker, needs_mosquitto, new_agent, new_probe):
    needs_mosquitto("the shipped config is Mosquitto's")
    type_steps("sh compose", "sh tls")
    service = broker_service()
    started(idle_broker, service)
    assert "8883:8883" in service["ports"]
    new_agent(username="agent", password=secret("agent")).start()
    office = new_probe(("office", secret("office")))
    office.send("vehicles/truck-7/vehicle", {"preset": "eu-semi-trailer"})
    office.placement("truck-7")

    # What systemd makes of the manual's can.env and of the unit's drop-in.
    lines = dict(blocks())["ini"] + Path("deploy/loadtrim-can-tls.conf").read_text()
    lines = lines.replace("broker.example:8883", f"{HOST}:{idle_broker.ports[8883]}")
    lines = lines.replace("%d", str(Path("deploy/secrets/clients/truck-7").resolve()))
    settings = {name.lower(): value for name, value in re.findall(r"LOADTRIM_(\w+)=(.*)", lines)}
    log = write_log(during(0, 7, STILL, *semi()))
    assert new_agent(**settings).command("can", "truck-7", "--log", log).returncode == 0
    assert office.expect("vehicles/truck-7/check")["status"] == "ok"


def test_the_broker_has_private_files_and_saves_on_stopping_but_not_while_idle(
    idle_broker, needs_mosquitto, new_probe
):
    needs_mosquitto("the shipped config is Mosquitto's")
    type_steps("sh compose")
    folder = started(idle_broker, broker_service())
    # Mosquitto 2.0.22 warns of a password or ACL file that others may read.
    private = [folder / "data/passwords", folder / "config/mosquitto.acl"]
    assert [file.stat().st_mode & 0o777 for file in private] == [0o600, 0o600]
    new_probe(("office", secret("office"))).send("vehicles/t/target", {"cg_m": 1}, retain=True)
    time.sleep(7)  # to show that nothing happens, there is no event to wait for
    assert not (folder / "data/mosquitto.db").exists()
    idle_broker.stop()
    eventually((folder / "data/mosquitto.db").exists)


def test_every_service_rotates_its_log():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    assert all(service["logging"]["options"]["max-size"] for service in services.values())
