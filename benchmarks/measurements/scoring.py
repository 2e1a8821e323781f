"""How much an answer misses, judged by its true values on all instances."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from random import Random

import numpy as np

from benchmarks.measurements.cases import Case
from benchmarks.measurements.sources import Values
from benchmarks.search.real import BEST_KNOWN
from tuner.objective.dominance import non_dominated
from tuner.statistics.arrays import Floats

CACHE = Path("tune-output", "benchmarks")
# The networks' true front is not known. This many mutations of its known points stand in for it.
MUTATIONS = 40_000
# The reference point lies beyond the true front's worst values by this share of its range. It is no better than
# the median configuration's: one network's true front is so small that no tuner would get any volume.
REFERENCE_MARGIN = 0.1


@cache
def true_front(case: Case) -> Floats:
    if case.data.is_listed:
        return case.truths[non_dominated(case.truths)]
    path = CACHE / f"front-{case.subject}.npy"
    if not path.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        np.save(path, _evolved_front(case))
    return np.asarray(np.load(path))


def _evolved_front(case: Case) -> Floats:
    rng = Random(0)
    places = [[0.5] * len(case.data.parameters)]
    front = case.data.truth(case.data.at(places[0]))[None]
    for _ in range(MUTATIONS):
        step = 10 ** rng.uniform(-2, 0)
        child = [min(max(rng.gauss(x, step), 0), 1) if rng.random() < 0.4 else x for x in rng.choice(places)]
        truth = case.data.truth(case.data.at(child))
        if not (front <= truth).all(axis=1).any():
            kept = np.flatnonzero(~(truth <= front).all(axis=1))
            places = [*(places[row] for row in kept), child]
            front = np.vstack([front[kept], truth])
    return front


def _area(points: Floats, reference: Floats) -> float:
    inside = points[(points < reference).all(axis=1)]
    front = inside[non_dominated(inside)]
    return float(np.diff(front[:, 0], append=reference[0]) @ (reference[1] - front[:, 1]))


def meets_limit(case: Case, answer: Sequence[Values]) -> bool:
    return bool(case.data.truth(answer[0])[1] <= case.limit)


def missed(case: Case, answer: Sequence[Values]) -> float:
    """The share of the true front's hypervolume, or of the possible gain.

    Under a limit the gain is over the median configuration that meets it, and an answer that does not misses all.
    """
    truths = np.array([case.data.truth(values) for values in answer])
    if case.job == "fidelity":
        best = case.truths.min() if case.data.is_listed else BEST_KNOWN.get(case.subject, BEST_KNOWN["network-one"])
        return float((truths[0, 0] - best) / (case.data.truth(case.data.default)[0] - best))
    front = true_front(case)
    if case.job == "front":
        beyond = front.max(axis=0) + REFERENCE_MARGIN * np.ptp(front, axis=0)
        reference = np.maximum(beyond, np.median(case.truths, axis=0))
        return 1 - _area(truths, reference) / _area(front, reference)
    if not meets_limit(case, answer):
        return 1.0
    best = front[front[:, 1] <= case.limit, 0].min()
    usual = np.median(case.truths[case.truths[:, 1] <= case.limit, 0])
    return float(min((truths[0, 0] - best) / (usual - best), 1))
