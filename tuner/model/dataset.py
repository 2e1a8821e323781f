"""The table of runs, with each configuration as numbers."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from tuner.model.encoding import Encoding, Points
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
    is_noisy: bool = True
    may_press: bool = True  # poor costs together, by its warp


class Dataset:
    """What a model is fitted to. It follows the table as that grows."""

    def __init__(self, runs: Observations[Configuration], goal: Goal, encoding: Encoding, *, is_noisy: bool) -> None:
        self.runs = runs
        self.goal = goal
        self.encoding = encoding
        self._is_noisy = is_noisy
        self._places: dict[Configuration, Floats] = {}

    def training_data(self, criterion: int, first: int | None = None) -> TrainingData:
        """Of the `first` so many runs."""
        objective = self.goal.criteria[criterion]
        sample = self.runs.sample(criterion, first)
        if criterion < len(self.goal.objectives):
            sample = without_penalties(sample, objective)
            return TrainingData(sample, objective, self.encoding, self.locate, self._is_noisy)
        # A limit is a value, not an order. So its model learns levels, which have the same units on every instance.
        instance_count = int(sample.instances.max()) + 1
        levels = levels_of(self.goal, criterion, sample, instance_count, math.inf).adjusted
        sample = sample._replace(instances=np.zeros_like(sample.instances), costs=levels)
        is_noisy = self._is_noisy or instance_count > 1
        return TrainingData(sample, objective.as_plain_mean(), self.encoding, self.locate, is_noisy)

    def tried(self, most: int) -> list[Configuration]:
        """Those with a finished run and no wrong answer, in order. Of too many, the most run and then the latest."""
        runs = self.runs
        counts = np.bincount(runs.sample().configurations)
        by_worth = np.argsort(counts, kind="stable")[::-1]
        kept = np.sort(by_worth[counts[by_worth] > 0][:most]).tolist()
        listed = dict.fromkeys(runs.configurations[number] for number in kept)
        return [one for one in listed if one not in runs.barred]

    def locate(self, ids: Ints) -> Points:
        """The points behind a sample's ids, each at its own fidelity."""
        numbers = ids.tolist()
        configurations = [self.runs.configurations[number] for number in numbers]
        return self.points(configurations, [self.runs.fidelities[number] for number in numbers])

    def points(self, configurations: Sequence[Configuration], fidelities: Sequence[float | None] = ()) -> Points:
        """Of full runs, unless `fidelities` says otherwise."""
        for configuration in configurations:
            if configuration not in self._places:
                self._places[configuration] = self.encoding.places(configuration)
        return self.encoding.points(np.array([self._places[one] for one in configurations]), fidelities)

    def ids(self, configurations: Sequence[Configuration]) -> Ints:
        return np.array([self.runs.id(one) for one in configurations])
