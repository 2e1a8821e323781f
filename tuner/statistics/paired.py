"""Statistics of paired differences. Arrays are (units, members), where NaN is missing."""

import math

import numpy as np
from scipy import special

from tuner.statistics.arrays import Floats, Interval, empty_is_nan


def sign_test(wins: int, losses: int) -> float:
    """The two-sided p-value of so uneven a split between two sides that are equal."""
    return min(2 * float(special.bdtr(min(wins, losses), wins + losses, 0.5)), 1.0)


def mean_with_margin(values: Floats) -> tuple[Floats, Floats]:
    """Along the last axis: the mean, and the half-width of its 95% t-interval, which is NaN for a single value."""
    counts = (~np.isnan(values)).sum(axis=-1)
    with empty_is_nan():
        standard_errors = np.nanstd(values, axis=-1, ddof=1) / np.sqrt(counts)
        return np.nanmean(values, axis=-1), special.stdtrit(counts - 1.0, 0.975) * standard_errors


def skewness_of_mean(values: Floats) -> float:
    """It is 1 / sqrt(n) if n rare, equal events make up the mean."""
    residuals = values - values.mean()
    if not residuals.any():
        return 0.0
    residuals = residuals / np.abs(residuals).max()
    return float((residuals**3).sum() / (residuals**2).sum() ** 1.5)


def long_tail_interval(differences: Floats, confidence: float, *, use_t: bool) -> Interval:
    """How far the mean may lie towards its longer tail; the other end is the mean itself.

    A sample that lacks rare large values has both a low mean and a low variance. So the variance is let grow with
    the mean, as in the score interval for a Poisson count. With `use_t`, both ends are at least Student's.
    """
    mean = float(np.nanmean(differences))
    influences = np.nansum(differences - mean, axis=1) / (~np.isnan(differences)).sum()
    count = len(influences)
    standard_error = math.hypot(*influences.tolist()) * math.sqrt(count / (count - 1))
    skewness = skewness_of_mean(influences)
    z = float(special.ndtri((1 + confidence) / 2))
    shift = z * abs(skewness) / 2
    long_margin = standard_error * z * (shift + math.hypot(1, shift))
    short_margin = standard_error * float(special.stdtrit(count - 1, (1 + confidence) / 2)) if use_t else 0.0
    long_margin = max(long_margin, short_margin)
    if skewness >= 0:
        return Interval(mean - short_margin, mean + long_margin)
    return Interval(mean - long_margin, mean + short_margin)


def heterogeneity(differences: Floats) -> float:
    """Higgins's I²: the share of the variance between the units' means that noise within them does not explain."""
    counts = (~np.isnan(differences)).sum(axis=1)
    if (counts > 0).sum() < 2:
        return 0.0
    scaled = differences[counts > 0] / (np.nanmax(np.abs(differences)) or 1.0)
    counts = counts[counts > 0]
    means = np.nanmean(scaled, axis=1)
    variances = np.nansum((scaled - means[:, None]) ** 2, axis=1) / np.maximum(counts - 1, 1)
    between = float(means.var(ddof=1))
    return max(1 - float((variances / counts).mean()) / between, 0.0) if between else 0.0
