"""How much of a gain a simpler configuration gives up. Costs are (instances, repeats), paired by seed."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tuner.objective.gain import PairedCosts
from tuner.objective.objective import Objective
from tuner.objective.ranking import aggregated
from tuner.statistics.arrays import Floats

# Runs that cannot rule out a loss of this many times the tolerance are too few to speak for a change.
WORST_CASE_FACTOR = 5


class Evidence(IntEnum):
    """What runs say of a simpler configuration."""

    HARMFUL = -2
    SEEMS_HARMFUL = -1
    SEEMS_HARMLESS = 1
    HARMLESS = 2


class Tolerance(NamedTuple):
    """The most that may be given up: the lesser of these two."""

    of_gain: float  # a share of the gain over the default
    of_cost: float  # a share of the tuned cost, since any share of the gain over a poor default is large

    def amount(self, gain: float, level: float) -> float:
        """The `gain` is NaN where the default is no yardstick."""
        by_cost = self.of_cost * abs(level)
        return by_cost if math.isnan(gain) else min(self.of_gain * max(gain, 0.0), by_cost)


class NonInferiority:
    """Weighs simpler configurations, by what the tuned one's runs gain over the default's."""

    def __init__(self, objective: Objective, default: Floats | None, tuned: Floats, *, is_exact: bool) -> None:
        """`default` is None if it breaks a limit. `is_exact` says that these are all the runs that there are."""
        self._is_exact = is_exact
        self._objective = objective
        self._units = np.ones((len(tuned), 1))
        if objective.per_instance:  # instances weigh alike, as shares of their tuned costs
            self._objective = objective.as_unscaled()
            sizes = np.abs(aggregated(objective, tuned))[:, None]
            self._units = np.where(sizes > 0, sizes, 1.0)
        self._level = float(aggregated(objective, (tuned / self._units).ravel()))
        self._gain = math.nan if default is None else self._paired(tuned, default).gain(over_instances=False).size

    def _paired(self, costs: Floats, baseline: Floats) -> PairedCosts:
        return PairedCosts(self._objective, costs / self._units, baseline / self._units, is_exact=self._is_exact)

    def weigh(self, fuller: Floats, simpler: Floats, tolerance: Tolerance) -> Evidence:
        paired = self._paired(simpler, fuller)
        if not paired.solved.any():
            return Evidence.HARMFUL
        allowed = tolerance.amount(self._gain, self._level)
        change = paired.gain(over_instances=False)
        low, high = (change.size, change.size) if self._is_exact else (change.low, change.high)
        if high < -allowed or change.by_failures < -allowed:
            return Evidence.HARMFUL
        if low >= -allowed:
            return Evidence.HARMLESS
        seems_harmless = change.size >= -allowed and low >= -WORST_CASE_FACTOR * allowed
        return Evidence.SEEMS_HARMLESS if seems_harmless else Evidence.SEEMS_HARMFUL
