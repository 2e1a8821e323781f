"""A capped run shows only a lower bound. Expectation propagation (Minka, 2001) finds what that is worth.

Each bound becomes an ordinary observation with more noise. A bound that was plain anyway gets so much that it says
nothing. Equation numbers are those of Rasmussen and Williams, Gaussian Processes for Machine Learning (2006).
"""

import math

import numpy as np
from scipy import special

from tuner.model.linear_algebra import inverse
from tuner.model.rows import Rows
from tuner.statistics.arrays import Floats

# All bounds are updated at once. After so many passes they hardly move.
PASSES = 4
# The share of its variance that a bound takes from a prediction is kept within these, so that nothing overflows.
SHRINKAGE_RANGE = (1e-4, 1 - 1e-4)
# A prediction's variance, which rounding may have made zero or less, is at least this.
MIN_VARIANCE = 1e-9


def uncensored(rows: Rows, covariance: Floats) -> Rows:
    """`covariance` is that of the rows, with their noise."""
    capped = np.flatnonzero(rows.capped)
    if not len(capped):
        return rows
    precision = inverse(covariance)[0]
    given_others = inverse(precision[np.ix_(capped, capped)])[0]
    expected = -given_others @ precision[capped] @ np.where(rows.capped, 0, rows.values)
    bounds = rows.values[capped] - expected
    means = np.zeros(len(capped))
    variances = given_others.diagonal()
    for _ in range(PASSES):
        stand_ins, noise = _stand_ins(bounds, means, np.maximum(variances, MIN_VARIANCE))
        among_capped = inverse(given_others + np.diag(noise))[0]
        means = stand_ins - among_capped @ stand_ins / among_capped.diagonal()  # each when it is left out (5.12)
        variances = 1 / among_capped.diagonal() - noise
    values = rows.values.copy()
    values[capped] = expected + stand_ins
    added_noise = np.zeros(len(values))
    added_noise[capped] = noise
    return rows._replace(values=values, added_noise=added_noise)


def _stand_ins(bounds: Floats, means: Floats, variances: Floats) -> tuple[Floats, Floats]:
    """The observations and their noise that move these predictions as the bounds do (3.59)."""
    deviations = np.sqrt(variances)
    scores = (bounds - means) / deviations
    hazards = math.sqrt(2 / math.pi) / special.erfcx(scores / math.sqrt(2))
    shrinkages = np.clip(hazards * (hazards - scores), *SHRINKAGE_RANGE)
    return means + deviations * hazards / shrinkages, variances * (1 / shrinkages - 1)
