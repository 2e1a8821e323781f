"""A local search from the best point, by SciPy. Whole-number coordinates stay as they are."""

import warnings
from typing import TYPE_CHECKING, Any

import numpy as np

from lshade._box import Floats
from lshade._constraints import Constraints

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

    from lshade._job import Job

# SLSQP ends a hair outside active constraints. It aims inside by these shares of their size, until it is feasible.
MARGINS = (1e-12, 1e-9, 1e-6)
# Its default of 1e-6 stops short of what the population has often found already.
SLSQP_OPTIONS = {"ftol": 1e-14, "maxiter": 200}


def polished(job: "Job", start: Floats, value: float) -> "OptimizeResult | None":
    """None unless it finds a feasible point that is better."""
    from scipy.optimize import Bounds, OptimizeResult, minimize

    box = job.box
    bounds = Bounds(np.where(box.is_whole, start, box.lower), np.where(box.is_whole, start, box.upper))

    def objective(x: Floats) -> float:
        return float(job.evaluator(box.rounded(np.asarray(x, dtype=np.float64)[None]))[0])

    if not box.is_continuous.any():
        return None
    if callable(job.polish):
        found = job.polish(objective, start.copy(), bounds=bounds, constraints=job.constraints)
        if not isinstance(found, OptimizeResult):
            raise ValueError(
                f"The result from a user defined polishing function is {found!r:.80}; "
                "polish must return an OptimizeResult"
            )
    else:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # about infinite values and clipping
            if job.rules:
                found = _inside(objective, start, bounds, job.rules, 1 + abs(value) if np.isfinite(value) else 1.0)
            else:
                found = minimize(objective, start, method="L-BFGS-B", bounds=bounds)
    is_inside = ((bounds.lb <= found.x) & (found.x <= bounds.ub)).all()
    is_feasible = is_inside and not (job.rules and job.rules.violations(found.x[None])[0])
    return found if is_feasible and found.fun < value else None


def _inside(objective: Any, start: Floats, bounds: Any, rules: Constraints, size: float) -> "OptimizeResult":
    """SLSQP is sensitive to scales, so it sees the unit cube, and the objective as a share of its `size`."""
    from scipy.optimize import Bounds, NonlinearConstraint, OptimizeResult, minimize

    is_free = bounds.lb < bounds.ub
    lower = bounds.lb[is_free]
    ranges = bounds.ub[is_free] - lower

    def point(shares: Floats) -> Floats:
        x = start.copy()
        x[is_free] = lower + shares * ranges
        return np.asarray(np.clip(x, bounds.lb, bounds.ub))

    sizes = 1 + np.nan_to_num(np.abs(rules.values(start[None])[0]), posinf=0.0)
    shares = (start[is_free] - lower) / ranges
    for margin in MARGINS:
        margins = np.minimum(margin * sizes, (rules.upper - rules.lower) / 4)
        narrowed = NonlinearConstraint(
            lambda shares: rules.values(point(shares)[None])[0], rules.lower + margins, rules.upper - margins
        )
        with warnings.catch_warnings(action="ignore"):  # SciPy would rather have equalities in a constraint apart
            shares = minimize(
                lambda shares: objective(point(shares)) / size,
                shares,
                method="SLSQP",
                jac="3-point",
                bounds=Bounds(0, 1),
                constraints=narrowed,
                options=SLSQP_OPTIONS,
            ).x
        if not rules.violations(point(shares)[None])[0]:
            break
    return OptimizeResult(x=point(shares), fun=objective(point(shares)))
