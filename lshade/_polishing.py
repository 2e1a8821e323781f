"""A local search from the best point, by SciPy's gradient methods."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lshade._box import Box, Floats
from lshade._constraints import Constraints
from lshade._evaluator import Evaluator
from lshade._projection import projected

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

# Its default of 1e-6 stops short of what the population has often found already.
SLSQP_OPTIONS = {"ftol": 1e-14, "maxiter": 200}
# A line search gives up at an infinite value, but backs away from one that is this many times the function's size.
WALL = 10


class Polishing(NamedTuple):
    """What a local search needs of a job."""

    method: Any  # the caller's function, or True for SciPy's
    box: Box
    evaluator: Evaluator
    constraints: Any  # as the caller gave them
    rules: Constraints | None


def polished(task: Polishing, start: Floats, value: float) -> "OptimizeResult | None":
    """None unless it finds a feasible point that is better.

    Whole numbers have no gradient. Each is moved by one and the rest polished again, while that helps, but for
    no more evaluations than the search made.
    """
    if not task.box.is_continuous.any():
        return None
    limit = 2 * task.evaluator.points
    best = _descended(task, start, value)
    neighbours = iter(()) if callable(task.method) else _neighbours(task.box, best.x if best else start)
    while task.evaluator.points < limit and (neighbour := next(neighbours, None)) is not None:
        if better := _descended(task, neighbour, best.fun if best else value):
            best = better
            neighbours = _neighbours(task.box, best.x)
    return best


def _neighbours(box: Box, x: Floats) -> Iterator[Floats]:
    for coordinate in np.flatnonzero(box.is_whole):
        for step in (1, -1):
            moved = x.copy()
            moved[coordinate] += step
            if box.lower[coordinate] <= moved[coordinate] <= box.upper[coordinate]:
                yield moved


class _Objective:
    """It is called only inside the box and the constraints: another point has the value of the nearest that is."""

    def __init__(self, task: Polishing, to_beat: float) -> None:
        self.best: tuple[Floats, float] | None = None  # if any beats `to_beat`
        self._task = task
        self._to_beat = to_beat

    def __call__(self, x: Floats) -> float:
        _, box, evaluator, _, rules = self._task
        points = box.rounded(np.clip(np.asarray(x, dtype=np.float64), box.lower, box.upper)[None])
        if rules:
            points = projected(points, rules, box, np.ones(len(rules.lower), bool))
            if rules.violations(points)[0]:
                return np.inf
        if (value := float(evaluator(points)[0])) < self._to_beat:
            self.best = points[0], value
            self._to_beat = value
        return value


def _descended(task: Polishing, start: Floats, to_beat: float) -> "OptimizeResult | None":
    """The best point that a local search meets. The whole numbers stay as they are."""
    from scipy.optimize import Bounds, OptimizeResult

    box = task.box
    bounds = Bounds(np.where(box.is_whole, start, box.lower), np.where(box.is_whole, start, box.upper))
    objective = _Objective(task, to_beat)
    try:
        if callable(task.method):
            found = task.method(objective, start.copy(), bounds=bounds, constraints=task.constraints)
        else:
            found = _by_gradients(objective, start, bounds, task.rules, to_beat)
    except Exception as error:
        warnings.warn(f"polishing ended early, with {error!r:.200}", RuntimeWarning, stacklevel=2)
        found = OptimizeResult()
    if not isinstance(found, OptimizeResult):
        raise ValueError(
            f"The result from a user defined polishing function is {found!r:.80}; polish must return an OptimizeResult"
        )
    if callable(task.method) and "x" in found:  # it may have used an objective of its own
        objective(found.x)
    return objective.best and OptimizeResult(x=objective.best[0], fun=objective.best[1], jac=found.get("jac"))


def _by_gradients(
    objective: _Objective, start: Floats, bounds: Any, rules: Constraints | None, to_beat: float
) -> "OptimizeResult":
    from scipy.optimize import minimize

    size = 1 + abs(to_beat) if np.isfinite(to_beat) else 1.0

    def walled(x: Floats) -> float:
        return value if (value := objective(x)) < np.inf else WALL * size

    with warnings.catch_warnings(action="ignore"):  # about clipping, and mixed constraints
        if rules:
            return _within(rules, walled, start, bounds, size)
        return minimize(walled, start, method="L-BFGS-B", bounds=bounds)


def _within(rules: Constraints, objective: Any, start: Floats, bounds: Any, size: float) -> "OptimizeResult":
    """SLSQP is sensitive to scales, so it sees the unit cube, and each function as a share of its size."""
    from scipy.optimize import Bounds, NonlinearConstraint, OptimizeResult, minimize

    is_free = bounds.lb < bounds.ub
    lower = bounds.lb[is_free]
    ranges = bounds.ub[is_free] - lower

    def point(shares: Floats) -> Floats:
        x = start.copy()
        x[is_free] = lower + shares * ranges
        return np.asarray(np.clip(x, bounds.lb, bounds.ub))

    scaled = NonlinearConstraint(
        lambda shares: rules.values(point(shares)[None])[0] / rules.sizes,
        rules.lower / rules.sizes,
        rules.upper / rules.sizes,
    )
    keywords = {"jac": "3-point", "bounds": Bounds(0, 1), "constraints": scaled, "options": SLSQP_OPTIONS}
    first = (start[is_free] - lower) / ranges
    found = minimize(lambda shares: objective(point(shares)) / size, first, method="SLSQP", **keywords)
    gradient = np.zeros(len(start))
    gradient[is_free] = found.jac * size / ranges
    return OptimizeResult(jac=gradient)
