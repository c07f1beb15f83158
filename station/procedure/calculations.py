"""The arithmetic of all the procedures, on exact numbers. A procedure file names these functions.

None is an unbounded result. A ZeroDivisionError is a dead channel, and fails the point.
"""

import math
import statistics
from collections.abc import Callable
from decimal import Context, Decimal
from fractions import Fraction
from typing import TypeVar

Calculation = Callable[..., Fraction | None]
C = TypeVar("C", bound=Calculation)

CALCULATIONS: dict[str, Calculation] = {}

# A logarithm or a root that is exact comes out exact; any other is far closer than a reading can come to a limit.
_PRECISE = Context(prec=100)


def calculation(function: C) -> C:
    CALCULATIONS[function.__name__] = function
    return function


def _decimal(value: Fraction) -> Decimal:
    return _PRECISE.divide(value.numerator, value.denominator)


def _alive(reference: Fraction) -> Fraction:
    if not reference:
        raise ZeroDivisionError
    return reference


@calculation
def product(*factors: Fraction) -> Fraction:
    return math.prod(factors, start=Fraction(1))


@calculation
def quotient(dividend: Fraction, *divisors: Fraction) -> Fraction:
    return dividend / product(*divisors)


@calculation
def difference(value: Fraction, reference: Fraction) -> Fraction:
    return value - reference


@calculation
def distance(one: Fraction, other: Fraction) -> Fraction:
    return abs(one - other)


@calculation
def mean(*values: Fraction) -> Fraction:
    return statistics.mean(values)


@calculation
def percentage(part: Fraction, whole: Fraction) -> Fraction:
    return part / whole * 100


@calculation
def change(value: Fraction, *reference: Fraction) -> Fraction:
    """Per cent from the reference, which may be given as factors: gain × input, or speed × time."""
    return percentage(value - product(*reference), product(*reference))


@calculation
def drop(value: Fraction, reference: Fraction) -> Fraction:
    return -change(value, reference)


@calculation
def setting_error(measured: Fraction, *nominal: Fraction) -> Fraction:
    """(nominal − measured) / measured: the JJG texts' error of a speed, a gain or a time constant."""
    return change(product(*nominal), measured)


@calculation
def microvolts(trace_mm: Fraction, mm_per_mv: Fraction) -> Fraction:
    return trace_mm / mm_per_mv * 1000


@calculation
def change_in_microvolts(trace_mm: Fraction, reference_mm: Fraction, mm_per_mv: Fraction) -> Fraction:
    return microvolts(trace_mm - reference_mm, mm_per_mv)


@calculation
def slope(rise_mm: Fraction, run_mm: Fraction, mm_per_mv: Fraction, mm_per_s: Fraction) -> Fraction:
    return (rise_mm / mm_per_mv) / (run_mm / mm_per_s)


@calculation
def impedance(loaded: Fraction, reference: Fraction, series: Fraction) -> Fraction | None:
    return series * loaded / (reference - loaded) if loaded < _alive(reference) else None


@calculation
def decibels(value: Fraction, reference: Fraction) -> Fraction | None:
    ratio = value / reference
    return 20 * Fraction(_PRECISE.log10(_decimal(ratio))) if ratio else None


@calculation
def rejection(residue: Fraction, *unrejected: Fraction) -> Fraction | None:
    """In decibels. The factors give the trace that the common-mode voltage would draw if none were rejected."""
    whole = _alive(product(*unrejected))
    return decibels(whole, residue) if residue else None


@calculation
def overshoot(highest: Fraction, lowest: Fraction) -> Fraction:
    """By magnitude, so that two readings entered the wrong way round cannot pass."""
    return percentage(distance(highest, lowest), 2 * min(highest, lowest))


@calculation
def reports_stored(capacity_mb: Fraction, report_kb: Fraction) -> Fraction:
    return Fraction(capacity_mb * 1024 // report_kb)


@calculation
def unless_flagged(amplitude: Fraction, flagged: Fraction) -> Fraction | None:
    """Once the overload indicator is on, the trace may shrink without bound."""
    return None if flagged else amplitude


@calculation
def repeatability_by_range(coefficient: Fraction, *values: Fraction) -> Fraction:
    return (max(values) - min(values)) / coefficient


@calculation
def sample_deviation(*values: Fraction) -> Fraction:
    return Fraction(_PRECISE.sqrt(_decimal(statistics.variance(values))))


@calculation
def loss_rate(start: Fraction, end: Fraction, minutes: Fraction) -> Fraction:
    return (start - end) / minutes


@calculation
def in_proportion(value: Fraction, at: Fraction, gives: Fraction) -> Fraction:
    return value / at * gives


@calculation
def widened(tolerance: Fraction, smallest: Fraction, value: Fraction) -> Fraction:
    """JJG 543's tolerance, which grows toward the bottom of the range: 10 (1 + 0.1 mV / U)."""
    return tolerance * (1 + smallest / value)
