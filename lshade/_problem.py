"""A problem, as a tuning instance names it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class Problem:
    """Something to minimise.

    Attributes:
        objective: Takes x of shape (D,), or of shape (D, N) if `vectorized`.
        bounds: A (lower, upper) pair per coordinate, or a `scipy.optimize.Bounds`.
        optimum: The lowest value, if known. Costs are then errors, and a run stops at an error of 1e-8.
        max_evaluations: The budget of one run; 10,000 D by default.
        constraints, integrality: As `minimize` takes them. A run that finds no feasible point fails.
    """

    objective: Callable[..., Any]
    bounds: Any
    optimum: float | None = None
    max_evaluations: int | None = None
    vectorized: bool = False
    constraints: Any = ()
    integrality: Any = None
