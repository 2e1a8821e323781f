"""Does one instance decide a raw mean?"""

import numpy as np

from tuner.statistics.arrays import Floats, Ints

# A variance from fewer runs is too rough to compare.
MIN_RUNS = 4
# It dominates if it has more variance than all others together...
MIN_VARIANCE_SHARE = 0.5
# ...and this many times a usual one's deviation, since among two or three some instance always has half.
MIN_DEVIATION_RATIO = 5.0


def dominant_instance(instances: Ints, costs: Floats) -> tuple[int, float] | None:
    """That instance, and its share of the variance."""
    scaled = costs / (np.abs(costs).max(initial=0) or 1.0)
    labels, members, counts = np.unique(instances, return_inverse=True, return_counts=True)
    means = np.bincount(members, scaled) / counts
    variances = np.bincount(members, (scaled - means[members]) ** 2) / np.maximum(counts - 1, 1)
    labels = labels[counts >= MIN_RUNS]
    variances = variances[counts >= MIN_RUNS]
    if len(labels) < 2 or not variances.any():
        return None
    top = int(variances.argmax())
    share = float(variances[top] / variances.sum())
    stands_out = variances[top] > MIN_DEVIATION_RATIO**2 * np.median(np.delete(variances, top))
    return (int(labels[top]), share) if share > MIN_VARIANCE_SHARE and stands_out else None
