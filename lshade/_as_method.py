"""Lets `minimize` be the `method` of `scipy.optimize.minimize`, which passes `x0` where `minimize` takes `bounds`."""

import functools
import warnings
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

# SciPy passes the first three to every method, and `tol` if it is given.
_MEANINGLESS = ("jac", "hess", "hessp", "tol")


def also_a_scipy_method(minimize: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    @functools.wraps(minimize)
    def either(*positional: Any, **keywords: Any) -> Result:
        if "hessp" in keywords:
            func, keywords["x0"] = positional
            positional = (func,)
            for name in _MEANINGLESS:
                if keywords.pop(name, None) is not None:
                    warnings.warn(f"lshade.minimize does not use `{name}`", RuntimeWarning, stacklevel=3)
        return minimize(*positional, **keywords)

    return either
