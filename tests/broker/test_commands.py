"""The commands that start or use a broker, as processes."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from paho.mqtt.publish import single

from loadtrim.cli import main
from loadtrim.mqtt.local_broker import HOST

from ..commands import run
from ..manual import ROOT, blocks
from .harness import LOADTRIM, PATIENCE_S, eventually, listening

EXAMPLES = ROOT / "docs" / "examples"


@pytest.mark.parametrize("path", [os.environ["PATH"], ""], ids=["as installed", "no Mosquitto"])
def test_the_demo_ends_on_a_legal_truck_and_leaves_nothing_behind(path, tmp_path):
    # The user's settings must not lead it anywhere else.
    env = os.environ | {"PATH": path, "TMPDIR": str(tmp_path), "LOADTRIM_BROKER": "nonsense"}
    output = subprocess.check_output([*LOADTRIM, "demo"], env=env, text=True, timeout=PATIENCE_S)
    verdicts = re.findall(r"^[A-Z][A-Z ]+(?=  )", output, re.MULTILINE)
    assert verdicts == ["WAITING", *["OK"] * 5, "OVER LIMIT", "OK", "OK", "OK"]
    assert output.splitlines()[-1].startswith("truck-9  GO: PLAN OK")
    assert not listening(int(re.search(r":(\d+)\.", output)[1]))
    assert not list(tmp_path.iterdir())


def test_run_with_a_local_broker_takes_it_along_when_it_stops(idle_broker, new_agent):
    agent = new_agent().start("--local-broker")
    assert agent.command("health").returncode == 0
    assert "already listens" in agent.command("run", "--local-broker").stderr
    assert agent.stop() == 0
    assert not listening(idle_broker.ports[1883])


def test_health_does_not_answer_for_another_broker_from_the_folder_of_a_trial(
    broker, gate, new_agent
):
    trial = new_agent(broker=gate.url)
    trial.start().stop()
    new_agent().start()
    beside = trial.command("health")
    assert (beside.returncode, beside.stdout) == (1, "a1: offline\n")
    assert str(trial.settings["state_dir"]) in beside.stderr
    trial.settings["broker"] = broker.url
    assert trial.command("health").returncode == 0


def test_send_sets_revisions_and_keeps_the_vehicle_and_watch_shows_it(
    probe, agent, tmp_path, cleanup
):
    shown = tmp_path / "watched"
    watch = subprocess.Popen(
        [*LOADTRIM, "watch"], env=agent.environment, stdout=cleanup.enter_context(shown.open("w"))
    )
    cleanup.callback(watch.kill)
    probe.send("vehicles/t/manifest", {"rev": 500_000, "items": []})
    probe.placement("t")

    first = agent.command("send", "t", EXAMPLES / "cargo.csv", "--vehicle", "eu-semi-trailer")
    assert (first.returncode, first.stdout[:3]) == (0, "OK ")
    second = agent.command("send", "t", EXAMPLES / "cargo.csv", "--target", 1, "--json")
    placement = json.loads(second.stdout)["placement"]
    assert (second.returncode, placement["status"]) == (1, "off_target")
    assert "drive" in placement["legs"][0]["axles_kg"]

    eventually(lambda: "OFF TARGET" in shown.read_text())
    (wide := tmp_path / "wide.csv").write_text("L (m),W (m),Weight (kg)\n1,3,900\n")
    third = agent.command("send", "u", wide, "--vehicle", "rigid-18t", "--turn", "--prefer-gap")
    assert (third.returncode, "turned 1 of 1" in third.stdout) == (0, True)
    eventually(lambda: "< > turned" in shown.read_text())
    (bins := tmp_path / "bins.csv").write_text("Qty,L x W x H (m),Weight (kg)\n30,1.2x0.8x1,90\n")
    fourth = agent.command("send", "v", bins, "--vehicle", "rigid-18t", "--stack")
    assert (fourth.returncode, "under a roof" in fourth.stdout) == (0, True)
    eventually(lambda: "by layers" in shown.read_text())
    probe.send("vehicles/v/weighing", {"gross_kg": 19_000})
    eventually(lambda: "v  NO GO: OVER LIMIT" in shown.read_text())
    again = agent.command("send", "v", bins, "--stack")
    assert (again.returncode, again.stdout[:3]) == (0, "OK ")
    assert again.stdout.splitlines()[-1].startswith("v  NO GO: WEIGH AGAIN")
    eventually(lambda: shown.read_text().count("v  NO GO: WEIGH AGAIN") == 2)  # after the plan too
    probe.send("vehicles/t/target", {"cg": 1})
    eventually(lambda: "REFUSED (invalid)" in shown.read_text())
    watch.send_signal(signal.SIGINT)
    assert watch.wait(PATIENCE_S) == 0


def test_send_says_when_nobody_answers(idle_broker, new_agent):
    agent = new_agent()

    def complaint():
        result = agent.command("send", "t", EXAMPLES / "paper.json", "--timeout", 0.2)
        assert result.returncode == 2
        return result.stderr

    assert "no broker answers" in complaint()
    idle_broker.start()
    assert "no agent answered" in complaint()
    agent.start().stop()
    assert "no agent is online" in complaint()


def test_the_example_bridge_weighs_only_a_standing_truck_and_only_whole_groups(
    broker, agent, probe, cleanup
):
    probe.send("vehicles/t/vehicle", {"preset": "eu-semi-trailer"})
    probe.expect("vehicles/t/summary")
    port = str(broker.ports[1883])
    command = [sys.executable, EXAMPLES / "bridge.py", HOST, port]
    bridge = cleanup.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
    cleanup.callback(bridge.kill)
    assert bridge.stdout.readline() == "t no go: waiting\n"

    def says(speed, *loads):
        axles = [{"vehicleAxlePosition": n, "vehicleAxleLoad": kg} for n, kg in enumerate(loads, 1)]
        trailers = [{"trailerAxleLoadSum": 17_900}]
        return json.dumps({"wheelBasedSpeed": speed, "vehicleAxles": axles, "trailers": trailers})

    for snapshots, verdict in [
        (["nonsense", says(80, 6900, 13_000), says(0, 6900)], "no go: in_doubt"),
        ([says(0, 6900, 10_000)], "go"),
        ([says(0, 6900, 12_000)], "no go: over_limit"),
    ]:
        for snapshot in snapshots:
            single("telematics/t", snapshot, qos=1, hostname=HOST, port=int(port))
        assert bridge.stdout.readline() == f"t {verdict}\n"
    single("telematics/unknown", says(0, 6900, 10_000), qos=1, hostname=HOST, port=int(port))
    assert any(line.startswith("unknown refused: ") for line in bridge.stdout)


def test_the_example_client(broker, agent):
    command = [sys.executable, EXAMPLES / "client.py", HOST, str(broker.ports[1883])]
    output = subprocess.check_output(command, text=True, timeout=PATIENCE_S)
    assert output == "ok\ntimber at 0.0 m\nlathe at 4.0 m\n"


@pytest.mark.skipif(not shutil.which("mosquitto_pub"), reason="needs Mosquitto's clients")
def test_the_manuals_commands(idle_broker, new_agent, tmp_path):
    """All but `make`, which is running this test, and on a free port in place of 1883."""
    shutil.copytree(EXAMPLES, tmp_path / "docs" / "examples")
    agent, port, output = new_agent(), idle_broker.ports[1883], ""
    env = agent.environment | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    for script in (text for kind, text in blocks() if kind == "sh"):
        if script.startswith("loadtrim run"):
            agent.start(*script.split()[2:])
            continue
        script = re.sub(r"^make .*", "", script, flags=re.MULTILINE)
        script = re.sub(r"^(mosquitto_.ub)", rf"\1 -h {HOST} -p {port}", script, flags=re.MULTILINE)
        done = subprocess.run(["sh", "-ec", script], env=env, stdout=subprocess.PIPE, text=True)
        assert done.returncode == (27 if "mosquitto_sub" in script else 0)  # 27: -W ran out
        output += done.stdout
    assert re.search(r'^\{"status":"ok".*"id":"timber"', output, re.MULTILINE)
    assert re.search(r'^\{"go":true', output, re.MULTILINE)
    assert "Loading sequence" in (tmp_path / "plan.html").read_text(encoding="utf-8")


def test_send_tries_options_with_the_vehicle_and_target_that_the_agent_holds(agent, tmp_path):
    box = {"deck_length_m": 2.1, "deck_width_m": 1.3, "deck_height_m": 2, "cg_min_m": 0.1}
    (vehicle := tmp_path / "box.json").write_text(json.dumps(box))
    (cargo := tmp_path / "c.csv").write_text("Item,Qty,L (m),W (m),H (m),kg\nc,2,1.2,1,0.9,90")
    # Only a stack has its CG so far forward.
    agent.command("send", "t", str(cargo), "--vehicle", str(vehicle), "--target", "0.6")
    refused = agent.command("send", "t", str(cargo))
    assert (refused.returncode, re.findall(r"Add (--\w+)", refused.stdout)) == (1, ["--stack"])
    assert "PART LOAD" in refused.stdout
    assert agent.command("send", "t", str(cargo), "--stack").returncode == 0


def test_check_asks_the_agent_and_watch_shows_it(probe, agent, tmp_path, cleanup):
    shown = tmp_path / "watched"
    watch = subprocess.Popen(
        [*LOADTRIM, "watch"], env=agent.environment, stdout=cleanup.enter_context(shown.open("w"))
    )
    cleanup.callback(watch.kill)
    probe.send("vehicles/t/vehicle", {"preset": "us-53ft-van", "slider_holes": -2})
    probe.placement("t")

    def check(*arguments):
        return run("check", "--send", "t", "--broker", agent.settings["broker"], *arguments)

    over = check("steer=11500lb", "drive=35000lb", "trailer=28000lb")
    assert (over.exit_code, "to hole -8" in over.stdout) == (1, True)
    eventually(lambda: "Slide the trailer's axles 6 holes forward" in shown.read_text())
    assert "Move 1," in check("steer=11160lb", "drive=35000lb", "trailer=32950lb").stdout
    legal = check("steer=5200", "drive=13000", "trailer=13000", "--json")
    assert (legal.exit_code, json.loads(legal.stdout)["check"]["status"]) == (0, "ok")
    for reading, words in [("drive=35000", "in pounds?"), ("rear=9t", "rear is not a group")]:
        refused = check(reading)
        assert (refused.exit_code, words in refused.stderr) == (2, True)

    request = {
        "manifest": {"items": [{"id": "a", "length_m": 2, "weight_kg": 6500}]},
        "vehicle": {"preset": "rigid-18t"},
        "weighing": {"axles_kg": {"front": 5000, "rear": 11_900}},
    }
    sent = run("send", "t", "r.json", "--broker", agent.settings["broker"], r_json=request)
    assert (sent.exit_code, sent.stdout[:10]) == (1, "OVER LIMIT")
    assert "At that CG the axles carry" in check("front=5000", "rear=11900").stdout

    agent.stop()
    silent = check("front=5t", "--timeout", "0.1")
    assert (silent.exit_code, "no agent answered" in silent.stderr) == (2, True)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ((), "nothing to send"),
        (("--target", 3, "--turn"), "--turn needs a FILE"),
        (("--tolerance", 1), "add --target"),
    ],
)
def test_send_with_no_file_needs_a_target_or_a_vehicle(options, reason):
    result = CliRunner().invoke(main, ["send", "t", *map(str, options)])
    assert (result.exit_code, reason in result.output) == (2, True)
