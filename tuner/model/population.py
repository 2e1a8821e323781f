"""The training instances, over which the objective is a mean. Their features say which of them are alike."""

import math
from typing import NamedTuple

import numpy as np

from tuner.model import matern
from tuner.statistics.arrays import Floats, Ints

# Two instances of average likeness lie this far apart, times the root of 2. They then correlate by about a third.
FEATURE_DISTANCE = 1.0
# So many instances, evenly chosen, stand for all.
MAX_INSTANCES = 300


class Population(NamedTuple):
    """Without features, an instance is like no other."""

    size: int = 1
    everyone: Floats | None = None  # the scaled features of all instances, by position
    seen: Floats | None = None  # those of the instances that have had a run, by id

    @classmethod
    def of(cls, size: int, bins: Ints | None) -> "Population":
        if bins is None or not bins.shape[1] or size == 1:
            return cls(size)
        spreads = bins.std(axis=0)
        scores = (bins - bins.mean(axis=0)) / np.where(spreads > 0, spreads, 1)
        return cls(size, scores * FEATURE_DISTANCE / math.sqrt(bins.shape[1]))

    def having_seen(self, positions: list[int]) -> "Population":
        return self if self.everyone is None else self._replace(seen=self.everyone[positions])

    def likeness(self, instances: Ints) -> Floats | None:
        """Among these ids. None if nothing is known of it, as for rows that are means."""
        if self.seen is None or instances[0] < 0:
            return None
        distinct, places = np.unique(instances, return_inverse=True)
        return matern.correlation(self.seen[distinct], self.seen[distinct])[np.ix_(places, places)]

    def likeness_to_mean(self, instances: Ints) -> tuple[Floats, float]:
        """Of each of these ids to the mean over all instances, and of that mean to itself."""
        if self.seen is None or self.everyone is None or instances[0] < 0:
            return np.zeros(len(instances)), 0.0
        sample = self.everyone[:: math.ceil(self.size / MAX_INSTANCES)]
        own = matern.correlation(self.seen[instances], sample).mean(axis=1)
        return own, float(matern.correlation(sample, sample).mean())
