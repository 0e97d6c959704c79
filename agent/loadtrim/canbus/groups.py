"""Which of the bus's axles make up each of the vehicle's groups."""

from collections.abc import Iterable

from loadtrim_protocol.limits import MAX_ID_LENGTH
from loadtrim_protocol.text import excerpt

from .frames import VW

MAX_GROUPS = 3  # as many as a weighing may have
OPTIONAL = ("lift", "tag")  # most trucks have neither

_NAMED = ("steer", "drive", "trailer")
_NUMBERED = tuple(map(str, range(16)))


class Groups:
    def __init__(self, pairs: Iterable[str] = ()) -> None:
        """From texts such as `0=steer` or `drive=rear`. Raises ValueError."""
        given: dict[str, str] = {}
        for pair in pairs:
            axle, _, group = pair.partition("=")
            if axle not in (*_NUMBERED, *_NAMED, *OPTIONAL) or not group:
                raise ValueError(
                    f'"{excerpt(pair)}" is not N=GROUP, where N is an axle from 0 to 15 or one of '
                    f"{', '.join((*_NAMED, *OPTIONAL))}"
                )
            if len(group) > MAX_ID_LENGTH or not group.isprintable():
                raise ValueError(f"a group's id has at most {MAX_ID_LENGTH} printable characters")
            if given.setdefault(axle, group) != group:
                raise ValueError(f"axle {axle} is given two groups")
        if len(set(given.values())) > MAX_GROUPS:
            raise ValueError(f"a vehicle has at most {MAX_GROUPS} groups")
        # Left out, what a lift or tag axle carries would be missing from the gross weight.
        beside_drive = dict.fromkeys(OPTIONAL, given.get("drive", "drive"))
        self._groups = {name: name for name in _NAMED} | beside_drive | given

    def of(self, axle: str) -> str | None:
        return self._groups.get(axle)

    def needed(self, group: str, pgn: int) -> list[str]:
        """The axles without which this kind of frame gives only a part of the group's load."""
        return [axle for axle in (_NUMBERED if pgn == VW else _NAMED) if self.of(axle) == group]
