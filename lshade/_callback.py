"""SciPy's forms of a callback."""

import inspect
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from lshade._box import Floats

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

# SciPy's default `tol`.
USUAL_TOLERANCE = 0.01
_EPSILON = float(np.finfo(np.float64).eps)
# From Python 3.14 on, a signature evaluates its annotations, which may name what only a type checker imports.
_UNEVALUATED: dict[str, Any] = {}
if sys.version_info >= (3, 14):
    from annotationlib import Format

    _UNEVALUATED["annotation_format"] = Format.FORWARDREF


class Callback:
    """Its parameters say what it wants: `(intermediate_result)`, `(x, convergence)` or `(x)`."""

    def __init__(self, function: Any, *, prefers_two: bool = False) -> None:
        """With `prefers_two`, a second parameter gets the convergence even if it is optional."""
        if not callable(function):
            raise ValueError(f"callback is {function!r:.80}; it must be a function")
        self._function: Callable[..., Any] = function
        try:
            signature = inspect.signature(function, **_UNEVALUATED)
        except ValueError:  # some built-in functions have none
            signature = inspect.signature(lambda x: None)
        self._wants_result = list(signature.parameters) == ["intermediate_result"]
        self._names_convergence = "convergence" in list(signature.parameters)[1:]
        self._wants_two = _takes(signature, 2) and (prefers_two or not _takes(signature, 1))

    def asks_to_stop(self, result: "OptimizeResult", tolerance: float = USUAL_TOLERANCE) -> bool:
        try:
            return bool(self.tell(result, tolerance))
        except StopIteration:
            return True

    def tell(self, result: "OptimizeResult", tolerance: float = USUAL_TOLERANCE) -> Any:
        """Returns what the callback does."""
        result.convergence = convergence(result.population_energies, tolerance)
        if self._wants_result:
            return self._function(intermediate_result=result)
        if self._wants_two:
            return self._function(result.x, result.convergence)
        named = {"convergence": result.convergence} if self._names_convergence else {}
        return self._function(result.x, **named)


def convergence(values: Floats, tolerance: float) -> float:
    """It passes 1 when the values' deviation falls below `tolerance` times their mean."""
    if not np.isfinite(values).all():
        return 0.0
    with np.errstate(over="ignore", invalid="ignore"):
        return float(np.nan_to_num(tolerance / (values.std() / (abs(values.mean()) + _EPSILON) + _EPSILON)))


def _takes(signature: inspect.Signature, count: int) -> bool:
    try:
        signature.bind(*range(count))
    except TypeError:
        return False
    return True
