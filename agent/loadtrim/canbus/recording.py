"""Reads a log as fast as it can, by the log's own time stamps."""

import gzip
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import can
from can.io.generic import MessageReader

from ..reading.textfile import FileError, unicode_encoding
from .frames import decode
from .weigher import Outcome, Rules, Weigher

_JUDGE_EVERY_S = 1  # by the log's own time stamps
_OUT_OF_ORDER_S = 1  # frames of several buses may be this far out of turn; more is a new recording
_TEXT_READERS: dict[str, Callable[[Any], MessageReader]] = {
    ".asc": can.ASCReader,
    ".csv": can.CSVReader,
    ".log": can.CanutilsLogReader,
    ".trc": can.TRCReader,
}


def outcomes(path: Path, rules: Rules) -> Iterator[Outcome]:
    """One for each second that has a weight or a speed in it, and one at the end."""
    weigher, now, due = Weigher(rules), -math.inf, -math.inf
    for frame in _frames(path):
        reading = decode(frame.arbitration_id, frame.data)
        if reading is None or frame.is_error_frame or not math.isfinite(frame.timestamp):
            continue
        if frame.timestamp >= now:
            if frame.timestamp >= due:
                if due > -math.inf:
                    yield weigher.judge(now)
                due = frame.timestamp + _JUDGE_EVERY_S
            now = frame.timestamp
        elif frame.timestamp < now - _OUT_OF_ORDER_S:
            yield weigher.judge(now)
            weigher.forget()
            now, due = frame.timestamp, frame.timestamp + _JUDGE_EVERY_S
        weigher.hear(reading, now, frame.channel)
    if now == -math.inf:
        yield Outcome(None, f"{path} has no J1939 frame with a weight or a speed")
    else:
        yield weigher.judge(now)


def _frames(path: Path) -> Iterator[can.Message]:
    count, elapsed = 0, 0.0
    try:
        with _reader(path) as reader:
            for frame in reader:
                count += 1
                # There each time stamp counts from the one before, and python-can leaves it so.
                if isinstance(reader, can.ASCReader) and reader.timestamps_format == "relative":
                    frame.timestamp = elapsed = elapsed + frame.timestamp
                yield frame
    except Exception as error:  # each format's parser has errors of its own
        where = f" after frame {count:,}" if count else ""
        raise FileError(f"{path} cannot be read as a CAN log{where}: {error}") from None


def _reader(path: Path) -> MessageReader:
    """python-can would read text in the locale's encoding, and stumble on a byte-order mark."""
    is_packed = path.suffix.lower() == ".gz"
    suffix = (path.with_suffix("") if is_packed else path).suffix.lower()
    if suffix not in _TEXT_READERS:
        return can.LogReader(path)
    opened = gzip.open if is_packed else open
    with opened(path, "rb") as file:
        encoding = unicode_encoding(file.read(400))
    return _TEXT_READERS[suffix](opened(path, "rt", encoding=encoding, errors="replace"))
