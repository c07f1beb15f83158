import itertools

import pytest

from station.bench.drivers.interfaces import Identity, Patient
from station.bench.drivers.prosim import ProSim8
from station.bench.drivers.transports import SerialTransport
from station.clock import VirtualClock
from station.errors import BenchFault
from station.simulator.instruments import LoopbackServer, VirtualProSim

REMOTE = ("QMODE\r", "RMAIN\r\n")
STOP = ("PS=FALSE", "NIBPRUN=FALSE", "ECGRUN=FALSE")
NO_SPO2 = ("PERF=00.01", "SAT=000")


def acknowledged(*commands):
    return [(f"{command}\r", "*\r\n") for command in commands]


@pytest.mark.parametrize(
    ("after_escape", "taking_control"),
    [("!\r\n", [("QMODE\r", "LOCAL\r\n"), ("REMOTE\r", "RMAIN\r\n")]), (None, [REMOTE]), ("*\r\n!\r\n", [REMOTE])],
)
def test_opening_takes_control_and_stops_everything(script, after_escape, taking_control):
    script.expect(
        ("\x1b\r", after_escape),
        ("IDENT\r", "PROSIM8,2.08.03\r\n"),
        *taking_control,
        ("SN\r", "1234567\r\n"),
        *acknowledged("RESPRUN=FALSE", *STOP, *NO_SPO2),
        REMOTE,
    )
    assert ProSim8(script, script).open() == Identity("ProSim 8", "1234567", "2.08.03")


def test_a_wave_is_ordered_in_the_spelling_that_it_takes(script):
    script.expect(*acknowledged(*STOP, "SQUARE=2.0", "ECGAMPL=0.50", "ECGRUN=TRUE", *NO_SPO2), REMOTE)
    ProSim8(script, script).present(Patient("square", ecg_mv=0.5, ecg_hz=2))


@pytest.mark.parametrize("reply", ["!02 Illegal command\r\n", "OK\r\n", "*"])
def test_anything_but_an_acknowledgement_is_a_fault(script, reply):
    script.expect(("PS=FALSE\r", reply))
    with pytest.raises(BenchFault):
        ProSim8(script, script).present(Patient())


def test_confirm_notices_a_return_to_local_control(script):
    script.expect(("QMODE\r", "LOCAL\r\n"))
    with pytest.raises(BenchFault, match="remote control"):
        ProSim8(script, script).confirm()


@pytest.mark.parametrize(
    "patient",
    [
        Patient("sine", 1, 0.67),
        Patient("sine", 1.1, 10),
        Patient("triangle", 1, 10),
        Patient("sine", 1, 10, rate_bpm=60),
        Patient("sinus", 1),
        Patient("sinus", 1, rate_bpm=361),
        Patient(rate_bpm=60, spo2_pct=101, r_curve="NELCR"),
        Patient(rate_bpm=60, spo2_pct=90),
        Patient(rate_bpm=60, spo2_pct=90, r_curve="NELCR\rCAL"),
        Patient(rate_bpm=60, nibp_mmhg=(80, 120)),
        Patient(rate_bpm=60, nibp_mmhg=(120, 80), pressure_mmhg=100),
        Patient(pressure_mmhg=401),
    ],
)
def test_no_nearby_value_stands_in_for_one_that_it_lacks(script, patient):
    simulator = ProSim8(script, script)
    refusal = simulator.refusal(patient)
    assert refusal.zh != refusal.en
    with pytest.raises(BenchFault):
        simulator.present(patient)


def test_nothing_of_one_patient_is_left_in_the_next():
    patients = [
        Patient(),
        Patient("sinus", 0.15, rate_bpm=300),
        Patient("sine", 5, 0.05),
        Patient("triangle", 1, 0.125),
        Patient(rate_bpm=75, spo2_pct=85, r_curve="MINDR"),
        Patient(rate_bpm=80, nibp_mmhg=(120, 80)),
        Patient(pressure_mmhg=50),
    ]
    with LoopbackServer(VirtualProSim()) as server:
        simulator = ProSim8(SerialTransport(f"socket://127.0.0.1:{server.port}"), VirtualClock())
        simulator.open()
        for patient in itertools.chain.from_iterable(itertools.combinations(patients, 2)):
            simulator.present(patient)
            assert server.device.patient == patient
        simulator.close()
