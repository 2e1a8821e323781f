"""Acquisition functions: how much a run at a point promises."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from scipy import special

from tuner.model.encoding import Points
from tuner.search.guided.beliefs import Beliefs
from tuner.search.guided.improvement import MIN_VARIANCE, log_expected_improvement
from tuner.statistics.arrays import Floats


class Acquisition(ABC):
    """Higher is better. Each of the `explorations` is a factor on the beliefs' deviations, and gives a column."""

    def __init__(self, beliefs: Beliefs, explorations: Sequence[float]) -> None:
        self.beliefs = beliefs
        self.explorations = explorations

    @abstractmethod
    def __call__(self, points: Points) -> Floats:
        """(points, explorations)."""

    def given(self, pending: Points) -> "Acquisition":
        """With these runs under way, so that the next goes elsewhere."""
        return type(self)(self.beliefs.given(pending), self.explorations)


class ExpectedImprovement(Acquisition):
    """Its logarithm, for one objective."""

    def __call__(self, points: Points) -> Floats:
        means, variances = self.beliefs.prospects(points)
        return log_expected_improvement(means, np.square(self.explorations) * variances, self.beliefs.to_beat.min())


class HypervolumeImprovement(Acquisition):
    """The logarithm of the volume that a point is expected to add to the front."""

    def __call__(self, points: Points) -> Floats:
        means, variances = self.beliefs.prospects(points)
        gains = [self.beliefs.hypervolume.log_expected_gain(means, one**2 * variances) for one in self.explorations]
        return np.transpose(gains)


class Constrained(Acquisition):
    """Another acquisition, plus the log of the chance of meeting the limits (Schonlau, Welch and Jones, 1998).

    Until something meets them, that chance alone counts.
    """

    def __init__(self, inner: Acquisition) -> None:
        super().__init__(inner.beliefs, inner.explorations)
        self._inner = inner

    def __call__(self, points: Points) -> Floats:
        beliefs = self.beliefs
        means, variances = beliefs.marginals(points, slice(len(beliefs.objectives), None))
        scores = (beliefs.thresholds - means) / np.sqrt(np.maximum(variances, 0) + MIN_VARIANCE)
        log_chances = special.log_ndtr(scores).sum(axis=1, keepdims=True)
        promises = self._inner(points) if len(beliefs.feasible) else np.zeros(len(self.explorations))
        return np.asarray(log_chances + promises)

    def given(self, pending: Points) -> "Constrained":
        return Constrained(self._inner.given(pending))
