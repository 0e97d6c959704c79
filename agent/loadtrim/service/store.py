"""The agent's state in SQLite. When `commit` returns, it would survive a power cut."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json

from .backlog import Waiting
from .database import FILE_NAME, explanation, opened
from .findings import Findings, Overload
from .schema import FORMAT
from .state import SLOTS, Inputs, VehicleState

KEEP_FORGOTTEN = 1000  # rows; see `_prune_forgotten`
_COLUMNS = (*SLOTS, "marks", "seq", "placement", "rules", "last_check", "overload", "findings_time")
_GET = f"SELECT {', '.join(_COLUMNS)} FROM vehicles WHERE id = ?"
_PUT = (
    f"INSERT INTO vehicles (id, {', '.join(_COLUMNS)}) VALUES (?{', ?' * len(_COLUMNS)})"
    f" ON CONFLICT (id) DO UPDATE SET {', '.join(f'{each} = excluded.{each}' for each in _COLUMNS)}"
)


class Session(NamedTuple):
    subscriptions: list[str]
    refused: list[str]


class Store:
    """Every method raises StoreError if the file cannot be used."""

    def __init__(self, folder: Path) -> None:
        self._path, self._receipts = folder / FILE_NAME, 0
        self._unwritten_receipts: dict[int, bytes] = {}
        with self._explained(), ExitStack() as stack:
            self._db = stack.enter_context(opened(self._path))
            self.recover()
            self._opened = stack.pop_all()

    def close(self) -> None:
        self._opened.close()

    def recover(self) -> None:
        """Drop what is not committed, and make sure that the file can be written."""
        self._unwritten_receipts.clear()
        with self._explained():
            self._db.rollback()
            self._db.execute(f"PRAGMA user_version = {FORMAT}")
        self.vehicle_count: int = self._run(
            "SELECT (SELECT count(*) FROM vehicles) - count(*) FROM vehicles"
            " WHERE length(placement) = 0"
        )[0][0]

    def commit(self) -> None:
        if self._db.in_transaction:
            self._write_receipts()
        with self._explained():
            self._db.commit()

    def get(self, name: str) -> VehicleState:
        for *texts, marks, seq, placement, rules, check, overload, time in self._run(_GET, name):
            contents = {slot: text for slot, text in zip(SLOTS, texts, strict=True) if text}
            findings = Findings(check, _read_overload(overload) if overload else None, time)
            inputs = Inputs(contents, **from_json(marks))
            return VehicleState(inputs, seq, placement, rules, findings)
        return VehicleState(seq=self._run("SELECT seq FROM seq_floor")[0][0])

    def put(self, name: str, state: VehicleState, before: VehicleState) -> None:
        inputs, (check, overload, time) = state.inputs, state.findings
        marks = {"revs": inputs.revs, "accepted": inputs.accepted, "refused": inputs.refused}
        if not state.placement:
            self._run("DELETE FROM vehicles WHERE id = ?", name)  # so that its row is the newest
        self._run(
            _PUT,
            name,
            *map(inputs.contents.get, SLOTS),
            to_json(marks).decode(),
            state.seq,
            state.placement,
            state.rules,
            check,
            to_json(overload._asdict()).decode() if overload else None,
            time,
        )
        self.vehicle_count += bool(state.placement) - bool(before.placement)
        if not state.placement:
            self._prune_forgotten()

    def _prune_forgotten(self) -> None:
        """A forgotten vehicle's row stays for a while, in case the broker revives its placement."""
        forgotten = "SELECT id, seq FROM vehicles INDEXED BY forgotten WHERE length(placement) = 0"
        for name, seq in self._run(
            f"{forgotten} AND overload IS NULL ORDER BY rowid DESC LIMIT -1 OFFSET ?",
            KEEP_FORGOTTEN,
        ):
            self._run("UPDATE seq_floor SET seq = max(seq, ?)", seq)
            self._run("DELETE FROM vehicles WHERE id = ?", name)

    def names(self, count: int, after: str = "") -> list[str]:
        """In order, with those of forgotten vehicles."""
        query = "SELECT id FROM vehicles WHERE id > ? ORDER BY id LIMIT ?"
        return [name for (name,) in self._run(query, after, count)]

    def session(self) -> Session:
        return Session(*map(from_json, self._run("SELECT subscriptions, refused FROM session")[0]))

    def set_session(self, session: Session) -> None:
        texts = (to_json(part).decode() for part in session)
        self._run("UPDATE session SET subscriptions = ?, refused = ?", *texts)

    def inbox(self) -> Iterator[tuple[str, Waiting]]:
        """Each with its vehicle's name."""
        for row, name, kind, payload, may_be_old in self._run("SELECT * FROM inbox ORDER BY row"):
            yield name, Waiting(kind, payload, bool(may_be_old), row)

    def add_to_inbox(self, name: str, waiting: Waiting) -> int:
        values = name, waiting.kind, waiting.payload, waiting.may_be_old
        self._run("INSERT INTO inbox VALUES (NULL, ?, ?, ?, ?)", *values)
        row: int = self._run("SELECT last_insert_rowid()")[0][0]
        return row

    def remove_from_inbox(self, row: int) -> None:
        self._run("DELETE FROM inbox WHERE row = ?", row)

    def add_receipt(self, packet_id: int, digest: bytes) -> None:
        """It is written with the next commit that writes anything else.

        Until then its message has changed nothing, and would change nothing if it came again.
        """
        self._unwritten_receipts.pop(packet_id, None)  # so that they stay in order
        self._unwritten_receipts[packet_id] = digest

    def has_receipt(self, packet_id: int, digest: bytes) -> bool:
        if packet_id in self._unwritten_receipts:
            return self._unwritten_receipts[packet_id] == digest
        query = "SELECT 1 FROM receipts WHERE packet_id = ? AND digest = ?"
        return bool(self._run(query, packet_id, digest))

    def clear_receipts(self) -> None:
        self._unwritten_receipts.clear()
        self._run("DELETE FROM receipts")

    def _write_receipts(self) -> None:
        # Packet ids wrap round. Those about to be used again are long acknowledged.
        ahead = "DELETE FROM receipts WHERE (packet_id - ?) & 65535 BETWEEN 1 AND 16384"
        for packet_id, digest in self._unwritten_receipts.items():
            self._run("REPLACE INTO receipts VALUES (?, ?)", packet_id, digest)
            if not self._receipts % 1000:
                self._run(ahead, packet_id)
            self._receipts += 1
        self._unwritten_receipts.clear()

    def _run(self, statement: str, *values: object) -> list[Any]:
        try:
            return self._db.execute(statement, values).fetchall()
        except sqlite3.Error as error:
            raise explanation(self._path, error) from error

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            raise explanation(self._path, error) from error


def _read_overload(text: str) -> Overload:
    fields = from_json(text)
    items = fields["items"]
    return Overload(frozenset(fields["groups"]), None if items is None else frozenset(items))
