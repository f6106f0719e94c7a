"""Confidence intervals for a success rate, and for its mean over systems."""

import math
from collections import defaultdict
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from optbook.core.arguments import as_choice, as_count, as_number
from optbook.experiments.results import Measurement, Results


class Estimate(NamedTuple):
    """A percentage, and the ends of its confidence interval."""

    #: What the sample gave.
    rate: float
    #: The lower end.
    low: float
    #: The upper end.
    high: float


def rate_interval(solved: int, starts: int, *, confidence: float = 0.95) -> Estimate:
    """Return a success rate with Wilson's interval, which stays sound near 0 and 100."""
    solved, starts = as_count(solved, "solved", least=0), as_count(starts, "starts")
    if solved > starts:
        raise ValueError(f"solved must be at most starts, but {solved} > {starts}")
    return _wilson(solved / starts, starts, confidence)


def mean_rate(results: Results, method: str, *, confidence: float = 0.95) -> Estimate:
    """Return a method's mean rate over the systems, with an interval for the choice of starts.

    The interval says what other seeds would give on these systems, and nothing of other systems.
    Systems of one dimension share their starts, so their errors are added start by start before
    they are squared. The variance gives an effective sample size for Wilson's interval. Where
    it is zero, as when every system is at 0 or 100%, the systems' own intervals are combined.
    """
    as_choice(method, "method", results.methods)
    measured = list(results.select(methods=method).measurements.values())
    mean = sum(one.rate for one in measured) / len(measured) / 100
    errors = defaultdict(list)
    for one in measured:
        weight = 1 / (len(measured) * math.sqrt(one.starts * max(one.starts - 1, 1)))
        for shell, success in enumerate(one.shells):
            errors[one.n, shell].append(weight * (success - one.rate / 100))
    variance = 0.0
    for shared in errors.values():
        total = np.zeros(max(map(len, shared)))
        for error in shared:
            total[: len(error)] += error
        variance += float(total @ total)
    if not variance:
        return _combined_intervals(100 * mean, measured, confidence)
    return _wilson(mean, mean * (1 - mean) / variance, confidence)


def _combined_intervals(rate: float, measured: list[Measurement], confidence: float) -> Estimate:
    """Combine the distances from each system's rate to the ends of its Wilson interval.

    Systems that share their starts may all err together, so their distances are added. Those of
    different dimensions are independent, and are added in squares.
    """
    below: dict[int, float] = defaultdict(float)
    above: dict[int, float] = defaultdict(float)
    for one in measured:
        own = rate_interval(one.solved, one.starts, confidence=confidence)
        below[one.n] += (own.rate - own.low) / len(measured)
        above[one.n] += (own.high - own.rate) / len(measured)
    low, high = rate - math.hypot(*below.values()), rate + math.hypot(*above.values())
    return Estimate(rate, max(low, 0.0), min(high, 100.0))


def _wilson(p: float, size: float, confidence: float) -> Estimate:
    if not 0 < as_number(confidence, "confidence") < 1:
        raise ValueError(f"confidence must lie between 0 and 1, not {confidence!r}")
    c = NormalDist().inv_cdf((1 + confidence) / 2) ** 2 / size
    centre, half = (p + c / 2) / (1 + c), math.sqrt(c * p * (1 - p) + c**2 / 4) / (1 + c)
    low, high = min(max(centre - half, 0.0), p), max(min(centre + half, 1.0), p)
    return Estimate(100 * p, 100 * low, 100 * high)
