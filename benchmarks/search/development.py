"""The problems on which the guided search's design is decided. None that is held out is among them."""

import statistics
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any
from unittest import mock

import tuner
from benchmarks.measurements import cases as measurements
from benchmarks.measurements import scoring as measurements_scoring
from benchmarks.measurements.ours import Ours
from benchmarks.search import scoring
from benchmarks.search.cases import CASES, Case
from benchmarks.search.ours import finished
from benchmarks.search.real import HELD_OUT, MANY_INSTANCES, ONE_INSTANCE, RealCase, real_case
from benchmarks.search.studies import FEW_RUNS, HEAVY_NOISE, SLIGHT_NOISE
from tuner.search.settings import Settings

# Long enough to pass from the acquisition to Thompson sampling.
RUNS_ON_MANY_INSTANCES = 260
# An answer that is worse than the default counts as missing at most this share, lest a few decide a mean.
MOST_MISSED = 1.2


def _missed(case: Case, seed: int) -> float:
    """The mean at a quarter, half and all of the budget."""
    kept = {case.runs // 4, case.runs // 2}
    answers = [answer for _, answer in finished(tuner.Search(case.document, seed=seed), case, kept)]
    if isinstance(case, RealCase):
        shares = list(map(case.missed, answers))
    else:
        shares = [scoring.missed(case, cost, *scoring.ends(case, [])) for cost in scoring.scores(case, answers, 0)]
    return statistics.fmean(min(share, MOST_MISSED) for share in shares)


def _missed_of_several(case: measurements.Case, seed: int) -> float:
    return measurements_scoring.missed(case, Ours().search(case, seed))


def _real(names: tuple[str, ...], noise: float, runs: int) -> dict[str, Callable[[int], float]]:
    cases = (real_case(name, "", noise, budget={"runs": runs}) for name in names if name not in HELD_OUT)
    return {f"{case.name}, {noise:.0%} noise": partial(_missed, case) for case in cases}


# By kind and name. Each takes a seed, and gives the share of the gain that a search misses.
PROBLEMS: dict[str, dict[str, Callable[[int], float]]] = {
    "one instance": _real(ONE_INSTANCE, SLIGHT_NOISE, FEW_RUNS),
    "one, heavy noise": _real(ONE_INSTANCE, HEAVY_NOISE, FEW_RUNS),
    "many instances": _real(MANY_INSTANCES, SLIGHT_NOISE, RUNS_ON_MANY_INSTANCES),
    "many, heavy noise": {
        name: partial(_missed, replace(CASES[name], changes={"budget": {"runs": RUNS_ON_MANY_INSTANCES}}))
        for name in ("conditional", "rugged", "idle")
    },
    "limits and fronts": {
        case.name: partial(_missed_of_several, case)
        for case in measurements.CASES
        if case.job != "fidelity" and case.runs <= FEW_RUNS
    },
}


@contextmanager
def changed(changes: Mapping[str, Any]) -> Iterator[None]:
    """A name is a field of `Settings`, such as `races.optimism`, or else a module's member."""
    settings = Settings()
    with ExitStack() as stack:
        for name, value in changes.items():
            group, _, field = name.partition(".")
            if group == "tuner":
                stack.enter_context(mock.patch(name, value))
            else:
                settings = replace(settings, **{group: replace(getattr(settings, group), **{field: value})})
        stack.enter_context(mock.patch("tuner.search.parts.Settings", return_value=settings))
        yield
