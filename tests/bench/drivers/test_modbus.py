import asyncio
import threading
from decimal import Decimal

import pytest
from pymodbus import FramerType
from pymodbus.client import ModbusTcpClient
from pymodbus.server import ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from station.bench.drivers.hygrometer import ModbusHygrometer
from station.bench.drivers.interfaces import Climate
from station.bench.drivers.relays import ModbusRelayBoard
from station.bench.drivers.transports import SerialTransport
from station.clock import VirtualClock
from station.errors import BadInput, BenchFault
from station.simulator.instruments import LoopbackServer, VirtualModbusBus

READ_EIGHT = "01 01 00 00 00 08 3D CC"
WRITTEN = "01 0F 00 00 00 08 54 0D"
READ_CLIMATE = ("01 04 00 01 00 02 20 0B", "01 04 04 01 31 02 22 2A CE")


def frames(*pairs):
    return [(bytes.fromhex(sent), bytes.fromhex(reply)) for sent, reply in pairs]


def bus_at(port):
    return SerialTransport(f"socket://127.0.0.1:{port}", baud=115200, timeout_s=0.3)


@pytest.fixture
def pymodbus_port():
    """RTU frames on a socket: a 32-coil board at address 1, and a hygrometer in the cold at address 2."""

    def device(address, inputs):
        bits = [[SimData(0, values=[False] * 32, datatype=DataType.BITS)] for _ in range(2)]
        registers = [[SimData(1, values=inputs, datatype=DataType.INT16)] for _ in range(2)]
        return SimDevice(address, (*bits, *registers))

    async def start():
        devices = [device(1, [0, 0]), device(2, [-53, 612])]
        server = ModbusTcpServer(devices, framer=FramerType.RTU, address=("127.0.0.1", 0))
        await server.serve_forever(background=True)
        return server

    loop = asyncio.new_event_loop()
    server = loop.run_until_complete(start())
    thread = threading.Thread(target=loop.run_forever, daemon=True)
    thread.start()
    yield server.transport.sockets[0].getsockname()[1]
    asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result()
    loop.call_soon_threadsafe(loop.stop)
    thread.join()
    loop.close()


def test_opening_releases_every_relay_and_reads_them_back(script):
    script.expect(*frames(("01 0F 00 00 00 08 01 00 FE 95", WRITTEN), (READ_EIGHT, "01 01 01 00 51 88")))
    ModbusRelayBoard(script, script, coils=8).open()


def test_a_relay_that_does_not_follow_is_named(script):
    script.expect(*frames(("01 0F 00 00 00 08 01 03 BE 94", WRITTEN), (READ_EIGHT, "01 01 01 01 90 48")))
    board = ModbusRelayBoard(script, script, coils=8)
    with pytest.raises(BenchFault, match="Coil 1 is"):
        board.switch(frozenset({0, 1}))
    with pytest.raises(BenchFault, match="unknown"):
        board.confirm()


@pytest.mark.parametrize("coil", [-1, 8])
def test_a_coil_that_the_board_lacks_switches_nothing(script, coil):
    with pytest.raises(BenchFault, match="no coil"):
        ModbusRelayBoard(script, script, coils=8).switch(frozenset({0, coil}))


@pytest.mark.parametrize(("scale", "temperature", "humidity"), [(0.1, "30.5", "54.6"), (0.01, "3.05", "5.46")])
def test_the_hygrometer_scales_its_counts(script, scale, temperature, humidity):
    script.expect(*frames(READ_CLIMATE))
    assert ModbusHygrometer(script, script, scale=scale).read() == Climate(Decimal(temperature), Decimal(humidity))


@pytest.mark.parametrize(
    ("driver", "options"),
    [
        (ModbusRelayBoard, {"address": 0}),
        (ModbusRelayBoard, {"address": "1"}),
        (ModbusRelayBoard, {"coils": 256}),
        (ModbusHygrometer, {"scale": 10}),
    ],
)
def test_an_impossible_option_is_refused(script, driver, options):
    with pytest.raises(BadInput):
        driver(script, script, **options)


def test_pymodbus_finds_the_coils_that_were_switched(pymodbus_port):
    board = ModbusRelayBoard(bus_at(pymodbus_port), VirtualClock())
    board.open()
    board.switch(frozenset({0, 9, 31}))
    with ModbusTcpClient("127.0.0.1", port=pymodbus_port, framer=FramerType.RTU) as client:
        assert [coil for coil, on in enumerate(client.read_coils(0, count=32).bits) if on] == [0, 9, 31]
        client.write_coil(9, False)
    with pytest.raises(BenchFault, match="Coil 9 is"):
        board.confirm()
    board.close()


def test_the_hygrometer_reads_frost_from_pymodbus(pymodbus_port):
    hygrometer = ModbusHygrometer(bus_at(pymodbus_port), VirtualClock(), address=2)
    hygrometer.open()
    assert hygrometer.read() == Climate(Decimal("-5.3"), Decimal("61.2"))
    hygrometer.close()


def test_an_exception_reply_from_pymodbus_is_a_fault(pymodbus_port):
    with pytest.raises(BenchFault, match="wrong answer"):
        ModbusRelayBoard(bus_at(pymodbus_port), VirtualClock(), coils=200).open()


def test_drivers_share_a_bus_whichever_of_them_closes_it():
    with LoopbackServer(VirtualModbusBus({1: 32}, hygrometer_address=9)) as server:
        bus = bus_at(server.port)
        board, hygrometer = ModbusRelayBoard(bus, VirtualClock()), ModbusHygrometer(bus, VirtualClock(), address=9)
        board.open()
        board.switch(frozenset({4}))
        board.close()
        hygrometer.open()
        hygrometer.close()
        board.confirm()
        with pytest.raises(BenchFault, match="No answer from address 5"):
            ModbusHygrometer(bus, VirtualClock(), address=5).open()
        board.confirm()

        server.device.temperature_c = 230  # a clone that counts in hundredths
        with pytest.raises(BenchFault, match="cannot be"):
            hygrometer.read()
        server.device.power_cycle()
        with pytest.raises(BenchFault, match="Coil 4 is"):
            board.confirm()
        bus.close()
