"""Who is the incumbent, in the cases that need no model."""

import math

from tuner.objective.comparator import Comparator, excess_failures
from tuner.objective.goal import Goal
from tuner.objective.ranking import most_promising
from tuner.runs.observations import Observation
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

    def observe(self, run: Observation[Configuration]) -> None:
        """Every run passes here, once the archive has it."""
        key, cost = run.key, run.values[0]
        if not run.is_whole or not self._goal.is_plain:
            return
        self._comparator.observe(key.instance, cost)
        if self._is_complete(key.configuration) and key.configuration not in self._archive.barred:
            costs_of = self._archive.costs_of
            best = self._best_complete
            if best is None or self._comparator.is_better(costs_of(key.configuration), costs_of(best)):
                self._best_complete = key.configuration

    def review(self, run: Observation[Configuration]) -> None:
        """Replace the incumbent if this run has shown that it must go."""
        archive = self._archive
        if self.incumbent in archive.barred:
            self._replace_barred()
        key, cost = run.key, run.values[0]
        own = archive.costs_of(self.incumbent)
        succeeded = not math.isnan(cost) and key.configuration not in archive.barred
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
        self.incumbent = next(iter(most_promising(self._goal.objectives[0], self._archive)), self.incumbent)
