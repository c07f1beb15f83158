import os
import socket
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

from station.bench.drivers.transports import LONGEST_LINE, SerialTransport, VisaTransport
from station.errors import BenchFault
from station.simulator.instruments import Device, LoopbackServer


class Echo(Device):
    def answer(self, received):
        heard = bytes(received)
        received.clear()
        return heard


def visa(port):
    return VisaTransport(f"TCPIP0::127.0.0.1::{port}::SOCKET", timeout_s=0.25)


def serial(port):
    return SerialTransport(f"socket://127.0.0.1:{port}", timeout_s=0.25)


@pytest.fixture(params=[visa, serial])
def connect(request):
    return request.param


@pytest.fixture
def echo(connect):
    with LoopbackServer(Echo()) as server:
        transport = connect(server.port)
        transport.open()
        yield transport
        transport.close()


@pytest.fixture
def terminal():
    """The far end of a serial line, and the name of the near end."""
    if not hasattr(os, "openpty"):
        pytest.skip("needs a pseudo-terminal")
    far, near = os.openpty()
    yield far, os.ttyname(near)
    os.close(far)
    os.close(near)


def plug_in(monkeypatch, *ports):
    found = [SimpleNamespace(device=device, serial_number=number) for device, number in ports]
    monkeypatch.setattr("serial.tools.list_ports.comports", lambda: found)


def test_lines_and_bytes_are_read_in_order(echo):
    echo.write(b"one\r\ntwo\r\x00\n\x01rest")
    echo.open()  # already open, so nothing is dropped
    assert [echo.read_line(b"\r\n"), echo.read_line(b"\r"), echo.read(3)] == [b"one", b"two", b"\x00\n\x01"]
    assert [echo.drain(), echo.drain()] == [b"rest", b""]


def test_a_read_that_times_out_returns_what_came(echo):
    echo.write(b"abc")
    assert echo.read(5) == b"abc"


@pytest.mark.parametrize("line", [b"1.00", b"9" * LONGEST_LINE + b"\n"], ids=["partial", "endless"])
def test_a_broken_line_is_a_fault_and_its_tail_is_never_read(echo, line):
    echo.write(line)
    with pytest.raises(BenchFault):
        echo.read_line(b"\n")
    with pytest.raises(BenchFault, match="Not connected"):
        echo.read_line(b"\n")


def test_a_refused_connection_is_a_fault(connect):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        transport = connect(deaf.getsockname()[1])
        with pytest.raises(BenchFault):  # noqa: PT012 (VISA finds out only when it writes)
            transport.open()
            transport.write(b"*IDN?\n")
        transport.close()


@pytest.mark.parametrize(
    "transport",
    [
        VisaTransport("nonsense"),
        SerialTransport("no-such-port"),
        SerialTransport(),
        SerialTransport("loop://", parity="?"),
    ],
)
def test_a_mistaken_setting_is_a_fault(transport):
    with pytest.raises(BenchFault, match="Cannot connect"):
        transport.open()


@pytest.mark.parametrize("over_visa", [False, True])
def test_a_reply_that_comes_while_a_serial_port_reopens_is_dropped(terminal, over_visa):
    far, name = terminal
    transport = VisaTransport(f"ASRL{name}::INSTR", 0.5) if over_visa else SerialTransport(name, timeout_s=0.5)
    transport.open()
    with pytest.raises(BenchFault):
        transport.read_line(b"\n")
    straggler = threading.Timer(0.05, os.write, (far, b"stale\n"))
    straggler.start()
    transport.open()
    straggler.join()
    os.write(far, b"fresh\n")
    assert transport.read_line(b"\n") == b"fresh"
    transport.close()


def test_a_port_is_not_shared_with_another_program(terminal):
    first = SerialTransport(terminal[1])
    first.open()
    with pytest.raises(BenchFault, match="Cannot connect"):
        SerialTransport(terminal[1]).open()
    first.close()


def test_a_replugged_adapter_is_found_under_its_new_name(monkeypatch):
    transport = SerialTransport(usb_serial="A50285BI")
    plug_in(monkeypatch, ("loop://", "OTHER"))
    with pytest.raises(BenchFault, match="No USB adapter"):
        transport.open()
    plug_in(monkeypatch, ("gone", "A50285BI"))
    with pytest.raises(BenchFault, match="Cannot connect"):
        transport.open()
    plug_in(monkeypatch, ("gone", "OTHER"), ("loop://", "A50285BI"))
    transport.open()
    transport.write(b"here\n")
    assert transport.read_line(b"\n") == b"here"
    transport.close()


def test_two_adapters_with_one_serial_number_are_not_guessed_between(monkeypatch):
    plug_in(monkeypatch, ("loop://", "0001"), ("loop://", "0001"))
    with pytest.raises(BenchFault, match="Several ports"):
        SerialTransport(usb_serial="0001").open()


def test_the_libraries_are_not_imported_until_something_opens():
    program = (
        "import sys, station.bench.drivers.keysight, station.bench.drivers.relays;"
        "assert not {'pyvisa', 'serial', 'minimalmodbus'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
