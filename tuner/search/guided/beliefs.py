"""What the models of all criteria expect together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from tuner.model.belief import Belief
from tuner.model.encoding import Points
from tuner.objective.dominance import non_dominated
from tuner.search.guided.hypervolume import Axis, Hypervolume
from tuner.search.guided.improvement import MIN_VARIANCE
from tuner.statistics.arrays import Floats

# Responses have deviation 1, so these cover all that a model predicts.
RESPONSES = np.linspace(-8, 8, 129)
# A pending run is taken to have at least this variance. With less, rounding errors would grow with each.
MIN_NOISE = 1e-4


@dataclass(frozen=True)
class Beliefs:
    """Arrays of responses have a column for each criterion. A limit holds where its response is below its threshold."""

    by_criterion: Sequence[Belief]
    thresholds: Floats
    reached: Floats  # the expected responses of the configurations that have had a full run
    pending: Points | None = None  # runs that are under way

    @property
    def objectives(self) -> Sequence[Belief]:
        return self.by_criterion[: len(self.by_criterion) - len(self.thresholds)]

    def excesses(self, responses: Floats) -> Floats:
        return np.asarray(np.maximum(responses[..., len(self.objectives) :] - self.thresholds, 0).sum(axis=-1))

    @cached_property
    def feasible(self) -> Floats:
        """The objectives' responses of what is `reached` within the limits."""
        return self.reached[self.excesses(self.reached) == 0, : len(self.objectives)]

    @cached_property
    def to_beat(self) -> Floats:
        """The same or, while nothing meets the limits, the worst that has been reached."""
        return self.feasible if len(self.feasible) else self.reached[:, : len(self.objectives)].max(axis=0)[None]

    @cached_property
    def hypervolume(self) -> Hypervolume:
        return Hypervolume([Axis(RESPONSES, belief.losses_at(RESPONSES)) for belief in self.objectives], self.to_beat)

    def given(self, pending: Points) -> "Beliefs":
        """As if these runs had turned out as predicted: the kriging believer of Ginsbourger and others (2010)."""
        expected = np.transpose([belief.means(pending) for belief in self.by_criterion])
        everything = pending if self.pending is None else _joined(self.pending, pending)
        return replace(self, reached=np.vstack([self.reached, expected]), pending=everything)

    def marginals(self, points: Points, criteria: slice) -> tuple[Floats, Floats]:
        """The means and the variances, each as (points, criteria)."""
        means, variances = np.transpose(
            [self._marginals(one, points) for one in self.by_criterion[criteria]], (1, 2, 0)
        )
        return means, variances

    def prospects(self, points: Points) -> tuple[Floats, Floats]:
        """The objectives' means, and the variances of how far one run would move them. Noise makes that less far."""
        means, variances = self.marginals(points, slice(len(self.objectives)))
        noise = np.array([belief.spread_of_runs for belief in self.objectives])
        return means, variances**2 / (np.abs(variances) + noise + MIN_VARIANCE)

    def lags(self, responses: Floats) -> Floats:
        """How far points with these objectives' responses are from joining the front. Below zero if they lead."""
        return np.asarray((responses[:, None] - self.to_beat).min(axis=2).max(axis=1))

    def _marginals(self, belief: Belief, points: Points) -> tuple[Floats, Floats]:
        if self.pending is None:
            return belief.marginals(points)
        count = len(points.features)
        means, covariance = belief.predict(_joined(points, self.pending))
        cross = covariance[count:, :count]
        among_pending = covariance[count:, count:] + max(belief.spread_of_runs, MIN_NOISE) * np.eye(len(cross))
        explained = (cross * np.linalg.solve(among_pending, cross)).sum(axis=0)
        return means[:count], covariance.diagonal()[:count] - explained

    def best_first(self, responses: Floats, count: int) -> list[int]:
        """So many rows: the front of those that meet the limits, then the front of the rest, and so on.

        A quarter as many follow that come nearest to the limits.
        """
        excesses = self.excesses(responses)
        left = np.flatnonzero(excesses == 0)
        ranked: list[int] = []
        if len(self.objectives) == 1:  # each front would be one point
            ranked = left[np.argsort(responses[left, 0], kind="stable")[:count]].tolist()
        while len(self.objectives) > 1 and len(left) and len(ranked) < count:
            front = non_dominated(responses[left, : len(self.objectives)])
            ranked += left[front].tolist()
            left = np.delete(left, front)
        nearest = [row for row in np.argsort(excesses, kind="stable").tolist() if excesses[row] > 0]
        return ranked + nearest[: max(count - len(ranked), count // 4)]


def _joined(first: Points, second: Points) -> Points:
    return Points(*map(np.vstack, zip(first, second, strict=True)))
