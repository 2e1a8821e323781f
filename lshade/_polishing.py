"""A local search from the best point, by SciPy's gradient methods."""

import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from lshade._box import Box, Floats
from lshade._constraints import Constraints
from lshade._evaluator import Evaluator

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

# SLSQP ends a hair outside active constraints. Its point is moved inside by these shares of their size, in turn.
MARGINS = (1e-12, 1e-9, 1e-6)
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


def _descended(task: Polishing, start: Floats, to_beat: float) -> "OptimizeResult | None":
    """The whole numbers stay as they are."""
    from scipy.optimize import Bounds, OptimizeResult, minimize

    box = task.box
    bounds = Bounds(np.where(box.is_whole, start, box.lower), np.where(box.is_whole, start, box.upper))

    def objective(x: Floats) -> float:
        return float(task.evaluator(box.rounded(np.asarray(x, dtype=np.float64)[None]))[0])

    if callable(task.method):
        found = task.method(objective, start.copy(), bounds=bounds, constraints=task.constraints)
        if not isinstance(found, OptimizeResult):
            raise ValueError(
                f"The result from a user defined polishing function is {found!r:.80}; "
                "polish must return an OptimizeResult"
            )
    else:
        size = 1 + abs(to_beat) if np.isfinite(to_beat) else 1.0
        walled = _with_wall(objective, WALL * size) if np.isfinite(to_beat) else objective
        with warnings.catch_warnings(action="ignore"):  # about infinite values, clipping, and mixed constraints
            if task.rules:
                found = _inside(walled, start, bounds, task.rules, size)
            else:
                found = minimize(walled, start, method="L-BFGS-B", bounds=bounds)
    is_inside = ((bounds.lb <= found.x) & (found.x <= bounds.ub)).all()
    is_feasible = is_inside and not (task.rules and task.rules.violations(found.x[None])[0])
    return found if is_feasible and found.fun < to_beat else None


def _with_wall(objective: Callable[[Floats], float], height: float) -> Callable[[Floats], float]:
    return lambda x: value if (value := objective(x)) < np.inf else height


def _inside(objective: Any, start: Floats, bounds: Any, rules: Constraints, size: float) -> "OptimizeResult":
    """SLSQP is sensitive to scales, so it sees the unit cube, and each function as a share of its size."""
    from scipy.optimize import Bounds, NonlinearConstraint, OptimizeResult, minimize

    is_free = bounds.lb < bounds.ub
    lower = bounds.lb[is_free]
    ranges = bounds.ub[is_free] - lower
    sizes = 1 + np.nan_to_num(np.abs(rules.values(start[None])[0]), posinf=0.0)

    def point(shares: Floats) -> Floats:
        x = start.copy()
        x[is_free] = lower + shares * ranges
        return np.asarray(np.clip(x, bounds.lb, bounds.ub))

    def solved(cost: Callable[[Floats], float], first: Floats, margin: float) -> Floats:
        margins = np.minimum(margin * sizes, (rules.upper - rules.lower) / 4)
        narrowed = NonlinearConstraint(
            lambda shares: rules.values(point(shares)[None])[0], rules.lower + margins, rules.upper - margins
        )
        keywords = {"jac": "3-point", "bounds": Bounds(0, 1), "constraints": narrowed, "options": SLSQP_OPTIONS}
        return np.asarray(minimize(cost, first, method="SLSQP", **keywords).x)

    shares = solved(lambda shares: objective(point(shares)) / size, (start[is_free] - lower) / ranges, MARGINS[0])
    for margin in MARGINS:
        if rules.violations(point(shares)[None])[0]:
            shares = solved(lambda _: 0.0, shares, margin)
    return OptimizeResult(x=point(shares), fun=objective(point(shares)))
