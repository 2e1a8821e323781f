"""Learns the warp and the hyperparameters from the runs, by marginal likelihood.

Equation numbers are those of Rasmussen and Williams, Gaussian Processes for Machine Learning (2006).
"""

import math
from typing import NamedTuple

import numpy as np

from tuner.model import kernel
from tuner.model.dataset import TrainingData
from tuner.model.encoding import Encoding, Points
from tuner.model.kernel import Hyperparameters, Sharing
from tuner.model.linear_algebra import inverse
from tuner.model.response import Response, Warp, possible_warps, respond
from tuner.model.rows import Rows, rows_of
from tuner.objective.objective import TINY, Objective
from tuner.runs.observations import Sample
from tuner.statistics.arrays import Floats

# The time of a fit grows with the cube of its rows. These keep it to about a second.
MAX_ROWS_FOR_HYPERPARAMETERS = 500
MAX_RUNS_FOR_WARP = 250
MAX_LIKELIHOOD_EVALUATIONS = 30
# A smaller relative change in likelihood alters no decision.
LIKELIHOOD_TOLERANCE = 1e-4
# Fewer costs cannot show the shape of their distribution.
MIN_RUNS_FOR_WARP = 10
# From no effect at all to a length scale of a fiftieth of a range.
LOG_BOUNDS = (np.log(1e-7), np.log(3e3))
# Each warp is judged at the best of these ratios of noise to signal.
NOISE_RATIOS = np.geomspace(1e-4, 1e2, 13)


class Fit(NamedTuple):
    """What is learnt slowly, and so kept for many rounds."""

    warp: Warp
    hyperparameters: Hyperparameters


def fit(data: TrainingData, max_rows: int, most_rows: int = MAX_ROWS_FOR_HYPERPARAMETERS) -> Fit:
    """For a posterior of `max_rows` rows, of which it uses `most_rows`."""
    from scipy.optimize import minimize  # slow to import, and a job that resumes may be far from its first fit

    sample, objective, encoding, locate, is_noisy, may_press = data
    prior_means, prior_deviations = kernel.prior(encoding, is_noisy=is_noisy)
    thinned = sample.take(slice(None, None, math.ceil(len(sample.costs) / MAX_RUNS_FOR_WARP)))
    prior_points = kernel.scaled(locate(thinned.configurations), Hyperparameters.from_logs(prior_means), encoding)
    warp = _likeliest_warp(thinned, objective, prior_points, may_press)
    rows = rows_of(sample, respond(sample, objective, warp), max_rows).thinned(
        min(most_rows, MAX_ROWS_FOR_HYPERPARAMETERS)
    )
    points = locate(rows.configurations)
    sharing = Sharing.among(rows)

    def negative_log_posterior(logs: Floats) -> tuple[float, Floats]:
        value, gradient = negative_log_likelihood(Hyperparameters.from_logs(logs), rows, points, sharing, encoding)
        offsets = logs - prior_means
        return value + ((offsets / prior_deviations) ** 2).sum() / 2, gradient + offsets / prior_deviations**2

    found = minimize(
        negative_log_posterior,
        prior_means,
        jac=True,
        method="L-BFGS-B",
        bounds=[LOG_BOUNDS] * len(prior_means),
        options={"maxfun": MAX_LIKELIHOOD_EVALUATIONS, "ftol": LIKELIHOOD_TOLERANCE},
    )
    return Fit(warp, Hyperparameters.from_logs(found.x))


def _likeliest_warp(sample: Sample, objective: Objective, points: Points, may_press: bool) -> Warp:
    """Under the prior's kernel, with the scale and the noise that suit each warp best."""
    warps = [warp for warp in possible_warps(objective, sample.costs) if may_press or not warp.log_offset]
    solved = ~np.isnan(sample.costs)
    responses = [respond(sample, objective, warp) for warp in warps]
    used = np.flatnonzero(solved & responses[0].informative)
    if len(used) < MIN_RUNS_FOR_WARP:
        return warps[0]
    correlations = kernel.correlation(points.coordinates, points.coordinates)
    sharing = Sharing.among(Rows.of_runs(sample, sample.costs))
    matrix = kernel.covariance(points, correlations, sharing, kernel.PRIOR_MEDIANS)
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
    correlations, slopes = kernel.correlation_with_slope(coordinates)
    matrix = kernel.covariance(points, correlations, sharing, variances)
    matrix[np.diag_indices_from(matrix)] += variances.noise / rows.counts
    precision, half_log_determinant = inverse(matrix)
    weights = precision @ rows.values
    value = float(rows.values @ weights) / 2 + half_log_determinant

    by_entry = precision - np.outer(weights, weights)  # twice the gradient by each entry of the matrix
    by_joint = by_entry * correlations
    by_variance = [
        by_joint.reshape(-1).sum(),
        by_joint.reshape(-1)[sharing.instance].sum(),
        *(by_entry.reshape(-1)[places].sum() for places in sharing),
        (by_entry.diagonal() / rows.counts).sum(),
    ]
    by_distance = by_entry * slopes
    by_distance.reshape(-1)[sharing.instance] *= 1 + variances.joint_by_instance / variances.joint
    by_feature = ((by_entry @ features) * features).sum(axis=0)
    by_coordinate = ((by_distance @ coordinates) * coordinates).sum(axis=0) - by_distance.sum(axis=1) @ coordinates**2
    gradient = [
        np.multiply(by_variance, variances),
        np.bincount(encoding.feature_groups, by_feature, 2 * term_count)[: 2 * term_count],
        np.bincount(encoding.coordinate_terms, by_coordinate * variances.joint, term_count),
    ]
    return value, np.concatenate(gradient) / 2
