"""How much of a gain a simpler configuration gives up. Costs are (instances, repeats), paired by seed."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from tuner.objective.gain import CONFIDENCE, PairedCosts, standardised
from tuner.objective.objective import Objective
from tuner.objective.ranking import terms_of
from tuner.statistics.arrays import Floats
from tuner.statistics.paired import sign_test


class Evidence(IntEnum):
    """What runs say of a simpler configuration."""

    HARMFUL = -2
    SEEMS_HARMFUL = -1
    SEEMS_HARMLESS = 1
    HARMLESS = 2


class Tolerance(NamedTuple):
    """The most that may be given up."""

    of_gain: float  # as a share of the gain over the default
    of_cost: float = math.inf  # and as a share of the cost itself, for a cost that has come close to zero

    def amount(self, objective: Objective, gain: float, level: float) -> float:
        """Of a geometric mean, `gain` and the result are differences of logarithms, and so shares already."""
        if math.isinf(self.of_cost) or objective.per_instance:
            return self.of_gain * max(gain, 0.0)
        return min(self.of_gain * max(gain, 0.0), self.of_cost * (1.0 if objective.is_geometric else abs(level)))


def comparable(objective: Objective, responses: Floats, values: Floats) -> Floats:
    """A model's predictions on the scale on which shares of a gain are taken. Lower is better."""
    return responses if objective.per_instance else objective.sign * terms_of(objective, values)


def weigh(
    objective: Objective, default: Floats, fuller: Floats, simpler: Floats, tolerance: Tolerance, *, is_exact: bool
) -> Evidence:
    """`is_exact` says that these are all the runs that there are."""
    if fails_more(simpler, fuller, is_exact=is_exact):
        return Evidence.HARMFUL
    terms = terms_of(objective, np.stack([default, fuller, simpler]))
    default, fuller, simpler = standardised(terms) if objective.per_instance else terms
    plain = Objective("mean" if objective.is_average else objective.aggregate, objective.maximize)
    paired = PairedCosts(plain, simpler, fuller)
    if not paired.solved.any():
        return Evidence.SEEMS_HARMFUL
    level = paired.values()[0]
    gain = PairedCosts(plain, fuller, default).gain(over_instances=False).size
    # Where the default never works, the cost itself is the only yardstick.
    allowed = tolerance.amount(objective, abs(level) if math.isnan(gain) else gain, level)
    change = paired.gain(over_instances=False)
    low, high = (change.size, change.size) if is_exact else (change.low, change.high)
    if high < -allowed:
        return Evidence.HARMFUL
    if low >= -allowed:
        return Evidence.HARMLESS
    return Evidence.SEEMS_HARMLESS if change.size >= -allowed else Evidence.SEEMS_HARMFUL


def fails_more(costs: Floats, other: Floats, *, is_exact: bool) -> bool:
    """Any failure counts against it, unless failures strike the other too, and chance explains the difference."""
    only_own = int((np.isnan(costs) & ~np.isnan(other)).sum())
    only_other = int((np.isnan(other) & ~np.isnan(costs)).sum())
    if is_exact or not np.isnan(other).any():
        return only_own > only_other
    return only_own > only_other and sign_test(only_own, only_other) < 1 - CONFIDENCE
