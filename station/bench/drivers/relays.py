"""Modbus RTU relay boards: Waveshare's, and any other whose relays are coils counted from 0."""

from station.bench.drivers.interfaces import Identity, RelayBoard, Transport
from station.bench.drivers.modbus import ModbusDriver, whole_option
from station.clock import Clock
from station.errors import BenchFault
from station.language import listed, say

READ_COILS = 1


class ModbusRelayBoard(ModbusDriver, RelayBoard):
    def __init__(self, transport: Transport, clock: Clock, address: int = 1, coils: int = 32) -> None:
        super().__init__(transport, clock, address)
        self.coils = whole_option("coils", coils, 1, 255)  # coil 255 means every relay to a Waveshare board
        self._on: frozenset[int] | None = None

    def open(self) -> Identity:
        self.switch(frozenset())
        return Identity("Modbus RTU relay board")

    def switch(self, on: frozenset[int]) -> None:
        if missing := sorted(on.difference(range(self.coils))):
            raise BenchFault(say("It has no coil {coils}. Check the relay map.", coils=listed(missing)))
        self._on = None
        with self._exchange() as board:
            # All in one frame, so that the circuit passes through no mixture of the old state and the new.
            board.write_bits(0, [int(coil in on) for coil in range(self.coils)])
        self._verify(on)

    def confirm(self) -> None:
        if self._on is None:
            raise BenchFault(say("Its state is unknown after a fault. Try the step again."))
        self._verify(self._on)

    def _verify(self, on: frozenset[int]) -> None:
        self._on = None
        with self._exchange() as board:
            bits = board.read_bits(0, self.coils, functioncode=READ_COILS)
        if wrong := [coil for coil, bit in enumerate(bits) if bit != (coil in on)]:
            raise BenchFault(
                say("Coil {coils} is not as ordered. Check its power supply and try again.", coils=listed(wrong))
            )
        self._on = on
