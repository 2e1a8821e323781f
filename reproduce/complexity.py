"""Table III, by the method of the CEC2014 report. Run it on an otherwise idle machine."""

import math
from collections.abc import Callable
from functools import partial

import numba
import numpy as np

import cec2014_test
import lshade
from benchmarks.measuring import seconds
from lshade.kernels.compilation import compile_for_python
from lshade.kernels.lanes import Floats, aligned_zeros, padded
from lshade.kernels.native import NativeObjective, call_native
from reproduce.jobs import DIMENSIONS, PAPER
from reproduce.pages import Page
from tuner.report.blocks import Paragraph, Table

EVALUATIONS = 200_000
RUNS = 25
BATCH = 160


def _test_program(count: int) -> float:
    """The sum keeps the compiler from dropping the loop."""
    total = 0.0
    for i in range(1, count + 1):
        x = 0.55 + i
        x = (x + x) / 2
        x = math.exp(math.log(math.sqrt(x * x)))
        total += x / (x + 2)
    return total


def _evaluations(address: int, data: Floats, workspace: Floats, points: Floats, costs: Floats) -> None:
    for _ in range(EVALUATIONS // BATCH):
        call_native(address, data, workspace, points, BATCH, costs)


def _seconds(work: Callable[[], object]) -> float:
    work()  # compiles
    return seconds(work, RUNS)


def _compiled_call(function: Callable[..., object], *arguments: object) -> Callable[[], object]:
    return partial(compile_for_python(function, tuple(map(numba.typeof, arguments)), "a timing loop"), *arguments)


def table3() -> Page:
    t0 = _seconds(_compiled_call(_test_program, 1_000_000))
    rows = []
    rng = np.random.default_rng(1)
    for dimension in DIMENSIONS:
        problem = cec2014_test.problem(function=18, dimension=dimension)
        points = aligned_zeros(BATCH, padded(dimension))
        points[:, :dimension] = rng.uniform(-100, 100, (BATCH, dimension))
        objective = problem.objective
        assert isinstance(objective, NativeObjective)
        native = objective.function.address, objective.data, aligned_zeros(objective.workspace_size)
        t1 = _seconds(_compiled_call(_evaluations, *native, points, aligned_zeros(BATCH)))
        t2 = _seconds(
            partial(
                lshade.minimize,
                objective,
                problem.bounds,
                max_evaluations=EVALUATIONS,
                rng=rng,
                variant="release-1.0.0",
            )
        )
        rows.append([dimension, t0, t1, t2, (t2 - t1) / t0, PAPER["complexity"]["T0"], *PAPER["complexity"][dimension]])
    names = ["T0", "T1", "T2", "(T2 - T1) / T0"]
    table = Table(["D", *names, *(f"paper's {name}" for name in names)], rows)
    ratios = [row[4] / row[8] for row in rows]
    method = (
        "Seconds on one core. T0 is the report's test program, compiled with the options of our kernels. T1 is 200,000 "
        "evaluations of F18, and T2 is L-SHADE with as many. Each is the median of 25, where the paper takes the mean "
        "of five: times this short are easily disturbed. The paper's machine was another."
    )
    agreement = f"our ratio is {min(ratios):.2f} to {max(ratios):.2f} times the paper's"
    return Page("Table III: complexity", agreement, [], [Paragraph(method), table], table)
