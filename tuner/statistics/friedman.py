"""Several algorithms on many instances, compared by their ranks as Demšar (2006) recommends."""

import math
from typing import NamedTuple

import numpy as np

from tuner.statistics.arrays import Floats

LEVEL = 0.05


class Friedman(NamedTuple):
    """Friedman's test of whether any differ, and Nemenyi's least difference in mean rank that is significant."""

    statistic: float
    p_value: float
    critical_difference: float


def friedman(ranks: Floats) -> Friedman:
    """`ranks` is (instances, algorithms), and ties share their mean rank. The statistic is corrected for them."""
    from scipy import stats  # half a second to import, and few jobs compare three configurations

    instance_count, count = ranks.shape
    statistic, p_value = stats.friedmanchisquare(*ranks.T) if np.ptp(ranks) else (0.0, 1.0)
    studentised_range = float(stats.studentized_range.ppf(1 - LEVEL, count, np.inf))
    critical_difference = studentised_range * math.sqrt(count * (count + 1) / (12 * instance_count))
    return Friedman(float(statistic), float(p_value), critical_difference)


def cliques(mean_ranks: Floats, critical_difference: float) -> list[tuple[float, float]]:
    """The ends of each longest stretch of several mean ranks that do not differ significantly."""
    found: list[tuple[float, float]] = []
    for low in np.sort(mean_ranks).tolist():
        near = mean_ranks[(mean_ranks >= low) & (mean_ranks < low + critical_difference)]
        if len(near) > 1 and (not found or near.max() > found[-1][1]):
            found.append((low, float(near.max())))
    return found
