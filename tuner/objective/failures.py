"""The one rule on failed runs. Searches, simplifying, portfolios and the verdict all ask here.

Two configurations are compared on the runs that both solved. The one that fails more often then pays a surcharge.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from tuner.objective.objective import TINY, Objective
from tuner.runs.run import Pair
from tuner.statistics.arrays import Floats

# A failure costs this many times what the default's runs do, as in PAR10.
FAILURE_FACTOR = 10
# Where both sides fail, a difference of about three standard deviations counts half. A smaller one is mostly chance.
CHANCE_WEIGHT = 16

CostsByPair = Mapping[Pair, float]


class Failures(NamedTuple):
    """Counts of the runs that two configurations share."""

    only_own: int
    only_other: int
    neither: int  # both solved these

    @classmethod
    def between(cls, own: Floats, other: Floats) -> "Failures":
        failed = np.isnan(own)
        other_failed = np.isnan(other)
        masks = failed & ~other_failed, other_failed & ~failed, ~failed & ~other_failed
        return cls(*(int(mask.sum()) for mask in masks))

    @classmethod
    def on_shared_pairs(cls, own: CostsByPair, other: CostsByPair) -> "Failures":
        shared = np.array([(cost, other[pair]) for pair, cost in own.items() if pair in other]).reshape(-1, 2)
        return cls.between(*shared.T)

    def excess(self, *, is_exact: bool = False, usual_rate: float = 0.0) -> float:
        """How many more it has; below zero if the other has more. All count if the other side has none of its own.

        `is_exact` says that these are all the runs that there are. `usual_rate` is that of third configurations.
        """
        difference = self.only_own - self.only_other
        alike = max(min(self.only_own, self.only_other), usual_rate * sum(self))
        if is_exact or not alike:
            return difference
        return difference * difference**2 / (difference**2 + CHANCE_WEIGHT * alike)

    def surcharge(self, excess: float, price: float) -> float:
        """What so many failures add to a loss, each at this price. It is infinite for a side that always fails."""
        solved = sum(self) - abs(excess)
        if not excess:
            return 0.0
        return price * excess / solved if solved else math.copysign(math.inf, excess)


def failure_price(objective: Objective, level: float, default_level: float, least: float = 0.0) -> float:
    """How much worse than `level`, the failing side's usual cost, a failure is taken to be.

    It is large beside the default's cost and beside the whole gain over it. A time-out costs at least its cutoff,
    and a failure at least `least`.
    """
    default_level = level if math.isnan(default_level) else default_level
    scale = max(abs(level), abs(default_level), objective.as_loss(default_level - level))
    floor = max(objective.cutoff or 0.0, least)
    return max((FAILURE_FACTOR - 1) * scale, floor - objective.as_loss(level) if floor else 0.0, TINY)
