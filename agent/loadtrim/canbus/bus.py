"""Listens to a live bus, on a thread of its own.

Frames are timed as they are read, since adapters' clocks differ. So nothing may hold this thread
up, least of all a broker: frames that had waited would pass for new ones.
"""

import logging
import time
from contextlib import suppress
from threading import Event, Lock
from typing import NamedTuple

import can

from .adapters import LISTEN_ONLY
from .frames import decode
from .weigher import Outcome, Rules, Weigher

log = logging.getLogger(__name__)

_WAKE_S, _RETRY_S = 0.2, 1
_DEAD_S = 2  # a truck that is switched on sends hundreds of frames a second


class NoDriverError(Exception):
    """Trying again cannot help."""


class Adapter(NamedTuple):
    interface: str
    channel: str
    bitrate: int

    def __str__(self) -> str:
        return f"{self.interface} {self.channel}"

    def open(self) -> can.BusABC:
        options = dict(LISTEN_ONLY[self.interface])
        if "state" in options:
            options["state"] = can.BusState[options["state"]]
        if self.interface in ("slcan", "seeedstudio"):
            from .serial_buses import Seeed, Slcan  # python-can warns if pyserial is missing

            kind = Slcan if self.interface == "slcan" else Seeed
            return kind(self.channel, bitrate=self.bitrate, **options)
        # Without python-can's own settings files, which could ask for anything.
        return can.Bus(
            self.channel, self.interface, ignore_config=True, bitrate=self.bitrate, **options
        )


class Listener:
    def __init__(self, adapter: Adapter, rules: Rules) -> None:
        self._adapter, self._weigher, self._lock = adapter, Weigher(rules), Lock()
        self._fault: str | None = f"{adapter} is not open yet"
        self._frame_at = time.monotonic()

    def outcome(self) -> Outcome:
        """As things stand now. For any thread."""
        with self._lock:
            if self._fault:
                return Outcome(None, self._fault)
            outcome = self._weigher.judge(now := time.monotonic())
        if outcome.weighing is None and now - self._frame_at > _DEAD_S:
            causes = "the ignition may be off, the bit rate wrong, or a wire loose"
            return outcome._replace(silence=f"no frame is heard on {self._adapter}; {causes}")
        return outcome

    def run(self, stop: Event) -> None:
        while not stop.is_set():
            bus = None
            try:
                bus = self._adapter.open()
                self._begin_again(None)
                log.info("listening to %s", self._adapter)
                self._read(bus, stop)
            except (can.CanInterfaceNotImplementedError, ImportError) as error:
                raise NoDriverError(f"{self._adapter} cannot be used here: {error}") from None
            except Exception as error:  # each driver has errors of its own, also for garbled input
                what = "was lost" if bus else "cannot be opened"
                self._begin_again(f"{self._adapter} {what} ({error}); trying again")
            finally:
                if bus:
                    with suppress(Exception):  # a lost adapter cannot be told to close
                        bus.shutdown()
            stop.wait(_RETRY_S)

    def _begin_again(self, fault: str | None) -> None:
        with self._lock:
            self._fault = fault
            self._weigher.forget()

    def _read(self, bus: can.BusABC, stop: Event) -> None:
        while not stop.is_set():
            frame = bus.recv(_WAKE_S)
            if frame is None or frame.is_error_frame:
                continue
            self._frame_at = time.monotonic()
            if reading := decode(frame.arbitration_id, frame.data):
                with self._lock:
                    self._weigher.hear(reading, self._frame_at)
