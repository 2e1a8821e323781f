"""The table of runs, with each configuration as numbers."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from tuner.model.encoding import Encoding, Hint, Points
from tuner.model.population import Population
from tuner.model.response import without_penalties
from tuner.objective.goal import Goal
from tuner.objective.levels import levels_of
from tuner.objective.objective import Objective
from tuner.runs.observations import Observations, Sample
from tuner.space.space import Configuration
from tuner.statistics.arrays import Floats, Ints


class TrainingData(NamedTuple):
    """All that a model of one criterion is made from."""

    sample: Sample
    objective: Objective
    encoding: Encoding
    locate: Callable[[Ints], Points]  # configurations' ids to their points
    population: Population
    is_noisy: bool  # as far as anybody has said
    may_press: bool = True  # poor costs together, by its warp


class Dataset:
    """What a model is fitted to: the runs of one fidelity. It follows the table as that grows."""

    def __init__(
        self,
        runs: Observations[Configuration],
        goal: Goal,
        encoding: Encoding,
        *,
        is_noisy: bool,
        population: Population | None = None,
        fidelity: float | None = None,
        hints: Callable[[int], Sequence[Hint]] | None = None,
    ) -> None:
        """With no `population`, the instances that have had a run are all. `hints` gives those of the first runs."""
        self.runs = runs
        self.goal = goal
        self.places = cache(encoding.places)  # for configurations that recur
        self._plain = encoding
        self._population = population
        self._fidelity = fidelity
        self._hints = hints or (lambda _: ())
        self._is_noisy = is_noisy
        self._latest = -1, encoding  # after so many runs

    @property
    def encoding(self) -> Encoding:
        """With the hints of all runs so far."""
        if self._latest[0] != len(self.runs):
            self._latest = len(self.runs), self._plain.with_hints(self._hints(len(self.runs)))
        return self._latest[1]

    def sample(self, criterion: int = 0, first: int | None = None) -> Sample:
        """Of the `first` so many runs of the table."""
        sample = self.runs.sample(criterion, first)
        is_wanted = np.array([fidelity == self._fidelity for fidelity in self.runs.fidelities], bool)
        return sample.take(np.flatnonzero(is_wanted[sample.configurations]))

    def training_data(self, criterion: int, first: int | None = None) -> TrainingData:
        """Of the `first` so many runs of the table."""
        objective = self.goal.criteria[criterion]
        sample = self.sample(criterion, first)
        encoding = self.encoding if first in (None, len(self.runs)) else self._plain.with_hints(self._hints(first or 0))

        def locate(ids: Ints) -> Points:
            return encoding.points(np.array([self.places(self.runs.configurations[one]) for one in ids.tolist()]))

        if criterion < len(self.goal.objectives):
            seen = list(self.runs.instance_ids)
            population = (self._population or Population(len(seen))).having_seen(seen)
            sample = without_penalties(sample, objective)
            return TrainingData(sample, objective, encoding, locate, population, self._is_noisy)
        # A limit is a value, not an order. So its model learns levels, which have the same units on every instance.
        instance_count = int(sample.instances.max()) + 1
        levels = levels_of(self.goal, criterion, sample, instance_count, math.inf).adjusted
        sample = sample._replace(instances=np.zeros_like(sample.instances), costs=levels)
        is_noisy = self._is_noisy or instance_count > 1
        return TrainingData(sample, objective.as_plain_mean(), encoding, locate, Population(), is_noisy)

    def tried(self, most: int) -> list[Configuration]:
        """Those with a finished run and no wrong answer, in order. Of too many, the most run and then the latest."""
        runs = self.runs
        counts = np.bincount(runs.sample().configurations)
        by_worth = np.argsort(counts, kind="stable")[::-1]
        kept = np.sort(by_worth[counts[by_worth] > 0][:most]).tolist()
        listed = dict.fromkeys(runs.configurations[number] for number in kept)
        return [one for one in listed if one not in runs.barred]

    def points(self, configurations: Sequence[Configuration]) -> Points:
        return self.encoding.points(np.array(list(map(self.places, configurations))))

    def hints_in(self, points: Points) -> Floats:
        """A column for each of those that were given here."""
        return points.features[:, len(self._plain.feature_groups) :]

    def ids(self, configurations: Sequence[Configuration]) -> Ints:
        return np.array([self.runs.id(one) for one in configurations])
