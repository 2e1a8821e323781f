"""Do failures crowd among some of the runs?"""

import math
from typing import NamedTuple

from tuner.statistics.arrays import Bools

# Strict, since many regions are tried and the most crowded is reported.
MIN_Z_SCORE = 3.5
# A region that fails less often than this is not worth forbidding.
MIN_FAILURE_RATE = 0.3
# The normal approximation means nothing for fewer.
MIN_FAILURES = 3


class Crowding(NamedTuple):
    """The failure rates inside and outside a region, and the z-score of their difference."""

    z_score: float
    inside: float
    outside: float


def crowding(is_inside: Bools, failed: Bools) -> Crowding | None:
    """None unless runs inside fail often, and at least twice as often as the others."""
    if is_inside.all() or failed[is_inside].sum() < MIN_FAILURES:
        return None
    inside = float(failed[is_inside].mean())
    outside = float(failed[~is_inside].mean())
    if inside < max(MIN_FAILURE_RATE, 2 * outside):
        return None
    pooled = failed.mean()
    standard_error = math.sqrt(pooled * (1 - pooled) * (1 / is_inside.sum() + 1 / (~is_inside).sum()))
    z_score = (inside - outside) / standard_error
    return Crowding(z_score, inside, outside) if z_score >= MIN_Z_SCORE else None
