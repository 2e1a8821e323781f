"""SciPy's differential evolution and the package `cma` as targets, with their own defaults and an exact budget."""

import dataclasses
from typing import Any

import cma
import numpy as np
from scipy.optimize import differential_evolution

import cec_suites
from lshade import Problem
from reproduce.referee import Referee, target

# As a share of the box's width: cma's documentation advises about a quarter.
FIRST_STEP = 0.25


def cec2017(function: int, dimension: int, evaluations_per_dimension: int) -> Problem:
    problem = cec_suites.cec2017.problem(function, dimension)
    return dataclasses.replace(problem, max_evaluations=evaluations_per_dimension * dimension)


@target
def scipy_de(referee: Referee, bounds: Any, rng: np.random.Generator) -> None:
    """Its tolerance is relative to the values, and so would end it early on a function with a bias."""
    differential_evolution(referee, bounds, tol=0, polish=False, maxiter=10**9, rng=rng)


@target
def cma_es(referee: Referee, bounds: Any, rng: np.random.Generator) -> None:
    """When it stops by itself, it starts again with twice the population (IPOP)."""
    lower, upper = bounds.T
    options = {"bounds": [lower, upper], "verbose": -9, "seed": int(rng.integers(1, 2**31))}
    while True:
        strategy = cma.CMAEvolutionStrategy(rng.uniform(lower, upper), FIRST_STEP * (upper - lower).max(), options)
        while not strategy.stop():
            points = strategy.ask()
            strategy.tell(points, referee(points).tolist())
        options |= {"popsize": 2 * strategy.popsize, "seed": int(rng.integers(1, 2**31))}
