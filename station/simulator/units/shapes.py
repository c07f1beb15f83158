"""The true heights and times of one lead's trace, in µV and seconds, by closed form or from the dense waveform."""

from collections.abc import Callable
from dataclasses import dataclass
from math import acos, log, pi, sqrt

import numpy as np

from station.procedure.quantities import Measure
from station.simulator.units.amplifier import Amplifier, is_pacer
from station.simulator.units.beat import FLAT, Beat, beat_of
from station.simulator.units.response import RATE_HZ, Cycle, Floats, instants
from station.simulator.units.unit import VirtualUnit

IMPULSE_S, AFTER_PULSE_S = 0.1, 0.02
BEFORE_PACER_S, AFTER_PACER_S = 0.08, 0.12
SLOPE_RUN_S = 0.2
RECOVERED_MM = 3


@dataclass(frozen=True)
class Lead:
    unit: VirtualUnit
    name: str
    dwell_s: float
    nominal_uv: float

    @property
    def amplifier(self) -> Amplifier:
        return self.unit.amplifier

    @property
    def share(self) -> float:
        return self.amplifier.share(self.name)

    @property
    def beat(self) -> Beat:
        cycle = self.cycle("arbitrary")
        delay_s = self.amplifier.parameters.sample_delay_s
        return beat_of(cycle, round(self.share, 9), delay_s, self.drift_uv_per_s) if cycle else FLAT

    @property
    def drift_uv_per_s(self) -> float:
        return self.amplifier.drift_uv_per_s(self.name)

    def cycle(self, *shapes: str) -> Cycle | None:
        return next((cycle for cycle in self.amplifier.cycles if cycle.wave.shape in shapes), None)

    def height(self, span_uv: float, centre_uv: float = 0) -> float:
        """Of a wave about that centre, as far as the output stage lets it be seen."""
        low, high = self.amplifier.limited(abs(self.share) * (centre_uv + np.array([-0.5, 0.5]) * span_uv))
        return float(high - low)

    def samples(self, cycle: Cycle) -> Floats:
        """One period as the unit puts it out. What falls between its samples is on no report."""
        return cycle.at(instants(0, 1 / cycle.wave.hz, self.amplifier.parameters.sample_delay_s))


def sine(lead: Lead) -> float:
    cycle = lead.cycle("sine")
    if cycle and cycle.wave.hz >= RATE_HZ / 2:  # no sine is left to be seen, only a band
        return lead.height(float(np.ptp(lead.samples(cycle)))) + lead.amplifier.noise_uv(lead.name) + drift(lead)
    return lead.height(cycle.span) if cycle else 0


def shifted_sine(lead: Lead) -> list[float]:
    cycle, carrier = lead.cycle("sine"), lead.cycle("square")
    if not (cycle and carrier):
        return [sine(lead)]
    return [lead.height(cycle.span, float(carrier.at(quarter / 4 / carrier.wave.hz))) for quarter in (1, 3)]


def square(lead: Lead) -> float:
    cycle = lead.cycle("square")
    return lead.height(cycle.wave.vpp * 1e6 * lead.amplifier.filters.flat_gain) if cycle else 0


def overshoot_max(lead: Lead) -> float:
    """From the low-pass's step response, at the instants of the samples."""
    filters, delay_s = lead.amplifier.filters, lead.amplifier.parameters.sample_delay_s
    if not filters.overshoot:
        return square(lead)
    turned, tilt = 2 * pi * filters.low_pass_hz * instants(0, 0.05, delay_s), sqrt(1 - filters.damping**2)
    beyond = -np.exp(-filters.damping * turned) * np.sin(tilt * turned + acos(filters.damping)) / tilt
    return square(lead) * (1 + 2 * float(beyond.max()))


def decay(lead: Lead) -> float:
    return lead.amplifier.filters.time_constant_s if square(lead) else 0


def drift(lead: Lead) -> float:
    return abs(lead.drift_uv_per_s) * lead.dwell_s


def span(lead: Lead) -> float:
    amplifier, hum = lead.amplifier, lead.amplifier.hum
    waves = sum(cycle.span for cycle in amplifier.cycles) * abs(lead.share)
    waves += hum.span * abs(amplifier.hum_share(lead.name)) if hum else 0
    return min(waves + amplifier.noise_uv(lead.name) + drift(lead), 2 * amplifier.parameters.range_uv)


