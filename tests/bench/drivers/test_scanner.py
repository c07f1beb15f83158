import pytest

from station.bench.drivers.scanner import FRESH_S, SerialScanner
from station.bench.drivers.transports import SerialTransport
from station.clock import VirtualClock
from station.errors import BenchFault


@pytest.fixture
def rig():
    """pyserial's loop:// port hears what is written to it."""
    port, clock = SerialTransport("loop://", baud=1_000_000, timeout_s=0.01), VirtualClock()
    scanner = SerialScanner(port, clock)
    assert scanner.poll() is None
    yield port, clock, scanner
    port.close()


def test_scans_come_whole_and_one_at_a_time_with_their_separators(rig):
    port, _, scanner = rig
    port.write(b"WO-")
    assert scanner.poll() is None
    port.write(b"1\r\n\x0210L\x1d21E1\x03")
    assert [scanner.poll() for _ in range(3)] == ["WO-1", "10L\x1d21E1", None]


def test_a_scan_that_nobody_was_waiting_for_is_dropped(rig):
    port, clock, scanner = rig
    port.write(b"E1\r")
    clock.skip(FRESH_S + 1)
    assert scanner.poll() is None


def test_a_port_that_was_lost_is_opened_again_without_half_a_scan(rig):
    port, _, scanner = rig
    port.write(b"E00")
    scanner.poll()
    port.close()
    port.place = "no-such-kind://"
    with pytest.raises(BenchFault, match="Cannot connect"):
        scanner.poll()
    port.place = "loop://"
    assert scanner.poll() is None
    port.write(b"E2\r")
    assert scanner.poll() == "E2"
