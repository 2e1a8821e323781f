"""Groups of instances that rank the candidates differently, as far as the features can tell them apart."""

from typing import Any

import numpy as np
from scipy.stats import rankdata
from sklearn.dummy import DummyRegressor
from sklearn.model_selection import cross_val_predict
from sklearn.tree import DecisionTreeRegressor

from tuner.search.portfolio.table import LossTable
from tuner.search.problem import SearchProblem
from tuner.selection.forests import folds_of
from tuner.selection.learning import MIN_EXAMPLES, is_gain
from tuner.statistics.arrays import Floats, Ints

# A group has at least this share of the table's rows: a smaller one could not pay for its own search.
MIN_SHARE = 0.08


def groups_of(problem: SearchProblem, table: LossTable, most: int) -> list[frozenset[int]]:
    """The leaves of a regression tree. Empty unless cross-validation shows that its splits hold."""
    assert problem.features
    if len(table.candidates) < 2 or len(table.losses) < MIN_EXAMPLES:
        return []
    known, losses, _ = table.examples(problem.features)
    ranks = rankdata(losses, axis=1)
    errors = {count: _held_out_errors(known, ranks, count, problem.seed) for count in range(1, most + 1)}
    count = min(errors, key=lambda count: errors[count].sum())
    if not is_gain(errors[1] - errors[count]):
        return []
    leaves = _tree(count).fit(known, ranks).apply(problem.features.bins)
    return [frozenset(np.flatnonzero(leaves == leaf).tolist()) for leaf in np.unique(leaves)]


def _tree(leaves: int) -> Any:
    return DecisionTreeRegressor(max_leaf_nodes=leaves, min_samples_leaf=MIN_SHARE, random_state=0)


def _held_out_errors(features: Ints, ranks: Floats, leaves: int, seed: int) -> Floats:
    learner = _tree(leaves) if leaves > 1 else DummyRegressor()
    expected = cross_val_predict(learner, features, ranks, cv=folds_of(len(ranks), seed))
    return np.asarray(((ranks - expected) ** 2).sum(axis=1))
