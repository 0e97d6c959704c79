"""The agent's state in SQLite. When `commit` returns, it would survive a power cut."""

import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from pydantic_core import from_json, to_json

from .state import SLOTS, Inputs, Message, VehicleState

FILE_NAME = "loadtrim.sqlite3"
FORMAT = 1
KEEP_FORGOTTEN = 1000
_APPLICATION_ID = int.from_bytes(b"LTRM")

_SCHEMA = f"""
BEGIN;
CREATE TABLE vehicles (
    id TEXT PRIMARY KEY,
    manifest TEXT,
    target TEXT,
    vehicle TEXT,
    marks TEXT NOT NULL,     -- JSON: revs, the last message on each topic, refusals
    seq INTEGER NOT NULL,
    placement BLOB NOT NULL  -- empty: forgotten
);
CREATE INDEX forgotten ON vehicles (id) WHERE length(placement) = 0;
CREATE TABLE inbox (         -- inputs that are acknowledged and wait for their turn
    row INTEGER PRIMARY KEY,
    vehicle TEXT NOT NULL,
    channel TEXT NOT NULL,
    payload BLOB NOT NULL,
    retained INTEGER NOT NULL
);
CREATE TABLE receipts (      -- what each MQTT packet id last carried, to know a redelivery
    packet_id INTEGER PRIMARY KEY,
    digest BLOB NOT NULL
);
CREATE TABLE seq_floor (seq INTEGER NOT NULL);  -- the highest seq of any vehicle now deleted
INSERT INTO seq_floor VALUES (0);
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class StoreError(Exception):
    """The state cannot be read or written. The message says why, and what to do."""


class Store:
    def __init__(self, folder: Path) -> None:
        self._path, self._receipts = folder / FILE_NAME, 0
        with self._explained(), ExitStack() as stack:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            stack.enter_context(closing(_lock(folder)))
            fresh = _is_fresh(self._path)
            self._db = stack.enter_context(closing(sqlite3.connect(self._path, timeout=2)))
            self._db.execute("PRAGMA journal_mode = WAL")
            self._db.execute("PRAGMA synchronous = FULL")
            self._db.execute("PRAGMA fullfsync = ON")  # only macOS needs it, and only it reads it
            if fresh:
                self._db.executescript(_SCHEMA)
                _sync_folder(folder.absolute().parent)
            self.recover()
            self._opened = stack.pop_all()

    def close(self) -> None:
        self._opened.close()

    def recover(self) -> None:
        """Drop what is not committed, and make sure that the file can be written."""
        with self._explained():
            self._db.rollback()
            self._db.execute(f"PRAGMA user_version = {FORMAT}")
        self.vehicle_count: int = self._run(
            "SELECT (SELECT count(*) FROM vehicles) - count(*) FROM vehicles"
            " WHERE length(placement) = 0"
        )[0][0]

    def commit(self) -> None:
        with self._explained():
            self._db.commit()

    def get(self, name: str) -> VehicleState:
        query = "SELECT manifest, target, vehicle, marks, seq, placement FROM vehicles WHERE id = ?"
        for *texts, marks, seq, placement in self._run(query, name):
            contents = {slot: text for slot, text in zip(SLOTS, texts, strict=True) if text}
            return VehicleState(Inputs(contents, **from_json(marks)), seq, placement)
        return VehicleState(seq=self._run("SELECT seq FROM seq_floor")[0][0])

    def put(self, name: str, state: VehicleState, before: VehicleState) -> None:
        inputs = state.inputs
        marks = {"revs": inputs.revs, "accepted": inputs.accepted, "refused": inputs.refused}
        if not state.placement:
            self._run("DELETE FROM vehicles WHERE id = ?", name)  # so that its row is the newest
        self._run(
            "INSERT INTO vehicles VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7) ON CONFLICT (id) DO UPDATE"
            " SET manifest = ?2, target = ?3, vehicle = ?4, marks = ?5, seq = ?6, placement = ?7",
            name,
            *map(inputs.contents.get, SLOTS),
            to_json(marks).decode(),
            state.seq,
            state.placement,
        )
        self.vehicle_count += bool(state.placement) - bool(before.placement)
        if not state.placement:
            self._prune_forgotten()

    def _prune_forgotten(self) -> None:
        """A forgotten vehicle's row stays for a while, in case the broker revives its placement."""
        forgotten = "SELECT id, seq FROM vehicles INDEXED BY forgotten WHERE length(placement) = 0"
        for name, seq in self._run(
            f"{forgotten} ORDER BY rowid DESC LIMIT -1 OFFSET ?", KEEP_FORGOTTEN
        ):
            self._run("UPDATE seq_floor SET seq = max(seq, ?)", seq)
            self._run("DELETE FROM vehicles WHERE id = ?", name)

    def placements_after(self, name: str, count: int) -> list[tuple[str, bytes]]:
        query = "SELECT id, placement FROM vehicles WHERE id > ? ORDER BY id LIMIT ?"
        return self._run(query, name, count)

    def inbox(self) -> Iterator[tuple[int, str, Message]]:
        for row, name, channel, payload, retained in self._run("SELECT * FROM inbox ORDER BY row"):
            yield row, name, Message(channel, payload, bool(retained))

    def add_to_inbox(self, name: str, message: Message) -> int:
        self._run("INSERT INTO inbox VALUES (NULL, ?, ?, ?, ?)", name, *message)
        row: int = self._run("SELECT last_insert_rowid()")[0][0]
        return row

    def remove_from_inbox(self, row: int) -> None:
        self._run("DELETE FROM inbox WHERE row = ?", row)

    def add_receipt(self, packet_id: int, digest: bytes) -> None:
        self._run("REPLACE INTO receipts VALUES (?, ?)", packet_id, digest)
        if not self._receipts % 1000:
            # Packet ids wrap round. Those about to be used again are long acknowledged.
            self._run(
                "DELETE FROM receipts WHERE (packet_id - ?) & 65535 BETWEEN 1 AND 16384", packet_id
            )
        self._receipts += 1

    def has_receipt(self, packet_id: int, digest: bytes) -> bool:
        query = "SELECT 1 FROM receipts WHERE packet_id = ? AND digest = ?"
        return bool(self._run(query, packet_id, digest))

    def clear_receipts(self) -> None:
        self._run("DELETE FROM receipts")

    def _run(self, statement: str, *values: object) -> list[Any]:
        try:
            return self._db.execute(statement, values).fetchall()
        except sqlite3.Error as error:
            raise _explanation(self._path, error) from error

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise _explanation(self._path, error) from error


