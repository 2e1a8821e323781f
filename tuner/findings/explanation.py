"""A model of the searches' runs: which parameters matter, and how good each incumbent was."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tuner.findings.training import MAX_RUNS, Training
from tuner.journal.history import SearchHistory
from tuner.journal.recorded_job import RecordedJob
from tuner.model.effects import Curve, against_first, curve
from tuner.model.encoding import Encoding, Points
from tuner.model.fitting import TrainingData, fit
from tuner.model.linear_algebra import one_thread
from tuner.model.posterior import Posterior
from tuner.objective.response import without_penalties
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats, Ints

# Only the most influential parameters get a curve, which bounds the time.
MAX_CURVES = 100
# A plot could not show more steps.
MAX_INCUMBENTS = 150


class Trajectory(NamedTuple):
    """One search's incumbents against the default, each judged by all that is known now. Lower is better."""

    spent: list[int]  # runs, when each took its place; and last the total
    means: Floats
    margins: Floats  # of the 95% intervals


class Explanation:
    """The guided search's model, fitted to a sample of the runs of any method."""

    def __init__(self, job: RecordedJob, training: Training, best: Configuration) -> None:
        self._job = job
        self._best = best
        self._tried = training.tried
        self._encoding = Encoding(job.scenario.space)
        places = {number: self._encoding.places(configuration) for number, configuration in self._tried.items()}

        def locate(ids: Ints) -> Points:
            return self._encoding.points(np.array([places[number] for number in ids.tolist()]))

        objective = job.scenario.objective
        data = TrainingData(without_penalties(training.sample, objective), objective, self._encoding, locate, MAX_RUNS)
        with one_thread():
            self._posterior = Posterior(data, fit(data))

    @cached_property
    def curves(self) -> list[Curve]:
        """The most important first."""
        tried = list(self._tried.values())
        indices = np.argsort(-self._posterior.influence(), kind="stable")[:MAX_CURVES]
        with one_thread():
            found = [curve(self._posterior, self._encoding, index, tried, self._best) for index in indices.tolist()]
        return sorted(filter(None, found), key=lambda one: (not one.detected, -one.variance))

    def importance(self, one: Curve) -> float:
        return one.variance / sum(other.variance for other in self.curves) if one.detected else 0.0

    def trajectory(self, search: SearchHistory) -> Trajectory:
        changes = [(spent, step.new_incumbent) for spent, step in enumerate(search.steps, 1) if step.new_incumbent]
        stride = math.ceil(len(changes) / MAX_INCUMBENTS) or 1
        incumbents = {0: self._job.scenario.space.default}  # by the runs spent
        for spent, number in reversed(changes[::-stride]):  # thinned from the end, so that the last is kept
            if configuration := self._job.configuration(number):
                incumbents[spent] = configuration
        distinct = list(dict.fromkeys(incumbents.values()))
        ids = {configuration: number for number, configuration in self._tried.items()}
        with one_thread():
            means, margins = against_first(
                self._posterior, self._encoding, distinct, [ids.get(c, -1) for c in distinct]
            )
        rows = [distinct.index(configuration) for configuration in incumbents.values()]
        return Trajectory([*incumbents, len(search.steps)], means[rows], margins[rows])
