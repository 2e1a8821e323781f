"""What earlier results say about a configuration."""

from functools import partial

import numpy as np

from tuner.model.encoding import Encoding, Points
from tuner.model.fitting import TrainingData, fit
from tuner.model.posterior import Posterior
from tuner.objective.objective import Objective
from tuner.objective.response import Sample, without_penalties
from tuner.runs.earlier import EarlierRuns
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats, Ints

# Each prediction of the search's model includes one of these models', so they are kept smaller.
MAX_ROWS = 400


class EarlierModel:
    """A model of one history. The search's model takes its prediction as one more feature, and learns its worth."""

    def __init__(self, runs: EarlierRuns, objective: Objective, encoding: Encoding, *, is_noisy: bool) -> None:
        self._configurations = list(dict.fromkeys(run.configuration for run in runs))
        ids = {configuration: number for number, configuration in enumerate(self._configurations)}
        instances = np.unique([run.instance for run in runs], return_inverse=True)[1]
        configurations = np.array([ids[run.configuration] for run in runs])
        sample = Sample(configurations, instances, instances, np.array([run.cost for run in runs]))
        sample = without_penalties(sample, objective)
        locate = partial(_locate, encoding, self._configurations)
        data = TrainingData(sample, objective, encoding, locate, MAX_ROWS, is_noisy)
        self._posterior = Posterior(data, fit(data))

    def predict(self, points: Points) -> Floats:
        return self._posterior.means(points)

    def best_first(self) -> list[Configuration]:
        return [self._configurations[number] for number in self._posterior.ranking()]


def _locate(encoding: Encoding, configurations: list[Configuration], ids: Ints) -> Points:
    return encoding.of([configurations[number] for number in ids.tolist()])
