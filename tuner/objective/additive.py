"""Costs become losses that can be added over instances, so that a choice on each instance serves the objective."""

import numpy as np

from tuner.objective.failures import FAILURE_FACTOR
from tuner.objective.objective import Objective
from tuner.objective.ranking import combined, terms_of
from tuner.statistics.arrays import Floats, Ints
from tuner.statistics.shrinkage import group_moments


class AdditiveLosses:
    """Lower is better. The scale comes from some runs, and a quantile is served by ranks among those.

    A choice on one instance has no other side to set its failures against. So each lies far beyond all successes.
    """

    def __init__(self, objective: Objective, instances: Ints, costs: Floats) -> None:
        self._objective = objective
        solved = ~np.isnan(costs)
        terms = objective.sign * terms_of(objective, costs[solved])
        self._unit = float(np.abs(terms).max(initial=0) or 1)  # so that no square overflows
        self._means, self._deviations = group_moments(instances[solved], terms / self._unit, int(instances.max()) + 1)
        self._ranked = np.sort(self._scaled(instances[solved], costs[solved]))
        successes = self._of_successes(instances[solved], costs[solved]) if solved.any() else np.zeros(1)
        self._failure = successes.max() + (FAILURE_FACTOR - 1) * (np.ptp(successes) or 1)

    def of(self, instances: Ints, costs: Floats) -> Floats:
        return np.where(np.isnan(costs), self._failure, self._of_successes(instances, costs))

    def _scaled(self, instances: Ints, costs: Floats) -> Floats:
        terms = self._objective.sign * terms_of(self._objective, costs) / self._unit
        if not self._objective.per_instance:
            return terms
        deviations = self._deviations[instances]
        return np.asarray((terms - self._means[instances]) / np.where(deviations > 0, deviations, np.inf))

    def _of_successes(self, instances: Ints, costs: Floats) -> Floats:
        scaled = self._scaled(instances, costs)
        return scaled if self._objective.is_average else np.searchsorted(self._ranked, scaled).astype(float)


def best_columns(objective: Objective, losses: Floats, failure_rates: Floats) -> Ints:
    """Of (instances, configurations), the best first. A quantile would hide rare failures, so it pays for them."""
    sign = objective.sign
    surcharges = 0.0 if objective.is_average else failure_rates * losses.max()
    return np.argsort(sign * combined(objective, sign * losses.T) + surcharges, kind="stable")
