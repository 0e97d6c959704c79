import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import msgpack
import pytest

from loadtrim.mqtt.link import Delivery
from loadtrim.reading.settings import Settings
from loadtrim.service.database import FILE_NAME, StoreError
from loadtrim.service.desk import Desk
from loadtrim.service.schema import FORMAT
from loadtrim.service.state import Inputs, VehicleState
from loadtrim.service.store import Store
from loadtrim_protocol import Placement, decode

DATA = Path(__file__).parents[1] / "data"


def sql(folder, script):
    with closing(sqlite3.connect(folder / FILE_NAME)) as db:
        db.executescript(script)


@pytest.mark.parametrize("number", range(1, FORMAT + 1))
def test_a_database_of_each_format_opens_whole(tmp_path, number):
    sql(tmp_path, (DATA / f"state-format-{number}.sql").read_text(encoding="utf-8"))
    with closing(Store(tmp_path)) as store:
        desk = Desk(Settings(), store)
        gone, stored = (store.get(name).placement for name in ("gone", "t1"))
        placement = decode(stored, Placement)
        assert (gone, store.vehicle_count, store.get("new").seq) == (b"", 1, 1)
        assert (placement.status, placement.seq) == ("ok", 5)
        assert placement.revs == {"manifest": 4, "target": 2, "vehicle": 1}

        # Its receipt stops a redelivery, its marks a retained repeat, and its inbox is worked off.
        edit = msgpack.packb({"upsert": [{"id": "late", "length_m": 0.5, "weight_kg": 20}]})
        desk.take_in(Delivery("loadtrim/v1/vehicles/t1/edit", edit, False, True, 10))
        target = msgpack.packb({"rev": 2, "cg_m": 9})
        desk.take_in(Delivery("loadtrim/v1/vehicles/t1/target", target, True, False, 11))
        assert desk.backlog.count == 2 + (number >= 3)
        payload = [each.payload for each in desk.work(60) if each.channel == "placement"][-1]
    after = decode(payload, Placement)
    assert {placed.id for placed in after.items} == {"pulp", "drums", "Fûts", "late"}
    assert (after.seq, after.target_cg_m, after.moved) == (6, 3, [])
    assert list(after.legs[0].axles_kg) == ["front", "rear"]
    assert "input_refused" in [notice.code for notice in after.warnings]


def test_format_3_keeps_an_overload_and_the_weighing_that_waits_to_end_it(tmp_path):
    sql(tmp_path, (DATA / "state-format-3.sql").read_text(encoding="utf-8"))
    with closing(Store(tmp_path)) as store:
        findings = store.get("t1").findings
        assert (findings.status, findings.overload) == ("over_limit", ({"rear"}, {"pulp", "drums"}))
        assert [waiting.kind for _, waiting in store.inbox()] == ["edit", "weighing"]
        Desk(Settings(), store).work(60)
        assert store.get("t1").findings.overload is None


def test_seq_outlives_the_row_of_a_long_forgotten_vehicle(tmp_path, monkeypatch):
    monkeypatch.setattr("loadtrim.service.store.KEEP_FORGOTTEN", 2)
    with closing(Store(tmp_path)) as store:
        for name, seq in [("a", 3), ("b", 9), ("c", 1), ("a", 4)]:
            store.put(name, VehicleState(seq=seq), VehicleState())
        assert store.names(9) == ["a", "c"]
        assert store.get("b").seq == 9


def newer(folder):
    sql(folder, f"PRAGMA user_version = {FORMAT + 1}")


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


def killed(folder, code):
    """Runs the code in a process that is then killed, with whatever it has open."""
    start = (
        "import os, shutil, sqlite3, pathlib\n"
        "from loadtrim.service.store import Store\n"
        "from loadtrim.service.state import Inputs, VehicleState\n"
        f"path = pathlib.Path({str(folder / FILE_NAME)!r})\n"
        "def put(store, name, size=1):\n"
        "    store.put(name, VehicleState(Inputs(), 1, b'x' * size), VehicleState())\n"
        "    store.commit()\n"
    )
    done = subprocess.run([sys.executable, "-c", f"{start}{code}\nos.kill(os.getpid(), 9)"])
    assert done.returncode == -signal.SIGKILL


def names(folder):
    with closing(Store(folder)) as store:
        return sorted(store.names(1000))


BACKUPS = {
    ".backup": "sqlite3.connect(path).backup(sqlite3.connect('copy'))",
    "VACUUM INTO": "sqlite3.connect(path).execute(\"VACUUM INTO 'copy'\")",
    "cp when stopped": "store.close(); shutil.copy(path, 'copy'); store = Store(path.parent)",
}


@pytest.mark.parametrize("backup", BACKUPS)
@pytest.mark.parametrize("size", [1, 3_000_000], ids=["short log", "after a checkpoint"])
def test_a_backup_copied_over_a_crashed_database_is_what_opens(tmp_path, backup, size):
    later = f"put(store, 'b', {size}); put(store, 'c', {size}); put(store, 'd')"
    killed(tmp_path, f"store = Store(path.parent); put(store, 'a'); {BACKUPS[backup]}; {later}")
    shutil.copyfile("copy", tmp_path / FILE_NAME)
    assert names(tmp_path) == ["a"]
    assert (tmp_path / f"{FILE_NAME}-wal.before-restore").stat().st_size


@pytest.mark.parametrize("by_hand", ["SELECT 1", "VACUUM", "ANALYZE"])
def test_a_crashed_databases_own_log_is_kept_wherever_the_folder_goes(tmp_path, by_hand):
    meddle = f"sqlite3.connect(path).executescript('{by_hand}; PRAGMA wal_checkpoint')"
    killed(tmp_path / "a", f"s = Store(path.parent); put(s, 'a'); {meddle}; put(s, 'b')")
    assert names(shutil.copytree(tmp_path / "a", tmp_path / "b")) == ["a", "b"]


@pytest.mark.parametrize("restored", [False, True])
def test_a_kill_during_the_first_start_does_not_stop_the_next(tmp_path, restored):
    spill = "PRAGMA cache_size = 1; BEGIN; CREATE TABLE t AS SELECT zeroblob(200000)"
    killed(tmp_path, f"db = sqlite3.connect(path); db.executescript('{spill}')")
    assert (tmp_path / f"{FILE_NAME}-journal").stat().st_size
    if restored:
        killed(tmp_path / "old", "store = Store(path.parent); put(store, 'a'); store.close()")
        shutil.copyfile(tmp_path / "old" / FILE_NAME, tmp_path / FILE_NAME)
    assert names(tmp_path) == ["a"] * restored


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StoreError, match=r"cannot write .*file.*LOADTRIM_STATE_DIR"):
        Store(tmp_path / "file" / "state")


def test_every_commit_is_synced(tmp_path):
    with closing(Store(tmp_path)) as store:
        assert store._db.execute("PRAGMA synchronous").fetchone() == (2,)
