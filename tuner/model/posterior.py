"""What the runs say about the objective of any configuration, in the units of the response.

Equation numbers are those of Rasmussen and Williams, Gaussian Processes for Machine Learning (2006).
"""

from collections.abc import Callable

import numpy as np

from tuner.model import kernel, matern
from tuner.model.belief import Belief
from tuner.model.censoring import uncensored
from tuner.model.dataset import TrainingData
from tuner.model.encoding import Points
from tuner.model.fitting import Fit
from tuner.model.linear_algebra import inverse
from tuner.model.response import respond
from tuner.model.rows import rows_of
from tuner.statistics.arrays import Floats, Ints

# Random Fourier features in a draw of the joint effect: enough for its shape, and quick to evaluate.
FOURIER_FEATURES = 192
# The mean squared distance of two uniform places in [0, 1].
MEAN_SQUARED_DISTANCE = 1 / 6


class Posterior(Belief):
    """The Gaussian process, conditioned on the runs."""

    def __init__(self, data: TrainingData, fit: Fit, max_rows: int) -> None:
        super().__init__(data, respond(data.sample, data.objective, fit.warp))
        self._encoding = data.encoding
        self.hyperparameters = fit.hyperparameters
        self._variances = variances = fit.hyperparameters.variances
        self.noise = variances.noise
        self.roughness = variances.configuration
        population = data.population
        rows = rows_of(data.sample, self.response, max_rows, population.size)
        self._points = self._scaled(data.locate(rows.configurations))
        correlations = matern.correlation(self._points.coordinates, self._points.coordinates)
        matrix = kernel.covariance(self._points, correlations, kernel.Sharing.among(rows, population), variances)
        self.rows = rows = uncensored(rows, matrix + np.diag(kernel.noise_of(rows, variances)))

        self._noise = kernel.noise_of(rows, variances)
        self._precision = inverse(matrix + np.diag(self._noise))[0]
        self._weights = self._precision @ rows.values

        # The objective is a weighted mean over the instances, so it has a share of what is particular to each.
        weights = self.instance_weights * min(len(self.instance_weights) / population.size, 1)
        shares = np.where(rows.instances >= 0, weights[rows.instances], 0.0)
        squared_shares = (weights**2).sum() + max(population.size - len(weights), 0) / population.size**2
        has_instances = rows.instances[0] >= 0
        squared_shares *= has_instances
        likeness, own_likeness = population.likeness_to_mean(rows.instances)
        by_instance, by_features = variances.joint_by_instance, variances.joint_by_features
        self._joint_with_rows = variances.joint + by_instance * shares + by_features * likeness
        self._joint = variances.joint + by_instance * squared_shares + by_features * own_likeness
        self._own_with_rows = variances.configuration + variances.cell * shares
        self._own = variances.configuration + variances.cell * squared_shares
        self.instance_spread = (variances.cell + by_instance + by_features) * (population.size > 1)
        # What a row has beside the objective at its point. A draw takes that for noise.
        self._particular = (
            variances.configuration + (self.instance_spread + variances.joint - self._joint) * has_instances
        )

    def _scaled(self, points: Points) -> Points:
        return kernel.scaled(points, self.hyperparameters, self._encoding)

    def influence(self) -> Floats:
        """Roughly how much each parameter matters: the prior deviation of its effect."""
        trend, detail = np.split(self.hyperparameters.groups, 2)
        joint_shares = np.minimum(self.hyperparameters.relevances * MEAN_SQUARED_DISTANCE, 1)
        return np.sqrt(np.bincount(self._encoding.term_owners, trend + detail + self._joint * joint_shares))

    def predict(
        self, points: Points, ids: Ints | None = None, contrasts: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """The mean and covariance (2.23, 2.24) at `points`, or of the combinations of them in the rows of `contrasts`.

        With the configurations' `ids`, it includes what is particular to each, which only its own runs can show.
        """
        features, coordinates = self._scaled(points)
        cross = matern.correlation(coordinates, self._points.coordinates) * self._joint_with_rows
        prior = self._joint * matern.correlation(coordinates, coordinates)
        if ids is not None:
            cross += self._own_with_rows * (ids[:, None] == self.rows.configurations)
            prior += self._own * np.eye(len(ids))
        constant = np.ones(len(prior))
        if contrasts is not None:
            features = contrasts @ features
            cross = contrasts @ cross
            prior = contrasts @ prior @ contrasts.T
            constant = contrasts @ constant
        cross += features @ self._points.features.T + constant[:, None]
        prior += features @ features.T + np.outer(constant, constant)
        return cross @ self._weights, prior - cross @ self._precision @ cross.T

    def means(self, points: Points, ids: Ints | None = None) -> Floats:
        """Those of `predict`, without the time that a covariance takes."""
        cross = self._covariance_with_rows(self._scaled(points))
        if ids is not None:
            cross += self._own_with_rows * (ids[:, None] == self.rows.configurations)
        return np.asarray(cross @ self._weights)

    def marginals(self, points: Points) -> tuple[Floats, Floats]:
        """Those means, and the variances: the diagonal of what `predict` gives."""
        scaled = self._scaled(points)
        cross = self._covariance_with_rows(scaled)
        prior = (scaled.features**2).sum(axis=1) + 1 + self._joint
        return cross @ self._weights, prior - ((cross @ self._precision) * cross).sum(axis=1)

    def _covariance_with_rows(self, scaled: Points) -> Floats:
        cross = matern.correlation(scaled.coordinates, self._points.coordinates) * self._joint_with_rows
        return np.asarray(cross + scaled.features @ self._points.features.T + 1)

    def draws(self, scales: Floats, rng: np.random.Generator) -> Callable[[Points], Floats]:
        """By Matheron's rule (Wilson et al., 2020)."""
        features, coordinates = self._points
        count = len(scales)
        frequencies = matern.frequencies(coordinates.shape[1], FOURIER_FEATURES, rng)
        phases = rng.uniform(0, 2 * np.pi, FOURIER_FEATURES)
        amplitude = np.sqrt(2 * self._joint / FOURIER_FEATURES)
        amplitudes = rng.normal(size=(FOURIER_FEATURES, count)) * scales * amplitude
        prior_slopes = rng.normal(size=(features.shape[1], count)) * scales
        noise_deviations = np.sqrt(self._noise + self._particular)
        noise = rng.normal(size=(len(features), count)) * scales * noise_deviations[:, None]

        def prior_joint(at: Floats) -> Floats:
            angles = (at @ frequencies + phases).astype(np.float32)  # the cosine is several times as fast so
            return np.asarray(np.cos(angles) @ amplitudes)

        prior_at_rows = features @ prior_slopes + prior_joint(coordinates) + noise
        weights = self._weights[:, None] - self._precision @ prior_at_rows
        slopes = prior_slopes + features.T @ weights
        level = self._weights.sum()
        joint_weights = self._joint_with_rows[:, None] * weights

        def evaluate(points: Points) -> Floats:
            at = self._scaled(points)
            update = matern.correlation(at.coordinates, coordinates) @ joint_weights
            return np.asarray(at.features @ slopes + prior_joint(at.coordinates) + update + level)

        return evaluate
