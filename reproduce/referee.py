"""Holds another package's optimiser to an exact budget, and makes it a target."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.optimize import OptimizeResult

from lshade._target import OptimiserTarget


class _Done(Exception):
    """The budget is spent, or the goal is reached."""


class Referee:
    """Evaluates points, given as rows, and keeps the best value within the budget."""

    def __init__(self, objective: Callable[..., Any], budget: int, goal: float) -> None:
        self.best = math.inf
        self.left = budget
        self._objective = objective
        self._goal = goal

    def values(self, points: Any) -> Any:
        """For an optimiser that stops by itself. Those past the budget do not count."""
        values = np.atleast_1d(self._objective(np.transpose(points)))
        self.best = float(np.fmin.reduce(values[: max(self.left, 0)], initial=self.best))
        self.left -= len(values)
        return values

    def __call__(self, points: Any) -> Any:
        """Likewise, but it ends the search."""
        values = self.values(points)
        if self.left <= 0 or self.best <= self._goal:
            raise _Done
        return values


def target(search: Callable[[Referee, Any, np.random.Generator], None]) -> OptimiserTarget:
    """A search that ends before its budget starts again."""

    def minimize(func: Any, bounds: Any, *, max_evaluations: int, seed: int, stop_at: float | None, **_: Any) -> Any:
        referee = Referee(func, max_evaluations, -math.inf if stop_at is None else stop_at)
        rng = np.random.default_rng(seed)
        with suppress(_Done):
            while referee.left > 0:
                search(referee, np.array(bounds), rng)
        return OptimizeResult(fun=referee.best, trace=[])

    return OptimiserTarget(minimize, search.__name__)
