from datetime import UTC, datetime

import pytest

from loadtrim.cab.fleet import UPDATING, Fleet
from loadtrim.mqtt.client import Heard
from loadtrim_protocol import Error, State, Status, encode

from .harness import pallets
from .loads import SEQ, load_of

OVER = load_of(pallets(4), more_kg={"rear": 6000})
TODAY = datetime(2026, 3, 2, 9, 30, tzinfo=UTC)
LEGAL = load_of(pallets(4), more_kg={})


def hear(fleet, channel, message, name="t1", now=0):
    fleet.hear(Heard(channel, name, encode(message) if message else b"", retained=False), now)


def status(state):
    return Status(state=state, version="1", boot_id="b", counters={})


@pytest.fixture
def fleet():
    fleet = Fleet()
    fleet.connected()
    hear(fleet, "status", status("online"), "a1")
    hear(fleet, "placement", OVER.placement)
    assert fleet.sight("t1", 0) == (None, UPDATING)
    assert fleet.due(0) == ["t1"]
    hear(fleet, "state", OVER.state)
    assert fleet.sight("t1", 0).trouble is None
    return fleet


def test_a_plan_is_live_only_with_the_state_that_it_answers(fleet):
    hear(fleet, "placement", OVER.placement.model_copy(update={"seq": SEQ + 1}))
    load, trouble = fleet.sight("t1", 0.1)
    assert (load.placement.seq, trouble, fleet.due(0.1)) == (SEQ, UPDATING, ["t1"])
    hear(fleet, "state", OVER.state.model_copy(update={"seq": SEQ + 2}))  # one was dropped
    assert fleet.sight("t1", 0.2).trouble is UPDATING


def test_an_agent_that_runs_does_not_vouch_for_a_lost_ones_vehicles(fleet):
    hear(fleet, "status", status("lost"), "a2")
    assert fleet.listing("", 0, 1, 0.1, TODAY).rows[0].trouble is UPDATING
    assert fleet.due(0.1) == ["t1"]
    assert fleet.sight("t1", 3.2).trouble.headline == "AGENT LOST"
    hear(fleet, "state", OVER.state, now=3.3)
    assert fleet.sight("t1", 3.3).trouble is None


def test_only_what_is_on_a_screen_is_asked_about_and_an_old_answer_is_void(fleet):
    assert fleet.due(30) == []
    assert fleet.sight("t1", 30).trouble is UPDATING
    assert fleet.due(30) == ["t1"]
    hear(fleet, "error", Error(code="too_large", message="too many", topic="x/t1/get"))
    assert "too many" in fleet.sight("t1", 34).trouble.meaning


def test_a_green_summary_that_the_broker_kept_from_before_is_not_shown(fleet):
    fleet.disconnected("gone")
    fleet.connected()
    hear(fleet, "placement", LEGAL.placement)
    hear(fleet, "summary", LEGAL.state.summary)
    assert fleet.listing("", 0, 1, 0, TODAY).rows[0].trouble is UPDATING
    hear(fleet, "state", OVER.state)
    row = fleet.listing("", 0, 1, 0, TODAY).rows[0]
    assert (row.lamp.tone, row.trouble) == ("stop", None)


def test_a_plan_that_the_agent_no_longer_knows_is_no_trip_until_a_new_one_comes(fleet):
    hear(fleet, "state", State(revs={}, seq=0))
    load, trouble = fleet.sight("t1", 0)
    assert (load.placement, trouble) == (None, None)
    assert fleet.listing("", 0, 1, 0, TODAY).rows[0].lamp.headline == "NO TRIP"
    hear(fleet, "placement", OVER.placement.model_copy(update={"seq": 1}))
    assert (fleet.sight("t1", 0).trouble, fleet.due(0)) == (UPDATING, ["t1"])


@pytest.mark.parametrize("news", [("summary", OVER.state.summary), ("check", OVER.check)])
def test_news_of_a_weighing_takes_the_green_away_until_the_agent_has_answered(fleet, news):
    hear(fleet, "state", LEGAL.state)
    hear(fleet, *news)
    assert (fleet.sight("t1", 1).trouble, fleet.due(1)) == (UPDATING, ["t1"])
    hear(fleet, "state", OVER.state, now=1)
    load, trouble = fleet.sight("t1", 1)
    assert (load.state.summary.reason, trouble) == ("over_limit", None)


def test_a_whole_name_that_is_searched_for_is_asked_about(fleet):
    assert fleet.listing("Far-1", 0, 1, 0, TODAY).rows == []
    assert fleet.due(0) == ["Far-1"]


def test_the_list_has_the_worst_first_and_drops_what_is_cleared(fleet):
    hear(fleet, "state", LEGAL.state)
    for name in ("a", "t2", "t3", "z"):
        hear(fleet, "placement", OVER.placement, name)
        hear(fleet, "summary", (OVER if name == "z" else LEGAL).state.summary, name)
    fleet.hear(Heard("summary", "t3", b"nonsense", retained=True), 0)
    hear(fleet, "placement", None, "t2")
    hear(fleet, "summary", None, "t2")
    assert [row.name for row in fleet.listing("", 0, 9, 0, TODAY).rows] == ["z", "t3", "a", "t1"]
    found = fleet.listing("T", 1, 9, 0, TODAY)
    assert ([row.name for row in found.rows], found.counts) == (["t1"], {"doubt": 1, "go": 1})


@pytest.mark.parametrize(
    ("time", "age"),
    [("02T09:29:30", "just now"), ("02T09:18:00", "12 min ago"), ("01T09:00:00", "24 h ago")],
)
def test_a_row_has_its_stop_and_the_age_of_its_verdict(fleet, time, age):
    summary = LEGAL.state.summary.model_copy(update={"time": f"2026-03-{time}.000Z"})
    hear(fleet, "state", LEGAL.state.model_copy(update={"summary": summary}))
    hear(fleet, "summary", summary, "no-placement-yet")
    rows = {row.name: row for row in fleet.listing("", 0, 9, 0, TODAY).rows}
    assert (rows["t1"].place, rows["t1"].age, len(rows)) == ("the depot", age, 2)
