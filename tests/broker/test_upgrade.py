"""Placements that an earlier release stored are judged by today's rules."""

import json
import sqlite3
from contextlib import closing

import msgpack
import pytest

from loadtrim import solve
from loadtrim.service.database import FILE_NAME

from ..loads import item
from ..manual import ROOT

STAMP = {"revs": {"manifest": 1, "target": 1, "vehicle": 1}, "seq": 4, "time": "then"}
ITEMS = [item("a", 1, 100), item("b", 2, 900), item("c", 1.5, 400)]
TARGET = {"cg_m": 2.2, "tolerance_m": 2}
DECK = {"deck_length_m": 9}


def planned(items=ITEMS, target=TARGET, vehicle=DECK):
    fields = {"manifest": {"items": items}, "target": target, "vehicle": vehicle}
    return solve(fields).model_dump(exclude_none=True) | STAMP


@pytest.fixture
def upgraded(new_agent):
    """An agent on state of format 1, given as name: (vehicle, placement)."""

    def make(**vehicles):
        agent = new_agent()
        agent.settings["state_dir"].mkdir()
        marks = json.dumps({"revs": STAMP["revs"], "accepted": {}, "refused": {}})
        with closing(sqlite3.connect(agent.settings["state_dir"] / FILE_NAME)) as db, db:
            db.executescript((ROOT / "tests/data/state-format-1.sql").read_text(encoding="utf-8"))
            for name, (vehicle, placement) in vehicles.items():
                inputs = map(json.dumps, ({"items": ITEMS}, TARGET, vehicle))
                row = (name, *inputs, marks, STAMP["seq"], msgpack.packb(placement))
                db.execute("INSERT INTO vehicles VALUES (?, ?, ?, ?, ?, ?, ?)", row)
        return agent

    return make


def test_a_stale_ok_is_never_published_and_a_plan_that_is_still_ok_stays(probe, upgraded):
    unusual = planned(target={"cg_m": 0})["items"]  # ok, but not what a fresh solve gives
    assert unusual != planned()["items"]
    agent = upgraded(
        same=(DECK, planned() | {"moved": ["a"]}),
        kept=(DECK, planned() | {"items": unusual}),
        heavy=(DECK | {"max_payload_kg": 1000}, planned()),
        unreadable=(DECK | {"max_gross_kg": 9000}, planned()),
    ).start()
    same, kept, heavy, unreadable = map(probe.placement, ("same", "kept", "heavy", "unreadable"))
    assert same == json.loads(json.dumps(planned() | {"moved": ["a"]}))
    assert (kept["status"], kept["items"], kept["moved"]) == ("ok", unusual, [])
    assert (heavy["status"], heavy["seq"], heavy["revs"]) == ("over_limit", 5, STAMP["revs"])
    assert (unreadable["status"], unreadable["missing"]) == ("waiting", ["vehicle"])
    assert "tare_kg" in unreadable["warnings"][0]["message"]

    agent.stop()
    agent.start()
    probe.send("vehicles/unreadable/vehicle", {"rev": 2, **DECK})
    assert probe.placement("unreadable", vehicle=2)["status"] == "ok"
    assert "cannot judge" not in agent.log  # once is enough
    assert all(placement == heavy for placement in probe.all("vehicles/heavy/placement"))


def test_a_stored_input_that_is_no_longer_accepted_holds_up_no_other(probe, upgraded):
    upgraded(t=(DECK | {"max_gross_kg": 9000}, planned())).start()
    probe.placement("t")
    for rev in (2, 3):  # new content, and then only a new revision
        probe.send("vehicles/t/target", {"rev": rev, "cg_m": 3})
        waiting = probe.placement("t", target=rev)
        assert (waiting["status"], waiting["missing"]) == ("waiting", ["vehicle"])
        assert ["tare_kg" in warning["message"] for warning in waiting["warnings"]] == [True]
    probe.send("vehicles/t/vehicle", {"rev": 2, **DECK})
    mended = probe.placement("t", vehicle=2)
    assert mended["target_cg_m"] == 3
    assert "input_refused" not in [warning["code"] for warning in mended["warnings"]]


@pytest.mark.parametrize("queued", [{"nonsense": 1}, {"rev": 0, **TARGET}])
def test_a_message_ahead_of_the_sweep_does_not_bring_a_stale_ok_back(
    probe, agent, upgraded, queued
):
    agent.stop()
    probe.send("vehicles/z/target", queued)
    before = {f"v{number}": (DECK, planned()) for number in range(200)}
    upgraded(**before, z=(DECK | {"max_payload_kg": 1000}, planned())).start()
    probe.placement("v99")
    probe.placement("z")
    assert {placement["status"] for placement in probe.all("vehicles/z/placement")} == {
        "over_limit"
    }
