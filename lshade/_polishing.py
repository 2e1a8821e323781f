"""A local search from the best point, by SciPy's gradient methods."""

import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from lshade._box import Box, Floats
from lshade._constraints import Constraints

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

    from lshade._job import Job

# SLSQP ends a hair outside active constraints. Its point is moved inside by these shares of their size, in turn.
MARGINS = (1e-12, 1e-9, 1e-6)
# Its default of 1e-6 stops short of what the population has often found already.
SLSQP_OPTIONS = {"ftol": 1e-14, "maxiter": 200}
# A line search gives up at an infinite value, but backs away from one that is this many times the function's size.
WALL = 10


def polished(job: "Job", start: Floats, value: float) -> "OptimizeResult | None":
    """None unless it finds a feasible point that is better.

    Whole numbers have no gradient. Each is moved by one and the rest polished again, while that helps, but for
    no more evaluations than the search made.
    """
    if not job.box.is_continuous.any():
        return None
    limit = 2 * job.evaluator.points
    best = _descended(job, start, value)
    neighbours = iter(()) if callable(job.polish) else _neighbours(job.box, best.x if best else start)
    while job.evaluator.points < limit and (neighbour := next(neighbours, None)) is not None:
        if better := _descended(job, neighbour, best.fun if best else value):
            best = better
            neighbours = _neighbours(job.box, best.x)
    return best


def _neighbours(box: Box, x: Floats) -> Iterator[Floats]:
    for coordinate in np.flatnonzero(box.is_whole):
        for step in (1, -1):
            moved = x.copy()
            moved[coordinate] += step
            if box.lower[coordinate] <= moved[coordinate] <= box.upper[coordinate]:
                yield moved


def _descended(job: "Job", start: Floats, to_beat: float) -> "OptimizeResult | None":
    """The whole numbers stay as they are."""
    from scipy.optimize import Bounds, OptimizeResult, minimize

    box = job.box
    bounds = Bounds(np.where(box.is_whole, start, box.lower), np.where(box.is_whole, start, box.upper))

    def objective(x: Floats) -> float:
        return float(job.evaluator(box.rounded(np.asarray(x, dtype=np.float64)[None]))[0])

    if callable(job.polish):
        found = job.polish(objective, start.copy(), bounds=bounds, constraints=job.constraints)
        if not isinstance(found, OptimizeResult):
            raise ValueError(
                f"The result from a user defined polishing function is {found!r:.80}; "
                "polish must return an OptimizeResult"
            )
    else:
        size = 1 + abs(to_beat) if np.isfinite(to_beat) else 1.0
        walled = _with_wall(objective, WALL * size) if np.isfinite(to_beat) else objective
        with warnings.catch_warnings(action="ignore"):  # about infinite values, clipping, and mixed constraints
            if job.rules:
                found = _inside(walled, start, bounds, job.rules, size)
            else:
                found = minimize(walled, start, method="L-BFGS-B", bounds=bounds)
    is_inside = ((bounds.lb <= found.x) & (found.x <= bounds.ub)).all()
    is_feasible = is_inside and not (job.rules and job.rules.violations(found.x[None])[0])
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
