"""A barcode scanner on a serial port, where no input method, Caps Lock or keyboard layout can change a scan."""

import re
import threading
from collections import deque

from station.bench.drivers.interfaces import Transport
from station.bench.drivers.transports import LONGEST_LINE, unreadable
from station.clock import Clock

FRESH_S = 3
"""A scan made while no page was asking is dropped, lest it start a unit that has long left the bench."""


class SerialScanner:
    def __init__(self, transport: Transport, clock: Clock) -> None:
        self._transport = transport
        self._clock = clock
        self._lock = threading.Lock()
        self._scans: deque[bytes] = deque()
        self._unfinished = b""
        self._asked_at = float("-inf")

    def poll(self) -> str | None:
        """The oldest scan that is waiting. The port is opened, or opened again, as needed."""
        with self._lock:
            asked_at, self._asked_at = self._asked_at, float("-inf")  # So that a fault drops half a scan too.
            self._transport.open()
            arrived = self._transport.drain()
            if self._clock.elapsed() - asked_at > FRESH_S:
                self._scans.clear()
                self._unfinished = arrived = b""
            *whole, self._unfinished = re.split(rb"[\r\n\t\x03]", self._unfinished + arrived)
            if len(self._unfinished) > LONGEST_LINE:
                raise unreadable(self._unfinished)
            self._scans.extend(filter(None, whole))
            self._asked_at = self._clock.elapsed()
            return self._scans.popleft().removeprefix(b"\x02").decode(errors="replace") if self._scans else None

    def close(self) -> None:
        self._transport.close()
