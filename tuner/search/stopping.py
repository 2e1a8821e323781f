"""Ends a search at its goal, or when it no longer gains. The search itself knows of neither, so it can go on later."""

import math

import numpy as np

from tuner.objective.progress import MIN_RUNS, improves, reaches
from tuner.objective.ranking import value_on
from tuner.runs.fidelity import price
from tuner.runs.observations import Observations
from tuner.runs.run import Pair
from tuner.search.pairs import Pairs
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration

GOAL_REACHED = "the goal `stop_at` is reached"
# As a share of an objective's range. Between any two points of a front lies another, so a smaller gain is none.
LEAST_GAIN_OF_FRONT = 0.01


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
        self._front: list[Configuration] = []  # the same for a front: each point that was a gain
        self._runs_without_gain = 0.0
        self._is_at_goal = False

    def take_next(self, new_incumbent: Configuration | None) -> None:
        """Judge the search as it stood after one more run of the table."""
        if not self._is_needed:
            return
        key, status, *_, curve = self._runs[self._taken]
        self._taken += 1
        self._runs_without_gain += price(key, self._problem.fidelity, status, curve)
        self._incumbent = new_incumbent or self._incumbent
        if self._problem.goal.is_front:
            self._judge_point(key.configuration)
        elif new_incumbent or key.configuration == self._incumbent:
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
            or improves(problem.goal.lead, costs, self._costs(self._milestone), self._pair_count)
        ):
            self._milestone = self._incumbent
            self._runs_without_gain = 0
        if self._goal is not None:
            bounds = [self._goal, *(limit.bound for limit in problem.goal.limits)]
            self._is_at_goal = all(self._reaches(criterion, bound) for criterion, bound in enumerate(bounds))

    def _judge_point(self, configuration: Configuration) -> None:
        """It is a gain if, for each earlier point, it is clearly better in some objective."""
        goal = self._problem.goal
        if configuration in self._front or len(self._costs(configuration)) < min(MIN_RUNS, self._pair_count):
            return
        if not self._meets_limits(configuration):
            return
        steps = []
        for criterion, objective in enumerate(goal.objectives):
            values = [value_on(objective, self._costs(one, criterion)) for one in (*self._front, configuration)]
            if values[-1] is None:
                return
            steps.append(LEAST_GAIN_OF_FRONT * float(np.ptp(np.array(values, float))))

        def is_ahead_of(other: Configuration) -> bool:
            return any(
                improves(objective, self._costs(configuration, i), self._costs(other, i), self._pair_count, steps[i])
                for i, objective in enumerate(goal.objectives)
            )

        if all(map(is_ahead_of, self._front)):
            self._front.append(configuration)
            self._runs_without_gain = 0

    def _meets_limits(self, configuration: Configuration) -> bool:
        goal = self._problem.goal
        for criterion, limit in enumerate(goal.limits, start=len(goal.objectives)):
            value = value_on(limit.objective, self._costs(configuration, criterion))
            if value is None or limit.excess(value):
                return False
        return True

    def _costs(self, configuration: Configuration, criterion: int = 0) -> dict[Pair, float]:
        return self._runs.costs_of(configuration, criterion, self._taken)

    def _reaches(self, criterion: int, bound: float) -> bool:
        problem = self._problem
        costs = self._costs(self._incumbent, criterion)
        return reaches(problem.goal.criteria[criterion], costs, bound, problem.instance_count, self._pair_count)
