"""Many targets report a failure as a huge cost. Taken as a number, it would dwarf all that the other costs show."""

import math
from collections.abc import Mapping

import numpy as np

from tuner.objective.objective import Objective
from tuner.objective.ranking import terms_of
from tuner.runs.run import Pair
from tuner.statistics.arrays import Floats, Ints

# Penalties lie beyond a gap that is this many times the range of the better costs. Heavy tails hardly ever leave one.
GAP_FACTOR = 40
# The penalties' own range is at most this many times the gap. If it is wider, the better costs are a cluster of
# good ones, such as a search makes around an optimum.
MAX_SPREAD_OF_PENALTIES = 10
# Fewer distinct costs say nothing of their range.
MIN_BETTER_COSTS = 3


class Penalties:
    """Where penalties begin on each instance, as far as some runs show it."""

    def __init__(self, objective: Objective, instances: Ints, costs: Floats) -> None:
        self.objective = objective
        solved = ~np.isnan(costs)
        losses = objective.sign * terms_of(objective, costs[solved])
        self._thresholds = np.full(int(instances.max()) + 1, _common_threshold(instances[solved], losses))
        counts = np.bincount(instances[solved])
        by_instance = np.split(losses[np.argsort(instances[solved], kind="stable")], np.cumsum(counts)[:-1])
        for instance in np.flatnonzero(counts > MIN_BETTER_COSTS):
            self._thresholds[instance] = min(self._thresholds[instance], _threshold(by_instance[instance]))

    @property
    def least(self) -> float:
        """The smallest penalty's loss in a raw mean; 0 if there is none."""
        least = float(self._thresholds.min())
        return least if math.isfinite(least) and self.objective.is_raw_mean else 0.0

    def as_failures(self, instances: Ints, costs: Floats) -> Floats:
        """The costs, with NaN for each penalty."""
        losses = self.objective.sign * terms_of(self.objective, costs)
        return np.where(losses >= self._thresholds[instances], np.nan, costs)

    def decisive_failures(self, costs: Mapping[Pair, float], instance_ids: Mapping[int, int]) -> Mapping[Pair, float]:
        """Likewise, but only if one penalty outweighs all other costs in the objective, as a failure would."""
        if not self.objective.is_raw_mean or np.isinf(self._thresholds).all():
            return costs
        instances = np.array([instance_ids[instance] for instance, _ in costs], np.int64)
        return dict(zip(costs, self.as_failures(instances, np.array(list(costs.values()))).tolist(), strict=True))


def _threshold(losses: Floats) -> float:
    """The least of them that is a penalty; infinite if none is. A target may have penalties of several sizes."""
    threshold = math.inf
    ranked = np.unique(losses) / 4  # so that no difference overflows
    while len(ranked) > MIN_BETTER_COSTS:
        gaps = np.diff(ranked)
        is_wide = gaps / GAP_FACTOR > ranked[:-1] - ranked[0]
        is_cliff = is_wide & (gaps >= (ranked[-1] - ranked[1:]) / MAX_SPREAD_OF_PENALTIES)
        is_cliff[: MIN_BETTER_COSTS - 1] = False
        if not is_cliff.any():
            break
        first_penalty = int(np.flatnonzero(is_cliff)[-1]) + 1
        threshold = 4 * float(ranked[first_penalty])
        ranked = ranked[:first_penalty]
    return threshold


def _common_threshold(instances: Ints, losses: Floats) -> float:
    """For instances that have had too few runs of their own. An instance that is just far harder must not count."""
    threshold = _threshold(losses)
    is_penalty = losses >= threshold
    if not is_penalty.any():
        return math.inf
    is_one_size = np.ptp(losses[is_penalty]) <= 2 * np.ptp(losses[~is_penalty])
    strikes_some_runs = np.isin(instances[is_penalty], instances[~is_penalty]).any()
    return threshold if is_one_size and strikes_some_runs else math.inf
