"""`python -m benchmarks.real_problems`: find the best known values again, by long runs of hand-made algorithms."""

import csv
from typing import Any

import lshade
from benchmarks.real_problems.catalogue import FAMILIES
from benchmarks.real_problems.compiled import library_of, objective_of
from benchmarks.real_problems.formula import Formula
from benchmarks.real_problems.training import BEST_KNOWN, MOST_EVALUATIONS

# Far more than any training run has.
EVALUATIONS = 5 * MOST_EVALUATIONS
# Crossing along the axes is what solves the narrow valleys.
SEARCHES: list[dict[str, Any]] = [
    {"algorithm": "lshade"},
    {"algorithm": "arrde"},
    {"algorithm": "arrde", "eigen_share": 0.7},
]


def best_value(formula: Formula) -> float:
    objective = objective_of(library_of(formula), len(formula.bounds), unit=1.0)
    common: dict[str, Any] = {"max_evaluations": EVALUATIONS, "seed": 1, "vectorized": True}
    return min(float(lshade.minimize(objective, formula.bounds, **common, **search).fun) for search in SEARCHES)


if __name__ == "__main__":
    formulas = [(name, family, make()) for family, members in FAMILIES.items() for name, make in members.items()]
    rows = [(name, family, len(formula.bounds), f"{best_value(formula):.12g}") for name, family, formula in formulas]
    with BEST_KNOWN.open("w", encoding="utf-8") as file:
        csv.writer(file, lineterminator="\n").writerows([("problem", "family", "dimension", "value"), *rows])
