"""The real problems and CEC2013 as instances of `lshade:run`."""

import csv
import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from benchmarks.real_problems.catalogue import FORMULAS
from benchmarks.real_problems.compiled import library_of, objective_of
from lshade import Problem
from lshade._algorithms import DESIGN_BUDGETS, niche_of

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


def instances(niche: str) -> list[dict[str, Any]]:
    """Those that the design of this niche serves."""
    return [
        instance | {"score": "log-error"}
        for budget in DESIGN_BUDGETS
        for dimension, instance in (*_real(budget), *_artificial(budget))
        if niche_of(dimension, dimension * instance["budget"]) == niche
    ]


def _real(budget: int) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each instance with its dimension."""
    for (name, row), factor in itertools.product(best_known().items(), BUDGET_FACTORS):
        dimension = int(row["dimension"])
        if factor * budget * dimension <= MOST_EVALUATIONS:
            yield dimension, {"problem": f"{__name__}:problem", "name": name, "budget": int(factor * budget)}


def _artificial(budget: int) -> Iterator[tuple[int, dict[str, Any]]]:
    for function, dimension in itertools.product(CEC2013_FUNCTIONS, CEC2013_DIMENSIONS):
        instance = {"problem": "scenarios.budgeted_problems:cec2013", "function": function, "dimension": dimension}
        yield dimension, instance | {"budget": budget}
