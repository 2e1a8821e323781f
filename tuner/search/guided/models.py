"""The guided search's models: one for each criterion."""

import numpy as np

from tuner.model.fitting import Fit, TrainingData, fit
from tuner.model.posterior import Posterior
from tuner.model.response import without_penalties
from tuner.objective.levels import Levels
from tuner.search.guided import schedule
from tuner.search.guided.archive import Archive
from tuner.search.problem import SearchProblem

# This bounds the time of a round.
MAX_ROWS = 1000


class Models:
    """Their hyperparameters are learnt from the first runs only, and kept until the runs have grown."""

    def __init__(self, problem: SearchProblem, archive: Archive) -> None:
        self._problem = problem
        self._archive = archive
        self._fits: dict[int, tuple[int, Fit]] = {}  # each with the number of runs behind it

    def posterior(self, criterion: int = 0) -> Posterior:
        count = schedule.runs_for_fit(len(self._archive))
        if criterion not in self._fits or self._fits[criterion][0] != count:
            self._fits[criterion] = count, fit(self._training_data(criterion, count))
        return Posterior(self._training_data(criterion, len(self._archive)), self._fits[criterion][1])

    def levels(self, criterion: int, pair_count: float, runs: int | None = None) -> Levels:
        problem = self._problem
        sample = self._archive.sample(criterion, runs)
        return Levels(sample, problem.goal.criteria[criterion], problem.instance_count, pair_count)

    def _training_data(self, criterion: int, runs: int) -> TrainingData:
        archive = self._archive
        problem = self._problem
        objective = problem.goal.criteria[criterion]
        sample = archive.sample(criterion, runs)
        if criterion < len(problem.goal.objectives):
            sample = without_penalties(sample, objective)
            return TrainingData(
                sample, objective, archive.encoding, archive.locate, MAX_ROWS, not problem.deterministic
            )
        # A limit is a value, not an order. So its model learns levels, which have the same units on every instance.
        levels = self.levels(criterion, np.inf, runs).adjusted
        sample = sample._replace(instances=np.zeros_like(sample.instances), costs=levels)
        is_noisy = not problem.deterministic or problem.instance_count > 1
        plain = objective.as_plain_mean()
        return TrainingData(sample, plain, archive.encoding, archive.locate, MAX_ROWS, is_noisy)
