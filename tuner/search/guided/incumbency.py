"""Who is the incumbent, in the cases that need no model."""

import math

import numpy as np

from tuner.objective.comparator import Comparator, excess_failures
from tuner.objective.goal import Goal
from tuner.objective.objective import Cost
from tuner.objective.ranking import most_promising
from tuner.runs.run import RunKey
from tuner.search.guided.archive import Archive
from tuner.space.space import Configuration


class Incumbency:
    """A configuration is *complete* when it has had every run that there is. Its objective is then known exactly."""

    def __init__(self, goal: Goal, archive: Archive, pair_count: float) -> None:
        self.incumbent = archive.encoding.space.default
        self.pair_count = pair_count
        self._goal = goal
        self._archive = archive
        self._comparator = Comparator(goal.objectives[0])
        self._best_complete: Configuration | None = None

    @property
    def is_exact(self) -> bool:
        """Then only a complete configuration can take over."""
        return self._is_complete(self.incumbent) and self.incumbent not in self._archive.barred

    def observe(self, key: RunKey[Configuration], cost: Cost) -> None:
        """Every run passes here, once the archive has it."""
        if cost is None or key.fidelity is not None or not self._goal.is_plain:
            return
        self._comparator.observe(key.instance, cost)
        if self._is_complete(key.configuration) and key.configuration not in self._archive.barred:
            costs_of = self._archive.costs_of
            best = self._best_complete
            if best is None or self._comparator.is_better(costs_of(key.configuration), costs_of(best)):
                self._best_complete = key.configuration

    def review(self, key: RunKey[Configuration], cost: Cost) -> None:
        """Replace the incumbent if this run has shown that it must go."""
        archive = self._archive
        if self.incumbent in archive.barred:
            self._replace_barred()
        own = archive.costs_of(self.incumbent)
        succeeded = cost is not None and not math.isnan(cost) and key.configuration not in archive.barred
        if succeeded and key.fidelity is None and key.pair in own and all(map(math.isnan, own.values())):
            self.incumbent = key.configuration
        best = self._best_complete
        if best is not None and (
            self.is_exact or excess_failures(archive.costs_of(best), archive.costs_of(self.incumbent)) <= 0
        ):
            self.incumbent = best

    def _is_complete(self, configuration: Configuration) -> bool:
        return len(self._archive.costs_of(configuration)) >= self.pair_count

    def _replace_barred(self) -> None:
        """By the most promising configuration that gave no wrong answer, as soon as there is one."""
        archive = self._archive
        sample = archive.sample()
        is_barred = np.isin(sample.configurations, list(map(archive.id, archive.barred)))
        allowed = sample.take(np.flatnonzero(archive.is_full(sample.configurations) & ~is_barred))
        if len(allowed.costs):
            best = most_promising(self._goal.objectives[0], allowed.configurations, allowed.instances, allowed.costs)
            self.incumbent = archive.configurations[best]
