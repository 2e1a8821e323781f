"""Ends a search at its goal, or when it no longer gains. The search itself knows of neither, so it can go on later."""

import math
from collections import defaultdict

from tuner.objective.objective import Cost
from tuner.objective.progress import improves, reaches
from tuner.runs.run import Pair, RunKey
from tuner.search.pairs import Pairs
from tuner.search.problem import SearchProblem
from tuner.space.space import Configuration

GOAL_REACHED = "the goal `stop_at` is reached"


class Stopping:
    """Watches the runs that a search takes in, for `budget.stop_at` and `budget.patience`."""

    def __init__(self, problem: SearchProblem, goal: float | None, patience: int | None) -> None:
        self.ending: str | None = None
        self._problem = problem
        self._goal = goal
        self._patience = patience or math.inf
        self.is_needed = goal is not None or patience is not None
        self._pair_count = Pairs(problem).limit
        self._costs: defaultdict[Configuration, dict[Pair, float]] = defaultdict(dict)
        self._incumbent = problem.space.default
        self._milestone = problem.space.default  # the last incumbent that was a gain
        self._runs_without_gain = 0
        self._is_at_goal = False

    def observe(self, key: RunKey[Configuration], cost: Cost, new_incumbent: Configuration | None) -> None:
        if not self.is_needed:
            return
        if cost is not None:
            self._costs[key.configuration][key.pair] = cost
        self._runs_without_gain += 1
        self._incumbent = new_incumbent or self._incumbent
        if new_incumbent or key.configuration == self._incumbent:
            self._judge_incumbent()
        self.ending = None
        if self._is_at_goal:
            self.ending = GOAL_REACHED
        elif self._runs_without_gain >= self._patience:
            self.ending = f"{self._patience:,} runs brought no gain (`patience`)"

    def _judge_incumbent(self) -> None:
        objective = self._problem.objective
        costs = self._costs[self._incumbent]
        is_new = self._incumbent != self._milestone
        if is_new and improves(objective, costs, self._costs[self._milestone], self._pair_count):
            self._milestone = self._incumbent
            self._runs_without_gain = 0
        if self._goal is not None:
            self._is_at_goal = reaches(objective, costs, self._goal, self._problem.instance_count, self._pair_count)
