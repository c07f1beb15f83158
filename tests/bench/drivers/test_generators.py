"""Both generators against their virtual twins, judged by what is at the connector."""

import itertools
import math
from dataclasses import replace

import pytest

from station.bench.drivers.interfaces import Output
from station.bench.drivers.keysight import Keysight33500B
from station.bench.drivers.rigol import RigolDG1000Z
from station.bench.drivers.transports import VisaTransport
from station.clock import VirtualClock
from station.errors import BenchFault
from station.simulator.instruments import LoopbackServer, VirtualKeysight, VirtualRigol

OUTPUTS = [
    Output("sine", 0.05, 20),
    Output("sine", 100_000, 0.002, -9.9),
    Output("square", 2.5, 1, 0.25),
    Output("triangle", 2, 6),
    Output("dc", offset_v=10),
    Output("dc", offset_v=-0.3),
    Output("pulse", 1.67, 10, width_s=1e-4),
    Output("pulse", 1.67, -2, width_s=2e-3),
    Output("pulse", 0.1, 3, width_s=0.1),
    Output("pulse", 100, 3, width_s=1e-3),
    Output("arbitrary", 1, samples=(0, 0, 1, 4, 2, 0, -1, 0)),
    Output("arbitrary", 2, samples=(5, 5, 6, 9, 7, 5, 5, 5, 5)),
]


@pytest.fixture(params=[(Keysight33500B, VirtualKeysight), (RigolDG1000Z, VirtualRigol)], ids=["keysight", "rigol"])
def bench(request):
    driver, twin = request.param
    with LoopbackServer(twin()) as server:
        generator = driver(VisaTransport(f"TCPIP0::127.0.0.1::{server.port}::SOCKET"), VirtualClock())
        generator.open()
        yield generator, server.device
        generator.close()


def assert_same(found, wanted):
    assert found.shape == wanted.shape
    for figure in ("hz", "vpp", "offset_v", "width_s"):
        assert getattr(found, figure) == pytest.approx(getattr(wanted, figure), rel=1e-4)
    assert found.samples == pytest.approx(wanted.samples, abs=2e-4)


def test_any_output_can_follow_any_other_and_is_not_doubled(bench):
    generator, twin = bench
    for output in itertools.chain.from_iterable(itertools.combinations(OUTPUTS, 2)):
        generator.play(2, output)
        generator.confirm()
        assert_same(twin.output(2), output)
        assert twin.output(1) is None


@pytest.mark.parametrize("sign", [1, -1])
def test_a_long_one_sided_waveform_comes_out_in_the_right_volts(bench, sign):
    generator, twin = bench
    beat = Output("arbitrary", 0.25, samples=tuple(sign * 3 * math.sin(n / 900) ** 8 for n in range(8000)))
    generator.play(1, beat)
    assert_same(twin.output(1), beat)


def test_nothing_but_the_two_outputs_reaches_the_connector_during_a_change(bench, monkeypatch):
    generator, twin = bench
    before, after = Output("sine", 10, 0.1), Output("square", 1, 8, 2)
    generator.play(1, before)
    seen, obey = set(), twin._command
    monkeypatch.setattr(twin, "_command", lambda command: seen.add(twin.output(1)) or obey(command))
    generator.play(1, after)
    assert seen == {before, None, after}


def test_opening_switches_both_outputs_off(bench):
    generator, twin = bench
    generator.play(1, OUTPUTS[0])
    generator.play(2, OUTPUTS[0])
    generator.close()
    generator.open()
    assert (twin.output(1), twin.output(2)) == (None, None)


def test_a_stopped_channel_plays_again(bench):
    generator, twin = bench
    generator.play(1, OUTPUTS[-1])
    generator.stop(1)
    assert twin.output(1) is None
    generator.play(1, OUTPUTS[-1])
    assert_same(twin.output(1), OUTPUTS[-1])


@pytest.mark.parametrize("knob", [{"vpp": 1.01}, {"hz": 11}, {"on": False}, {"load_ohm": 50}, {"duty_pct": 40}])
def test_confirm_notices_a_turned_knob(bench, knob):
    generator, twin = bench
    generator.play(1, Output("square", 10, 1))
    twin.channels[1] = replace(twin.channels[1], **knob)
    with pytest.raises(BenchFault, match="not as ordered"):
        generator.confirm()


@pytest.mark.parametrize(
    ("channel", "output"),
    [
        (3, Output("sine", 10, 1)),
        (1, Output("sine", 10, 20.1)),
        (1, Output("sine", 10, 2, 9.5)),
        (1, Output("sine", 10, 0.001)),
        (1, Output("sine", 10, -1)),
        (1, Output("sine", 0, 1)),
        (1, Output("sine", 10, math.nan)),
        (1, Output("dc", offset_v=-10.1)),
        (1, Output("pulse", 1, 11, width_s=0.1)),
        (1, Output("pulse", 1, 1, width_s=1)),
        (1, Output("pulse", 1, 1, 0.5, width_s=0.1)),
        (1, Output("arbitrary", 1)),
        (1, Output("arbitrary", 1, samples=(1,) * 8)),
        (1, Output("arbitrary", 1, samples=(0, 1, math.nan) * 3)),
        (1, Output("arbitrary", 1, samples=(0, 1) * 40_000)),
    ],
)
def test_what_it_cannot_produce_is_refused_in_both_languages(bench, channel, output):
    generator, twin = bench
    refusal = generator.refusal(channel, output)
    assert refusal.zh != refusal.en
    with pytest.raises(BenchFault):
        generator.play(channel, output)
    assert twin.output(1) is None
