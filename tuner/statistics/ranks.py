"""Statistics of ranks. Samples are arrays of (instances, repeats), paired by seed, and lower is better."""

from typing import NamedTuple

import numpy as np
from scipy import special

from tuner.statistics.arrays import Floats


class Effect(NamedTuple):
    """Cliff's delta: the chance that a run beats the baseline's on the same instance, less the chance that it loses."""

    size: float  # from -1 to 1
    low: float
    high: float


def mid_ranks(values: Floats) -> Floats:
    """Along the last axis, from 1; ties share their mean rank."""
    from scipy import stats  # half a second to import, and a job with no test never needs it

    return np.asarray(stats.rankdata(values, axis=-1))


def rank_differences(sample: Floats, baseline: Floats) -> Floats:
    """Each pair's difference in rank, scaled so that their mean along an instance is its Cliff's delta."""
    repeats = sample.shape[1]
    ranks = mid_ranks(np.concatenate([sample, baseline], axis=1))
    return np.asarray((ranks[:, repeats:] - ranks[:, :repeats]) / repeats)


def effects(differences: Floats) -> tuple[Floats, Floats, Floats]:
    """Along the last axis of `rank_differences`: the mean, and the ends of its 95% t-interval.

    Two made-up values, the largest seen with either sign, keep it honest where values are few or nearly all tied.
    """
    count = differences.shape[-1]
    size = differences.mean(axis=-1)
    largest = np.abs(differences).max(axis=-1, keepdims=True)
    largest = np.where(largest > 0, largest, 1.0)
    padded = np.concatenate([differences, largest, -largest], axis=-1)
    margin = special.stdtrit(count + 1, 0.975) * padded.std(axis=-1, ddof=1) / np.sqrt(count + 2)
    centre = padded.mean(axis=-1)
    return size, np.clip(centre - margin, -1, size), np.clip(centre + margin, size, 1)


def overall_effect(sample: Floats, baseline: Floats, *, over_instances: bool) -> Effect:
    """Averaged over the instances, so that none can dominate."""
    differences = rank_differences(sample, baseline)
    units = differences.mean(axis=1) if over_instances else differences.ravel()
    return Effect(*map(float, effects(units)))


def rank_sum_test(sample: Floats, baseline: Floats) -> tuple[Floats, Floats]:
    """Wilcoxon's test on each instance: the direction (1 is better) and the two-sided p-value."""
    from scipy import stats  # as above

    result = stats.mannwhitneyu(sample, baseline, axis=1, method="asymptotic")
    directions = np.sign(sample.shape[1] * baseline.shape[1] / 2 - result.statistic)
    return directions, np.nan_to_num(result.pvalue, nan=1.0)


def holm(p_values: Floats) -> Floats:
    """Holm's correction for the number of tests."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