def deflection(lead: Lead) -> float:
    """The step that the last switching left on the paper."""
    jump = lead.unit.jump
    return jump.uv[lead.name] if jump else 0


def recovery(lead: Lead) -> float:
    jump = lead.unit.lead_switch()
    thrown_mm = abs(jump.uv[lead.name]) / 1000 * float(lead.unit.panel.mm_per_mv)
    return jump.time_constant_s * log(max(1, thrown_mm / RECOVERED_MM))


def pulse(lead: Lead) -> float:
    cycle = lead.cycle("pulse")
    return float(np.abs(lead.samples(cycle) - cycle.at(-AFTER_PULSE_S)).max()) * abs(lead.share) if cycle else 0


def _edge_s(cycle: Cycle, applied_s: float, within_s: float) -> float:
    """Where an edge is on the trace. The low-pass delays it, and the operator counts from what is drawn."""
    seconds = applied_s + np.linspace(0, within_s, 200)
    return float(seconds[np.abs(np.diff(cycle.at(seconds))).argmax()])


def _after_impulse(lead: Lead, seconds: Floats) -> Floats:
    """From 20 ms after the pulse ends on the trace, against the level just before it."""
    cycle = lead.cycle("pulse")
    if not cycle:
        return np.zeros(len(seconds))
    ends_s = _edge_s(cycle, cycle.wave.width_s, AFTER_PULSE_S)
    before = cycle.at(np.linspace(-0.02, -0.005, 50)).mean()
    return np.asarray((cycle.at(ends_s + AFTER_PULSE_S + seconds) - before) * lead.share)


def impulse_offset(lead: Lead) -> float:
    seconds = np.arange(RATE_HZ) / RATE_HZ
    drifted = lead.drift_uv_per_s * (seconds + IMPULSE_S + AFTER_PULSE_S)
    return float(max(_after_impulse(lead, seconds) + drifted, key=abs))


def impulse_rise(lead: Lead) -> float:
    """Along the steepest tangent of the recovery, an exponential that is read once the low-pass has settled."""
    time_constant_s, seconds = lead.amplifier.filters.time_constant_s, np.array([0.1, 0.3])
    [rise], [fall] = np.diff(_after_impulse(lead, seconds)), -np.diff(np.exp(-seconds / time_constant_s))
    return float(rise / fall / time_constant_s + lead.drift_uv_per_s) * SLOPE_RUN_S


def top_shift(lead: Lead) -> float:
    """The amplifier is linear again by then, so the sine keeps its height and rides on what the pulse left."""
    pacers = [(one, _edge_s(one, 0, one.wave.width_s)) for one in lead.amplifier.cycles if is_pacer(one.wave)]
    return lead.share * sum(float(one.at(at + AFTER_PACER_S) - one.at(at - BEFORE_PACER_S)) for one, at in pacers)


ON_THE_TRACE: dict[str, Callable[[Lead], float | list[float]]] = {
    "sine": sine,
    "square": square,
    "span": span,
    "drift": drift,
    "shifted_sine": shifted_sine,
    "paced_sine": sine,
    "top_shift": top_shift,
    "pulse": pulse,
    "deflection": deflection,
    "overshoot_max": overshoot_max,
    "overshoot_min": square,
    "impulse_offset": impulse_offset,
    "impulse_rise": impulse_rise,
    "impulse_run": lambda lead: SLOPE_RUN_S if pulse(lead) else 0,
    "r_wave": lambda lead: lead.beat.r_uv,
    "s_wave": lambda lead: lead.beat.s_uv,
    "st_deviation": lambda lead: [uv - lead.nominal_uv for uv in lead.beat.st_ends_uv],
    "st_slope": lambda lead: lead.beat.st_uv_per_s,
    "ringing": lambda lead: lead.beat.ringing_uv,
    "st_noise": lambda lead: lead.beat.st_span_uv,
    "decay": decay,
    "recovery": recovery,
}


def on_the_trace(unit: VirtualUnit, measure: Measure, lead: str, dwell_s: float) -> list[float]:
    """Several figures where the operator picks the worst."""
    figures = ON_THE_TRACE[measure.quantity](Lead(unit, lead, dwell_s, float(measure.nominal)))
    return figures if isinstance(figures, list) else [figures]
