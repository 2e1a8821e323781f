"""What the search needs of a model. A new kind of model fills in `Model.fit`, `Belief.predict` and `Belief.draws`."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np

from tuner.model.dataset import Dataset, TrainingData
from tuner.model.encoding import Points
from tuner.model.response import Response
from tuner.statistics.arrays import Floats, Ints

# The spread of single runs about their configuration's mean is summed up in these quantiles...
RESIDUAL_QUANTILES = (np.arange(15) + 0.5) / 15
# ...which so many runs, evenly chosen, place well enough.
MAX_RESIDUALS = 300


class Belief(ABC):
    """What the runs say about one criterion of any configuration. It speaks in *responses*: lower is better."""

    noise: float = 0.0  # the variance of repeats: runs that differ only in their seed
    instance_spread: float = 0.0  # the variance of a configuration's merit over the instances
    roughness: float = 0.0  # the variance of what is particular to a configuration, which its neighbours do not show

    def __init__(self, data: TrainingData, response: Response) -> None:
        self.data = data
        self.response = response
        self.instance_weights = response.instance_weights / (response.instance_weights.sum() or 1.0)

    @property
    def spread_of_runs(self) -> float:
        """The variance of one run about its configuration's mean over all instances and seeds."""
        return self.noise + self.instance_spread

    @abstractmethod
    def predict(self, points: Points, ids: Ints | None = None) -> tuple[Floats, Floats]:
        """The means and their covariance. With the configurations' `ids`, they include what is particular to each."""

    @abstractmethod
    def draws(self, scales: Floats, rng: np.random.Generator) -> Callable[[Points], Floats]:
        """A function that gives (points, draws), for whole functions drawn from the belief.

        Each one's distance from the mean is multiplied by its scale: 0 gives the mean, and 1 a true draw.
        """

    def means(self, points: Points, ids: Ints | None = None) -> Floats:
        return self.predict(points, ids)[0]

    def marginals(self, points: Points) -> tuple[Floats, Floats]:
        """The means and the variances."""
        means, covariance = self.predict(points)
        return means, covariance.diagonal()

    def objective_at(self, responses: Floats) -> Floats:
        """In the user's units, of configurations with these mean responses."""
        return self.response.units.objective_at(responses, self._residuals)

    def losses_at(self, responses: Floats) -> Floats:
        """The same, but lower is better. Before any run has worked there are no units."""
        units = self.response.units
        return units.objective.as_loss(self.objective_at(responses)) if len(units.means) else responses

    @cached_property
    def _residuals(self) -> Floats:
        sample = self.data.sample
        rows = np.flatnonzero(self.response.informative & ~np.isnan(sample.costs))
        if not len(rows):
            return np.zeros(1)
        rows = rows[:: math.ceil(len(rows) / MAX_RESIDUALS)]
        points = self.data.locate(sample.configurations[rows])
        residuals = self.response.values[rows] - self.means(points, sample.configurations[rows])
        return np.quantile(residuals, RESIDUAL_QUANTILES)


class Model(Protocol):
    """Anything that can be fitted to one criterion. The same runs must always give the same belief."""

    def fit(self, dataset: Dataset, criterion: int) -> Belief: ...
