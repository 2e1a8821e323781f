"""Pareto dominance. Losses are arrays of (points, objectives), in which lower is better."""

import numpy as np

from tuner.statistics.arrays import Floats


def non_dominated(losses: Floats) -> list[int]:
    """The rows that no other matches in every objective, by the first objective. Of equal rows, the first counts."""
    kept: list[int] = []
    for row in np.lexsort(losses.T[::-1]).tolist():
        if not (losses[kept] <= losses[row]).all(axis=1).any():
            kept.append(row)
    return kept


def thinned(front: Floats, count: int) -> list[int]:
    """At most `count` rows of a front. The one that another comes nearest to dominating goes first; the ends stay."""
    if len(front) <= count:
        return list(range(len(front)))
    shares = front / np.where(np.ptp(front, axis=0) > 0, np.ptp(front, axis=0), 1.0)
    shortfalls = (shares[None] - shares[:, None]).max(axis=2)  # of each column's point against each row's
    np.fill_diagonal(shortfalls, np.inf)
    shortfalls[front.argmin(axis=0)] = np.inf
    is_kept = np.ones(len(front), bool)
    while is_kept.sum() > count:
        rows = np.flatnonzero(is_kept)
        is_kept[rows[shortfalls[np.ix_(rows, rows)].min(axis=1).argmin()]] = False
    return list(np.flatnonzero(is_kept).tolist())
