"""The slow curve under a stretch of trace: an exponential, seen through noise, hum and ringing."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from station.signals.recording import Samples
from station.signals.waveforms.trace import MAINS_HZ

# How many noise variances a further term must explain. Chance does not reach it.
WORTH_A_TERM = 25


@dataclass(frozen=True)
class Curve:
    """`start + slope × (1 − exp(−rate × t)) / rate`, which at rate 0 is a straight line."""

    start: float
    slope: float
    rate: float

    def at(self, seconds: float | Samples) -> Samples:
        values: Samples = self.start + self.slope * _bend(np.asarray(seconds), np.asarray(self.rate))
        return values

    @property
    def final(self) -> float:
        return self.start + self.slope / self.rate


def hum(times: Samples) -> Samples:
    """Mains hum, as candidates for `fit_curve` to look through."""
    return _damped(times, np.zeros(len(MAINS_HZ)), np.array(MAINS_HZ, dtype=float))


def ringing(times: Samples) -> Samples:
    """Every way in which a low-pass filter or a pen may settle after an edge."""
    damping, hz = np.meshgrid(np.geomspace(45, 700, 20), np.geomspace(4, 250, 36))
    return _damped(times - times[0], damping.ravel(), hz.ravel())


def fit_curve(
    times: Samples, uv: Samples, rates: tuple[float, float], through: Sequence[Samples] = (), to_zero: bool = False
) -> Curve:
    """The curve whose rate lies between `rates`. With `to_zero` it is known to decay toward 0.

    A bend, and one candidate of each kind in `through`, is taken only where noise does not explain it, because
    each makes the curve less sure outside the stretch.
    """

    def slow(rates: Samples) -> Samples:
        if to_zero:
            return np.exp(-rates[:, None] * times)[:, :, None]
        bends = _bend(times, rates[:, None])
        return np.stack([np.ones_like(bends), bends], axis=2)

    def worth(before: float, after: float) -> bool:
        return before - after > WORTH_A_TERM * after / max(1, len(uv) - 8) + 1e-9

    def best_rate(others: Samples) -> tuple[float, float]:
        tried = np.append(rates[0], np.geomspace(max(rates[0], 0.02), max(rates[1], 0.02), 24))
        misses = plain = _misses(slow(tried), others, uv)
        for _ in range(2):
            best = int(misses.argmin())
            tried = np.linspace(tried[max(best - 1, 0)], tried[min(best + 1, len(tried) - 1)], 13)
            misses = _misses(slow(tried), others, uv)
        if to_zero or worth(plain[0], misses.min()):
            return float(tried[misses.argmin()]), float(misses.min())
        return rates[0], float(plain[0])

    chosen = [np.empty((len(uv), 0)) for _ in through]
    rate, _ = best_rate(np.empty((len(uv), 0)))
    # Twice over, since the first choice of one kind is misled by the other.
    for kind in [*range(len(through))] * 2:
        others = np.hstack([np.empty((len(uv), 0)), *chosen[:kind], *chosen[kind + 1 :]])
        curve = slow(np.array([rate]))[0]
        # With the curve's derivative by its rate, so that a candidate is not judged against a stale rate.
        leeway = (times * np.exp(-rate * times) if rate or to_zero else np.zeros_like(times))[:, None]
        candidate = through[kind][_misses(through[kind], np.hstack([curve, leeway, others]), uv).argmin()]
        without, with_it = best_rate(others), best_rate(np.hstack([others, candidate]))
        taken = worth(without[1], with_it[1])
        rate, _ = with_it if taken else without
        chosen[kind] = candidate if taken else np.empty((len(uv), 0))
    shares = np.linalg.lstsq(np.hstack([slow(np.array([rate]))[0], *chosen]), uv)[0]
    return Curve(float(shares[0]), float(-rate * shares[0] if to_zero else shares[1]), rate)


def _misses(candidates: Samples, others: Samples, uv: Samples) -> Samples:
    """For each candidate's columns together with `others`, the sum of squares that is left."""
    if others.size:
        inverse = np.linalg.pinv(others, rtol=1e-9)
        candidates, uv = candidates - others @ (inverse @ candidates), uv - others @ (inverse @ uv)
    turned = candidates.transpose(0, 2, 1)
    shares = np.linalg.solve(turned @ candidates + 1e-10 * np.eye(turned.shape[1]), (turned @ uv)[:, :, None])
    misses: Samples = np.square(uv - (candidates @ shares)[:, :, 0]).sum(axis=1)
    return misses


def _bend(times: Samples, rate: Samples) -> Samples:
    rate = np.maximum(rate, 1e-9)
    bent: Samples = -np.expm1(-rate * times) / rate
    return bent


def _damped(times: Samples, damping: Samples, hz: Samples) -> Samples:
    turning = np.exp((2j * np.pi * hz - damping)[:, None] * times)
    return np.stack([turning.real, turning.imag], axis=2)
