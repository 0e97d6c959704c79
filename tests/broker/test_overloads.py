"""Whatever crashes, is lost or is restored, a load whose last weighing was over gets no go."""

import os
import shutil
import signal
import sqlite3
from contextlib import closing
from random import Random

import pytest

from loadtrim.service.database import FILE_NAME

from ..loads import item
from ..service.test_weighings import LEGAL, OVER, VAN
from .harness import OPEN, eventually

# More seeds can be had from the environment, for a longer hunt.
SEEDS = range(int(os.environ.get("OVERLOAD_SEEDS", 2)))


class Yard:
    """One truck with its agent and its broker, and what is true of it."""

    def __init__(self, broker, agent, new_probe):
        self.broker, self.agent, self._new_probe = broker, agent, new_probe
        self._config = f"persistence true\npersistence_location {broker.folder}/\n{OPEN}"
        self.trip, self.rev, self.is_over = 0, 0, False
        broker.start(self._config)
        agent.start()
        self.probe = new_probe()
        self.send_the_list()
        self.settled()
        self.back_up()

    def send(self, channel, fields):
        self.probe.send(f"vehicles/t/{channel}", fields)

    def ask(self):
        count = len(self.probe.all("vehicles/t/state"))
        self.send("get", b"")
        return eventually(lambda: self.probe.all("vehicles/t/state")[count:])[-1]

    def settled(self):
        """The retained summary, once it is that of all that was sent."""
        # This answer may be to an earlier `get`, which the broker delivers again after a kill.
        self.ask()
        summary = self.ask().get("summary")
        eventually(lambda: [None, *self.probe.all("vehicles/t/summary")][-1] == summary)
        if summary and summary["reason"] == "over_limit":
            eventually(lambda: self.probe.all("vehicles/t/check")[-1])
        return summary

    # What people do.

    def weigh_over(self):
        self.send("weighing", OVER)
        self.is_over = True

    def weigh_legal(self):
        self.send("weighing", LEGAL)
        self.is_over = False

    def weigh_the_steer_axle(self):
        self.send("weighing", {"axles_kg": {"steer": 5000}})

    def edit(self):
        self.rev += 1
        changed = item(f"{self.trip}a", 4, 5000 + self.rev)
        self.send("edit", {"rev": self.rev, "upsert": [changed]})

    def send_the_list(self):
        self.rev += 1
        self.send("vehicle", VAN)
        items = [item(f"{self.trip}{name}", 4, 5000) for name in "abc"]
        self.send("manifest", {"rev": self.rev, "items": items})

    def next_trip(self):
        self.trip, self.is_over = self.trip + 1, False
        self.send_the_list()

    # What goes wrong.

    def kill_the_agent(self):
        self.agent.stop(signal.SIGKILL)
        self.agent.start()

    def weigh_over_and_kill_the_agent_at_once(self):
        self.weigh_over()
        self.kill_the_agent()

    def save_the_broker(self):
        saves = (self.broker.folder / "log").read_text().count("Saving")
        self.broker.process.send_signal(signal.SIGUSR1)
        eventually(lambda: (self.broker.folder / "log").read_text().count("Saving") > saves)

    def kill_the_broker(self, emptied=False):
        """It goes back to its last save."""
        connections = self.agent.log.count("online as")
        self.probe.close()
        self.broker.process.kill()
        self.broker.stop()
        if emptied:
            (self.broker.folder / "mosquitto.db").unlink(missing_ok=True)
        self.broker.start(self._config)
        self.agent.logs("online as", times=connections + 1)
        self.probe = self._new_probe()

    def empty_the_broker(self):
        self.kill_the_broker(emptied=True)

    def back_up(self):
        live = sqlite3.connect(self.agent.settings["state_dir"] / FILE_NAME)
        with closing(live), closing(sqlite3.connect(self.agent.folder / "backup")) as backup:
            live.backup(backup)

    def restore(self, and_send_the_list=True):
        self.agent.stop(signal.SIGKILL)
        shutil.copyfile(self.agent.folder / "backup", self.agent.settings["state_dir"] / FILE_NAME)
        self.agent.start()
        assert not (self.is_over and self.settled()["go"])
        if and_send_the_list:
            self.send_the_list()

    def lose_the_state(self, and_send_the_list=True):
        self.agent.stop(signal.SIGKILL)
        shutil.rmtree(self.agent.settings["state_dir"])
        self.agent.start()
        if and_send_the_list:
            self.send_the_list()


@pytest.fixture
def yard(needs_mosquitto, idle_broker, new_agent, new_probe):
    needs_mosquitto("uses its saved state")
    if idle_broker.container:
        pytest.skip("signals the broker's process")
    return Yard(idle_broker, new_agent(precompute_items=0), new_probe)


WORK = [
    *[Yard.weigh_over] * 3,
    Yard.weigh_legal,
    Yard.weigh_the_steer_axle,
    Yard.edit,
    Yard.send_the_list,
    Yard.next_trip,
    Yard.back_up,
    Yard.save_the_broker,
]
MISHAPS = [
    Yard.kill_the_agent,
    Yard.weigh_over_and_kill_the_agent_at_once,
    Yard.kill_the_broker,
    Yard.empty_the_broker,
    Yard.restore,
    Yard.lose_the_state,
]


@pytest.mark.parametrize("seed", SEEDS)
def test_no_go_for_a_load_whose_last_weighing_was_over(yard, seed):
    random, steps = Random(seed), []
    for mishap in random.sample(MISHAPS * 2, 2 * len(MISHAPS)):
        steps += [*random.choices(WORK, k=random.randint(1, 4)), mishap]
    for number, step in enumerate([*steps, Yard.weigh_legal]):
        was_over, probe, heard = yard.is_over, yard.probe, len(yard.probe.heard)
        step(yard)
        summary, story = yard.settled(), [each.__name__ for each in steps[: number + 1]]
        assert not (yard.is_over and summary["go"]), story
        if was_over and yard.is_over and probe is yard.probe:  # nor for a moment in between
            assert not any(b"\xa2go\xc3" in payload for _, payload in probe.heard[heard:]), story
        if step is Yard.weigh_legal:
            assert (summary["go"], summary["weighed"]) == (True, True), story


def test_an_old_ok_is_current_for_no_later_load_though_its_seq_comes_round_again(yard, new_probe):
    yard.edit()
    yard.weigh_legal()
    seq = yard.settled()["seq"]
    for mishap in (yard.restore, yard.lose_the_state):
        mishap()
        while (summary := yard.settled())["seq"] < seq:
            yard.edit()
        assert (summary["weighed"], yard.probe.all("vehicles/t/check")[-1]) == (False, None)
        yard.weigh_legal()
        seq = yard.settled()["seq"]


def test_a_recalled_overload_is_not_taken_for_one_of_the_restored_cargo(yard):
    yard.next_trip()
    yard.weigh_over()
    yard.settled()
    yard.restore(and_send_the_list=False)
    yard.weigh_over()
    yard.send_the_list()
    assert yard.settled()["reason"] == "weigh_again"


def test_a_state_that_is_behind_its_last_verdict_gives_no_go(yard):
    yard.edit()
    assert yard.settled()["go"]
    yard.restore(and_send_the_list=False)
    assert yard.settled()["reason"] == "in_doubt"
    yard.send_the_list()
    yard.weigh_legal()
    assert yard.settled()["go"]
    yard.lose_the_state(and_send_the_list=False)
    assert (yard.settled(), yard.probe.all("vehicles/t/check")[-1]) == (None, None)
