"""L-SHADE and the suites beside pygmo, minionpy and SciPy: one core, and the same number of evaluations."""

import statistics
from functools import partial
from typing import Any

import minionpy
import numpy as np
import pygmo
from scipy.optimize import differential_evolution
from threadpoolctl import threadpool_limits

import cec2013_train
import cec2014_test
import lshade
from benchmarks.measuring import heading, row, seconds


def ours(problem: lshade.Problem) -> None:
    """A run that does not stop at the optimum, because the peers do not."""
    result = lshade.minimize(problem.objective, problem.bounds, vectorized=True, seed=1)
    assert result.nfev == problem.max_evaluations


def pygmo_de(function: int, dimension: int) -> None:
    population = pygmo.population(pygmo.cec2013(prob_id=function, dim=dimension), size=100, seed=1)
    algorithm = pygmo.algorithm(pygmo.de(gen=100 * dimension - 1, ftol=0, xtol=0, seed=1))
    assert algorithm.evolve(population).problem.get_fevals() == 10_000 * dimension


def minionpy_lshade(function: int, dimension: int) -> None:
    """Its C++ classes directly, without the Python wrappers that convert each batch to NumPy."""
    objective = minionpy.cppCEC2014Functions(function, dimension)
    budget = 10_000 * dimension
    options = {"population_size": 18 * dimension, "x_tol": -1.0, "f_tol": -1.0}
    bounds = [(-100.0, 100.0)] * dimension
    optimiser = minionpy.cppLSHADE(lambda x, _: objective(x), bounds, maxevals=budget, seed=1, options=options)
    assert abs(optimiser.optimize().nfev - budget) < 10


def sphere(x: Any) -> Any:
    return np.sum(x * x)


def main() -> None:
    ours(cec2013_train.problem(1, 2))
    heading("Work", "Ours (s)", "Peer (s)", "Times faster")
    training = [(function, dimension) for function in range(21, 26) for dimension in (10, 30)]
    own = sum(seconds(partial(ours, cec2013_train.problem(*case))) for case in training)
    peer = sum(seconds(partial(pygmo_de, *case), repeats=1) for case in training)
    row("The 10 training problems; pygmo `de`", own, peer, peer / own)

    ratios = []
    for dimension in (10, 30):
        for function in (1, 6, 9, 12, 18, 23, 27, 30):
            own = seconds(partial(ours, cec2014_test.problem(function, dimension)))
            peer = seconds(partial(minionpy_lshade, function, dimension), repeats=1)
            ratios.append(peer / own)
            row(f"CEC2014 F{function}, D={dimension}; minionpy", own, peer, peer / own)
    row("Those 16: geometric mean", "", "", statistics.geometric_mean(ratios))
    row("Those 16: lowest", "", "", min(ratios))

    bounds = [(-100.0, 100.0)] * 30
    generations = 200
    own = seconds(lambda: lshade.minimize(sphere, bounds, max_evaluations=450 * generations, seed=1))
    peer = seconds(lambda: differential_evolution(sphere, bounds, maxiter=generations - 1, tol=0, polish=False, rng=1))
    row("A Python sphere, D=30, 90,000 evaluations; SciPy", own, peer, peer / own)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
