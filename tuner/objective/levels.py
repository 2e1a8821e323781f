"""A configuration's aggregate over all training instances, estimated from its real runs on some of them."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse, special

from tuner.objective.goal import Goal, Limit
from tuner.objective.objective import Objective
from tuner.objective.ranking import aggregated
from tuner.runs.observations import Sample
from tuner.statistics.arrays import MAX_EXPONENT, Floats, Ints

# A search picks the luckiest of many estimates, so their intervals are wider than the usual 95%.
CONFIDENCE = 0.99
# Configurations' effects are drawn towards zero this slightly: only enough to place instances that share none.
RIDGE = 0.02
# An instance's level counts as known once a configuration with this many runs has run on it.
LINKING_RUNS = 3
# A configuration's own variance is blended with that of all, which counts as this many runs.
POOLED_RUNS = 3
# So many repeats tell the noise apart from what is particular to a configuration on an instance.
MIN_REPEATS = 2
# Single runs about a configuration's level are summed up in these quantiles.
RESIDUAL_QUANTILES = (np.arange(25) + 0.5) / 25


class Estimate(NamedTuple):
    """In the user's units, with an interval."""

    value: float
    low: float
    high: float

    def worst(self, objective: Objective) -> float:
        return self.low if objective.maximize else self.high

    def best(self, objective: Objective) -> float:
        return self.high if objective.maximize else self.low


class Levels:
    """A run's *score* is its cost, or its log if all are positive: a configuration's level plus an instance's."""

    def __init__(self, sample: Sample, objective: Objective, instance_count: int, pair_count: float) -> None:
        """`pair_count` is how many runs a configuration can have. With them all, its aggregate is exact."""
        self._objective = objective
        self._instance_count = instance_count
        self._pair_count = pair_count
        self._sample = sample
        self._solved = ~np.isnan(sample.costs)
        configurations, instances, _, costs, *_ = sample.take(np.flatnonzero(self._solved))
        self._logs = bool((costs > 0).all())
        scores = self._scores(sample.costs)
        self._levels = np.zeros(int(sample.instances.max()) + 1)
        if len(costs):
            self._levels[: instances.max() + 1] = _instance_levels(configurations, instances, scores[self._solved])
        self.adjusted: Floats = scores - self._levels[sample.instances]  # each run's word on its configuration's level

        runs = np.bincount(configurations)
        is_linking = runs[configurations] >= min(LINKING_RUNS, runs.max(initial=0))
        self._known = np.unique(instances[is_linking])
        adjusted = self.adjusted[self._solved]
        residuals = adjusted - (np.bincount(configurations, adjusted) / np.maximum(runs, 1))[configurations]
        freedom = len(costs) - np.count_nonzero(runs) - len(self._known) + 1
        self._pooled_variance = float((residuals**2).sum() / freedom if freedom > 0 else _variance(adjusted))
        self._repeat_count, self._noise = _repeats(configurations, instances, adjusted)
        self._residuals = np.quantile(residuals[is_linking], RESIDUAL_QUANTILES) if len(costs) else np.zeros(1)

    def _scores(self, costs: Floats) -> Floats:
        return np.log(costs) if self._logs else costs

    def _costs(self, scores: Floats) -> Floats:
        return np.exp(np.minimum(scores, MAX_EXPONENT)) if self._logs else scores

    def estimate(self, configuration: int) -> Estimate:
        """Over its runs that worked. Instances that it has not run on count with what the others let one expect."""
        is_own = self._sample.configurations == configuration
        rows = np.flatnonzero(is_own & self._solved)
        if not len(rows):
            return Estimate(math.nan, math.nan, math.nan)
        value = self._aggregate(rows, np.setdiff1d(self._known, self._sample.instances[is_own]))
        if is_own.sum() >= self._pair_count:
            return Estimate(value, value, value)
        own_squares = len(rows) * float(self.adjusted[rows].var())
        variance = (own_squares + POOLED_RUNS * self._pooled_variance) / (len(rows) - 1 + POOLED_RUNS)
        margin = self._margin(
            np.bincount(self._sample.instances[rows], minlength=len(self._levels)).astype(float), variance
        )
        low, high = self._costs(self._scores(np.array(value)) + np.array([-margin, margin])).tolist()
        return Estimate(value, min(low, value), max(high, value))

    def _aggregate(self, rows: Ints, unseen: Ints) -> float:
        objective = self._objective
        costs = self._sample.costs[rows]
        if not objective.is_average:
            expected = self._costs(self._levels[unseen] + np.resize(self.adjusted[rows], len(unseen)))
            return float(aggregated(objective, np.concatenate([costs, expected])))
        own_level = self._scores(aggregated(objective, self._costs(self.adjusted[rows])))
        instances = self._sample.instances[rows]
        seen = [aggregated(objective, costs[instances == instance]) for instance in np.unique(instances)]
        return float(aggregated(objective, np.concatenate([seen, self._costs(self._levels[unseen] + own_level)])))

    @cached_property
    def weights(self) -> Floats:
        """What each instance means for the aggregate. In a raw mean, a few large ones may decide it."""
        is_weighted = self._logs and self._objective.is_raw_mean
        return np.exp(self._levels - self._levels.max()) if is_weighted else np.ones(len(self._levels))

    def _margin(self, runs: Floats, variance: float) -> float:
        """Of a score, after so many runs on each instance. `variance` is that of one run about its levels."""
        covered = np.union1d(self._known, np.flatnonzero(runs))
        shares = self.weights[covered] / self.weights[covered].sum()
        is_seen = runs[covered] > 0
        is_noisy = self._pair_count > self._instance_count
        of_seen = is_noisy * (shares[is_seen] ** 2 / runs[covered][is_seen]).sum()
        of_unseen = (shares[~is_seen] ** 2).sum() + shares[~is_seen].sum() ** 2 / runs.sum()
        between = _variance(shares * len(shares)) or _variance(self._levels[covered])
        of_unknown = (between + variance) / len(covered) * (1 - len(covered) / self._instance_count)
        freedom = runs.sum() - 1 + POOLED_RUNS
        is_apart = self._repeat_count >= MIN_REPEATS and len(covered) > 1  # on one instance, `variance` is the noise
        noise = self._noise if is_apart else variance
        total = noise * of_seen + variance * of_unseen + of_unknown
        return math.sqrt(total) * float(special.stdtrit(freedom, (1 + CONFIDENCE) / 2))

    def safe_level(self, bound: float, runs: int) -> float:
        """The worst level at which so many runs are expected to show that a configuration is within this bound."""
        if not len(self._known):
            return 0.0
        if self._logs and bound <= 0:  # no cost so far is near it
            bound = float(np.nanmin(self._sample.costs)) / 2
        typical = aggregated(self._objective, self._costs(self._levels[self._known, None] + self._residuals).ravel())
        level = float(self._scores(np.array(bound)) - self._scores(typical))
        if runs >= self._pair_count:
            return level
        weightiest = self._known[np.argsort(-self.weights[self._known], kind="stable")]
        planned = np.bincount(np.resize(weightiest, runs), minlength=len(self._levels)).astype(float)
        if self._pair_count <= self._instance_count:
            planned = np.minimum(planned, 1)
        return level - self._objective.worsening(self._margin(planned, self._pooled_variance))


