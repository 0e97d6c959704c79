"""The agent's status in its state folder, so that commands beside it need no connection.

A lock is held while the agent is online. So neither a kill nor a full disk, which leave the file
as it was, can leave the agent looking online.
"""

import logging
import sqlite3
from contextlib import suppress
from pathlib import Path

from pydantic import BaseModel, ValidationError

from loadtrim_protocol import Status

from ..reading.settings import Broker, Settings
from .locks import is_locked, take_lock

log = logging.getLogger(__name__)

_ENDING = ".status.json"


class Beat(BaseModel):
    status: Status | None = None  # None: the file cannot be read
    broker: str = ""
    problem: str | None = None
    sole_login: str | None = None  # the agent's login, if the broker gives it one connection only


class Pulse:
    def __init__(self, settings: Settings) -> None:
        self._path, self._broker = _path(settings), str(Broker.parse(settings.broker))
        self._lock: sqlite3.Connection | None = None
        self._complained = False
        # What the last run found out holds until this one knows better.
        self.sole_login = (last_beat(settings) or Beat()).sole_login

    def beat(self, status: Status, problem: str | None = None) -> None:
        if status.state != "online":
            self.stop()
        beat = Beat(status=status, broker=self._broker, problem=problem, sole_login=self.sole_login)
        try:
            # A worker needs no folder, and gets one only where a connection would evict it.
            if self.sole_login:
                self._path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self._path.parent.is_dir():
                return
            if status.state == "online" and not self._lock:
                self._lock = take_lock(self._path.with_suffix(".lock"))
            draft = self._path.with_suffix(".new")
            draft.write_text(beat.model_dump_json(exclude_none=True), encoding="utf-8")
            draft.replace(self._path)
        except (OSError, ValueError, sqlite3.Error) as error:
            if not self._complained:
                log.warning("cannot write %s for `loadtrim health`: %s", self._path, error)
            self._complained = True

    def stop(self) -> None:
        if self._lock:
            self._lock.close()
            self._lock = None


def last_beat(settings: Settings) -> Beat | None:
    """None unless this agent has run in this state folder."""
    path = _path(settings)
    try:
        beat = _read(path)
    except OSError:
        return None
    if beat.status and beat.status.state == "online" and not is_locked(path.with_suffix(".lock")):
        beat.status = beat.status.model_copy(update={"state": "lost"})
    return beat


def sole_logins(folder: Path) -> set[str]:
    """The logins of the agents here, where a second connection would evict them."""
    logins = set()
    with suppress(OSError):
        for path in folder.glob(f"*{_ENDING}"):
            if login := _read(path).sole_login:
                logins.add(login)
    return logins


def _path(settings: Settings) -> Path:
    return settings.state_dir / f"{settings.client_id}{_ENDING}"


def _read(path: Path) -> Beat:
    try:
        return Beat.model_validate_json(path.read_bytes())
    except ValidationError:  # it is not synced, so a power cut may leave it empty
        return Beat()
