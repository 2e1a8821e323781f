"""A statistic on random halves of the data (Hartigan, 1969). Its spread there is its uncertainty.

Values are arrays of (units, members), where NaN is missing. A unit goes into a half whole. For a mean of
differences this inverts the sign-flip test, so it is exact where two sides differ only by chance, whatever their tails.
The halves depend on the number of units alone, so two arrays of one shape get the same.
"""

import itertools
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from tuner.statistics.arrays import Floats, Interval

Grouping = Callable[[Floats], Floats]  # arranges values as (units, members)

# Enough to place the end of a 99.9% interval. It is also the number of non-empty subsets of 11 units, plus one.
HALVES = 2048
# More units are dealt into this many blocks, which bounds the time and widens an interval by under 1%.
MAX_BLOCKS = 256
# A quantile is looked for at every rank near its own, and at steps that grow by this factor further out.
RANK_STEP_FACTOR = 1.03


@lru_cache(maxsize=8)
def _memberships(blocks: int) -> Floats:
    """(halves, blocks): 1 where the block is in the half. All non-empty subsets, if they are few."""
    if 2**blocks <= HALVES:
        return np.array(list(itertools.product((0.0, 1.0), repeat=blocks))[1:])
    drawn = np.random.default_rng(0).integers(2, size=(HALVES, blocks)).astype(float)
    return np.asarray(drawn[drawn.any(axis=1)])


def _blocks(values: Floats) -> tuple[Floats, np.ndarray, int]:
    """The values that are present, the block of each, and the number of blocks."""
    count = min(len(values), MAX_BLOCKS)
    block_of_unit = np.random.default_rng(0).permutation(len(values)) % count
    present = ~np.isnan(values)
    return values[present], block_of_unit[np.nonzero(present)[0]], count


def means(values: Floats) -> Floats:
    """Of each half."""
    present, blocks, count = _blocks(values)
    memberships = _memberships(count)
    sums = memberships @ np.bincount(blocks, present / len(present), count)
    return np.asarray(sums / (memberships @ np.bincount(blocks, minlength=count) / len(present)))


def quantiles(values: Floats, share: float) -> Floats:
    """Of each half: its least value that has this share of the half at or below it."""
    present, blocks, count = _blocks(values)
    order = np.argsort(present, kind="stable")
    ranks = _ranks_around(round(share * (len(present) - 1)), len(present))
    counts = np.zeros((count, len(ranks)))
    np.add.at(counts, (blocks[order], np.searchsorted(ranks, np.arange(len(present)))), 1)
    at_or_below = _memberships(count) @ counts.cumsum(axis=1)
    reached = (at_or_below >= share * at_or_below[:, -1:]) & (at_or_below > 0)
    return np.asarray(present[order][ranks][reached.argmax(axis=1)])


def _ranks_around(centre: int, count: int) -> np.ndarray:
    steps = np.ceil(RANK_STEP_FACTOR ** np.arange(np.log(count) / np.log(RANK_STEP_FACTOR) + 1)).astype(int)
    return np.unique(np.clip(np.concatenate([centre - steps, [centre], centre + steps]), 0, count - 1))


def central_interval(statistics: Floats, confidence: float) -> Interval:
    """The n statistics of the halves cut the line into n + 1 parts, each as likely to hold the true value."""
    ranked = np.sort(statistics)
    left_out = max(int((1 - confidence) / 2 * (len(ranked) + 1)) - 1, 0)
    return Interval(float(ranked[left_out]), float(ranked[-1 - left_out]))
