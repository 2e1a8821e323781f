"""The real problems and CEC2013 as instances of `lshade:run`."""

import csv
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks.real_problems.catalogue import FORMULAS
from benchmarks.real_problems.compiled import library_of, objective_of
from lshade import Problem

BEST_KNOWN = Path(__file__).with_name("best_known.csv")
# A best value below this is zero but for rounding, so errors cannot be taken as shares of it.
NEARLY_ZERO = 1e-12
# A design serves budgets around its own, so the real problems get these multiples of that.
BUDGET_FACTORS = (0.5, 2)
# Longer runs of real problems would take most of a search's time.
MOST_EVALUATIONS = 200_000
CEC2013_FUNCTIONS = range(1, 29)
CEC2013_DIMENSIONS = (10, 30)


@cache
def best_known() -> dict[str, dict[str, str]]:
    with BEST_KNOWN.open(encoding="utf-8") as file:
        return {row["problem"]: row for row in csv.DictReader(file)}


@cache
def _scaled(name: str) -> Problem:
    formula = FORMULAS[name]()
    best = float(best_known()[name]["value"])
    unit = abs(best) if abs(best) > NEARLY_ZERO else 1.0
    objective = objective_of(library_of(formula), len(formula.bounds), unit)
    return Problem(objective, formula.bounds, optimum=best / unit, vectorized=True)


def problem(name: str, budget: int) -> Problem:
    """With `budget` evaluations for each variable. Its error is a share of the best known value."""
    scaled = _scaled(name)
    return replace(scaled, max_evaluations=budget * len(scaled.bounds))


def instances(budget: int) -> list[dict[str, Any]]:
    """For the design that is made for so many evaluations per variable."""
    real = [
        {"problem": f"{__name__}:problem", "name": name, "budget": int(factor * budget)}
        for name, row in best_known().items()
        for factor in BUDGET_FACTORS
        if factor * budget * int(row["dimension"]) <= MOST_EVALUATIONS
    ]
    artificial = [
        {"problem": "scenarios.budgeted_problems:cec2013", "function": function, "dimension": size, "budget": budget}
        for function in CEC2013_FUNCTIONS
        for size in CEC2013_DIMENSIONS
    ]
    return [instance | {"score": "log-error"} for instance in (*real, *artificial)]
