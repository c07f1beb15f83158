"""An RS-485 bus with relay boards and a thermo-hygrometer on it, speaking Modbus RTU."""

import struct
from collections.abc import Mapping

from station.simulator.instruments.loopback import Device

READ_COILS, READ_INPUT_REGISTERS, WRITE_COIL, WRITE_COILS = 0x01, 0x04, 0x05, 0x0F
ILLEGAL_FUNCTION, ILLEGAL_ADDRESS = 1, 2


class VirtualModbusBus(Device):
    """`boards` gives the number of coils at each address."""

    def __init__(self, boards: Mapping[int, int], hygrometer_address: int | None = None) -> None:
        self.boards = dict(boards)
        self.hygrometer_address = hygrometer_address
        self.temperature_c = 23.0
        self.humidity_pct = 50.0
        self.power_cycle()

    def energised(self, address: int) -> frozenset[int]:
        return self._energised[address]

    def power_cycle(self) -> None:
        self._energised = dict.fromkeys(self.boards, frozenset[int]())

    def answer(self, received: bytearray) -> bytes:
        replies = b""
        # A socket has no silence to mark the end of a frame, so its length is worked out from its function.
        while len(received) >= 8 and len(received) >= (length := 9 + received[6] if received[1] == WRITE_COILS else 8):
            frame = bytes(received[:length])
            del received[:length]
            if frame != with_crc(frame[:-2]):
                received.clear()
            elif reply := self._reply(frame):
                replies += with_crc(frame[:1] + reply)
        return replies

    def _reply(self, frame: bytes) -> bytes | None:
        address, function, first, count = struct.unpack_from(">BBHH", frame)
        if address in self.boards:
            return self._board(address, function, first, count, frame)
        if address == self.hygrometer_address:
            return self._hygrometer(function, first, count)
        return None

    def _board(self, address: int, function: int, first: int, count: int, frame: bytes) -> bytes:
        if function not in (READ_COILS, WRITE_COIL, WRITE_COILS):
            return exception(function, ILLEGAL_FUNCTION)
        coils = range(first, first + (1 if function == WRITE_COIL else count))
        if coils.stop > self.boards[address]:
            return exception(function, ILLEGAL_ADDRESS)
        energised = self._energised[address]
        if function == READ_COILS:
            size = (count + 7) // 8
            bits = sum(1 << (coil - first) for coil in energised if coil in coils)
            return bytes([function, size]) + bits.to_bytes(size, "little")
        bits = count == 0xFF00 if function == WRITE_COIL else int.from_bytes(frame[7:-2], "little")
        self._energised[address] = energised.difference(coils) | {coil for coil in coils if bits >> (coil - first) & 1}
        return frame[1:6]

    def _hygrometer(self, function: int, first: int, count: int) -> bytes:
        if function != READ_INPUT_REGISTERS:
            return exception(function, ILLEGAL_FUNCTION)
        if first < 1 or first + count > 3:
            return exception(function, ILLEGAL_ADDRESS)
        registers = struct.pack(">xxhH", round(self.temperature_c * 10), round(self.humidity_pct * 10))
        return bytes([function, 2 * count]) + registers[2 * first : 2 * (first + count)]


def exception(function: int, code: int) -> bytes:
    return bytes([function | 0x80, code])


def with_crc(message: bytes) -> bytes:
    crc = 0xFFFF
    for byte in message:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ 0xA001 if crc & 1 else crc >> 1
    return message + crc.to_bytes(2, "little")
