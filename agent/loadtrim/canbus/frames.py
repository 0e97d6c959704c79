"""The J1939 frames that carry a weight or the speed. No bytes can make `decode` raise."""

from typing import NamedTuple

AGW, VW, EBS22, CVW, CCVS, TCO1 = 64874, 65258, 65220, 65136, 65265, 65132
SPEEDS = CCVS, TCO1
NAMES = {AGW: "AGW", VW: "VW", EBS22: "EBS22", CVW: "CVW", CCVS: "CCVS", TCO1: "TCO1"}
GROSS = "gross"
WHOLE_AXLE = 0xF

# Where each value starts, from byte 0, and what one bit is worth in kg or km/h.
_LAYOUTS = {
    AGW: (1, 2.0),
    VW: (1, 0.5),
    EBS22: (4, 2.0),
    CVW: (2, 10.0),
    CCVS: (1, 1 / 256),
    TCO1: (6, 1 / 256),
}
_AGW_GROUPS = {1: "steer", 2: "lift", 3: "drive", 4: "tag", 6: "trailer"}
_AGW_NO_GROUP = 0x0, 0xE, 0xF
_LAST_VALID, _NOT_AVAILABLE = 0xFA, 0xFF  # of a value's top byte


class Signal(NamedTuple):
    pgn: int
    address: int  # of the sender
    value: float | None  # in kg, or km/h for a speed; None for an error or "not available"
    is_error: bool
    axle: str  # a group's name, VW's number for an axle, or GROSS; empty for the speed
    tyre: int


def decode(can_id: int, data: bytes | bytearray) -> Signal | None:
    """None for any other frame, and for one too short to hold its value."""
    pgn = (can_id >> 8) & 0x3FFFF
    if pgn not in _LAYOUTS:
        return None
    at, unit = _LAYOUTS[pgn]
    if len(data) < at + 2:
        return None
    axle, tyre = "", WHOLE_AXLE
    if pgn == EBS22:
        axle = "trailer"
    elif pgn == CVW:
        axle = GROSS
    elif pgn == VW:
        axle, tyre = str(data[0] >> 4), data[0] & 0xF
    elif pgn == AGW:
        if (number := data[0] & 0xF) in _AGW_NO_GROUP:
            return None
        axle = _AGW_GROUPS.get(number) or f"group {number}"
    top = data[at + 1]
    value = (top << 8 | data[at]) * unit if top <= _LAST_VALID else None
    return Signal(pgn, can_id & 0xFF, value, _LAST_VALID < top < _NOT_AVAILABLE, axle, tyre)
