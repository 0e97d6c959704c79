"""python-can's two serial interfaces, each with a fault mended."""

import time

from can import Message
from can.interfaces.seeedstudio import SeeedBus
from can.interfaces.slcan import slcanBus

# A CANable's own firmware gives the address of its repository as its version.
_CANABLE = "normaldotcom"
_ANSWER_S = 0.3  # for its version, which an adapter gives in milliseconds


class Slcan(slcanBus):
    """Opens the channel to listen only, in the way that the adapter knows.

    The usual command is L. A CANable ignores that, and needs M1 for silent mode and then O. No
    other adapter may be sent those: M means something else to it, and O would let it transmit.
    """

    _is_canable: bool | None = None

    def open(self) -> None:
        if self._is_canable is None:
            self._is_canable = _CANABLE in self._version()
        for command in ("M1", "O") if self._is_canable else ("L",):
            self._write(command)

    def _version(self) -> str:
        """With whatever else the adapter says meanwhile."""
        self._write("V")
        said, deadline = "", time.monotonic() + _ANSWER_S
        while _CANABLE not in said and (left := deadline - time.monotonic()) > 0:
            said += self._read(left) or ""
        return said


class Seeed(SeeedBus):
    """python-can takes a failed read for a quiet bus, and tries again for ever without a pause."""

    def _recv_internal(self, timeout: float | None) -> tuple[Message | None, bool]:
        frame, is_filtered = super()._recv_internal(timeout)  # type: ignore[no-untyped-call]
        if frame is None:
            _ = self.ser.in_waiting  # raises if the adapter has been unplugged
        return frame, is_filtered
