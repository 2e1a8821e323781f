"""`python -m benchmarks.beside_scipy.speed`: on a cheap function, and with two workers on a slow one."""

import time
from functools import partial
from typing import Any

import scipy.optimize

import lshade
from benchmarks.measuring import heading, row, seconds

WHOLE_BUDGET: dict[str, Any] = {"tol": 0, "atol": -1, "polish": False, "rng": 1}
SLOW_SECONDS = 0.01


def cheap(x: Any) -> Any:
    return x @ x


def slow(x: Any) -> Any:
    end = time.thread_time() + SLOW_SECONDS
    while time.thread_time() < end:
        pass
    return x @ x


def main() -> None:
    heading("Work", "Times faster")
    for dimension in (2, 10, 30):
        own, peers = (
            seconds(partial(module.differential_evolution, cheap, [(-5, 5)] * dimension, maxiter=200, **WHOLE_BUDGET))
            for module in (lshade, scipy.optimize)
        )
        row(f"`x @ x` at D = {dimension}, than SciPy", peers / own)
    solve = partial(lshade.differential_evolution, slow, [(-5, 5)] * 10, maxiter=21, **WHOLE_BUDGET)
    one, two = (seconds(partial(solve, workers=workers), repeats=1) for workers in (1, 2))
    row("3,300 evaluations of 10 ms on two workers, with their start, than on one", one / two)


if __name__ == "__main__":
    main()
