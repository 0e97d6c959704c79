"""Tells whether a stored placement was judged by the rules that are running now."""

from collections.abc import Iterator
from functools import cache
from hashlib import blake2b
from importlib.resources import files
from importlib.resources.abc import Traversable


@cache
def todays_rules() -> str:
    return digest_of(files("loadtrim.core"), files("loadtrim_protocol"))


def digest_of(*packages: Traversable) -> str:
    """Of the code and the presets themselves, so that no release can forget to raise a number."""
    digest = blake2b(digest_size=8)
    for package in packages:
        for file in _sources(package):
            digest.update(file.name.encode() + b"\0" + file.read_bytes())
    return digest.hexdigest()


def _sources(folder: Traversable) -> Iterator[Traversable]:
    for entry in sorted(folder.iterdir(), key=lambda entry: entry.name):
        if entry.name != "__pycache__" and not entry.name.startswith("."):
            yield from _sources(entry) if entry.is_dir() else [entry]
