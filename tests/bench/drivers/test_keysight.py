import pytest

from station.bench.drivers.interfaces import Identity, Output
from station.bench.drivers.keysight import Keysight33500B
from station.errors import BenchFault

FINE = '+0,"No error"\n'
SINE = Output("sine", hz=10, vpp=1)
SET_SINE = (
    ":OUTP1:LOAD INF;:SOUR1:VOLT:UNIT VPP;:SOUR1:VOLT:OFFS 0;:SOUR1:FUNC SIN;"
    ":SOUR1:FUNC SIN;:SOUR1:FREQ 10;:SOUR1:VOLT 1;:SOUR1:VOLT:OFFS 0\n"
)
ASK_SINE = ":OUTP1:LOAD?;:SOUR1:VOLT:UNIT?;:SOUR1:FUNC?;:SOUR1:FREQ?;:SOUR1:VOLT?;:SOUR1:VOLT:OFFS?;"
IS_SINE = "+9.9E+37;VPP;SIN;+1.0E+01;+1.0E+00;+0.0E+00;"


def switched(channel, state):
    return [(f":OUTP{channel} {state}\n", None), (f":OUTP{channel}?;:SYST:ERR?\n", f"{state};{FINE}")]


def sine_set_up(reply=IS_SINE + FINE):
    return [(":OUTP1?\n", "0\n"), (SET_SINE, None), (ASK_SINE + ":SYST:ERR?\n", reply)]


@pytest.fixture
def generator(script):
    script.expect(
        ("*IDN?\n", "Keysight Technologies,33522B,MY123,4.00\n"),
        ("*RST;*CLS\n", None),
        *switched(1, 0),
        *switched(2, 0),
    )
    generator = Keysight33500B(script, script)
    assert generator.open() == Identity("33522B", "MY123", "4.00")
    return generator


@pytest.fixture
def playing(generator, script):
    script.expect(*sine_set_up(), *switched(1, 1))
    generator.play(1, SINE)
    return generator


def test_the_same_output_again_costs_one_read_back(playing, script):
    script.expect((ASK_SINE + ":OUTP1?;:SYST:ERR?\n", IS_SINE + "1;" + FINE))
    playing.play(1, SINE)


def test_stopping_a_stopped_channel_costs_one_query(generator, script):
    script.expect((":OUTP2?\n", "0\n"))
    generator.stop(2)


def test_a_channel_switched_on_by_hand_is_stopped_all_the_same(generator, script):
    script.expect((":OUTP2?\n", "1\n"), *switched(2, 0))
    generator.stop(2)


@pytest.mark.parametrize(
    "reply",
    [
        "+5.0E+01;VPP;SIN;+1.0E+01;+1.0E+00;+0.0E+00;" + FINE,
        "+9.9E+37;VRMS;SIN;+1.0E+01;+1.0E+00;+0.0E+00;" + FINE,
        "+9.9E+37;VPP;SQU;+1.0E+01;+1.0E+00;+0.0E+00;" + FINE,
        "+9.9E+37;VPP;SIN;+1.0000001E+01;+1.0E+00;+0.0E+00;" + FINE,
        "+9.9E+37;VPP;SIN;+1.0E+01;+1.001E+00;+0.0E+00;" + FINE,
        "+9.9E+37;VPP;SIN;+1.0E+01;NAN;+0.0E+00;" + FINE,
        "+9.9E+37;VPP;SIN;+1.0E+01;+1.0E+00;+1.0E-04;" + FINE,
        IS_SINE + '-221,"Settings conflict; offset changed"\n',
        IS_SINE + "0\n",
        FINE,
    ],
)
def test_the_output_stays_off_unless_everything_reads_back(generator, script, reply):
    script.expect(*sine_set_up(reply))
    with pytest.raises(BenchFault):
        generator.play(1, SINE)
    with pytest.raises(BenchFault, match="unknown"):
        generator.confirm()


def test_confirm_notices_the_idle_channel_coming_on(playing, script):
    script.expect((ASK_SINE + ":OUTP1?;:OUTP2?;:SYST:ERR?\n", IS_SINE + "1;1;" + FINE))
    with pytest.raises(BenchFault, match="OUTP2"):
        playing.confirm()


def test_another_instrument_is_told_nothing(script):
    script.expect(("*IDN?\n", "Keysight Technologies,E36312A,MY1,1.0\n"))
    with pytest.raises(BenchFault, match="E36312A"):
        Keysight33500B(script, script).open()
