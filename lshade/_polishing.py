"""A local search from the best point, by SciPy's gradient methods."""

import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lshade._box import Box, Floats
from lshade._constraints import Constraints
from lshade._evaluator import Evaluator
from lshade._projection import jacobians, projected

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

# Its default of 1e-6 stops short of what the population has often found already.
SLSQP_OPTIONS = {"ftol": 1e-14, "maxiter": 200}
# A line search gives up at an infinite value, but backs away from one that is this many times the function's size.
WALL = 10
# Differences span this share of a range. They are taken so many such steps inside the constraints.
DIFFERENCE = 2e-8
STEPS_INSIDE = 2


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
        return self.at_nearest(x)[1]

    def at_nearest(self, x: Floats) -> tuple[Floats, float]:
        """That point, and its value. The value is infinite if none was found."""
        _, box, evaluator, _, rules = self._task
        point = box.rounded(np.clip(np.asarray(x, dtype=np.float64), box.lower, box.upper))
        if rules and rules.violations((point := _nearest(point, rules, box))[None])[0]:
            return point, np.inf
        if (value := float(evaluator(point[None])[0])) < self._to_beat:
            self.best = point, value
            self._to_beat = value
        return point, value


def _nearest(x: Floats, rules: Constraints, box: Box) -> Floats:
    return np.asarray(projected(x[None], rules, box, np.ones(len(rules.lower), bool))[0])


def _descended(task: Polishing, start: Floats, to_beat: float) -> "OptimizeResult | None":
    """Where a local search ends, or else the best point that it met. The whole numbers stay as they are."""
    from scipy.optimize import Bounds, OptimizeResult

    box = task.box
    bounds = Bounds(np.where(box.is_whole, start, box.lower), np.where(box.is_whole, start, box.upper))
    objective = _Objective(task, to_beat)
    try:
        if callable(task.method):
            found = task.method(objective, start.copy(), bounds=bounds, constraints=task.constraints)
        else:
            found = _by_gradients(task, objective, start, bounds, to_beat)
    except Exception as error:
        warnings.warn(f"polishing ended early, with {error!r:.200}", RuntimeWarning, stacklevel=2)
        found = OptimizeResult()
    if not isinstance(found, OptimizeResult):
        raise ValueError(
            f"The result from a user defined polishing function is {found!r:.80}; polish must return an OptimizeResult"
        )
    ending = objective.at_nearest(found.x) if "x" in found else objective.best
    if ending is None or not ending[1] < to_beat:
        return None
    return OptimizeResult(x=ending[0], fun=ending[1], jac=found.get("jac"))


def _by_gradients(
    task: Polishing, objective: _Objective, start: Floats, bounds: Any, to_beat: float
) -> "OptimizeResult":
    from scipy.optimize import minimize

    size = 1 + abs(to_beat) if np.isfinite(to_beat) else 1.0
    with warnings.catch_warnings(action="ignore"):  # about clipping, and mixed constraints
        if task.rules:
            return _WithinConstraints(objective, task.rules, task.box, start, size).solved()
        return minimize(lambda x: _walled(objective(x), size), start, method="L-BFGS-B", bounds=bounds)


def _walled(value: float, size: float) -> float:
    return value if value < np.inf else WALL * size


class _WithinConstraints:
    """SLSQP is sensitive to scales, so it sees the unit cube, and each function as a share of its size.

    It steps outside the constraints. There the objective is continued along its last gradient.
    """

    def __init__(self, objective: _Objective, rules: Constraints, box: Box, start: Floats, size: float) -> None:
        self._objective = objective
        self._rules = rules
        self._box = box
        self._start = start
        self._size = size
        self._free = np.flatnonzero(box.is_continuous)
        self._ranges = (box.upper - box.lower)[self._free]
        self._last_gradient = np.zeros(len(self._free))

    def solved(self) -> "OptimizeResult":
        """It has only the gradient. The objective has kept the best point."""
        from scipy.optimize import Bounds, NonlinearConstraint, OptimizeResult, minimize

        rules = self._rules
        scaled = NonlinearConstraint(
            lambda shares: rules.values(self._point(shares)[None])[0] / rules.sizes,
            rules.lower / rules.sizes,
            rules.upper / rules.sizes,
        )
        keywords = {"jac": self._gradient, "bounds": Bounds(0, 1), "constraints": scaled, "options": SLSQP_OPTIONS}
        minimize(self._value, self._shares(self._start), method="SLSQP", **keywords)
        gradient = np.zeros(len(self._start))
        gradient[self._free] = self._last_gradient * self._size / self._ranges
        return OptimizeResult(jac=gradient)

    def _point(self, shares: Floats) -> Floats:
        x = self._start.copy()
        x[self._free] = self._box.lower[self._free] + shares * self._ranges
        return np.asarray(np.clip(x, self._box.lower, self._box.upper))

    def _shares(self, x: Floats) -> Floats:
        return np.asarray((x - self._box.lower)[self._free] / self._ranges)

    def _value(self, shares: Floats) -> float:
        nearest, value = self._objective.at_nearest(self._point(shares))
        return _walled(value, self._size) / self._size + float(self._last_gradient @ (shares - self._shares(nearest)))

    def _gradient(self, shares: Floats) -> Floats:
        """By central differences, far enough inside that both sides are feasible."""
        x = self._point(shares)
        slopes = jacobians(x[None], self._rules.values(x[None]), self._rules, self._box)[0]
        narrower = self._rules.narrowed(STEPS_INSIDE * DIFFERENCE * np.abs(slopes).max(axis=1))
        inside = self._shares(_nearest(x, narrower, self._box))
        gradient = []
        for step in DIFFERENCE * np.eye(len(shares)):
            low, high = np.clip([inside - step, inside + step], 0, 1)
            change = self._objective(self._point(high)) - self._objective(self._point(low))
            gradient.append(change / (high - low).sum() / self._size if np.isfinite(change) else 0.0)
        self._last_gradient = np.array(gradient)
        return self._last_gradient.copy()
