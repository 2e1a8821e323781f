"""Expected improvement (Jones, Schonlau and Welch, 1998): where one exact run is worth most."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from tuner.statistics.arrays import Floats

# So many deviations above the best, the expected improvement is still a float above zero.
MAX_DEVIATIONS = 25
# Added to a variance, which rounding may have made zero or less.
MIN_VARIANCE = 1e-12
# With less noise, rounding errors would grow with each candidate that is taken.
MIN_NOISE = 1e-4


def log_expected_improvement(means: Floats, variances: Floats, best: float | Floats) -> Floats:
    """Lower responses are better."""
    deviations = np.sqrt(np.maximum(variances, 0) + MIN_VARIANCE)
    scores = np.maximum((best - means) / deviations, -MAX_DEVIATIONS)
    density = np.exp(-(scores**2) / 2) / math.sqrt(2 * math.pi)
    return np.asarray(np.log(deviations * (scores * special.ndtr(scores) + density)))


class Believer:
    """Picks several candidates. Each is taken to turn out as predicted, so that the next goes elsewhere.

    This is the kriging believer of Ginsbourger, Le Riche and Carraro (2010).
    """

    def __init__(self, means: Floats, covariance: Floats, best: float, noise: float, under_way: Sequence[int]) -> None:
        self._means = means
        self._covariance = covariance
        self._best = best
        self._noise = noise
        self._taken: list[int] = []
        for index in under_way:
            self.take(index)

    def most_improving(self, exploration: float) -> int:
        """The deviations are multiplied by `exploration`."""
        scores = log_expected_improvement(self._means, exploration**2 * self._covariance.diagonal(), self._best)
        scores[self._taken] = -np.inf
        return int(scores.argmax())

    def take(self, index: int) -> None:
        self._taken.append(index)
        self._best = min(self._best, self._means[index])
        self._covariance = once_seen(self._covariance, index, self._noise)


def once_seen(covariance: Floats, index: int, noise: float) -> Floats:
    """What is left of it after a run of that candidate."""
    shared = covariance[index]
    return np.asarray(covariance - np.outer(shared, shared) / (max(shared[index], 0) + max(noise, MIN_NOISE)))
