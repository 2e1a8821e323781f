"""Groups of instances that want different settings, as far as the features can tell them apart.

Each instance's runs show roughly which way its cost slopes along each parameter. A regression tree splits the
instances where the slopes differ, as in model-based recursive partitioning (Zeileis et al. 2008).
"""

import math
from typing import Any

import numpy as np
from scipy.stats import rankdata
from sklearn.tree import DecisionTreeRegressor

from tuner.model.encoding import Encoding
from tuner.objective.ranking import losses
from tuner.search.portfolio.table import Costs, rows_of
from tuner.search.problem import SearchProblem
from tuner.selection.forests import folds_of
from tuner.selection.learning import MIN_EXAMPLES
from tuner.statistics.arrays import Floats, Ints

# A group has at least this share of the runs: a smaller one could not pay for its own search.
MIN_SHARE = 0.08


def groups_of(problem: SearchProblem, costs: Costs, most: int) -> list[frozenset[int]]:
    """Empty unless cross-validation shows that the split holds."""
    assert problem.features
    features = problem.features.bins
    keys = list(costs)
    instances = np.array([key.instance for key in keys])
    rows = rows_of(problem, [key.pair for key in keys])
    if most < 2 or not features.size or rows.max() + 1 < MIN_EXAMPLES:
        return []
    weights = np.bincount(rows).astype(float)
    slopes = np.zeros((len(weights), (by_run := _slopes(problem, costs, instances)).shape[1]))
    np.add.at(slopes, rows, by_run / weights[rows, None])
    known = features[instances[np.unique(rows, return_index=True)[1]]]
    errors = {count: _held_out_errors(known, slopes, weights, count, problem.seed) for count in range(1, most + 1)}
    count = min(errors, key=lambda count: errors[count].sum())
    gains = errors[1] - errors[count]
    if gains.mean() <= gains.std(ddof=1) / math.sqrt(len(gains)):
        return []
    leaves = _tree(count).fit(known, slopes, weights).apply(features)
    return [frozenset(np.flatnonzero(leaves == leaf).tolist()) for leaf in np.unique(leaves)]


def _slopes(problem: SearchProblem, costs: Costs, instances: Ints) -> Floats:
    """(runs, coordinates): what each run says of its instance's slopes, beyond those that all share."""
    places = Encoding(problem.space).of([key.configuration for key in costs]).coordinates
    standings = losses(problem.objective, np.array(list(costs.values())))
    order = np.argsort(instances, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(instances[order])) + 1):
        standings[own] = (rankdata(standings[own]) - 0.5) / len(own) - 0.5
        places[own] -= places[own].mean(axis=0)
    shared = np.linalg.lstsq(places, standings)[0]
    return np.asarray(places * (standings - places @ shared)[:, None])


def _tree(leaves: int) -> Any:
    return DecisionTreeRegressor(max_leaf_nodes=leaves, min_weight_fraction_leaf=MIN_SHARE, random_state=0)


def _held_out_errors(features: Ints, slopes: Floats, weights: Floats, leaves: int, seed: int) -> Floats:
    folds = folds_of(len(slopes), seed)
    expected = np.zeros(slopes.shape)
    for fold in np.unique(folds) if leaves > 1 else ():
        held = folds == fold
        tree = _tree(leaves).fit(features[~held], slopes[~held], weights[~held])
        expected[held] = tree.predict(features[held]).reshape(-1, slopes.shape[1])
    return np.asarray(weights * ((slopes - expected) ** 2).sum(axis=1))
