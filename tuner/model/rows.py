"""What the process is fitted to. Its size is bounded, so a fit takes no longer as runs grow."""

from typing import NamedTuple

import numpy as np

from tuner.model.response import Response
from tuner.runs.observations import Sample
from tuner.statistics.arrays import Bools, Floats, Ints

# The effects have settled well within the noise by then.
BACKFITTING_PASSES = 8
# Effects are drawn towards zero as if by this many more runs. A seed's is expected to be the smaller.
INSTANCE_SHRINKAGE = 1
SEED_SHRINKAGE = 2


class Rows(NamedTuple):
    """A row is one run or, once there are many, one configuration's mean."""

    configurations: Ints
    instances: Ints  # -1 for a mean, or if there is only one instance
    pairs: Ints  # -1 for a mean
    values: Floats
    counts: Floats  # of the runs in each
    capped: Bools  # then the value is a lower bound
    sampling_errors: Floats  # of a mean over some instances, in variances of one instance
    added_noise: Floats

    @classmethod
    def of_runs(cls, runs: Sample, values: Floats, instance_count: int) -> "Rows":
        instances = runs.instances if instance_count > 1 else np.full(len(values), -1)
        ones = np.ones(len(values))
        zeros = np.zeros(len(values))
        return cls(runs.configurations, instances, runs.pairs, values, ones, runs.capped, zeros, zeros)

    def thinned(self, max_rows: int) -> "Rows":
        count = len(self.values)
        kept = np.unique(np.linspace(0, count - 1, min(max_rows, count)).round().astype(int))
        return Rows(*(column[kept] for column in self))


def rows_of(sample: Sample, response: Response, max_rows: int, instance_count: int) -> Rows:
    used = np.flatnonzero(response.informative) if response.informative.any() else np.arange(len(sample.costs))
    runs = sample.take(used)
    values = response.values[used]
    if len(values) <= max_rows:
        return Rows.of_runs(runs, values, instance_count)
    counts = np.bincount(runs.configurations)
    means = _adjusted_means(runs, values, counts)
    by_worth = np.argsort(counts, kind="stable")[::-1]  # the most run, then the latest: never chosen by their costs
    kept = np.sort(by_worth[counts[by_worth] > 0][:max_rows])
    no_ids = np.full(len(kept), -1)
    capped = np.bincount(runs.configurations, runs.capped)[kept] > 0
    cells = np.unique(np.column_stack([runs.configurations, runs.instances]), axis=0)
    errors = np.maximum(1 / np.bincount(cells[:, 0])[kept] - 1 / instance_count, 0)
    sizes = counts[kept].astype(float)
    return Rows(kept, no_ids, no_ids, means[kept], sizes, capped, errors, np.zeros(len(kept)))


def _adjusted_means(runs: Sample, values: Floats, counts: Ints) -> Floats:
    """Each configuration's mean, less the effects that an instance or a seed has on all. They are backfitted."""

    def means_without(effects: Floats) -> Floats:
        return np.asarray(np.bincount(runs.configurations, values - effects) / np.maximum(counts, 1))

    is_useful = counts[runs.configurations] > 1  # a lone run's residual is always zero
    instance_counts = np.bincount(runs.instances, is_useful) + INSTANCE_SHRINKAGE
    pair_counts = np.bincount(runs.pairs, is_useful) + SEED_SHRINKAGE
    effects = np.zeros(len(values))
    for _ in range(BACKFITTING_PASSES):
        residuals = (values - means_without(effects)[runs.configurations]) * is_useful
        effects = (np.bincount(runs.instances, residuals) / instance_counts)[runs.instances]
        effects += (np.bincount(runs.pairs, residuals - effects * is_useful) / pair_counts)[runs.pairs]
    return means_without(effects)
