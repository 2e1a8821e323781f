"""Running means and deviations, by Welford's method."""

import math
from collections.abc import Hashable


class RunningMoments:
    """The count, mean and sum of squared deviations for each key, such as an instance."""

    def __init__(self) -> None:
        self._moments: dict[Hashable, tuple[int, float, float]] = {}

    def add(self, key: Hashable, value: float) -> None:
        count, mean, squares = self._moments.get(key, (0, 0.0, 0.0))
        new_mean = mean + (value - mean) / (count + 1)
        self._moments[key] = count + 1, new_mean, squares + (value - mean) * (value - new_mean)

    def deviation(self, key: Hashable) -> float:
        count, _, squares = self._moments.get(key, (1, 0.0, 0.0))
        return math.sqrt(squares / count)

    def standardise(self, key: Hashable, value: float) -> float:
        """`value` in deviations from its key's mean; 0 where all values were equal."""
        deviation = self.deviation(key)
        return (value - self._moments[key][1]) / deviation if deviation > 0 else 0.0
