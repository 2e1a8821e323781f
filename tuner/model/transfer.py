"""What earlier results say about a configuration."""

import math
from functools import partial

import numpy as np

from tuner.model.encoding import Encoding, Points
from tuner.model.fitting import TrainingData, fit
from tuner.model.posterior import Posterior
from tuner.objective.objective import Objective
from tuner.objective.ranking import by_promise
from tuner.objective.response import Sample, sample_of, without_penalties
from tuner.runs.earlier import EarlierRuns
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats, Ints

# Each prediction of the search's model includes one of these models', so they are kept smaller.
MAX_ROWS = 400
# Of a history with more configurations, so many of the best are kept. The other rows are spread over the rest.
BEST_KEPT = 100


class EarlierModel:
    """A model of one history. The search's model takes its prediction as one more feature, and learns its worth."""

    def __init__(self, runs: EarlierRuns, objective: Objective, encoding: Encoding, *, is_noisy: bool) -> None:
        sample, self._configurations = sample_of(runs)
        sample = _thinned(without_penalties(sample, objective), objective)
        locate = partial(_locate, encoding, self._configurations)
        data = TrainingData(sample, objective, encoding, locate, MAX_ROWS, is_noisy)
        self._posterior = Posterior(data, fit(data))

    def predict(self, points: Points) -> Floats:
        return self._posterior.means(points)

    def best_first(self) -> list[Configuration]:
        return [self._configurations[number] for number in self._posterior.ranking()]


def _thinned(sample: Sample, objective: Objective) -> Sample:
    ranked = by_promise(objective, sample.configurations, sample.instances, sample.costs)
    stride = math.ceil((len(ranked) - BEST_KEPT) / (MAX_ROWS - BEST_KEPT))
    kept = np.concatenate([ranked[:BEST_KEPT], ranked[BEST_KEPT :: max(stride, 1)]])
    return sample.take(np.flatnonzero(np.isin(sample.configurations, kept)))


def _locate(encoding: Encoding, configurations: list[Configuration], ids: Ints) -> Points:
    return encoding.of([configurations[number] for number in ids.tolist()])
