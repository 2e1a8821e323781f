"""SciPy's constraints, and Deb's (2000) rule for them: a feasible point beats all others, which rank by violation."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# No computed value meets an equality exactly. It may miss by this share of its bound. A bound of 0 has no size, so
# the constraint's usual distance from it stands in, or 1 if that is less.
EQUALITY_TOLERANCE = 1e-8
# It may always miss by this share of that distance, which is the rounding of its own terms.
ROUNDING = 1e-14
# The loop compares single numbers. Those from here up stand for infeasible points, in the order of their violations.
INFEASIBLE = 1e200
VIOLATION_RANGE = (1e-50, 1e50)


class _Constraint(NamedTuple):
    """`lower <= values(x) <= upper`."""

    name: str
    values: Callable[[Floats], Floats]  # (points, components), from points as rows
    lower: Any
    upper: Any


class Constraints:
    """All of a job's, as one list of components. Each is first called at the `examples`, to learn its size."""

    def __init__(self, given: Any, examples: Floats, vectorized: bool) -> None:
        example = examples[0]
        self._parts = [_parsed(name, one, len(example), vectorized) for name, one in _named(given)]
        self._lengths = [part.values(example[None]).shape[1] for part in self._parts]
        self.lower, self.upper = np.hstack([_ends(*pair) for pair in zip(self._parts, self._lengths, strict=True)])
        self.is_equality = self.lower == self.upper
        self._examples = examples
        self._tolerances = self._equalities_tolerances() if self.is_equality.any() else 0.0
        self._scales: Floats | None = None

    @cached_property
    def sizes(self) -> Floats:
        """Each component's usual distance from its bounds, in its own units."""
        nearest = np.where(np.isfinite(self.upper), self.upper, np.where(np.isfinite(self.lower), self.lower, 0))
        distances = np.median(np.nan_to_num(np.abs(self.values(self._examples) - nearest), posinf=0.0), axis=0)
        return np.where(distances > 0, distances, 1.0)

    def narrowed(self, shares: Floats) -> "Constraints":
        """With each inequality's bounds moved inwards by its share of its size."""
        margins = np.minimum(shares * self.sizes, (self.upper - self.lower) / 4)
        narrower = copy.copy(self)
        narrower.lower, narrower.upper = self.lower + margins, self.upper - margins
        return narrower

    def _equalities_tolerances(self) -> Floats:
        scales = np.where(self.upper == 0, np.minimum(self.sizes, 1), np.abs(self.upper))
        return np.where(self.is_equality, np.maximum(EQUALITY_TOLERANCE * scales, ROUNDING * self.sizes), 0)

    def values(self, points: Floats) -> Floats:
        found = [part.values(points) for part in self._parts]
        for part, size, own in zip(self._parts, self._lengths, found, strict=True):
            if own.shape[1] != size:
                raise ValueError(f"{part.name} returned {size} values for one point, and {own.shape[1]} for another")
        return np.hstack(found)

    def excesses(self, values: Floats) -> Floats:
        """How far each lies outside its bounds. Infinite for NaN."""
        with np.errstate(invalid="ignore"):
            excesses = np.fmax(np.fmax(self.lower - values, values - self.upper), 0.0)
        return np.where(np.isnan(values), np.inf, np.where(excesses <= self._tolerances, 0.0, excesses))

    def of_each(self, x: Floats) -> list[Floats]:
        """One point's excesses, split as the constraints were given."""
        return np.split(self.excesses(self.values(x[None]))[0], np.cumsum(self._lengths)[:-1])

    def violations(self, points: Floats) -> Floats:
        """0 for a feasible point. Components count as shares of their worst excess in the first population."""
        excesses = self.excesses(self.values(points))
        if self._scales is None:
            worst = np.where(np.isfinite(excesses), excesses, 0).max(axis=0)
            self._scales = np.where(worst > 0, worst, 1.0)
        return np.asarray((excesses / self._scales).sum(axis=1))


def are_given(constraints: Any) -> bool:
    return constraints is not None and bool(_named(constraints))


def as_costs(feasible_values: Floats, violations: Floats) -> Floats:
    """`feasible_values` are the objective's, where the violation is 0."""
    costs = INFEASIBLE * (np.clip(violations, *VIOLATION_RANGE) / VIOLATION_RANGE[0])
    costs[violations == 0] = np.where(feasible_values >= INFEASIBLE, np.inf, feasible_values)
    return costs


def _named(given: Any) -> list[tuple[str, Any]]:
    if isinstance(given, list | tuple | set | np.ndarray):
        return [(f"constraints[{i}]", one) for i, one in enumerate(given)]
    return [("constraints", given)]


def _parsed(name: str, given: Any, dimension: int, vectorized: bool) -> _Constraint:
    kind = str(given.get("type")).lower() if isinstance(given, Mapping) else None
    if kind in ("eq", "ineq") and callable(given.get("fun")):
        function = _Function(name, given["fun"], tuple(given.get("args", ())), vectorized)
        return _Constraint(name, function, 0.0, 0.0 if kind == "eq" else np.inf)
    if not (hasattr(given, "lb") and hasattr(given, "ub") and callable(getattr(given, "fun", len))):
        raise ValueError(
            f"{name} is {given!r:.80}; it must be SciPy's LinearConstraint, NonlinearConstraint or Bounds, "
            "or a mapping with `type` (eq or ineq) and `fun`"
        )
    if hasattr(given, "fun"):
        return _Constraint(name, _Function(name, given.fun, (), vectorized), given.lb, given.ub)
    matrix = getattr(given, "A", np.eye(dimension))
    if matrix.shape[1] != dimension:
        raise ValueError(f"{name} has a matrix of shape {matrix.shape}; the bounds need {dimension} columns")
    return _Constraint(name, lambda points: np.asarray(matrix @ points.T).T, given.lb, given.ub)


def _ends(constraint: _Constraint, size: int) -> Floats:
    name, _, lower, upper = constraint
    try:
        ends = np.array([np.broadcast_to(np.ravel(end), size) for end in (lower, upper)], dtype=np.float64)
    except (TypeError, ValueError):
        shapes = f"{np.shape(lower)} and {np.shape(upper)}"
        raise ValueError(f"{name} has {size} values, and bounds of shapes {shapes}; make them agree") from None
    for i in np.flatnonzero(~(ends[0] <= ends[1])):
        raise ValueError(f"{name} has the bounds ({ends[0, i]}, {ends[1, i]}); the lower one must come first")
    return ends


@dataclass(frozen=True)
class _Function:
    """A user's constraint, called as the objective is."""

    name: str
    function: Callable[..., Any]
    args: tuple[Any, ...]
    vectorized: bool

    def __call__(self, points: Floats) -> Floats:
        if self.vectorized:
            answer = self.function(points.T.copy(), *self.args)
        else:
            answer = [self.function(x, *self.args) for x in points.copy()]
        try:
            values = np.asarray(answer)
        except ValueError:  # rows of different lengths
            values = np.array(None)
        if values.dtype.kind in "fiub" and not self.vectorized:
            return values.astype(np.float64).reshape(len(points), -1)
        if values.dtype.kind in "fiub" and (len(points) == 1 or values.shape[-1:] == (len(points),)):
            return values.astype(np.float64).reshape(-1, len(points)).T
        wanted = f"shape (M, {len(points)}) for x of shape {points.T.shape}" if self.vectorized else "M numbers"
        raise ValueError(
            f"{self.name} must return {wanted}; it returned {answer if self.vectorized else answer[0]!r:.80}"
        )
