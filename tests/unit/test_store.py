import sqlite3
from contextlib import closing
from pathlib import Path

import msgpack
import pytest

from loadtrim.service.desk import Desk
from loadtrim.service.link import Delivery
from loadtrim.service.settings import Settings
from loadtrim.service.state import Inputs, VehicleState
from loadtrim.service.store import FILE_NAME, Store, StoreError
from loadtrim_protocol import Placement, decode

FORMAT_1 = Path(__file__).parents[1] / "data" / "state-format-1.sql"


def sql(folder, script):
    with closing(sqlite3.connect(folder / FILE_NAME)) as db:
        db.executescript(script)


def test_a_database_of_format_1_opens_whole(tmp_path):
    sql(tmp_path, FORMAT_1.read_text())
    with closing(Store(tmp_path)) as store:
        desk = Desk(Settings(), store)
        (_, gone, _), (_, stored, _) = desk.stored_placements("", 10)[0]
        placement = decode(stored, Placement)
        assert (gone, store.vehicle_count, store.get("new").seq) == (b"", 1, 1)
        assert (placement.status, placement.seq) == ("ok", 5)
        assert placement.revs == {"manifest": 4, "target": 2, "vehicle": 1}

        # Its receipt stops a redelivery, its marks a retained repeat, and its inbox is worked off.
        edit = msgpack.packb({"upsert": [{"id": "late", "length_m": 0.5, "weight_kg": 20}]})
        desk.take_in(Delivery("loadtrim/v1/vehicles/t1/edit", edit, False, True, 10))
        target = msgpack.packb({"rev": 2, "cg_m": 9})
        desk.take_in(Delivery("loadtrim/v1/vehicles/t1/target", target, True, False, 11))
        assert desk.backlog.count == 2
        ((_, payload, _),) = desk.work(60)
    after = decode(payload, Placement)
    assert {placed.id for placed in after.items} == {"pulp", "drums", "Fûts", "late"}
    assert (after.seq, after.target_cg_m, after.moved) == (6, 3, [])
    assert list(after.legs[0].axles_kg) == ["front", "rear"]
    assert "input_refused" in [notice.code for notice in after.warnings]


def test_seq_outlives_the_row_of_a_long_forgotten_vehicle(tmp_path, monkeypatch):
    monkeypatch.setattr("loadtrim.service.store.KEEP_FORGOTTEN", 2)
    with closing(Store(tmp_path)) as store:
        for name, seq in [("a", 3), ("b", 9), ("c", 1), ("a", 4)]:
            store.put(name, VehicleState(seq=seq), VehicleState())
        assert store.placements_after("", 9) == [("a", b""), ("c", b"")]
        assert store.get("b").seq == 9


def newer(folder):
    sql(folder, "PRAGMA user_version = 2")


def foreign(folder):
    sql(folder, "PRAGMA application_id = 0")


def overwritten(folder):
    (folder / FILE_NAME).write_bytes(b"not a database" * 500)


def torn(folder):
    data = (folder / FILE_NAME).read_bytes()
    (folder / FILE_NAME).write_bytes(data[:4096] + b"\xff" * 4096 + data[8192:])


def truncated(folder):
    (folder / FILE_NAME).write_bytes((folder / FILE_NAME).read_bytes()[:9000])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (newer, "newer loadtrim"),
        (foreign, "not loadtrim's"),
        (overwritten, "damaged"),
        (torn, "damaged"),
        (truncated, "damaged"),
    ],
)
def test_a_damaged_or_newer_database_is_left_as_it_is(tmp_path, spoil, message):
    with closing(Store(tmp_path)) as store:
        store.put("t", VehicleState(Inputs({"target": "{}"}), 1, b"x"), VehicleState())
        store.commit()
    spoil(tmp_path)
    before = (tmp_path / FILE_NAME).read_bytes()
    with pytest.raises(StoreError, match=message):
        Store(tmp_path)
    assert (tmp_path / FILE_NAME).read_bytes() == before


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match=r"cannot write .*file.*LOADTRIM_STATE_DIR"):
        Store(tmp_path / "file" / "state")


def test_every_commit_is_synced(tmp_path):
    with closing(Store(tmp_path)) as store:
        assert store._db.execute("PRAGMA synchronous").fetchone() == (2,)
