"""`python -m benchmarks.portfolio [aslib] [pairwise] [cma] [speed]`: print those tables, or all."""

import sys
import time
from collections.abc import Callable

import numpy as np

from benchmarks.measuring import heading, row, seconds
from benchmarks.portfolio import sets
from benchmarks.portfolio.selectors import choices_of, features_of, pairwise_forest, searched
from benchmarks.portfolio.sets import Measured
from tuner.statistics.arrays import Bools, Ints

SEED = 1
CMA_RUNS = 2000
CMA_SIZE = 4

Select = Callable[[Bools], Ints]  # from the training instances to the others' configurations


def _cross_validate(name: str, method: str, data: Measured, select: Select) -> None:
    """The single best is that of all instances, as ASlib has it."""
    choices = np.empty(len(data.costs), int)
    for fold in np.unique(data.folds):
        choices[data.folds == fold] = select(data.folds != fold)
    cost = float(data.costs[np.arange(len(choices)), choices].mean())
    single_best = float(data.costs.mean(axis=0).min())
    oracle = float(data.costs.min(axis=1).mean())
    figures = (f"{figure:,.5g}" for figure in (single_best, oracle, cost))
    row(name, method, *figures, f"{(single_best - cost) / (single_best - oracle):.1%}")


def _ours(data: Measured, runs: Callable[[Bools], int], **keys: object) -> Select:
    return lambda training: choices_of(searched(data, training, runs(training), SEED, **keys), data, ~training)


def _gap_heading() -> None:
    heading("Set", "Method", "Single best", "Oracle", "Cost", "Gap closed")


def _on_aslib(name: str, words: str, share: float) -> None:
    data = sets.aslib(name)
    count = len(data.configurations)
    select = _ours(data, lambda training: int(share * count * training.sum()), portfolio={"size": count})
    _cross_validate(name, words, data, select)


def aslib() -> None:
    _gap_heading()
    for name in sets.CUTOFFS:
        _on_aslib(name, "all runs", 1)
        _on_aslib(name, "a quarter of the runs", 1 / 4)


def pairwise() -> None:
    _gap_heading()
    for name in sets.CUTOFFS:
        data = sets.aslib(name)
        _cross_validate(name, "pairwise forest", data, lambda training, data=data: pairwise_forest(data, training))  # type: ignore[misc]


def cma() -> None:
    _gap_heading()
    data = sets.cma()
    _cross_validate("cma", "no portfolio", data, _ours(data, lambda _: CMA_RUNS, features=None))
    _cross_validate("cma", "portfolio", data, _ours(data, lambda _: CMA_RUNS, portfolio={"size": CMA_SIZE}))


def speed() -> None:
    heading("Instances", "Features", "Learning, s", "Choosing, ms")
    data = sets.aslib("asp-potassco")
    search = searched(data, np.ones(len(data.costs), bool), data.costs.size, SEED, portfolio={"size": 11})
    start = time.perf_counter()
    assert len(search.portfolio) > 1
    learning = time.perf_counter() - start
    features = features_of(data, 0)
    row(*data.features.shape, learning, 1000 * seconds(lambda: search.choose(features), repeats=21))


TABLES = {table.__name__: table for table in (aslib, pairwise, cma, speed)}

for wanted in sys.argv[1:] or TABLES:
    TABLES[wanted]()
