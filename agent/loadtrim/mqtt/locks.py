"""Locks that end with their process. They are SQLite's, which work on every platform."""

import sqlite3
from contextlib import closing
from pathlib import Path


def take_lock(path: Path) -> sqlite3.Connection | None:
    """Held until it is closed or the process dies. None if another has it."""
    lock = sqlite3.connect(path, timeout=0.5, check_same_thread=False)
    try:
        lock.execute("PRAGMA journal_mode = OFF")
        lock.execute("BEGIN EXCLUSIVE")
    except sqlite3.Error as error:
        lock.close()
        if error.sqlite_errorname == "SQLITE_BUSY":
            return None
        raise
    return lock


def is_locked(path: Path) -> bool:
    try:
        uri = f"{path.absolute().as_uri()}?mode=ro"
        with closing(sqlite3.connect(uri, uri=True, timeout=0)) as db:
            db.execute("PRAGMA schema_version")
    except sqlite3.Error as error:
        return error.sqlite_errorname == "SQLITE_BUSY"
    return False
