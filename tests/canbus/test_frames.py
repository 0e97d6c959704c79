import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loadtrim.canbus.frames import NAMES, decode
from loadtrim.canbus.groups import Groups
from loadtrim.canbus.weigher import Rules, Weigher
from loadtrim_protocol import Weighing, encode
from loadtrim_protocol import decode as read

from .truck import STILL, agw, vw


def decoded(text):
    can_id, data = text.split("#")
    return decode(int(can_id, 16), bytes.fromhex(data))


@pytest.mark.parametrize(
    ("text", "name", "address", "value"),
    [
        ("18FEC4C8#CED1CF4FF622FFFF", "EBS22", 0xC8, 17_900),
        ("18FE7027#FFFF6F0EFFFFFF0D", "CVW", 0x27, 36_950),
        ("18FEF100#43B357C40059E03F", "CCVS", 0, 87.7),
    ],
)
def test_the_frames_of_a_real_log(text, name, address, value):
    reading = decoded(text)
    assert (NAMES[reading.pgn], reading.address, round(reading.value, 1)) == (name, address, value)


def test_the_tachograph_gives_the_speed_in_its_last_two_bytes():
    assert decoded("0CFE6CEE#4B10C0C00000802A").value == 42.5


def test_agw_names_a_group_and_vw_an_axle_and_a_tyre():
    names = [decode(*agw(number, 2)).axle for number in (1, 2, 3, 4, 6)]
    assert names == ["steer", "lift", "drive", "tag", "trailer"]
    assert decoded("0CFD6A2F#F38813").value == 10_000
    reading = decode(*vw(2, 2500, tyre=1))
    assert (reading.axle, reading.tyre, reading.value) == ("2", 1, 2500)


@pytest.mark.parametrize(
    ("raw", "value", "is_error"),
    [("FFFA", 128_510, False), ("00FB", None, True), ("00FE", None, True), ("00FF", None, False)],
)
def test_a_top_byte_above_fa_is_no_value(raw, value, is_error):
    reading = decoded(f"18FD6A2F#F1{raw}")
    assert (reading.value, reading.is_error) == (value, is_error)


@pytest.mark.parametrize(
    "text", ["18FEC4C8#CED1CF4FF6", "19FEC4C8#CED1CF4FF622FFFF", "7FF#0000", "18FD6A2F#FF8813"]
)
def test_a_short_frame_another_page_and_no_group_are_passed_over(text):
    assert decoded(text) is None


IDS = st.builds(lambda pgn, low: pgn << 8 | low, st.sampled_from(list(NAMES)), st.integers(0, 2))
DATA = st.binary(min_size=8, max_size=8) | st.binary(max_size=64)


@settings(max_examples=200)
@given(st.lists(st.tuples(IDS | st.integers(0, 2**29 - 1), DATA), max_size=12), st.booleans())
def test_no_frames_bytes_can_raise(frames, mapped):
    """Each is repeated at a standstill, so that whatever can settle does."""
    groups = Groups(f"{axle}={'ab'[axle % 2]}" for axle in range(2 * mapped))
    weigher = Weigher(Rules(groups, gross=True))
    for now in range(0, 12, 3):
        for one in (STILL, *frames):
            if reading := decode(*one):
                weigher.hear(reading, now)
        weighing, silence, *_ = weigher.judge(now)
        assert bool(weighing) != bool(silence)
        assert not weighing or read(encode(weighing), Weighing) == weighing
