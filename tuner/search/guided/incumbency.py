"""Who is the incumbent, in the cases that one run can decide with no model."""

import math

from tuner.objective.comparator import Comparator
from tuner.objective.failures import Failures
from tuner.objective.ranking import most_promising
from tuner.runs.observations import Observation, Observations
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration


class Incumbency:
    """A configuration is *complete* when it has had every run that there is. Its objective is then known exactly."""

    def __init__(self, problem: SearchProblem, runs: Observations[Configuration], pair_count: float) -> None:
        self.incumbent = problem.space.default
        self.pair_count = pair_count
        self._default = problem.space.default
        self._goal = problem.goal
        self._runs = runs
        self._comparator = Comparator(problem.goal.lead)
        self._best_complete: Configuration | None = None

    @property
    def is_exact(self) -> bool:
        """Whether the incumbent is the best complete configuration. Then only another complete one can take over."""
        return self.incumbent == self._best_complete and self.incumbent not in self._runs.barred

    def observe(self, run: Observation[Configuration]) -> None:
        """Every run passes here, once the table has it."""
        configuration = run.key.configuration
        if not run.is_whole or not self._goal.is_plain:
            return
        self._comparator.observe(run.key.instance, run.values[0], is_default=configuration == self._default)
        if self._runs.count(configuration) >= self.pair_count and configuration not in self._runs.barred:
            costs_of = self._runs.costs_of
            best = self._best_complete
            if best is None or self._comparator.is_better(costs_of(configuration), costs_of(best), is_exact=True):
                self._best_complete = configuration

    def review(self, run: Observation[Configuration]) -> None:
        """Replace the incumbent if this run has shown that it must go."""
        runs = self._runs
        if self.incumbent in runs.barred:
            self.incumbent = next(iter(most_promising(self._goal.lead, runs)), self.incumbent)
        own = runs.costs_of(self.incumbent)
        succeeded = run.is_whole and not math.isnan(run.values[0]) and run.key.configuration not in runs.barred
        if succeeded and run.key.pair in own and all(map(math.isnan, own.values())):
            self.incumbent = run.key.configuration
            own = runs.costs_of(self.incumbent)
        if (best := self._best_complete) is not None:
            fails_more = Failures.on_shared_pairs(runs.costs_of(best), own).excess(is_exact=True) > 0
            if len(own) >= self.pair_count or not fails_more:
                self.incumbent = best
