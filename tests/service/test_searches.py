"""The desk with real search processes, where a test must reach inside."""

import os
import subprocess
import time

import msgpack
import pytest

from loadtrim.service import dispatcher, processes

from ..broker.harness import eventually
from ..loads import hard_line, item
from ..manual import ROOT
from .test_weighings import Truck

SLOW = hard_line(1)


@pytest.fixture
def truck(tmp_path):
    truck = Truck(tmp_path, search_processes=2)
    truck.after("target", SLOW["target"])
    yield truck
    truck.desk.searches.processes.close()
    truck.store.close()


@pytest.fixture
def started(monkeypatch):
    found, start = [], subprocess.Popen
    monkeypatch.setattr(
        subprocess, "Popen", lambda *a, **k: found.append(start(*a, **k)) or found[-1]
    )
    return found


def test_a_process_is_used_again_and_ended_once_it_is_idle(truck, started, monkeypatch):
    for seed in (1, 2):
        assert truck.after("manifest", hard_line(seed)["manifest"]) == "off_target"
    (process,) = started
    monkeypatch.setattr(processes, "_IDLE_S", 0)
    truck.work(1)
    assert process.poll() is not None


def test_a_dropped_search_stops_and_frees_its_process(truck, started, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)  # for this module's function
    endless = dispatcher.Job(spend_for_ever, ())
    searches, sender = truck.desk.searches, processes.Sender(True, "other")
    searches.begin(sender, endless, can_wait=False)
    truck.work(1)
    searches.forget(sender)
    assert truck.after("manifest", SLOW["manifest"]) == "off_target"
    assert len(started) == 1


def spend_for_ever():
    from loadtrim.core.ordering.budget import Budget

    while True:
        Budget().spend(1)
        time.sleep(0.001)


@pytest.mark.parametrize("program", ["/no/such/python", "false"])
def test_the_agent_searches_itself_where_no_process_will_run(truck, monkeypatch, program):
    monkeypatch.setattr(processes.sys, "executable", program)
    assert truck.after("manifest", SLOW["manifest"]) == "off_target"


def test_after_an_upgrade_a_load_that_is_slow_to_judge_holds_up_nobody(truck, monkeypatch):
    truck.after("manifest", SLOW["manifest"])
    truck.desk.searches.processes.close()
    truck.store._db.execute("UPDATE vehicles SET rules = 'older'")
    truck.store.commit()
    truck.published.clear()
    truck.kill(reopen=True)
    truck.send("manifest", {"items": [item("a")]}, name="other")
    truck.work(60)
    assert [fields["missing"] for c, fields in truck.published if c == "placement"] == [["target"]]
    eventually(lambda: truck.work(60) or not truck.desk.backlog.count)
    assert truck.retained["placement"]["status"] == "off_target"
    assert msgpack.unpackb(truck.store.get("t").placement) == truck.retained["placement"]


def test_after_an_upgrade_a_new_input_does_not_wait_for_the_old_load(truck):
    truck.after("manifest", SLOW["manifest"])
    truck.desk.searches.processes.close()
    truck.store._db.execute("UPDATE vehicles SET rules = 'older'")
    truck.store.commit()
    truck.kill(reopen=True)
    truck.work(60)
    truck.send("manifest", {"items": [item("a")]})
    truck.work(60)
    assert [placed["id"] for placed in truck.retained["placement"]["items"]] == ["a"]
    assert truck.desk.backlog.count == 0
