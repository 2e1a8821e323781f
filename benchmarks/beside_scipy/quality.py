"""`python -m benchmarks.beside_scipy.quality [SCIPY_CHECKOUT]`: problems solved, in the same call.

With a checkout of SciPy, it runs the global-optimisation functions of its benchmarks, and else the design problems.
"""

import importlib
import inspect
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.optimize

import benchmarks
import lshade
from benchmarks.beside_scipy.designs import CONSTRAINED, MIXED_INTEGER, Design
from benchmarks.measuring import heading, row

SOLVERS = (lshade.differential_evolution, scipy.optimize.differential_evolution)
# Both try 3,000 points for each coordinate, and nothing on top. Neither calls the objective on infeasible ones.
EQUAL_BUDGETS = {"maxiter": 199, "tol": 0, "atol": -1, "polish": False}
CALLS = {"equal budgets": EQUAL_BUDGETS, "defaults": {}}
FUNCTION_SEEDS = range(1, 4)
DESIGN_SEEDS = range(1, 6)
# The first is the rule of SciPy's benchmark. The second is relative, and allows for rounded best values.
FUNCTION_TOLERANCE = 1e-5
DESIGN_TOLERANCE = 1e-5
# SciPy's polish meets constraints only roughly, and that is not held against it.
ALLOWED_VIOLATION = 1e-6

Trial = Callable[[Any, dict[str, Any]], tuple[bool, int]]


def function_trials(checkout: str) -> list[Trial]:
    benchmarks.__path__.append(f"{checkout}/benchmarks/benchmarks")  # SciPy's package has the name of ours
    functions = importlib.import_module("benchmarks.go_benchmark_functions")
    kinds = [kind for _, kind in inspect.getmembers(functions, inspect.isclass) if kind is not functions.Benchmark]
    return [_on_function(kind()) for kind in kinds if issubclass(kind, functions.Benchmark)]


def _on_function(problem: Any) -> Trial:
    def trial(solver: Any, keywords: dict[str, Any]) -> tuple[bool, int]:
        result = solver(problem.fun, problem.bounds, **keywords)
        return bool(result.fun < problem.fglob + FUNCTION_TOLERANCE), result.nfev

    return trial


def _on_design(design: Design) -> Trial:
    def trial(solver: Any, keywords: dict[str, Any]) -> tuple[bool, int]:
        result = solver(design.cost, design.bounds, **design.keywords(), **keywords)
        is_best = abs(result.fun - design.best) <= DESIGN_TOLERANCE * abs(design.best)
        return bool(is_best and result.get("maxcv", 0) <= ALLOWED_VIOLATION), result.nfev

    return trial


def compare(name: str, trials: list[Trial], seeds: range) -> None:
    for call, keywords in CALLS.items():
        outcomes = [[[t(solver, keywords | {"rng": seed}) for seed in seeds] for t in trials] for solver in SOLVERS]
        solved, evaluations = np.moveaxis(np.array(outcomes), -1, 0)
        lead = solved[0].sum(axis=1) - solved[1].sum(axis=1)
        shares = [f"{own.mean():.1%}" for own in solved]
        ratio = float(np.median(evaluations[0] / np.maximum(evaluations[1], 1)))
        row(f"{len(trials)} {name}", call, *shares, f"{(lead > 0).sum()} : {(lead < 0).sum()}", ratio)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    heading("Problems", "Call", "Ours solves", "SciPy", "Problems won : lost", "Median ratio of objective calls")
    if sys.argv[1:]:
        compare("of SciPy's functions", function_trials(sys.argv[1]), FUNCTION_SEEDS)
    else:
        compare("constrained", list(map(_on_design, CONSTRAINED)), DESIGN_SEEDS)
        compare("mixed-integer", list(map(_on_design, MIXED_INTEGER)), DESIGN_SEEDS)
