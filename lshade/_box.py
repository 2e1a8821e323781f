"""The bounds, and which coordinates are whole numbers."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from lshade import _checks

Floats = NDArray[np.float64]


class Box:
    """The search treats a whole number as a real one, which is rounded for the objective."""

    def __init__(self, bounds: Any, integrality: Any) -> None:
        lower, upper = _checks.box(bounds)
        self.is_whole = _checks.integrality(integrality, len(lower))
        self.has_whole = bool(self.is_whole.any())
        self.lower = np.where(self.is_whole, np.ceil(lower), lower)
        self.upper = np.where(self.is_whole, np.floor(upper), upper)
        for i in np.flatnonzero(self.lower > self.upper):
            raise ValueError(f"integrality[{i}] is set, but bounds[{i}] is ({lower[i]}, {upper[i]}), with no integer")
        self.is_continuous = ~self.is_whole & (self.lower < self.upper)
        self.given = lower, upper
        # Half a step wider for whole numbers, so that the two ends are as likely as any other.
        self.searched = self.lower - self.is_whole / 2, self.upper + self.is_whole / 2

    def rounded(self, points: Floats) -> Floats:
        if not self.has_whole:
            return points
        return np.where(self.is_whole, np.clip(np.round(points), self.lower, self.upper) + 0.0, points)
