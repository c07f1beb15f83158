"""The true heights and times of one lead's trace, in µV and seconds, by closed form or from the dense waveform."""

from collections.abc import Callable
from dataclasses import dataclass
from math import log

import numpy as np

from station.procedure.quantities import Measure
from station.simulator.units.amplifier import Amplifier, is_pacer
from station.simulator.units.beat import FLAT, Beat, beat_of
from station.simulator.units.response import Cycle
from station.simulator.units.unit import VirtualUnit

AFTER_PULSE_S = 0.02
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
        return beat_of(cycle, round(self.share, 9)) if cycle else FLAT

    def cycle(self, *shapes: str) -> Cycle | None:
        return next((cycle for cycle in self.amplifier.cycles if cycle.wave.shape in shapes), None)

    def height(self, span_uv: float, centre_uv: float = 0) -> float:
        """Of a wave about that centre, as far as the converter's range lets it be seen."""
        most = self.amplifier.parameters.range_uv
        low, high = np.clip(abs(self.share) * (centre_uv + np.array([-0.5, 0.5]) * span_uv), -most, most)
        return float(high - low)


def sine(lead: Lead) -> float:
    cycle = lead.cycle("sine")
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
    return square(lead) * (1 + 2 * lead.amplifier.filters.overshoot)


def decay(lead: Lead) -> float:
    return lead.amplifier.filters.time_constant_s if square(lead) else 0


def drift(lead: Lead) -> float:
    return abs(lead.amplifier.drift_uv_per_s(lead.name)) * lead.dwell_s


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
    return float(np.abs(cycle.levels - cycle.at(-AFTER_PULSE_S)).max()) * abs(lead.share) if cycle else 0


def _after_impulse(lead: Lead, seconds: float) -> float:
    """Against the level just before the pulse."""
    cycle = lead.cycle("pulse")
    if not cycle:
        return 0
    after = cycle.wave.width_s + AFTER_PULSE_S + seconds + np.linspace(-0.002, 0.002, 21)
    return float(cycle.at(after).mean() - cycle.at(np.linspace(-0.02, -0.005, 50)).mean()) * lead.share


def impulse_rise(lead: Lead) -> float:
    return _after_impulse(lead, SLOPE_RUN_S) - _after_impulse(lead, 0)


def top_shift(lead: Lead) -> float:
    """The amplifier is linear again by then, so the sine keeps its height and rides on what the pulse left."""
    pacers = (cycle for cycle in lead.amplifier.cycles if is_pacer(cycle.wave))
    return lead.share * sum(float(cycle.at(AFTER_PACER_S) - cycle.at(-BEFORE_PACER_S)) for cycle in pacers)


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
    "impulse_offset": lambda lead: _after_impulse(lead, 0),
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
