"""Serial adapters, played on a pseudo-terminal."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from select import select

import pytest

from loadtrim.canbus import serial_buses
from loadtrim.canbus.bus import Adapter

from ..broker.harness import PATIENCE_S


@pytest.fixture
def terminal():
    """The adapter's end, and the name of the reader's."""
    adapter, port = os.openpty()
    with ExitStack() as stack:
        stack.callback(os.close, port)
        yield stack.enter_context(os.fdopen(adapter, "r+b", buffering=0)), os.ttyname(port)


def read_up_to(adapter, end):
    """A terminal passes on what was written in pieces, and some time later."""
    said = b""
    while not said.endswith(end) and select([adapter], [], [], PATIENCE_S)[0]:
        said += adapter.read(99)
    return said


@pytest.mark.parametrize(
    ("version", "opening"),
    [(b"b158aa7 github.com/normaldotcom/canable2.git\r", [b"M1", b"O"]), (b"V1013\r", [b"L"])],
)
def test_only_a_canable_is_opened_with_o_and_only_once_it_is_silent(
    terminal, version, opening, monkeypatch
):
    adapter, channel = terminal
    if b"O" in opening:  # the wait ends with its answer, however late a busy machine gives that
        monkeypatch.setattr(serial_buses, "_ANSWER_S", PATIENCE_S)
    with ThreadPoolExecutor(1) as pool:
        bus = pool.submit(Adapter("slcan", channel, 250_000).open)
        said = read_up_to(adapter, b"V\r")
        adapter.write(version)
        bus.result().shutdown()
    said += read_up_to(adapter, b"C\r")
    assert said.split() == [b"C", b"S5", b"V", *opening, *opening, b"C"]


def test_an_unplugged_seeed_adapter_is_noticed(terminal):
    adapter, channel = terminal
    with Adapter("seeedstudio", channel, 250_000).open() as bus:
        assert bus.recv(0.01) is None
        adapter.close()
        with pytest.raises(OSError, match="Input/output error"):
            bus.recv(5)
