"""The manual's walk through a trip, typed as it stands but for the broker's port."""

import shutil
import subprocess

import pytest

from loadtrim.mqtt.local_broker import HOST

from ..manual import ROOT, blocks, commands, shows
from .harness import LOADTRIM, PATIENCE_S


@pytest.mark.skipif(not shutil.which("mosquitto_pub"), reason="needs Mosquitto's clients")
def test_each_step_prints_what_is_shown(idle_broker, new_agent, tmp_path):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path / "docs" / "examples")
    agent = new_agent().start(*dict(blocks())["sh trip"].split()[2:])
    programs = {
        "loadtrim": LOADTRIM,
        "mosquitto_pub": ["mosquitto_pub", "-h", HOST, "-p", str(idle_broker.ports[1883])],
    }
    steps = "".join(text for kind, text in blocks() if kind == "console trip")
    for (program, *words), shown in commands(steps):
        command = [*programs[program], *words]
        done = subprocess.run(
            command, env=agent.environment, capture_output=True, text=True, timeout=PATIENCE_S
        )
        assert done.returncode == any(line.startswith("OVER LIMIT") for line in shown)
        assert shows(done.stdout, shown), done.stdout
