"""Learns the warp and the hyperparameters from the runs, by marginal likelihood.

Equation numbers are those of Rasmussen and Williams, Gaussian Processes for Machine Learning (2006).
"""

import math
from typing import NamedTuple

import numpy as np

from tuner.model import kernel, matern
from tuner.model.censoring import uncensored
from tuner.model.dataset import TrainingData
from tuner.model.encoding import Encoding, Points
from tuner.model.kernel import Hyperparameters, Sharing, Variances
from tuner.model.linear_algebra import inverse
from tuner.model.prior import Expectations, Prior
from tuner.model.response import Response, Warp, possible_warps, respond
from tuner.model.rows import Rows, rows_of
from tuner.objective.objective import TINY
from tuner.statistics.arrays import Floats

# The time of a fit grows with the cube of its rows. These keep it to about a second.
MAX_ROWS_FOR_HYPERPARAMETERS = 500
MAX_RUNS_FOR_WARP = 250
MAX_LIKELIHOOD_EVALUATIONS = 30
# A smaller relative change in likelihood alters no decision.
LIKELIHOOD_TOLERANCE = 1e-4
# Fewer costs cannot show the shape of their distribution.
MIN_RUNS_FOR_WARP = 10
# In the prior's deviations: from no effect at all to one that explains everything.
MAX_SCORE = 5.0
# Bounds are weighed before the noise is known. This much is usual for the run times that get capped.
NOISE_BESIDE_BOUNDS = 0.2
# Each warp is judged at the best of these ratios of noise to signal.
NOISE_RATIOS = np.geomspace(1e-4, 1e2, 13)


class Fit(NamedTuple):
    """What is learnt slowly, and so kept for many rounds."""

    warp: Warp
    hyperparameters: Hyperparameters


def fit(
    data: TrainingData, expected: Expectations, max_rows: int, most_rows: int = MAX_ROWS_FOR_HYPERPARAMETERS
) -> Fit:
    """For a posterior of `max_rows` rows, of which it uses `most_rows`."""
    from scipy.optimize import Bounds, minimize  # slow to import, and a job that resumes may be far from its first fit

    encoding = data.encoding
    prior = Prior(expected, encoding, is_noisy=data.is_noisy)
    usual = Hyperparameters.from_logs(prior.medians)
    warp = _likeliest_warp(data, usual)
    rows = rows_of(data.sample, respond(data.sample, data.objective, warp), max_rows, data.population.size)
    rows = rows.thinned(min(most_rows, MAX_ROWS_FOR_HYPERPARAMETERS))
    if rows.capped.any():
        rows = uncensored(rows, _covariance(data, rows, usual) + NOISE_BESIDE_BOUNDS * np.diag(1 / rows.counts))
    points = data.locate(rows.configurations)
    sharing = Sharing.among(rows, data.population)

    def negative_log_posterior(scores: Floats) -> tuple[float, Floats]:
        hyperparameters = Hyperparameters.from_logs(prior.logs(scores))
        value, gradient = negative_log_likelihood(hyperparameters, rows, points, sharing, encoding)
        return value + float(scores @ scores) / 2, prior.deviations * gradient + scores

    found = minimize(
        negative_log_posterior,
        np.zeros(len(prior.medians)),
        jac=True,
        method="L-BFGS-B",
        bounds=Bounds(-MAX_SCORE, MAX_SCORE),
        options={"maxfun": MAX_LIKELIHOOD_EVALUATIONS, "ftol": LIKELIHOOD_TOLERANCE},
    )
    return Fit(warp, Hyperparameters.from_logs(prior.logs(found.x)))


def _covariance(data: TrainingData, rows: Rows, hyperparameters: Hyperparameters) -> Floats:
    points = kernel.scaled(data.locate(rows.configurations), hyperparameters, data.encoding)
    correlations = matern.correlation(points.coordinates, points.coordinates)
    return kernel.covariance(points, correlations, Sharing.among(rows, data.population), hyperparameters.variances)


