import math
import tracemalloc
from pathlib import Path

import can
import pytest

from loadtrim.canbus.recording import outcomes
from loadtrim.canbus.weigher import Rules
from loadtrim.reading.textfile import FileError

from .truck import STILL, during, ebs22, line, semi, write_log


def last(path):
    return list(outcomes(path, Rules()))[-1]


@pytest.mark.parametrize("name", ["a.asc", "a.blf", "a.log.gz"])
def test_other_formats_read_alike(name):
    plain = write_log(during(1_700_000_000, 1_700_000_008, STILL, *semi()))
    with can.LogReader(plain) as reader, can.Logger(name) as writer:
        for frame in reader:
            writer(frame)
    assert last(Path(name)).weighing == last(plain).weighing
    assert last(plain).weighing.axles_kg["drive"] == 10_000


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_log_that_an_editor_has_saved_reads_alike(encoding):
    path = write_log(during(0, 7, STILL, *semi()))
    before = last(path).weighing
    path.write_text(path.read_text(), encoding=encoding, newline="\r\n")
    assert last(path).weighing == before


def test_relative_time_stamps_are_added_up():
    lines = ["base hex  timestamps relative", "internal events logged"]
    for can_id, data in [STILL, ebs22(9000)] * 8:
        lines.append(f" 0.500000 1  {can_id:08X}x  Rx  d 8 {data.hex(' ').upper()}")
    Path("a.asc").write_text("\n".join(lines), encoding="utf-8-sig")
    assert last(Path("a.asc")).weighing.axles_kg == {"trailer": 9000}


def test_a_clock_that_jumps_back_begins_a_new_recording():
    path = write_log(during(100, 110, STILL, *semi()) + during(0, 7, STILL, ebs22(9000)))
    found = [outcome.weighing.axles_kg for outcome in outcomes(path, Rules()) if outcome.weighing]
    assert (len(found[0]), found[-1]) == (3, {"trailer": 9000})


def test_a_frame_without_a_time_settles_nothing():
    timed = [*during(0, 2, STILL, *semi()), (math.nan, *STILL), (math.inf, *STILL)]
    assert last(write_log(timed)).silence.startswith("the readings have not settled")


def test_one_address_on_two_buses_is_two_sources():
    timed = during(0, 7, STILL, (*ebs22(9000), "can1"), ebs22(7000))
    assert last(write_log(timed)).weighing.axles_kg == {"trailer": 9000}


def test_a_log_with_nothing_of_use_says_so():
    assert "has no J1939 frame" in last(write_log([(0, 0x0CF00400, bytes(8))])).silence


@pytest.mark.parametrize(
    ("name", "complaint"),
    [("a.log", "after frame 1: "), ("a.txt", "unknown log format"), ("a.blf", "cannot be read")],
)
def test_a_damaged_log_is_named(name, complaint):
    Path(name).write_text(line(0, *STILL) + "(0.1) can0\n")
    with pytest.raises(FileError, match=f"{name} .*{complaint}"):
        last(Path(name))


def test_memory_does_not_grow_with_the_log():
    def peak(seconds):
        path = write_log(during(0, seconds, STILL, *semi()))
        tracemalloc.start()
        try:
            assert sum(1 for _ in outcomes(path, Rules())) == seconds
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1500) < peak(150) + 100_000
