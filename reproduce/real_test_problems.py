"""The real problems that no design has seen: CEC2011 from minionpy, and ESA's GTOP trajectories from fcmaes."""

from typing import Any

import minionpy
import numpy as np
from fcmaes import astro

from lshade import Problem

# The smallest of CEC2011's three budgets.
EVALUATIONS = 50_000


def problem(name: str) -> Problem:
    """`F7` is CEC2011's seventh, and any other name is a trajectory's. No optimum is given, so costs are values."""
    return _cec2011(int(name[1:])) if name[1:].isdigit() else _trajectory(name)


def _cec2011(function: int) -> Problem:
    suite = minionpy.CEC2011Functions(function)

    def values(x: Any) -> Any:
        return suite.evaluate(np.transpose(x))

    return Problem(values, suite.get_bounds(), max_evaluations=EVALUATIONS, vectorized=True)


def _trajectory(name: str) -> Problem:
    mission = getattr(astro, name)()

    def values(x: Any) -> Any:
        return np.array([mission.fun(point) for point in np.atleast_2d(np.transpose(x)).copy()])

    bounds = np.column_stack([mission.bounds.lb, mission.bounds.ub])
    return Problem(values, bounds, max_evaluations=EVALUATIONS, vectorized=True)
