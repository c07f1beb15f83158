"""The true figures of a played-back heartbeat. Its QRS is located in the wave that went in, which has no noise."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from station.simulator.units.response import Cycle, Floats

STEEP_V_PER_S = 0.002
LONGEST_PLATEAU_S = 0.02
# Seconds from the onset of the QRS, and from its end.
BASELINE_S = (-0.02, -0.004)
ST_S = (0.02, 0.08)
RINGING_S = (0.004, 0.02)


class Beat(NamedTuple):
    r_uv: float
    s_uv: float
    st_uv: float
    st_uv_per_s: float
    st_span_uv: float
    ringing_uv: float


@lru_cache(256)
def beat_of(cycle: Cycle, share: float) -> Beat:
    onset, end = _qrs(np.array(cycle.wave.samples), cycle.wave.hz)
    baseline = cycle.at(onset + np.linspace(*BASELINE_S, 50)).mean()

    def levels(seconds: Floats) -> Floats:
        return np.asarray(share * (cycle.at(seconds) - baseline))

    qrs = levels(np.linspace(onset, end, 1000))
    st, early = end + np.linspace(*ST_S, 300), end + np.linspace(*RINGING_S, 100)
    line = np.polyfit(st, levels(st), 1)
    ringing = np.abs(levels(early) - np.polyval(line, early)).max()
    return Beat(max(qrs.max(), 0), max(-qrs.min(), 0), levels(st).mean(), line[0], np.ptp(levels(st)), ringing)


def _qrs(volts: Floats, hz: float) -> tuple[float, float]:
    """The run of steep samples around the steepest one."""
    step_s = 1 / hz / len(volts)
    slopes = np.abs(np.diff(volts)) / step_s
    steep = np.flatnonzero(slopes >= min(STEEP_V_PER_S, slopes.max()))
    runs = np.split(steep, np.flatnonzero(np.diff(steep) * step_s > LONGEST_PLATEAU_S) + 1)
    run = next(run for run in runs if slopes.argmax() in run)
    return run[0] * step_s, (run[-1] + 1) * step_s
