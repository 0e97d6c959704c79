"""Every topic is built and parsed here."""

import re
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

from .limits import MAX_ID_LENGTH
from .text import excerpt

Input = Literal["manifest", "edit", "target", "vehicle"]
Query = Literal["get", "weighing"]  # asks about a vehicle, and changes no input
Channel = Literal[
    Input, Query, "placement", "state", "check", "summary", "error", "request", "response", "status"
]

INPUTS: tuple[Input, ...] = get_args(Input)
QUERIES: tuple[Query, ...] = get_args(Query)
OWNERS: dict[Channel, str] = {
    **dict.fromkeys(INPUTS, "vehicles"),
    **dict.fromkeys(QUERIES, "vehicles"),
    "placement": "vehicles",
    "state": "vehicles",
    "check": "vehicles",
    "summary": "vehicles",
    "error": "vehicles",
    "request": "clients",
    "response": "clients",
    "status": "agents",
}
ID_PATTERN = re.compile(rf"[A-Za-z0-9_-]{{1,{MAX_ID_LENGTH}}}")
_CHANNELS: dict[str, Channel] = {channel: channel for channel in OWNERS}


def check_id(name: str) -> str:
    """`name`, if it can stand in a topic; otherwise ValueError."""
    if not ID_PATTERN.fullmatch(name):
        rule = f"use 1 to {MAX_ID_LENGTH} letters, digits, _ and -"
        raise ValueError(f'"{excerpt(name)}" cannot be an id; {rule}')
    return name


class Address(NamedTuple):
    channel: Channel
    id: str


@dataclass(frozen=True)
class Topics:
    """The topics under one prefix, which may have several levels."""

    prefix: str = "loadtrim"

    def __post_init__(self) -> None:
        usable = self.prefix.isprintable() and len(self.prefix) <= 200
        if not usable or not re.fullmatch(r"(?!\$)[^/+#]+(/[^/+#]+)*", self.prefix):
            rule = "use up to 200 characters with no empty level, no + or #, and no leading $"
            raise ValueError(f'"{excerpt(self.prefix)}" cannot be a prefix; {rule}')

    def of(self, channel: Channel, id: str) -> str:
        """The topic of one vehicle, client or agent: `of("target", "truck-7")`."""
        return f"{self.prefix}/v1/{OWNERS[channel]}/{check_id(id)}/{channel}"

    def every(self, channel: Channel) -> str:
        """The filter that matches this channel for all ids."""
        return f"{self.prefix}/v1/{OWNERS[channel]}/+/{channel}"

    def parse(self, topic: str) -> Address | None:
        """The channel and id in a topic, or None if it is not one of these topics."""
        match topic.rsplit("/", 4):
            case [self.prefix, "v1", owner, name, last] if last in _CHANNELS:
                channel = _CHANNELS[last]
                if OWNERS[channel] == owner and ID_PATTERN.fullmatch(name):
                    return Address(channel, name)
        return None
