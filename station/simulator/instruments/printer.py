"""A ZPL printer as its port 9100 shows it. It takes labels, and answers ~HS."""

import re
from collections import deque

from station.simulator.instruments.loopback import Device

_MESSAGE = re.compile(rb"~HS|\^XA.*?\^XZ", re.DOTALL)
TRAY = 20


class VirtualPrinter(Device):
    ROLL = 10**6

    def __init__(self) -> None:
        self.labels_left = self.ROLL
        self.paused = False
        self.head_open = False
        self.printed: deque[bytes] = deque(maxlen=TRAY)
        self._waiting: deque[bytes] = deque()

    def answer(self, received: bytearray) -> bytes:
        replies = b""
        while found := _MESSAGE.search(bytes(received)):
            del received[: found.end()]
            self._feed()
            if found[0] == b"~HS":
                replies += self._status()
            else:
                self._waiting.append(found[0])
                self._feed()
        return replies

    def _feed(self) -> None:
        while self._waiting and self.labels_left and not (self.paused or self.head_open):
            self.printed.append(self._waiting.popleft())
            self.labels_left -= 1

    def _status(self) -> bytes:
        lines = (
            f"030,{not self.labels_left:d},{self.paused:d},0400,{len(self._waiting):03},0,0,0,000,0,0,0",
            f"001,0,{self.head_open:d},0,1,2,6,0,00000000,1,000",
            "1234,0",
        )
        return "".join(f"\x02{line}\x03\r\n" for line in lines).encode()
