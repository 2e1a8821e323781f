"""Does the same work take longer at some times than at others?"""

import numpy as np

from tuner.statistics.arrays import Floats, Ints
from tuner.statistics.ranks import kruskal_wallis

# The runs are cut into this many periods: enough to see a slow spell, with enough runs in each.
PERIODS = 5
MIN_RUNS_PER_PERIOD = 4
# Strict, since a false alarm would cast doubt on a sound result.
SIGNIFICANCE_LEVEL = 0.001
# Any machine wavers by less.
MIN_RATIO = 1.1


def drift(times: Floats, work: Ints, occasions: Ints) -> float | None:
    """The ratio of the slowest period's times to the fastest's, if it is beyond chance (Kruskal and Wallis's test).

    Runs with one label in `work` should take equally long. Those of one occasion share their luck, and count once.
    Occasions are numbered in the order of time.
    """
    work = np.unique(work, return_inverse=True)[1]
    counts = np.bincount(work)
    logs = np.log(times)
    residuals = logs - (np.bincount(work, logs) / counts)[work]
    is_repeated = counts[work] > 1
    occasions = np.unique(occasions[is_repeated], return_inverse=True)[1]
    by_occasion = np.bincount(occasions, residuals[is_repeated]) / np.bincount(occasions)
    if len(by_occasion) < PERIODS * MIN_RUNS_PER_PERIOD or not np.ptp(by_occasion):
        return None
    periods = np.array_split(by_occasion, PERIODS)
    ratio = float(np.exp(np.ptp([np.median(period) for period in periods])))
    return ratio if ratio > MIN_RATIO and kruskal_wallis(periods) < SIGNIFICANCE_LEVEL else None
