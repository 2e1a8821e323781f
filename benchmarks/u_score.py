"""`python -m benchmarks.u_score [ALGORITHM ...]`: the share of CEC 2026's pairwise points against minionpy's RDEx.

Finished runs are kept in tune-output, by a digest of their settings, so it can be stopped and started again.
"""

import hashlib
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import minionpy
import numpy as np

import lshade
from benchmarks.measuring import heading, row
from cec_suites import cec2017
from lshade._algorithms import settings_of
from lshade._target import SOLVED_ERROR
from tuner.statistics.arrays import Floats

# The competition's rules. It has withdrawn function 2.
FUNCTIONS = (1, *range(3, 31))
DIMENSION = 30
EVALUATIONS = 10_000 * DIMENSION
RUNS = 25
MOMENTS = 1000
STORE = Path("tune-output", "benchmarks", "u-score")

Objective = Callable[[Floats], Floats]
Search = Callable[[Objective, lshade.Problem, int], Any]


def points(ours: Floats, theirs: Floats) -> tuple[float, float]:
    """Our shares of the points for accuracy and for speed. A row holds a run's lowest error at each moment.

    Of each pair of runs, the lower final error wins a point. So does the first to reach the higher of the two.
    """
    ours, theirs = ours[:, None], theirs[None]
    accuracy = np.sign(theirs[..., -1] - ours[..., -1])
    level = np.maximum(ours[..., -1:], theirs[..., -1:])
    speed = np.sign((theirs > level).sum(axis=2) - (ours > level).sum(axis=2))
    return float(accuracy.mean() + 1) / 2, float(speed.mean() + 1) / 2


def _ours(algorithm: str, objective: Objective, problem: lshade.Problem, seed: int) -> None:
    lshade.minimize(objective, problem.bounds, vectorized=True, algorithm=algorithm, seed=seed)


def _rdex(objective: Objective, problem: lshade.Problem, seed: int) -> None:
    def values(rows: Any, _: Any) -> Any:
        return objective(np.transpose(rows)).tolist()

    minionpy.cppRDEX(values, list(problem.bounds), maxevals=EVALUATIONS, seed=seed, options={"x_tol": -1.0}).optimize()


def _curve(search: Search, problem: lshade.Problem, seed: int) -> Floats:
    batches: list[Floats] = []

    def objective(x: Floats) -> Floats:
        batches.append(problem.objective(x))
        return batches[-1]

    search(objective, problem, seed)
    step = EVALUATIONS // MOMENTS
    errors = np.fmin.accumulate(np.concatenate(batches))[step - 1 : EVALUATIONS : step] - problem.optimum
    return np.where(errors < SOLVED_ERROR, 0.0, errors)


def _curves(name: str, search: Search, function: int) -> Floats:
    STORE.mkdir(parents=True, exist_ok=True)
    if not (path := STORE / f"{name}-{function}.npy").exists():
        problem = cec2017.problem(function, DIMENSION)
        np.save(path, [_curve(search, problem, seed) for seed in range(1, RUNS + 1)])
    return np.asarray(np.load(path))


def main(algorithms: list[str]) -> None:
    theirs = [_curves("minionpy-rdex", _rdex, function) for function in FUNCTIONS]
    heading("Algorithm", "Points, %", "For accuracy", "For speed", f"Functions won, of {len(FUNCTIONS)}")
    for algorithm in algorithms:
        digest = hashlib.sha256(repr(settings_of(algorithm, DIMENSION, EVALUATIONS)).encode()).hexdigest()[:8]
        ours = [_curves(f"{algorithm}-{digest}", partial(_ours, algorithm), function) for function in FUNCTIONS]
        shares = 100 * np.array([points(*both) for both in zip(ours, theirs, strict=True)])
        row(algorithm, f"{shares.mean():.1f}", *(f"{one:.1f}" for one in shares.mean(axis=0)), sum(shares.mean(1) > 50))


if __name__ == "__main__":
    main(sys.argv[1:] or ["designed"])
