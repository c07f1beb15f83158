"""Mitutoyo Digimatic calipers on a serial interface, which sends one frame each time DATA is pressed."""

import re
from decimal import Decimal
from typing import ClassVar

from station.bench.drivers.interfaces import Caliper, Identity, Transport
from station.bench.drivers.transports import unreadable
from station.clock import Clock
from station.errors import BenchFault
from station.language import say

FRAME_LENGTH = 12
READING = re.compile(rb"0\dA(?P<length>[+-]\d+\.(?P<decimals>\d+))")
MOST_METRIC_DECIMALS = 3


class DigimaticCaliper(Caliper):
    serial_defaults: ClassVar[dict[str, object]] = {"baud": 9600, "parity": "N", "rtscts": False}

    def __init__(self, transport: Transport, clock: Clock) -> None:
        super().__init__(transport, clock)
        self._unfinished = b""

    def open(self) -> Identity:
        self.transport.open()
        self.transport.drain()
        self._unfinished = b""
        return Identity("Digimatic caliper")

    def poll(self) -> list[Decimal]:
        arrived, self._unfinished = self._unfinished + self.transport.drain(), b""
        *frames, rest = arrived.replace(b"\n", b"").split(b"\r")
        if len(rest) > FRAME_LENGTH:
            raise unreadable(rest)
        self._unfinished = rest
        return [millimetres(frame) for frame in frames]


def millimetres(frame: bytes) -> Decimal:
    if re.fullmatch(rb"9\d\d", frame):
        raise BenchFault(say("The caliper sent no reading. Switch it on, check its cable and measure again."))
    reading = READING.fullmatch(frame)
    if not reading or len(frame) != FRAME_LENGTH:
        raise unreadable(frame)
    # A frame names no unit. Inches show only in having four or five decimals.
    if len(reading["decimals"]) > MOST_METRIC_DECIMALS:
        raise BenchFault(say("The caliper is set to inches. Switch it to mm and measure again."))
    length = Decimal(reading["length"].decode())
    if length < 0:
        raise BenchFault(say("The caliper reads below zero. Close its jaws, zero it and measure again."))
    return abs(length)  # a closed caliper can send -0.00