class FloorLevels(Levels):
    """For a limit that runs can only meet exactly, as with `at_most: 0` errors.

    Those that meet it would all lie on the model's threshold. So runs are moved away from it, to either side.
    """

    def __init__(self, sample: Sample, limit: Limit, instance_count: int, pair_count: float) -> None:
        super().__init__(sample, limit.objective, instance_count, pair_count)
        excesses = limit.objective.as_loss(sample.costs - limit.bound)
        gap = np.median(excesses[excesses > 0]) if (excesses > 0).any() else 1.0
        self.adjusted = limit.objective.sign * np.where(excesses == 0, -gap, excesses + gap)

    def estimate(self, configuration: int) -> Estimate:
        """Other configurations' spread says nothing of one whose runs all lie on the bound."""
        value = float(aggregated(self._objective, self._sample.costs[self._sample.configurations == configuration]))
        return Estimate(value, value, value)

    def safe_level(self, bound: float, runs: int) -> float:
        return 0.0


def levels_of(goal: Goal, criterion: int, sample: Sample, instance_count: int, pair_count: float) -> Levels:
    if criterion >= len(goal.objectives):
        limit = goal.limits[criterion - len(goal.objectives)]
        excesses = limit.objective.as_loss(sample.costs - limit.bound)
        is_met_by_several = len(np.unique(sample.configurations[excesses == 0])) > 1
        if is_met_by_several and not (excesses < 0).any():
            return FloorLevels(sample, limit, instance_count, pair_count)
    return Levels(sample, goal.criteria[criterion], instance_count, pair_count)


def _instance_levels(configurations: Ints, instances: Ints, scores: Floats) -> Floats:
    """By least squares, beside the configurations' levels."""
    from scipy.sparse.linalg import lsqr  # slow to import, and most jobs never need it

    instance_count = int(instances.max()) + 1
    configuration_count = int(configurations.max()) + 1
    means = np.bincount(instances, scores) / np.maximum(np.bincount(instances), 1)
    if instance_count == 1:
        return np.asarray(means)
    on_instance = sparse.eye_array(instance_count, format="csr")[instances]
    of_configuration = sparse.eye_array(configuration_count, format="csr")[configurations]
    ridge = math.sqrt(RIDGE) * sparse.eye_array(configuration_count)
    design = sparse.block_array([[on_instance, of_configuration], [None, ridge]], format="csr")
    wanted = np.concatenate([scores - means[instances], np.zeros(configuration_count)])
    return np.asarray(means + lsqr(design, wanted)[0][:instance_count])


def _repeats(configurations: Ints, instances: Ints, scores: Floats) -> tuple[int, float]:
    """How many runs repeat a configuration on an instance, and the variance that they show."""
    cells = np.unique(configurations * (instances.max(initial=0) + 1) + instances, return_inverse=True)[1]
    counts = np.bincount(cells)
    deviations = scores - (np.bincount(cells, scores) / counts)[cells]
    freedom = len(scores) - len(counts)
    return freedom, float(deviations @ deviations) / max(freedom, 1)


def _variance(values: Floats) -> float:
    return float(values.var(ddof=1)) if len(values) > 1 else 0.0


def _quantile_inefficiency(share: float) -> float:
    """The variance of a normal sample's quantile, over that of its mean."""
    share = min(max(share, 0.01), 0.99)
    return share * (1 - share) * 2 * math.pi * math.exp(float(special.ndtri(share)) ** 2)
