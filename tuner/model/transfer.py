"""What earlier results say about a configuration."""

import math

import numpy as np

from tuner.model.dataset import Dataset
from tuner.model.encoding import Encoding, Points
from tuner.model.fitting import TrainingData, fit
from tuner.model.posterior import Posterior
from tuner.model.response import without_penalties
from tuner.objective.objective import Objective
from tuner.objective.ranking import by_promise
from tuner.runs.observations import Observations, Sample
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats

# Each prediction of the search's model includes one of these models', so they are kept smaller.
MAX_ROWS = 400
# Of a history with more configurations, so many of the best are kept. The other rows are spread over the rest.
BEST_KEPT = 100


class EarlierModel:
    """A model of one history. The search's model takes its prediction as one more feature, and learns its worth."""

    def __init__(
        self, runs: Observations[Configuration], objective: Objective, encoding: Encoding, *, is_noisy: bool
    ) -> None:
        self._configurations = runs.configurations
        sample = _thinned(without_penalties(runs.sample(), objective), objective)
        data = TrainingData(sample, objective, encoding, Dataset(runs, encoding).locate, MAX_ROWS, is_noisy)
        self._posterior = Posterior(data, fit(data))

    def predict(self, points: Points) -> Floats:
        return self._posterior.means(points)

    def best_first(self) -> list[Configuration]:
        return [self._configurations[number] for number in self._posterior.ranking()]


def _thinned(sample: Sample, objective: Objective) -> Sample:
    ranked = by_promise(objective, sample)
    stride = math.ceil((len(ranked) - BEST_KEPT) / (MAX_ROWS - BEST_KEPT))
    kept = np.concatenate([ranked[:BEST_KEPT], ranked[BEST_KEPT :: max(stride, 1)]])
    return sample.take(np.flatnonzero(np.isin(sample.configurations, kept)))
