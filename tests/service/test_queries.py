"""`get` and `state` at the desk, on real SQLite."""

import msgpack
import pytest

from loadtrim.mqtt.link import Delivery
from loadtrim_protocol import State, decode

from ..loads import item
from .test_desk import Run

NO_REVS = {"manifest": None, "target": None, "vehicle": None}


@pytest.fixture
def run(tmp_path):
    run = Run(tmp_path, max_vehicles=2)
    yield run
    run.store.close()


def send(run, topic, fields=None, retained=False):
    payload = b"" if fields is None else msgpack.packb(fields)
    run.deliver(Delivery(f"loadtrim/v1/vehicles/{topic}", payload, retained, False, 1))


def test_a_get_writes_nothing_and_creates_no_vehicle(run):
    changes = run.store._db.total_changes
    for name in "abc":
        send(run, f"{name}/get")
    send(run, "d/get", {}, retained=True)
    run.work(0)
    run.work(60)
    assert run.published == [{"revs": NO_REVS, "seq": 0}] * 3
    assert (run.store._db.total_changes, run.store.vehicle_count) == (changes, 0)


def test_a_get_sees_a_scan_that_had_to_wait_for_its_plan(run):
    send(run, "t/target", {"cg_m": 0.6})
    send(run, "t/manifest", {"rev": 1, "items": [item("a")]})
    send(run, "t/edit", {"rev": 2, "loaded": ["a"]})
    send(run, "t/get")
    run.work(60)
    first, second, state = run.published
    assert state.pop("summary")["reason"] == "unchecked"
    assert (first["seq"], second["seq"]) == (1, 2)
    assert state == {
        "manifest": {"items": [item("a", start_m=0)]},
        "target": {"cg_m": 0.6},
        "revs": NO_REVS | {"manifest": 2},
        "seq": 2,
    }


def test_a_flood_of_gets_gets_few_answers_and_lets_others_go_first(run):
    for _ in range(1000):
        send(run, "flood/get")
    send(run, "other/target", {"cg_m": 1})
    run.work(60)
    assert ["status" in fields for fields in run.published] == [False, True] + [False] * 4


def test_a_state_too_large_to_publish_is_an_error_that_leaves_the_placement(run):
    items = [item(str(n), label="車" * 200) for n in range(600)]
    send(run, "t/manifest", {"items": items[:300]})
    send(run, "t/edit", {"upsert": items[300:]})
    send(run, "t/get")
    run.work(60)
    placement, error = run.published
    assert (error["code"], error["topic"]) == ("too_large", "loadtrim/v1/vehicles/t/get")
    assert placement["warnings"] == []


def test_a_reader_ignores_the_fields_of_a_later_release_at_every_depth():
    def state(**later):
        crate = item("a", width_m=1, height_m=1, stack={"group": "g", **later}, **later)
        fields = {"manifest": {"items": [crate], **later}, "target": {"cg_m": 1, **later}}
        return decode(msgpack.packb({**fields, "revs": NO_REVS, "seq": 1, **later}), State)

    assert state(colour="red") == state()
    assert state().manifest.items[0].stack.group == "g"
