"""A monitor's numbers, and those that have a past: the alarm and the pressure in the cuff."""

from datetime import datetime, timedelta
from math import inf
from random import Random
from typing import NamedTuple

from station.clock import Clock
from station.procedure.states import UnitSettings
from station.simulator.harness import Body
from station.simulator.units.amplifier import Amplifier, is_pacer
from station.simulator.units.parameters import Parameters

ATMOSPHERE_MMHG = 757.0
GAS_CO2_SHARE = 0.05
SMALLEST_BEAT_UV = 200
BEATS_BPM = (15, 350)


class BloodPressure(NamedTuple):
    time: datetime
    mmhg: tuple[int, int] | None
    """None where the cuff found no pulse."""


class Vitals:
    def __init__(self, parameters: Parameters, clock: Clock, chance: Random) -> None:
        self._unit, self._clock, self._chance = parameters, clock, chance
        self.body = Body()
        self.nibp: BloodPressure | None = None
        self._panel = UnitSettings()
        self._beats_bpm = 0.0
        self._rate_switched = self._beyond_limits_since = clock.elapsed()
        self._cuff_mmhg = 0.0
        self._shut_since: float | None = None

    def sense(self, amplifier: Amplifier, body: Body) -> None:
        now, was_beyond = self._clock.elapsed(), self._beyond_limits
        self._panel, beats = amplifier.panel, _beats_bpm(amplifier)
        switched = beats != self._beats_bpm
        if switched:
            self._beats_bpm, self._rate_switched = beats, now
        if switched or not was_beyond:
            self._beyond_limits_since = now

        # In service mode the monitor keeps its own valve shut, so the line holds when the pump stops.
        shut = body.sealed or (body.pump_mmhg is None and self._panel.mode == "service")
        if not shut:
            self._cuff_mmhg, self._shut_since = body.pump_mmhg or 0, None
        elif self._shut_since is None or body.pump_mmhg not in (None, self.body.pump_mmhg):
            self._cuff_mmhg, self._shut_since = body.pump_mmhg or self._cuff_mmhg, now
        self.body = body

    @property
    def heart_rate(self) -> int:
        return self._rate(self._beats_bpm)

    @property
    def alarm(self) -> bool:
        return self._beyond_limits and self._clock.elapsed() - self._beyond_limits_since >= self._unit.alarm_delay_s

    @property
    def alarm_after_s(self) -> float:
        """From the last switch of rate."""
        if not self._beyond_limits:
            return inf
        return self._beyond_limits_since - self._rate_switched + self._unit.alarm_delay_s

    @property
    def true_cuff_mmhg(self) -> float:
        minutes = 0 if self._shut_since is None else (self._clock.elapsed() - self._shut_since) / 60
        return max(0, self._cuff_mmhg - self._unit.leak_mmhg_per_min * minutes)

    def measure_nibp(self) -> None:
        # Two measurements never share a time stamp, however fast virtual time runs.
        time = max(self._clock.now(), self.nibp.time + timedelta(milliseconds=1)) if self.nibp else self._clock.now()
        given = self.body.nibp_mmhg
        self.nibp = BloodPressure(time, (self._scattered(given[0]), self._scattered(given[1])) if given else None)

    def numbers(self) -> dict[str, float]:
        """What is on the screen, with pressures in mmHg. A number that shows as dashes is left out."""
        unit, body = self._unit, self.body
        shown = {"cuff_pressure": round(self.true_cuff_mmhg * (1 + unit.pressure_error), 1)}
        if self.heart_rate:
            shown["heart_rate"] = self.heart_rate
        if body.spo2_pct is not None:
            shown["spo2"] = min(100, round(body.spo2_pct + unit.spo2_bias_pct))
        if body.pulse_bpm:
            shown["pulse_rate"] = self._rate(body.pulse_bpm)
        if self.nibp and self.nibp.mmhg:
            shown["systolic"], shown["diastolic"] = self.nibp.mmhg
        if body.breaths_rpm:
            shown["etco2"] = round(ATMOSPHERE_MMHG * GAS_CO2_SHARE * (1 + unit.etco2_error))
            shown["respiration"] = self._rate(body.breaths_rpm)
        return shown

    @property
    def _beyond_limits(self) -> bool:
        return not (self._panel.alarm_low or 0) <= self.heart_rate <= (self._panel.alarm_high or inf)

    def _rate(self, per_min: float) -> int:
        return round(per_min * (1 + self._unit.rate_error))

    def _scattered(self, mmhg: int) -> int:
        return round(
            mmhg * (1 + self._unit.pressure_error) + self._chance.uniform(-1, 1) * self._unit.nibp_scatter_mmhg
        )


def _beats_bpm(amplifier: Amplifier) -> float:
    """The detector listens to lead II, and ignores pacemaker pulses."""
    for wave in amplifier.stimulus.waves:
        volts = max(wave.samples) - min(wave.samples) if wave.samples else wave.vpp
        heard = abs(volts * amplifier.share("II")) * 1e6 >= SMALLEST_BEAT_UV
        if heard and not is_pacer(wave) and BEATS_BPM[0] <= wave.hz * 60 <= BEATS_BPM[1]:
            return wave.hz * 60
    return 0
