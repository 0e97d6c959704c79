"""Frames as a truck would send them, written from the layouts and not with the decoder's help."""

from pathlib import Path


def frame(pgn, address, head, raw):
    return 0x18000000 | pgn << 8 | address, (head + raw.to_bytes(2, "little")).ljust(8, b"\xff")


def speed(kmh, address=0):
    return frame(0xFEF1, address, b"\xff", round(kmh * 256))


def tachograph(kmh, address=0xEE):
    return frame(0xFE6C, address, b"\xff" * 6, round(kmh * 256))


def agw(group, kg, address=0x2F):
    return frame(0xFD6A, address, bytes([0xF0 | group]), kg // 2)


def vw(axle, kg, tyre=0xF, address=0x2F):
    return frame(0xFEEA, address, bytes([axle << 4 | tyre]), kg * 2)


def ebs22(kg, address=0xC8):
    return frame(0xFEC4, address, b"\xff" * 4, kg // 2)


def cvw(kg, address=0x27):
    return frame(0xFE70, address, b"\xff" * 2, kg // 10)


ERROR, NO_VALUE = 2 * 0xFE00, 2 * 0xFFFF  # as kg, for AGW and EBS22
STILL = speed(0)


def semi(steer=6900, drive=10_000, trailer=18_000):
    return [agw(1, steer), agw(3, drive), ebs22(trailer)]


def during(start, end, *frames, every=1):
    """These frames over and over, each with its time."""
    return [(at, *one) for at in range(start, end, every) for one in frames]


def line(at, can_id, data, channel="can0"):
    return f"({at:.6f}) {channel} {can_id:08X}#{data.hex().upper()}\n"


def write_log(timed, name="truck.log"):
    Path(name).write_text("".join(line(*one) for one in timed))
    return Path(name)
