"""CUTEst's problems, in the Python of S2MPJ (Gratton and Toint, 2025), which comes with the package optiprofiler."""

import importlib
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np

from benchmarks.real_problems.formula import Formula, penalised

# A variable with no bound may go this many times the size of its usual start, or of 1 if that is 0, from there.
REACH = 10


def original(name: str, *size: int) -> Any:
    """S2MPJ's modules import each other by their bare names."""
    package = find_spec("optiprofiler")
    assert package and package.origin, "pip install '.[real-problems]'"
    sources = Path(package.origin).parent / "problem_libs" / "s2mpj" / "src"
    with mock.patch("sys.path", [str(sources), *sys.path]):
        return getattr(importlib.import_module(f"python_problems.{name}"), name)(*size)


def formula(name: str, *size: int) -> Formula:
    """Without its fixed variables, and with a penalty for its constraints."""
    problem = original(name, *size)
    lower, upper = problem.xlower.ravel(), problem.xupper.ravel()
    start = np.clip(problem.x0.ravel(), lower, upper)
    reach = REACH * np.where(start == 0, 1, abs(start))
    is_free = lower < upper
    usual_cost = problem.fx(start)

    def value(x: Any) -> Any:
        whole = start.astype(x.dtype)
        whole[is_free] = x
        with (
            mock.patch("s2mpjlib.to_scalar", _only_entry),
            mock.patch(f"{type(problem).__module__}.to_scalar", _only_entry),
        ):
            return penalised(problem.fx(whole), usual_cost, _violations(problem, whole))

    box = np.where(np.isfinite(lower), lower, start - reach), np.where(np.isfinite(upper), upper, start + reach)
    return Formula(value, np.column_stack(box)[is_free].tolist())


def _only_entry(array: Any) -> Any:
    return np.ravel(array)[0]


def _violations(problem: Any, x: Any) -> list[Any]:
    if not problem.m:
        return []
    sides = zip(problem.clower.ravel(), problem.cx(x).ravel(), problem.cupper.ravel(), strict=True)
    return [
        sign * (value - bound)
        for lower, value, upper in sides
        for sign, bound in ((-1, lower), (1, upper))
        if np.isfinite(bound)
    ]
