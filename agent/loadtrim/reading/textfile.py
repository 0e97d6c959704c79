"""The one place where a user's file is opened and its bytes become text."""

import codecs
import tomllib
from pathlib import Path
from typing import Any

MAX_FILE_BYTES = 5 * 2**20  # many times what a list of 1,000 items takes

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class FileError(Exception):
    """A file cannot be used. The message names the place and the cure."""


def read_bytes(path: Path, most: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most + 1)
    except OSError as error:
        raise FileError(f"{path}: {error.strerror}") from None
    if len(data) > most:
        raise FileError(f"{path} is larger than {most // 2**20} MiB, the most that is read")
    return data


def unicode_encoding(start: bytes) -> str:
    """Which Unicode encoding a file is in, if it is in one, from its first bytes."""
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows by the zero byte beside each digit, separator or Latin letter.
    even, odd = start[:400:2].count(0), start[1:400:2].count(0)
    if max(even, odd) > len(start[:400]) // 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def tidied(text: str) -> str:
    """Without stray byte-order marks and the DOS end-of-file byte."""
    return text.replace("\ufeff", "").removesuffix("\x1a")


def read_text(path: Path, most: int = MAX_FILE_BYTES) -> str:
    """For formats that are Unicode by definition: JSON, TOML, .env."""
    data = read_bytes(path, most)
    try:
        return tidied(data.decode(unicode_encoding(data)))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FileError(f"{path}, line {line}: not Unicode text; save the file as UTF-8") from None


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path).replace("\r\n", "\n").replace("\r", "\n"))
    except (ValueError, RecursionError) as error:
        raise FileError(f"{path} is not valid TOML: {error}") from None