def _likeliest_warp(data: TrainingData, usual: Hyperparameters) -> Warp:
    """Under the `usual` kernel, with the scale and the noise that suit each warp best."""
    sample = data.sample.take(slice(None, None, math.ceil(len(data.sample.costs) / MAX_RUNS_FOR_WARP)))
    warps = [warp for warp in possible_warps(data.objective, sample.costs) if data.may_press or not warp.log_offset]
    solved = ~np.isnan(sample.costs)
    responses = [respond(sample, data.objective, warp) for warp in warps]
    used = np.flatnonzero(solved & responses[0].informative)
    if len(used) < MIN_RUNS_FOR_WARP:
        return warps[0]
    matrix = _covariance(data, Rows.of_runs(sample, sample.costs, data.population.size), usual)
    eigenvalues, eigenvectors = np.linalg.eigh(matrix[np.ix_(used, used)])
    spectra = np.maximum(eigenvalues, 0) + NOISE_RATIOS[:, None]

    def log_likelihood(response: Response) -> float:
        scales = ((response.values[used] @ eigenvectors) ** 2 / spectra).mean(axis=1) + TINY
        deviances = len(used) * np.log(scales) + np.log(spectra).sum(axis=1)
        return response.log_jacobian - float(deviances.min()) / 2

    return warps[max(range(len(warps)), key=lambda index: log_likelihood(responses[index]))]


def negative_log_likelihood(
    hyperparameters: Hyperparameters, rows: Rows, points: Points, sharing: Sharing, encoding: Encoding
) -> tuple[float, Floats]:
    """Equation 5.8 without its constant, and its gradient (5.9) by the hyperparameters' logarithms."""
    variances = hyperparameters.variances
    term_count = len(hyperparameters.relevances)
    points = kernel.scaled(points, hyperparameters, encoding)
    features, coordinates = points
    correlations, slopes = matern.correlation_with_slope(coordinates)
    matrix = kernel.covariance(points, correlations, sharing, variances)
    matrix[np.diag_indices_from(matrix)] += kernel.noise_of(rows, variances)
    precision, half_log_determinant = inverse(matrix)
    weights = precision @ rows.values
    value = float(rows.values @ weights) / 2 + half_log_determinant

    by_entry = precision - np.outer(weights, weights)  # twice the gradient by each entry of the matrix
    by_joint = by_entry * correlations
    flat = by_entry.reshape(-1)
    likeness = 0.0 if sharing.likeness is None else sharing.likeness
    by_variance = Variances(
        joint=by_joint.sum(),
        joint_by_instance=by_joint.reshape(-1)[sharing.instance].sum(),
        joint_by_features=0.0 if sharing.likeness is None else (by_joint * likeness).sum(),
        configuration=flat[sharing.configuration].sum(),
        instance=flat[sharing.instance].sum(),
        cell=flat[sharing.cell].sum() + by_entry.diagonal() @ rows.sampling_errors,
        seed=flat[sharing.seed].sum(),
        noise=(by_entry.diagonal() / rows.counts).sum(),
    )
    by_slope = by_entry * slopes
    by_distance = by_slope * (variances.joint + variances.joint_by_features * likeness)
    by_distance.reshape(-1)[sharing.instance] += variances.joint_by_instance * by_slope.reshape(-1)[sharing.instance]
    by_feature = ((by_entry @ features) * features).sum(axis=0)
    by_coordinate = ((by_distance @ coordinates) * coordinates).sum(axis=0) - by_distance.sum(axis=1) @ coordinates**2
    gradient = [
        np.multiply(by_variance, variances),
        np.bincount(encoding.feature_groups, by_feature, 2 * term_count)[: 2 * term_count],
        np.bincount(encoding.coordinate_terms, by_coordinate, term_count),
    ]
    return value, np.concatenate(gradient) / 2
