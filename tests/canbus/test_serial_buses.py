"""Serial adapters, played on a pseudo-terminal."""

import os
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from loadtrim.canbus.bus import Adapter


@pytest.fixture
def terminal():
    """The adapter's end, and the name of the reader's."""
    adapter, port = os.openpty()
    with ExitStack() as stack:
        stack.callback(os.close, port)
        yield stack.enter_context(os.fdopen(adapter, "r+b", buffering=0)), os.ttyname(port)


@pytest.mark.parametrize(
    ("version", "opening"),
    [(b"b158aa7 github.com/normaldotcom/canable2.git\r", [b"M1", b"O"]), (b"V1013\r", [b"L"])],
)
def test_only_a_canable_is_opened_with_o_and_only_once_it_is_silent(terminal, version, opening):
    adapter, channel = terminal
    with ThreadPoolExecutor(1) as pool:
        bus, said = pool.submit(Adapter("slcan", channel, 250_000).open), b""
        while b"V\r" not in said:
            said += adapter.read(99)
        adapter.write(version)
        bus.result().shutdown()
    said += adapter.read(999)
    assert said.split() == [b"C", b"S5", b"V", *opening, *opening, b"C"]


def test_an_unplugged_seeed_adapter_is_noticed(terminal):
    adapter, channel = terminal
    with Adapter("seeedstudio", channel, 250_000).open() as bus:
        assert bus.recv(0.01) is None
        adapter.close()
        with pytest.raises(OSError, match="Input/output error"):
            bus.recv(5)
