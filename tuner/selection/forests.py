"""Extremely randomised trees (Geurts et al. 2006) that predict every configuration's loss at once."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.stats import rankdata
from sklearn.ensemble import ExtraTreesRegressor
from sklearn.model_selection import KFold

from tuner.selection.bins import Column
from tuner.selection.rule import LEAF, Forest, Tree
from tuner.statistics.arrays import Floats, Ints

FOLDS = 5
TREES_OF_A_FOLD = 60
# The rule's trees hold about this many examples together, which keeps its file to a few megabytes.
EXAMPLES_IN_ALL_TREES = 200_000
MIN_TREES = 50
MAX_TREES = 300


class Design(NamedTuple):
    """How trees are grown."""

    sees_levels: bool  # they group instances by how hard they are, and not only by what suits them
    min_leaf: int
    min_features: int  # that a split tries, if the usual square root is fewer


# The first did best on other ASlib sets than the benchmark's. The others suit noisy costs, or levels that say nothing.
DESIGNS = (Design(True, 1, 1), Design(False, 3, 20), Design(False, 12, 20))


def folds_of(count: int, seed: int) -> list[tuple[Ints, Ints]]:
    """Each fold's known examples and held-out ones."""
    return list(KFold(min(FOLDS, count), shuffle=True, random_state=seed % 2**32).split(range(count)))


def held_out_losses(features: Ints, losses: Floats, design: Design, seed: int) -> Floats:
    """What the trees of the other folds expect of each example, up to a level that its whole row shares."""
    expected = np.empty(losses.shape)
    for known, held in folds_of(len(losses), seed):
        forest = _grown(features[known], losses[known], design, TREES_OF_A_FOLD, seed)
        expected[held] = forest.predict(features[held])[:, : losses.shape[1]] * _seen(losses[known], design).std()
    return expected


def forest_for(
    columns: Sequence[Column], features: Ints, losses: Floats, members: Sequence[int], design: Design, seed: int
) -> Forest:
    count = min(max(EXAMPLES_IN_ALL_TREES // len(losses), MIN_TREES), MAX_TREES)
    grown = _grown(features, losses, design, count, seed)
    trees = [_as_data(tree.tree_, leaves) for tree, leaves in zip(grown, grown.apply(features).T, strict=True)]
    return Forest(columns=list(columns), trees=trees, losses=_regrets(losses[:, members]).T.tolist())


def _regrets(losses: Floats) -> Floats:
    return np.asarray(losses - losses.min(axis=1, keepdims=True))


def _seen(losses: Floats, design: Design) -> Floats:
    return losses if design.sees_levels else losses - losses.mean(axis=1, keepdims=True)


def _grown(features: Ints, losses: Floats, design: Design, count: int, seed: int) -> Any:
    """Ranks are learnt beside the losses, so that a few huge ones do not decide every split."""
    seen = _seen(losses, design)
    targets = [(part - part.mean()) / (part.std() or 1) for part in (seen, rankdata(seen).reshape(seen.shape))]
    tried = max(math.isqrt(features.shape[1]), min(features.shape[1], design.min_features))
    forest = ExtraTreesRegressor(count, max_features=tried, min_samples_leaf=design.min_leaf, random_state=seed)
    return forest.fit(features, np.hstack(targets))


def _as_data(tree: Any, leaves: Ints) -> Tree:
    is_leaf = tree.children_left == LEAF
    return Tree(
        columns=np.where(is_leaf, LEAF, tree.feature).tolist(),
        last_bins=np.where(is_leaf, 0, np.floor(tree.threshold)).astype(int).tolist(),
        rights=np.where(is_leaf, 0, tree.children_right).tolist(),
        leaves=leaves.tolist(),
    )
