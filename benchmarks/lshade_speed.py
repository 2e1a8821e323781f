"""`python -m benchmarks.lshade_speed [minionpy [D ...]]`: beside pygmo and minionpy, at equal evaluations."""

import math
import statistics
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import minionpy
import numpy as np
import pygmo
from threadpoolctl import threadpool_limits

import cec2013_train
import cec2014_test
import lshade
from benchmarks.measuring import heading, row, seconds
from lshade._algorithms import NAMES

# minionpy's class for each algorithm that it has, and the first population. With 0, it chooses its own.
PEERS: dict[str, tuple[Any, Callable[[int], int]]] = {
    "lshade": (minionpy.cppLSHADE, lambda dimension: 18 * dimension),
    "jso": (minionpy.cppjSO, lambda dimension: round(25 * math.log(dimension) * math.sqrt(dimension))),
    "lsrtde": (minionpy.cppLSRTDE, lambda dimension: 20 * dimension),
    "rdex": (minionpy.cppRDEX, lambda dimension: 18 * dimension),
    "arrde": (minionpy.cppARRDE, lambda _: 0),
}


def ours(problem: lshade.Problem, algorithm: str = "lshade") -> None:
    """A run that does not stop at the optimum, because the peers do not."""
    result = lshade.minimize(problem.objective, problem.bounds, vectorized=True, seed=1, algorithm=algorithm)
    assert result.nfev == problem.max_evaluations


def pygmo_de(function: int, dimension: int) -> None:
    population = pygmo.population(pygmo.cec2013(prob_id=function, dim=dimension), size=100, seed=1)
    algorithm = pygmo.algorithm(pygmo.de(gen=100 * dimension - 1, ftol=0, xtol=0, seed=1))
    assert algorithm.evolve(population).problem.get_fevals() == 10_000 * dimension


def minionpys(algorithm: str, function: int, dimension: int) -> None:
    """Its C++ classes directly, without the Python wrappers that convert each batch to NumPy."""
    kind, first_size = PEERS[algorithm]
    objective = minionpy.cppCEC2014Functions(function, dimension)
    budget = 10_000 * dimension
    options = {"population_size": first_size(dimension), "x_tol": -1.0, "f_tol": -1.0}
    bounds = [(-100.0, 100.0)] * dimension
    optimiser = kind(lambda x, _: objective(x), bounds, maxevals=budget, seed=1, options=options)
    assert abs(optimiser.optimize().nfev - budget) < 10


def against_minionpy(dimensions: list[int]) -> None:
    """Any other named point is set against its L-SHADE."""
    cases = [(function, dimension) for dimension in dimensions for function in (1, 6, 9, 12, 18, 23, 27, 30)]
    peers = {name: [seconds(partial(minionpys, name, *case), repeats=1) for case in cases] for name in PEERS}
    heading("Algorithm", f"Times faster than minionpy: geometric mean of {len(cases)} CEC2014 problems", "lowest")
    for name in NAMES:
        ours(cec2014_test.problem(*cases[0]), name)
        own = [seconds(partial(ours, cec2014_test.problem(*case), name)) for case in cases]
        ratios = np.divide(peers.get(name, peers["lshade"]), own)
        row(name, statistics.geometric_mean(ratios), float(ratios.min()))


def main() -> None:
    ours(cec2013_train.problem(1, 2))
    heading("Work", "Ours (s)", "Peer (s)", "Times faster")
    training = [(function, dimension) for function in range(21, 26) for dimension in (10, 30)]
    own = sum(seconds(partial(ours, cec2013_train.problem(*case))) for case in training)
    peer = sum(seconds(partial(pygmo_de, *case), repeats=1) for case in training)
    row("The 10 training problems; pygmo `de`", own, peer, peer / own)


if __name__ == "__main__":
    with threadpool_limits(1):
        if "minionpy" not in sys.argv:
            main()
        against_minionpy([int(word) for word in sys.argv[2:]] or [10, 30])