def _explanation(path: Path, error: Exception) -> StoreError:
    if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        return _damaged(path, str(error))
    reason = error.strerror if isinstance(error, OSError) else error
    return StoreError(
        f"cannot write {path}: {reason}. Check that the disk is not full and that the folder is "
        "not read-only, or set LOADTRIM_STATE_DIR"
    )


def _damaged(path: Path, reason: str) -> StoreError:
    return StoreError(
        f"{path} is damaged ({reason}) and was left as it is. Restore it from a backup, or move "
        "the folder away and send the inputs again"
    )


def _lock(folder: Path) -> sqlite3.Connection:
    """Held until it is closed or the process dies. SQLite's locks work on every platform."""
    lock = sqlite3.connect(folder / "agent.lock", timeout=0.5)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        lock.close()
        if error.sqlite_errorname == "SQLITE_BUSY":
            advice = f"another agent is using {folder}; give each its own LOADTRIM_STATE_DIR"
            raise StoreError(advice) from None
        raise
    return lock


def _is_fresh(path: Path) -> bool:
    """Looks without writing, and raises StoreError for a file that must not be touched."""
    if not _size(path):
        if _size(path.with_name(f"{path.name}-wal")):
            raise _damaged(path, "it is empty or missing, but its write-ahead log is not")
        return True
    with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as db:
        questions: Sequence[str] = (
            "PRAGMA application_id",
            "PRAGMA user_version",
            "SELECT count(*) FROM sqlite_master",
            "PRAGMA quick_check(1)",
        )
        owner, version, tables, health = (db.execute(q).fetchone()[0] for q in questions)
    if (owner, version, tables) == (0, 0, 0):
        return True
    if owner != _APPLICATION_ID:
        raise StoreError(f"{path} is not loadtrim's and was left as it is; use another folder")
    if version > FORMAT:
        raise StoreError(
            f"{path} has format {version}, from a newer loadtrim; this one reads format {FORMAT}. "
            "It was left as it is: upgrade loadtrim"
        )
    if health != "ok":
        raise _damaged(path, " ".join(health.split()))
    return False


def _size(path: Path) -> int:
    return path.stat().st_size if path.exists() else 0


def _sync_folder(folder: Path) -> None:
    """SQLite syncs the folder that it writes in, but not that folder's own entry."""
    if os.name == "posix" and os.access(folder, os.R_OK):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
