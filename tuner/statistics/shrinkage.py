"""Means and deviations of groups, some of which have few values."""

import numpy as np

from tuner.statistics.arrays import Floats, Ints

# Added to each group's sampling variance when groups are weighed, so that a large one cannot decide alone.
WEIGHT_OFFSET = 0.1
# The log deviations of groups are taken to vary at least this much, so that no group is overruled entirely.
MIN_VARIANCE_BETWEEN_GROUPS = 0.02
# With fewer values, that all are equal may be chance.
MIN_VALUES_FOR_NO_VARIANCE = 3


def group_moments(groups: Ints, values: Floats, group_count: int) -> tuple[Floats, Floats]:
    """Each group's mean and deviation. Deviations from few values are drawn towards the usual one (empirical Bayes)."""
    counts = np.bincount(groups, minlength=group_count)
    origins = np.zeros(group_count)
    origins[groups] = values  # subtracted, so that equal values give exactly no variance
    means = origins + np.bincount(groups, values - origins[groups], group_count) / np.maximum(counts, 1)
    variances = np.bincount(groups, (values - means[groups]) ** 2, group_count) / np.maximum(counts - 1, 1)
    varied = variances > 0
    if not varied.any():
        return means, np.zeros(group_count)

    log_deviations = np.log(variances[varied]) / 2
    sampling_variances = 1 / (counts[varied] - 1)
    weights = 1 / (sampling_variances + WEIGHT_OFFSET)
    usual = np.average(log_deviations, weights=weights)
    excess = float(np.average((log_deviations - usual) ** 2 - sampling_variances, weights=weights))
    between = max(excess, MIN_VARIANCE_BETWEEN_GROUPS)
    deviations = np.where(counts < MIN_VALUES_FOR_NO_VARIANCE, np.exp(usual), 0.0)
    deviations[varied] = np.exp(usual + (log_deviations - usual) * between / (between + sampling_variances))
    return means, deviations
