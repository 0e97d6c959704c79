"""Long searches run in processes of their own, and nobody waits behind them."""

import os
import signal
from pathlib import Path
from random import Random

import pytest

from loadtrim import solve

from ..loads import hard_line, item, pallets
from .harness import eventually

pytestmark = pytest.mark.skipif(not Path("/proc/self/task").exists(), reason="reads /proc")

SLOW = hard_line(1)


def searchers_of(agent):
    tasks = Path(f"/proc/{agent.process.pid}/task")
    children = tasks.joinpath(str(agent.process.pid), "children").read_text().split()
    # Until a child has begun to run its own program, stopping it would stop the agent too.
    return [int(pid) for pid in children if "searcher" in Path(f"/proc/{pid}/cmdline").read_text()]


def is_gone(pid):
    try:
        return "State:\tZ" in Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return True


@pytest.fixture
def frozen(agent, probe, cleanup):
    """The process of a search for the vehicle `slow`, stopped until the test lets it go on."""
    probe.send("vehicles/slow/target", {"rev": 1, **SLOW["target"]})
    probe.placement("slow", target=1)
    assert searchers_of(agent) == []
    probe.send("vehicles/slow/manifest", {"rev": 1, **SLOW["manifest"]})
    (pid,) = eventually(lambda: searchers_of(agent))
    os.kill(pid, signal.SIGSTOP)
    cleanup.callback(lambda: is_gone(pid) or os.kill(pid, signal.SIGCONT))
    return pid


def test_others_are_answered_meanwhile_and_the_answer_is_the_librarys(frozen, probe):
    probe.send("vehicles/slow/get", b"")
    probe.send("vehicles/other/target", {"rev": 1, "cg_m": 1})
    probe.send("clients/c/request", {"id": "slow too", **hard_line(2)})
    probe.send("clients/c/request", {"id": "behind it", **SLOW, "target": {"cg_m": 0}})
    probe.placement("other", target=1)
    probe.expect("clients/c/response", id="behind it")
    assert [each["id"] for each in probe.all("clients/c/response")] == ["slow too", "behind it"]
    assert probe.all("vehicles/slow/state") == []
    os.kill(frozen, signal.SIGCONT)
    placement = probe.placement("slow", manifest=1)
    assert placement["items"] == solve(SLOW).model_dump(exclude_none=True)["items"]
    assert probe.expect("vehicles/slow/state")["seq"] == placement["seq"]


def test_a_search_for_outdated_inputs_is_not_waited_for(frozen, probe):
    probe.send("vehicles/slow/manifest", {"rev": 2, "items": [item("a")]})
    probe.placement("slow", manifest=2)
    assert [each["revs"]["manifest"] for each in probe.all("vehicles/slow/placement")] == [None, 2]


def test_a_truck_that_sends_faster_than_it_is_planned_for_still_gets_answers(agent, probe):
    probe.send("vehicles/slow/manifest", SLOW["manifest"])
    revs = iter(range(10_000))

    def is_answered():
        rev = next(revs)
        target = SLOW["target"] | {"rev": rev, "cg_m": SLOW["target"]["cg_m"] + rev / 1e6}
        probe.send("vehicles/slow/target", target)
        return any(each["items"] for each in probe.all("vehicles/slow/placement"))

    eventually(is_answered)
    probe.placement("slow", target=next(revs) - 1)
    assert len(searchers_of(agent)) <= 2


def test_a_process_that_dies_is_replaced(frozen, agent, probe):
    os.kill(frozen, signal.SIGKILL)
    assert probe.placement("slow", manifest=1)["items"]
    assert "a search process has died" in agent.log
    assert len(searchers_of(agent)) == 1


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_no_process_outlives_the_agent_and_no_input_is_lost(frozen, agent, probe, how):
    probe.send("vehicles/other/target", {"rev": 1, "cg_m": 1})
    probe.placement("other", target=1)  # so the manifest has been acknowledged
    os.kill(frozen, signal.SIGCONT)
    agent.stop(how)
    eventually(lambda: is_gone(frozen))
    agent.start()
    assert probe.placement("slow", manifest=1)["items"]


def test_an_overload_is_no_go_and_a_legal_weighing_counts_while_remedies_are_looked_for(
    agent, probe, cleanup
):
    probe.send("vehicles/t/vehicle", {"rev": 1, "preset": "eu-semi-trailer"})
    probe.send("vehicles/t/manifest", {"rev": 1, "items": pallets(Random(1), 33, 3)})
    planned = probe.placement("t", manifest=1)["legs"][0]["axles_kg"]
    over = {"axles_kg": planned | {"drive": 14_000}}
    probe.send("vehicles/t/weighing", over | {"id": "first"})
    assert probe.expect("vehicles/t/check", id="first")["remedies"]
    (pid,) = searchers_of(agent)
    os.kill(pid, signal.SIGSTOP)
    cleanup.callback(os.kill, pid, signal.SIGCONT)
    probe.send("vehicles/t/weighing", over | {"id": "second"})
    probe.send("vehicles/t/get", b"")
    assert probe.expect("vehicles/t/state")["summary"]["reason"] == "over_limit"
    probe.send("vehicles/t/weighing", {"id": "third", "axles_kg": planned, "error_share": 0})
    probe.expect("vehicles/t/check", id="third")
    assert probe.all("vehicles/t/summary")[-1]["go"]
