import pytest

from station.bench.drivers.interfaces import Identity, Output
from station.bench.drivers.rigol import RigolDG1000Z
from station.errors import BenchFault

FINE = (":SYST:ERR?\n", '0,"No error"\n')


def switched(channel, state):
    return [(f":OUTP{channel} {state}\n", None), (f":OUTP{channel}?\n", f"{state}\n"), FINE]


def set_up(commands, read_backs):
    return [
        (":OUTP2?\n", "OFF\n"),
        (":OUTP2:IMP INF\n", None),
        (":SOUR2:VOLT:UNIT VPP\n", None),
        *[(command, None) for command in commands],
        (":OUTP2:IMP?\n", "9.900000E+37\n"),
        (":SOUR2:VOLT:UNIT?\n", "VPP\n"),
        *read_backs,
        FINE,
    ]


@pytest.fixture
def generator(script):
    script.expect(
        ("*IDN?\n", "Rigol Technologies,DG1062Z,DG1ZA1,03.01.12  \n"),
        ("*RST\n", None),
        ("*CLS\n", None),
        *switched(1, "OFF"),
        *switched(2, "OFF"),
    )
    generator = RigolDG1000Z(script, script)
    assert generator.open() == Identity("DG1062Z", "DG1ZA1", "03.01.12")
    return generator


def test_each_setting_goes_alone_and_is_given_time(generator, script):
    commands = [":SOUR2:APPL:RAMP 2,1.23456,0,0\n", ":SOUR2:FUNC:RAMP:SYMM 50\n"]
    read_backs = [
        (":SOUR2:APPL?\n", '"RAMP,2.000000E+00,1.235000E+00,0.000000E+00,0.000000E+00"\n'),
        (":SOUR2:FUNC:RAMP:SYMM?\n", "5.000000E+01\n"),
    ]
    script.expect(*set_up(commands, read_backs), *switched(2, "ON"))
    generator.play(2, Output("triangle", hz=2, vpp=1.23456))
    assert all(waited >= 0.1 for message, waited in script.waits_after if b"?" not in message)


def test_a_level_that_was_clamped_is_never_switched_on(generator, script):
    script.expect(*set_up([":SOUR2:APPL:DC 1,1,6\n"], [(":SOUR2:APPL?\n", '"DC,DEF,DEF,5.000000E+00,DEF"\n')]))
    with pytest.raises(BenchFault, match="APPL"):
        generator.play(2, Output("dc", offset_v=6))


@pytest.mark.parametrize(("hz", "width_s"), [(0.1, 1e-4), (1, 1e-4), (0.5, 2e-3), (1.67, 2e-5)])
def test_a_pacer_pulse_whose_edges_would_be_slow_is_refused(generator, hz, width_s):
    assert "pulse" in generator.refusal(1, Output("pulse", hz, 1, width_s=width_s)).en
