"""What the models of all criteria expect together."""

from collections.abc import Callable, Sequence

import numpy as np
from scipy import special

from tuner.model.encoding import Points
from tuner.model.posterior import Posterior
from tuner.objective.dominance import non_dominated
from tuner.search.guided.hypervolume import Axis, Hypervolume
from tuner.search.guided.improvement import MIN_VARIANCE, once_seen
from tuner.statistics.arrays import Floats, Ints

# Responses have deviation 1, so these cover all that a model predicts.
RESPONSES = np.linspace(-8, 8, 129)
# What a draw pays for breaking a limit: at once, and again for each unit of response. It outweighs any gain.
PENALTY = 100.0
# This share of the draws seeks one objective alone, whatever the limits. Its best region may lie beyond a poor one.
LONE_SHARE = 0.25


class TradeOffOutlook:
    """Arrays of responses have a column for each criterion. A limit holds where its response is below its threshold."""

    def __init__(
        self, posteriors: Sequence[Posterior], thresholds: Floats, tried: Floats, instance_weights: Floats
    ) -> None:
        """`tried` has the expected responses of the configurations that have run."""
        self.posterior = posteriors[0]
        self.instance_weights = instance_weights
        self._posteriors = posteriors
        self._thresholds = thresholds
        self._objective_count = count = len(posteriors) - len(thresholds)
        self._axes = [Axis(RESPONSES, posterior.losses_at(RESPONSES)) for posterior in posteriors[:count]]
        allowed = tried[self.excesses(tried) == 0, :count]
        self.has_feasible = bool(len(allowed))
        self.hypervolume = Hypervolume(self._axes, allowed if len(allowed) else tried[:, :count].max(axis=0)[None])

    def excesses(self, responses: Floats) -> Floats:
        return np.asarray(np.maximum(responses[..., self._objective_count :] - self._thresholds, 0).sum(axis=-1))

    def best_first(self, responses: Floats, count: int) -> list[int]:
        """So many rows: the front of those that meet the limits, then the front of the rest, and so on."""
        excesses = self.excesses(responses)
        left = np.flatnonzero(excesses == 0)
        ranked: list[int] = []
        while len(left) and len(ranked) < count:
            front = non_dominated(responses[left, : self._objective_count])
            ranked += left[front].tolist()
            left = np.delete(left, front)
        nearest = [row for row in np.argsort(excesses, kind="stable").tolist() if excesses[row] > 0]
        return ranked + nearest[: max(count - len(ranked), count // 4)]

    def influence(self) -> Floats:
        return np.asarray(np.mean([posterior.influence() for posterior in self._posteriors], axis=0))

    def draws(self, scales: Floats, rng: np.random.Generator) -> Callable[[Points], Floats]:
        functions = [posterior.draws(scales, rng) for posterior in self._posteriors]
        levels = np.array([posterior.level for posterior in self._posteriors])[:, None, None]
        directions = self.hypervolume.directions(len(scales), rng)
        lone = np.flatnonzero((rng.random(len(scales)) < LONE_SHARE) & (scales > 0))
        lone_objectives = rng.integers(self._objective_count, size=len(lone))

        def evaluate(points: Points) -> Floats:
            responses = np.array([draw(points) for draw in functions]) + levels
            merits = self._merits(responses, directions)
            merits[:, lone] = responses[lone_objectives, :, lone].T
            return merits

        return evaluate

    def _merits(self, responses: Floats, directions: Floats) -> Floats:
        """(points, draws), from (criteria, points, draws). Lower is better."""
        excesses = self.excesses(np.moveaxis(responses, 0, -1))
        distances = self.hypervolume.distances(responses[: self._objective_count], directions)
        return np.where(excesses > 0, PENALTY * (1 + excesses), np.minimum(distances, PENALTY))

    def thompson_samples(self, points: Points, ids: Ints, count: int, rng: np.random.Generator) -> list[int]:
        """The best of these configurations in each of `count` draws from the belief."""
        drawn = []
        for posterior in self._posteriors:
            means, covariance = posterior.predict(points, ids)
            eigenvalues, eigenvectors = np.linalg.eigh(covariance)
            components = rng.normal(size=(len(means), count)) * np.sqrt(np.maximum(eigenvalues, 0))[:, None]
            drawn.append(means[:, None] + eigenvectors @ components)
        return list(self._merits(np.array(drawn), self.hypervolume.directions(count, rng)).argmin(axis=0).tolist())

    def log_improvements(self, points: Points, explorations: Sequence[float]) -> list[Floats]:
        means, variances = np.transpose([posterior.marginals(points) for posterior in self._posteriors], (1, 2, 0))
        return [self.log_improvement(self.hypervolume, means, variances, factor) for factor in explorations]

    def log_improvement(self, hypervolume: Hypervolume, means: Floats, variances: Floats, exploration: float) -> Floats:
        """The expected gain times the chance of meeting the limits (Schonlau, Welch and Jones, 1998)."""
        count = self._objective_count
        scores = (self._thresholds - means[:, count:]) / np.sqrt(np.maximum(variances[:, count:], 0) + MIN_VARIANCE)
        log_chance = special.log_ndtr(scores).sum(axis=1)
        if not self.has_feasible:
            return np.asarray(log_chance)
        return np.asarray(
            log_chance + hypervolume.log_expected_gain(means[:, :count], exploration**2 * variances[:, :count])
        )

    def picker(self, points: Points, under_way: Sequence[int]) -> "_Believer":
        believer = _Believer(self, self._posteriors, points, self._objective_count)
        for index in under_way:
            believer.take(index)
        return believer


class _Believer:
    """As the plain believer: each pick is taken to turn out as predicted, so that the next goes elsewhere."""

    def __init__(
        self, outlook: TradeOffOutlook, posteriors: Sequence[Posterior], points: Points, objective_count: int
    ) -> None:
        predictions = [posterior.predict(points) for posterior in posteriors]
        self._means = np.transpose([means for means, _ in predictions])
        self._covariances = [covariance for _, covariance in predictions]
        self._noises = [posterior.hyperparameters.variances.noise for posterior in posteriors]
        self._outlook = outlook
        self._objective_count = objective_count
        self._hypervolume = outlook.hypervolume
        self._taken: list[int] = []

    def most_improving(self, exploration: float) -> int:
        variances = np.transpose([covariance.diagonal() for covariance in self._covariances])
        scores = self._outlook.log_improvement(self._hypervolume, self._means, variances, exploration)
        scores[self._taken] = -np.inf
        return int(scores.argmax())

    def take(self, index: int) -> None:
        self._taken.append(index)
        if not self._outlook.excesses(self._means[index]):
            self._hypervolume = self._hypervolume.with_point(self._means[index, : self._objective_count])
        pairs = zip(self._covariances, self._noises, strict=True)
        self._covariances = [once_seen(covariance, index, noise) for covariance, noise in pairs]
