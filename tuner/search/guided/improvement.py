"""Expected improvement (Jones, Schonlau and Welch, 1998): where one exact run is worth most."""

import math

import numpy as np
from scipy import special

from tuner.statistics.arrays import Floats

# So many deviations above the best, the expected improvement is still a float above zero.
MAX_DEVIATIONS = 25
# Added to a variance, which rounding may have made zero or less.
MIN_VARIANCE = 1e-12


def log_expected_improvement(means: Floats, variances: Floats, best: float | Floats) -> Floats:
    """Lower responses are better."""
    deviations = np.sqrt(np.maximum(variances, 0) + MIN_VARIANCE)
    scores = np.maximum((best - means) / deviations, -MAX_DEVIATIONS)
    density = np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi)
    return np.asarray(np.log(deviations * (scores * special.ndtr(scores) + density)))
