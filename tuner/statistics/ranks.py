"""Statistics of ranks. Samples are arrays of (instances, repeats), paired by seed, and lower is better.

scipy.stats has the ranks and tests too, but importing it would be a fifth of the time that a report takes.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from tuner.statistics.arrays import Floats, Ints


class Effect(NamedTuple):
    """Cliff's delta: the chance that a run beats the baseline's on the same instance, less the chance that it loses."""

    size: float  # from -1 to 1
    low: float
    high: float


def mid_ranks(values: Floats) -> Floats:
    """Along the last axis, from 1; ties share their mean rank. One NaN makes them all NaN."""
    order = np.argsort(values, axis=-1)
    ascending = np.take_along_axis(values, order, axis=-1)
    first = _first_of_ties(ascending)
    last = values.shape[-1] - 1 - np.flip(_first_of_ties(np.flip(ascending, -1)), -1)
    ranks = np.empty(values.shape)
    np.put_along_axis(ranks, order, (first + last) / 2 + 1, axis=-1)
    return np.where(np.isnan(values).any(axis=-1, keepdims=True), np.nan, ranks)


def _first_of_ties(ordered: Floats) -> Ints:
    """For each entry, the first position that has its value."""
    is_new = ordered != np.roll(ordered, 1, axis=-1)
    return np.maximum.accumulate(is_new * np.arange(ordered.shape[-1]), axis=-1)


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
    own, other = sample.shape[1], baseline.shape[1]
    ranks = mid_ranks(np.concatenate([sample, baseline], axis=1))
    lead = own * (own + other + 1) / 2 - ranks[:, :own].sum(axis=1)
    deviation = np.sqrt(ranks.var(axis=1, ddof=1) * own * other / (own + other))  # which allows for ties
    with np.errstate(divide="ignore", invalid="ignore"):
        p_values = 2 * special.ndtr((0.5 - np.abs(lead)) / deviation)  # the half corrects for continuity
    return np.sign(lead), np.fmin(p_values, 1.0)


def kruskal_wallis(groups: Sequence[Floats]) -> float:
    """The p-value of so large a difference between the groups' ranks, if all are from one distribution."""
    ranks = mid_ranks(np.concatenate(groups))
    by_group = np.split(ranks - ranks.mean(), np.cumsum([len(group) for group in groups[:-1]]))
    statistic = sum(own.sum() ** 2 / len(own) for own in by_group) / ranks.var(ddof=1)
    return float(special.chdtrc(len(groups) - 1, statistic))


def holm(p_values: Floats) -> Floats:
    """Holm's correction for the number of tests."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(p_values))
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)
