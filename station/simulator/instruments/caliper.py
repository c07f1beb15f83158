"""A Digimatic caliper, which speaks only when its DATA button is pressed."""

from decimal import Decimal

from station.simulator.instruments.loopback import Device


class VirtualCaliper(Device):
    inches = False

    def send(self, mm: Decimal | float) -> None:
        shown = f"{float(mm) / 25.4:+09.4f}" if self.inches else f"{mm:+09.2f}"
        if self.announce:
            self.announce(f"01A{shown}\r".encode())

    def answer(self, received: bytearray) -> bytes:
        received.clear()
        return b""
