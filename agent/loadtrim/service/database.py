"""Opens the state's SQLite file, whatever a crash, a restore or an earlier release left there."""

import logging
import os
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from ..mqtt.locks import take_lock
from .schema import APPLICATION_ID, FORMAT, upgrade_from

log = logging.getLogger(__name__)

FILE_NAME = "loadtrim.sqlite3"
# Where SQLite's file format keeps what is read here.
_WRITE_VERSION, _SCHEMA_COOKIE, _OWNER = slice(18, 19), slice(40, 44), slice(68, 72)
_PAGES_BEFORE = slice(16, 20)  # in a rollback journal
_WAL_MODE = b"\x02"
_SCHEMA_CHANGES = 1000  # each VACUUM or ANALYZE by hand raises the cookie by one


class StoreError(Exception):
    """The state cannot be read or written. The message says why, and what to do."""


@contextmanager
def opened(path: Path) -> Iterator[sqlite3.Connection]:
    """The database in today's format, for this process alone."""
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    lock = take_lock(path.with_name("agent.lock"))
    if lock is None:
        advice = f"another agent is using {path.parent}; give each its own LOADTRIM_STATE_DIR"
        raise StoreError(advice)
    with closing(lock):
        _settle_journal(path)
        _set_aside_a_strange_log(path)
        found = _format_of(path)
        with closing(sqlite3.connect(path, timeout=2)) as db:
            db.execute("PRAGMA journal_mode = WAL")
            db.execute("PRAGMA synchronous = FULL")
            db.execute("PRAGMA fullfsync = ON")  # only macOS needs it, and only it reads it
            _mark(path, db)
            if found < FORMAT:
                db.executescript(upgrade_from(found))
                _sync_folder(path.absolute().parent.parent)
            yield db
        with suppress(OSError):
            if not _beside(path, "wal").exists():
                _beside(path, "mark").unlink()


def explanation(path: Path, error: Exception) -> StoreError:
    if getattr(error, "sqlite_errorname", "").startswith(("SQLITE_CORRUPT", "SQLITE_NOTADB")):
        return _damaged(path, str(error))
    reason = error.strerror if isinstance(error, OSError) else error
    return StoreError(
        f"cannot write {path}: {reason}. Check that the disk is not full and that the folder is "
        "not read-only, or set LOADTRIM_STATE_DIR"
    )


def _mark(path: Path, db: sqlite3.Connection) -> None:
    """Note which file the write-ahead log belongs to, which SQLite itself does not check.

    The file gets a random schema cookie at each start. That is the one number in it that a backup
    does not take over, and it costs a commit nothing.
    """
    mark = _beside(path, "mark")
    mark.unlink(missing_ok=True)
    _sync_folder(path.parent)
    db.execute(f"PRAGMA schema_version = {2**20 + secrets.randbelow(2**30)}")
    (cookie,) = db.execute("PRAGMA schema_version").fetchone()
    held_up, _, _ = db.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()
    if not held_up:  # otherwise the cookie is only in the log as yet
        with mark.open("wb") as file:
            file.write(cookie.to_bytes(4))
            file.flush()
            os.fsync(file.fileno())


def _set_aside_a_strange_log(path: Path) -> None:
    """Played onto a restored backup, a crashed run's log would undo or damage it."""
    header, mark, wal = _head(path), _head(_beside(path, "mark")), _beside(path, "wal")
    if len(mark) != 4 or not _is_ours(header) or not _head(wal):
        return
    changes = int.from_bytes(header[_SCHEMA_COOKIE]) - int.from_bytes(mark)
    if header[_WRITE_VERSION] == _WAL_MODE and 0 <= changes < _SCHEMA_CHANGES:
        return
    _beside(path, "shm").unlink(missing_ok=True)
    aside = wal.replace(_beside(path, "wal.before-restore"))
    _sync_folder(path.parent)
    log.warning("%s was restored, so the log of the file before it is now %s", path, aside.name)


def _settle_journal(path: Path) -> None:
    """A rollback journal is left only by a kill while a file is first put into WAL mode."""
    journal = _beside(path, "journal")
    if not any(head := _head(journal)):
        return
    was_empty, ours = not any(head[_PAGES_BEFORE]), _is_ours(_head(path))
    if was_empty and ours:
        journal.unlink()  # a backup has been copied here since, and rolling back would empty it
    elif was_empty or ours:
        with closing(sqlite3.connect(path)) as db:
            db.execute("PRAGMA schema_version")  # any read rolls it back
    elif _head(path):
        raise _foreign(path)


def _format_of(path: Path) -> int:
    """0 for a new file. Looks without writing, and refuses a file that must not be touched."""
    if not _head(path):
        if _head(_beside(path, "wal")):
            raise _damaged(path, "it is empty or missing, but its write-ahead log is not")
        return 0
    with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as db:
        questions = (
            "PRAGMA application_id",
            "PRAGMA user_version",
            "SELECT count(*) FROM sqlite_master",
            "PRAGMA quick_check(1)",
        )
        owner, version, tables, health = (db.execute(q).fetchone()[0] for q in questions)
    if (owner, version, tables) == (0, 0, 0):
        return 0
    if owner != APPLICATION_ID or version < 1:
        raise _foreign(path)
    if version > FORMAT:
        raise StoreError(
            f"{path} has format {version}, from a newer loadtrim; this one reads format {FORMAT}. "
            "It was left as it is: upgrade loadtrim"
        )
    if health != "ok":
        raise _damaged(path, " ".join(health.split()))
    return int(version)


def _foreign(path: Path) -> StoreError:
    return StoreError(f"{path} is not loadtrim's and was left as it is; use another folder")


def _damaged(path: Path, reason: str) -> StoreError:
    return StoreError(
        f"{path} is damaged ({reason}) and was left as it is. Restore it from a backup, or move "
        "the folder away and send the inputs again"
    )


def _is_ours(header: bytes) -> bool:
    return int.from_bytes(header[_OWNER]) == APPLICATION_ID


def _beside(path: Path, ending: str) -> Path:
    return path.with_name(f"{path.name}-{ending}")


def _head(path: Path) -> bytes:
    """Never of an open database: closing any descriptor of a file drops the process's locks."""
    with suppress(FileNotFoundError), path.open("rb") as file:
        return file.read(100)
    return b""


def _sync_folder(folder: Path) -> None:
    if os.name == "posix" and os.access(folder, os.R_OK):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
