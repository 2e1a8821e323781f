"""Checks of what callers pass in. Each error says what was found and what is allowed."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray


def number(name: str, value: Any, lowest: float, highest: float = math.inf, *, finite: bool = True) -> float:
    value = value.item() if isinstance(value, np.ndarray) and not value.ndim else value
    if isinstance(value, bool) or not isinstance(value, Real) or not lowest <= float(value) <= highest:
        allowed = f"from {lowest} to {highest}" if highest < math.inf else f"of at least {lowest}"
        raise ValueError(f"{name} is {value!r}; it must be a number {allowed}")
    if finite and math.isinf(value):
        raise ValueError(f"{name} is {value!r}; it must be finite")
    return float(value)


def whole(name: str, value: Any, lowest: int) -> int:
    if number(name, value, lowest, 2**62) % 1:
        raise ValueError(f"{name} is {value!r}; it must be a whole number")
    return int(value)


def one_of(name: str, value: Any, choices: tuple[str, ...]) -> int:
    if value not in choices:
        raise ValueError(f"{name} is {value!r}; choose from {', '.join(choices)}")
    return choices.index(value)


def switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} is {value!r}; it must be True or False")
    return bool(value)


def numbers(name: str, value: Any) -> NDArray[np.float64]:
    try:
        return np.array(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {value!r:.80}; it must be an array of numbers") from None


def integrality(value: Any, dimension: int) -> NDArray[np.bool_]:
    flags = numbers("integrality", False if value is None else value)
    if flags.shape not in ((), (1,), (dimension,)) or not np.isin(flags, (0, 1)).all():
        raise ValueError(f"integrality is {value!r:.80}; it needs True or False for each of {dimension} coordinates")
    return np.broadcast_to(flags != 0, dimension)


def columns(x: Any, dimension: int) -> NDArray[np.float64]:
    """The argument of a benchmark function."""
    found = np.asarray(x, dtype=np.float64)
    if found.ndim not in (1, 2) or len(found) != dimension:
        raise ValueError(
            f"x has shape {found.shape}; pass one point of shape ({dimension},), "
            f"or points as the columns of a ({dimension}, N) array"
        )
    return found


def box(bounds: Any, *, in_any_order: bool = False) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Lower and upper ends, from pairs or a `scipy.optimize.Bounds`."""
    try:
        ends = np.broadcast_arrays(bounds.lb, bounds.ub) if hasattr(bounds, "lb") else np.transpose(bounds)
        lower, upper = np.array(ends, dtype=np.float64)
    except (TypeError, ValueError):
        lower = upper = np.empty(0)
    if lower.ndim != 1 or not lower.size:
        raise ValueError("bounds must be one (lower, upper) pair per coordinate, or a scipy.optimize.Bounds")
    if in_any_order:
        lower, upper = np.minimum(lower, upper), np.maximum(lower, upper)
    for i in np.flatnonzero(~((lower >= -1e300) & (lower <= upper) & (upper <= 1e300))):
        raise ValueError(f"bounds[{i}] is ({lower[i]}, {upper[i]}); both ends must be finite, the lower one first")
    return lower, upper


def start_point(x0: Any, lower: NDArray[np.float64], upper: NDArray[np.float64]) -> NDArray[np.float64]:
    point = numbers("x0", x0)
    if point.shape != lower.shape:
        raise ValueError(f"x0 has shape {point.shape}; the bounds need shape {lower.shape}")
    for i in np.flatnonzero(~((lower <= point) & (point <= upper))):
        raise ValueError(f"x0[{i}] is {point[i]}, outside its bounds ({lower[i]}, {upper[i]})")
    return point
