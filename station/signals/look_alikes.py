"""Imitations of the calibration ECGs, for the demo. They are not the CTS data and prove no conformity."""

from functools import cache
from typing import NamedTuple

import numpy as np

from station.errors import BadInput
from station.language import say
from station.signals.recording import Recording, Samples

RATE_HZ = 1000
P_UV, T_UV = 150, 400

Corners = tuple[tuple[float, float], ...]
"""Milliseconds from the onset of the QRS and microvolts, joined by straight lines."""


class Beat(NamedTuple):
    qrs: Corners
    period_ms: int = 1000
    p_ms: int = 116
    onset_ms: int = 180
    qt_ms: int = 350


def _one_wave(peak: float, st: float = 0) -> Corners:
    foot = (0.9 * peak - st) / 10
    rise = ((0, 0), (4, 0.03 * peak), (7, 0.09 * peak), (16, 0.9 * peak), (24, peak))
    return (*rise, (32, peak), (40, 0.9 * peak), (49, st + foot), (52, st + foot / 3), (56, st))


def _rs(qrs_ms: int) -> Corners:
    half = ((0, 0), (4, 60), (7, 180), (16, 1800), (24, 2000), (32, 2000), (40, 1800))
    whole = (*half, *((100 - ms, -uv) for ms, uv in reversed(half)))
    return tuple((ms * qrs_ms / 100, uv) for ms, uv in whole)


BEATS = {
    "CAL20000": Beat(_rs(100), qt_ms=395),
    "CAL20002": Beat(_rs(100), period_ms=500, p_ms=76, onset_ms=130, qt_ms=325),
    "CAL20100": Beat(_one_wave(2000)),
    "CAL20110": Beat(_one_wave(2000, st=-200)),
    "CAL20160": Beat(_one_wave(2000, st=200)),
    "CAL20200": Beat(_one_wave(-2000)),
    "CAL20500": Beat(_rs(36), qt_ms=335),
    "ANE20000": Beat(((0, 0), (12, -77), (20, 0), (42, 831), (62, 0), (72, -197), (94, 0)), qt_ms=410),
}


@cache
def look_alike(name: str) -> Recording:
    """One period in lead II, which repeats without a seam."""
    if name not in BEATS:
        raise BadInput(say("There is no imitation of the signal {name}", name=name))
    beat = BEATS[name]
    ms = np.arange(beat.period_ms, dtype=float) - beat.onset_ms
    qrs_ms, st = beat.qrs[-1]
    t_onset = qrs_ms + 100
    corners = np.array([*beat.qrs, (t_onset, st), (beat.qt_ms, 0)])
    trace = np.interp(ms, corners[:, 0], corners[:, 1])
    trace += P_UV * _hump(ms + beat.onset_ms, beat.p_ms) + T_UV * _hump(ms - t_onset, beat.qt_ms - t_onset)
    trace.flags.writeable = False
    return Recording(RATE_HZ, {"II": trace})


def _hump(ms: Samples, width_ms: float) -> Samples:
    hump: Samples = np.sin(np.pi * np.clip(ms / width_ms, 0, 1)) ** 2
    return hump
