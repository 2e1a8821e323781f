"""What the models expect of configurations that have not run, in the forms that proposals are made from."""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from tuner.model.encoding import Points
from tuner.model.posterior import Posterior
from tuner.search.guided.improvement import Believer, log_expected_improvement
from tuner.statistics.arrays import Floats


class Picker(Protocol):
    """Picks several candidates in turn, by their positions."""

    def most_improving(self, exploration: float) -> int: ...

    def take(self, index: int) -> None: ...


class Outlook(Protocol):
    """One round's belief."""

    posterior: Posterior  # of the first objective
    instance_weights: Floats  # how much runs on each instance tell

    def influence(self) -> Floats:
        """Roughly how much each parameter matters."""

    def draws(self, scales: Floats, rng: np.random.Generator) -> Callable[[Points], Floats]:
        """Functions to be minimised, as in `Posterior.draws`."""

    def log_improvements(self, points: Points, explorations: Sequence[float]) -> list[Floats]:
        """For each of these factors on the deviations."""

    def picker(self, points: Points, under_way: Sequence[int]) -> Picker: ...


class PlainOutlook:
    """For one objective with no limits."""

    def __init__(self, posterior: Posterior) -> None:
        self.posterior = posterior
        self.instance_weights = posterior.instance_weights

    def influence(self) -> Floats:
        return self.posterior.influence()

    def draws(self, scales: Floats, rng: np.random.Generator) -> Callable[[Points], Floats]:
        return self.posterior.draws(scales, rng)

    def log_improvements(self, points: Points, explorations: Sequence[float]) -> list[Floats]:
        means, variances = self.posterior.marginals(points)
        best = self.posterior.lowest_mean
        return [log_expected_improvement(means, factor**2 * variances, best) for factor in explorations]

    def picker(self, points: Points, under_way: Sequence[int]) -> Picker:
        means, covariance = self.posterior.predict(points)
        noise = self.posterior.hyperparameters.variances.noise
        return Believer(means, covariance, self.posterior.lowest_mean, noise, under_way)
