"""Ends a search at its goal, or when it no longer gains. The search itself knows of neither, so it can go on later."""

import math

from tuner.objective.progress import improves, reaches
from tuner.runs.fidelity import price
from tuner.runs.observations import Observations
from tuner.runs.run import Pair
from tuner.search.pairs import Pairs
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration

GOAL_REACHED = "the goal `stop_at` is reached"


class Stopping:
    """Watches the runs that a search takes in, for `budget.stop_at` and `budget.patience`."""

    def __init__(
        self, problem: SearchProblem, runs: Observations[Configuration], goal: float | None, patience: int | None
    ) -> None:
        self.ending: str | None = None
        self._problem = problem
        self._goal = goal
        self._patience = patience or math.inf
        self._is_needed = goal is not None or patience is not None
        self._pair_count = Pairs(problem).limit
        self._runs = runs
        self._taken = 0  # of those runs
        self._incumbent = problem.space.default
        self._milestone = problem.space.default  # the last incumbent that was a gain
        self._runs_without_gain = 0.0
        self._is_at_goal = False

    def take_next(self, new_incumbent: Configuration | None) -> None:
        """Judge the search as it stood after one more run of the table."""
        if not self._is_needed:
            return
        key = self._runs[self._taken].key
        self._taken += 1
        self._runs_without_gain += price(key, self._problem.fidelity)
        self._incumbent = new_incumbent or self._incumbent
        if new_incumbent or key.configuration == self._incumbent:
            self._judge_incumbent()
        self.ending = None
        if self._is_at_goal:
            self.ending = GOAL_REACHED
        elif self._runs_without_gain >= self._patience:
            self.ending = f"{self._patience:,} runs brought no gain (`patience`)"

    def _judge_incumbent(self) -> None:
        problem = self._problem
        costs = self._costs(self._incumbent)
        is_new = self._incumbent != self._milestone
        # Under limits, a new incumbent may be a gain although its objective is worse.
        if is_new and (
            not problem.goal.is_plain
            or improves(problem.objective, costs, self._costs(self._milestone), self._pair_count)
        ):
            self._milestone = self._incumbent
            self._runs_without_gain = 0
        if self._goal is not None:
            bounds = [self._goal, *(limit.bound for limit in problem.goal.limits)]
            self._is_at_goal = all(self._reaches(criterion, bound) for criterion, bound in enumerate(bounds))

    def _costs(self, configuration: Configuration, criterion: int = 0) -> dict[Pair, float]:
        return self._runs.costs_of(configuration, criterion, self._taken)

    def _reaches(self, criterion: int, bound: float) -> bool:
        problem = self._problem
        costs = self._costs(self._incumbent, criterion)
        return reaches(problem.goal.criteria[criterion], costs, bound, problem.instance_count, self._pair_count)
