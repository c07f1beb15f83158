"""The virtual instruments, spoken to without the drivers."""

import socket

import pytest
from pymodbus import FramerType
from pymodbus.client import ModbusTcpClient

from station.bench.drivers.interfaces import Output
from station.simulator.instruments import (
    LoopbackServer,
    VirtualCaliper,
    VirtualKeysight,
    VirtualModbusBus,
    VirtualProSim,
    VirtualRigol,
)


def tell(device, *messages, end="\n"):
    return device.answer(bytearray("".join(message + end for message in messages).encode())).decode().splitlines()


def connect(server):
    return socket.create_connection(("127.0.0.1", server.port), timeout=5)


@pytest.mark.parametrize(
    ("twin", "one_volt", "high_z"),
    [
        (VirtualKeysight, "SOUR1:VOLT 1", "OUTP1:LOAD INF"),
        (VirtualRigol, ":SOUR1:APPL:SIN 1000,1,0,0", ":OUTP1:IMP INF"),
    ],
)
def test_the_voltage_is_double_until_the_load_is_set_and_the_level_set_again(twin, one_volt, high_z):
    generator = twin()
    tell(generator, one_volt)
    assert generator.output(1) is None
    tell(generator, "OUTP1 ON")
    assert generator.output(1) == Output("sine", 1000, 2)
    tell(generator, high_z)
    assert generator.output(1).vpp == 2
    tell(generator, one_volt)
    assert generator.output(1).vpp == 1


def test_a_level_out_of_range_is_clamped_applied_and_reported():
    generator = VirtualKeysight()
    replies = tell(generator, "OUTP2:LOAD INF", "SOUR2:VOLT 25", "OUTP2 1", "SYST:ERR?", "SYST:ERR?")
    assert replies == ['-222,"Data out of range"', '+0,"No error"']
    assert generator.output(2).vpp == 20


def test_the_error_queue_holds_twenty():
    replies = tell(VirtualKeysight(), *["NONSENSE"] * 30, *["SYST:ERR?"] * 21)
    assert [reply.split(",")[0] for reply in replies] == ["-113"] * 19 + ["-350", "+0"]


def test_a_waveform_name_cannot_be_used_twice():
    upload = "SOUR1:DATA:ARB:DAC BEAT,0,0,0,32767,0,0,0,0"
    replies = tell(VirtualKeysight(), upload, "SYST:ERR?", upload, "SYST:ERR?")
    assert [reply.split(",")[0] for reply in replies] == ["+0", "+786"]


def test_the_rigol_hangs_on_two_commands_in_one_message():
    assert tell(VirtualRigol(), ":OUTP1 OFF;:OUTP2 OFF", "*IDN?") == []


def test_the_built_in_pulse_of_the_rigol_is_too_coarse_for_a_pacer():
    generator = VirtualRigol()
    tell(generator, ":SOUR1:APPL:PULS 1.67,1,0.5,0", ":SOUR1:FUNC:PULS:WIDT 0.0001", ":OUTP1 ON")
    assert generator.output(1).width_s == pytest.approx(73.1e-6, rel=1e-3)


def test_the_prosim_is_strict_about_mode_and_spelling():
    commands = ["NSRA=060", "REMOTE", "REMOTE", "NSRA=60", "SINE=0.67", "WHAT", "", "NSRA=120"]
    replies = tell(VirtualProSim(), *commands, end="\r")
    assert [reply.split()[0] for reply in replies] == ["!02", "RMAIN", "!02", "!03", "!03", "!01", "!", "*"]


def test_the_bus_echoes_a_published_frame_once_it_is_whole():
    bus, relay_0_on = VirtualModbusBus({1: 8}), bytes.fromhex("01 05 00 00 FF 00 8C 3A")
    received = bytearray(relay_0_on[:5])
    assert bus.answer(received) == b""
    received += relay_0_on[5:]
    assert bus.answer(received) == relay_0_on
    assert bus.energised(1) == {0}


@pytest.mark.parametrize(("address", "frame"), [(1, "01 05 00 00 FF 00 8C 3B"), (2, "01 05 00 00 FF 00 8C 3A")])
def test_the_bus_ignores_a_bad_checksum_and_a_stranger(address, frame):
    bus = VirtualModbusBus({address: 8})
    assert bus.answer(bytearray.fromhex(frame)) == b""
    assert not bus.energised(address)


def test_pymodbus_can_work_the_bus():
    bus = VirtualModbusBus({1: 8, 2: 16}, hygrometer_address=3)
    with LoopbackServer(bus) as server, ModbusTcpClient("127.0.0.1", port=server.port, framer=FramerType.RTU) as client:
        client.write_coils(7, [True, False, True], device_id=2)
        assert (bus.energised(1), bus.energised(2)) == (set(), {7, 9})
        assert client.read_coils(8, count=2, device_id=2).bits[:2] == [False, True]
        assert client.read_coils(0, count=9, device_id=1).isError()
        assert client.read_input_registers(1, count=2, device_id=3).registers == [230, 500]


def test_the_caliper_reaches_a_client_that_has_only_just_connected():
    with LoopbackServer(VirtualCaliper()) as server, connect(server) as client:
        server.device.send(32.05)
        assert client.recv(64) == b"01A+00032.05\r"


def test_a_late_message_comes_ahead_of_the_next():
    with LoopbackServer(VirtualCaliper()) as server, connect(server) as client:
        server.fault = "late"
        server.device.send(1)
        server.device.send(2)
        assert client.recv(64) == b"01A+00001.00\r"
        server.fault = None
        server.device.send(3)
        assert client.recv(64) == b"01A+00002.00\r01A+00003.00\r"


def test_leaving_the_block_hangs_up():
    with LoopbackServer(VirtualKeysight()) as server:
        client = connect(server)
        client.sendall(b"*OPC?\n")
        assert client.recv(64) == b"1\n"
    with client:
        assert client.recv(64) == b""
