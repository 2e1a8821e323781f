"""What a new point would add to a front."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tuner.objective.dominance import non_dominated
from tuner.objective.objective import TINY
from tuner.search.guided.improvement import log_expected_improvement
from tuner.statistics.arrays import Floats

# The reference point lies beyond the front's worst values by this share of its range, so that its ends can grow.
REFERENCE_MARGIN = 0.2
# In responses. A front of one point has no range of its own.
MIN_RANGE = 0.3
# It is no better than a middling run's response, so that a front that begins in one corner can spread.
MIN_REFERENCE = 0.0
# The space is cut at the front's values, into at most about this many cells.
MAX_CELLS = 4000


class Axis(NamedTuple):
    """An objective's loss in the user's units, at some rising responses."""

    responses: Floats
    losses: Floats

    def losses_at(self, responses: Floats) -> Floats:
        return np.interp(responses, self.responses, self.losses)


class Hypervolume:
    """The volume, in the user's units, between some points and a reference point. Points are given as responses."""

    def __init__(self, axes: Sequence[Axis], points: Floats) -> None:
        self._axes = axes
        front = points[non_dominated(points)]
        ranges = np.maximum(np.ptp(front, axis=0), MIN_RANGE)
        self._ideal = front.max(axis=0) - ranges
        self._reference = np.maximum(front.max(axis=0) + REFERENCE_MARGIN * ranges, MIN_REFERENCE)

        most_cuts = round(MAX_CELLS ** (1 / len(axes)))
        self._edges = []
        for values, reference in zip(front.T, self._reference, strict=True):
            cuts = np.unique(values)
            kept = np.unique(np.linspace(0, len(cuts) - 1, most_cuts).round().astype(int))
            self._edges.append(np.append(cuts[kept], reference))
        upper_corners = np.stack(np.meshgrid(*self._edges, indexing="ij"), axis=-1)
        self._is_open = ~(front < upper_corners[..., None, :]).all(axis=-1).any(axis=-1)

    def log_expected_gain(self, means: Floats, variances: Floats) -> Floats:
        """Emmerich's (2006) expected hypervolume improvement, of (points, objectives).

        It sums, over the cells that no point dominates, the expected part of each that the new point would.
        """
        gains = np.broadcast_to(self._is_open.astype(float), (len(means), *self._is_open.shape))
        for index, (axis, edges) in enumerate(zip(self._axes, self._edges, strict=True)):
            below = np.exp(log_expected_improvement(means[:, index, None], variances[:, index, None], edges))
            ends = np.append(edges[0] - MIN_RANGE, edges)
            slopes = np.diff(axis.losses_at(ends)) / np.diff(ends)
            lengths = np.maximum(np.diff(below, prepend=0), 0) * np.maximum(slopes, np.finfo(float).eps * slopes.max())
            gains = np.einsum("pc...,pc->p...", gains, lengths)
        return np.asarray(np.log(gains + TINY))

    def directions(self, count: int, rng: np.random.Generator) -> Floats:
        """(objectives, count), at random."""
        return np.abs(rng.normal(size=(len(self._axes), count))) + np.finfo(float).eps

    def distances(self, responses: Floats, directions: Floats) -> Floats:
        """(points, draws), from (objectives, points, draws): how far each lies from the reference in its direction.

        The further, the lower. Such lengths make up the hypervolume (Zhang and Golovin, 2020).
        """
        shares = []
        for axis, own, ideal, reference in zip(self._axes, responses, self._ideal, self._reference, strict=True):
            low, high = axis.losses_at(np.array([ideal, reference]))
            shares.append((axis.losses_at(own) - high) / ((high - low) or 1.0))
        return np.asarray((np.array(shares) / (directions / directions.max(axis=0))[:, None]).max(axis=0))
