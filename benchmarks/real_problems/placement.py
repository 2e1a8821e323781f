"""Where to put things: the centres of clusters in data, circles in a square, and turbines in a wind farm."""

import math
from itertools import combinations
from typing import Any

import numpy as np
from sklearn.datasets import load_iris

from benchmarks.real_problems.formula import Formula, smallest

# Every third flower keeps a run under a second.
FLOWER_STEP = 3


def iris_centres(count: int) -> Formula:
    """k-means on Fisher's measurements of irises."""
    flowers = load_iris().data[::FLOWER_STEP]

    def squares(x: Any) -> Any:
        return sum(smallest(((x.reshape(count, -1) - flower) ** 2).sum(axis=1)) for flower in flowers)

    return Formula(squares, list(zip(flowers.min(axis=0), flowers.max(axis=0), strict=True)) * count)


def circles(count: int) -> Formula:
    """The largest equal circles in a square have the centres whose closest pair is farthest apart."""

    def closeness(x: Any) -> Any:
        return -smallest(np.sqrt(((one - other) ** 2).sum()) for one, other in combinations(x.reshape(count, 2), 2))

    return Formula(closeness, [(0, 1)] * (2 * count))


def wind_farm(turbines: int) -> Formula:
    """The power that is lost in Gaussian wakes, with the wind from three sides. Lengths are in rotor diameters."""
    winds = {0.0: 0.5, 1.0: 0.3, 2.2: 0.2}  # how often it blows along each angle

    def loss(x: Any) -> Any:
        total = 0.0
        for one, other in combinations(x.reshape(turbines, 2), 2):
            east, north = one - other
            for angle, share in winds.items():
                width = 0.35 + 0.04 * abs(east * math.cos(angle) + north * math.sin(angle))
                aside = (north * math.cos(angle) - east * math.sin(angle)) / width
                total += share * np.exp(-(aside**2) / 2) / width**2
        return total

    return Formula(loss, [(0, 3 * math.sqrt(turbines))] * (2 * turbines))
