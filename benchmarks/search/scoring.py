"""An answer's true cost: exact for made-up and replayed targets, and from fresh runs for real ones."""

import json
import math
import statistics
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

from benchmarks.search.cases import HERE, Case

Values = Mapping[str, Any]
SCORES = HERE / "data" / "scores.jsonl"
FINAL_RUNS = 300
CURVE_RUNS = 60
_FIRST_SEED = 10**9  # no tuner's seeds are these, but by chance


@cache
def _stored() -> dict[tuple[str, str, int, int], float]:
    records = map(json.loads, SCORES.read_text().splitlines() if SCORES.exists() else [])
    return {(case, answer, runs, batch): score for case, answer, runs, batch, score in records}


def default(case: Case) -> Values:
    codes: dict[str, Any] = {}
    for d in case.dimensions:
        if not d.condition or codes.get(d.condition[0]) in d.condition[1]:
            codes[d.name] = d.default
    return case.decode(codes)


def scores(case: Case, answers: Sequence[Values], runs: int, batch: int = 0) -> list[float]:
    """The objective. Answers in one `batch` share seeds, and different batches share none."""
    if hasattr(case.target, "expected"):
        return [float(case.target.expected(values)) for values in answers]
    keys = [(case.name, json.dumps(values, sort_keys=True), runs, batch) for values in answers]
    if missing := {key: values for key, values in zip(keys, answers, strict=True) if key not in _stored()}:
        measured = _measure(case, list(missing.values()), runs, _FIRST_SEED + batch * 10**6)
        with SCORES.open("a") as file:
            for key, cost in zip(missing, measured, strict=True):
                _stored()[key] = cost
                print(json.dumps([*key, cost]), file=file)
    return [_stored()[key] for key in keys]


def _measure(case: Case, answers: list[Values], runs: int, first_seed: int) -> list[float]:
    """A machine's speed drifts, so the answers take turns, and times become ratios to the default's in those turns."""
    entrants = answers + [default(case)] * case.timed
    turns = [[case.term(values, i % len(case.instances), first_seed + i) for values in entrants] for i in range(runs)]
    costs = [math.exp(mean) if case.geometric else mean for mean in map(statistics.fmean, zip(*turns, strict=True))]
    return [cost / costs[-1] for cost in costs[:-1]] if case.timed else costs


def ends(case: Case, answers: Sequence[Values]) -> tuple[float, float]:
    """The default's cost and the best known. The best answers are measured again, as luck helped them to the top."""
    if hasattr(case.target, "lowest"):
        return case.target.expected(default(case)), case.target.lowest()
    top = sorted(zip(scores(case, answers, FINAL_RUNS), answers, strict=True), key=lambda pair: pair[0])[:3]
    start, *best = scores(case, [default(case), *(values for _, values in top)], 4 * FINAL_RUNS, 1)
    return start, min(best)


def missed(case: Case, cost: float, start: float, best: float) -> float:
    """The share of the best known gain that is missed. Geometric means are compared by their logarithms."""
    cost, start, best = map(math.log, (cost, start, best)) if case.geometric else (cost, start, best)
    return (cost - best) / (start - best)
