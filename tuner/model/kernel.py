"""The covariance of two responses, and its hyperparameters.

It sums an effect of each parameter alone; a smooth effect of all together, in part particular to the instance;
whatever is particular to the configuration, to the instance, or to the seed; and noise.
"""

from typing import NamedTuple

import numpy as np

from tuner.model.encoding import Encoding, Points
from tuner.model.rows import Rows
from tuner.statistics.arrays import Floats, Ints


class Variances(NamedTuple):
    """Of the parts of a response that do not belong to one parameter."""

    joint: float
    joint_by_instance: float
    configuration: float
    instance: float
    seed: float
    noise: float


# The priors are log-normal. A response has variance 1, so the medians are shares of it.
PRIOR_MEDIANS = Variances(joint=0.3, joint_by_instance=0.05, configuration=0.005, instance=0.05, seed=0.01, noise=0.2)
# Deviations of the logarithms. The noise's is widest, since targets range from none to nothing else.
PRIOR_LOG_DEVIATIONS = Variances(1.5, 1.5, 2.0, 1.5, 2.5, 3.0)
# Medians for all parameters together, which they share: so most of many are expected to matter little.
TREND_VARIANCE = 0.1
DETAIL_VARIANCE = 0.005
RELEVANCE = 10.0
# Deviations of those three's logarithms: wide enough for one parameter to take nearly all.
PARAMETER_LOG_DEVIATIONS = (2.0, 2.0, 1.7)
# A conditional parameter has few runs to show its effect in, and shares the variance with fewer others.
CONDITIONAL_SHARE = 3.0
# The median and the log deviation of a deterministic target's noise, which is only the detail that the model misses.
EXACT_NOISE = (0.002, 1.5)
# The variance of the factor on a history's prediction. A history of the same target would have the factor 1.
HINT_VARIANCE = 1.0


class Hyperparameters(NamedTuple):
    """What is learnt from the runs by marginal likelihood."""

    variances: Variances
    groups: Floats  # the variance of each parameter's trend, and then of each one's finer detail
    relevances: Floats  # each parameter's inverse squared length scale in the joint effect

    @classmethod
    def from_logs(cls, logs: Floats) -> "Hyperparameters":
        variances, by_parameter = np.split(np.exp(logs), [len(PRIOR_MEDIANS)])
        groups, relevances = np.split(by_parameter, [len(by_parameter) // 3 * 2])
        return cls(Variances(*variances), groups, relevances)


def prior(encoding: Encoding, *, is_noisy: bool) -> tuple[Floats, Floats]:
    """The mean and deviation of the hyperparameters' logarithms."""
    parameters = encoding.space.parameters
    shares = np.where([bool(parameter.parents) for parameter in parameters], CONDITIONAL_SHARE, 1.0) / len(parameters)
    shares = np.append(shares, 1 / len(parameters))[encoding.term_owners]  # the last is the fidelity's
    variances = PRIOR_MEDIANS if is_noisy else PRIOR_MEDIANS._replace(noise=EXACT_NOISE[0])
    log_deviations = PRIOR_LOG_DEVIATIONS if is_noisy else PRIOR_LOG_DEVIATIONS._replace(noise=EXACT_NOISE[1])
    medians = np.concatenate([variances, TREND_VARIANCE * shares, DETAIL_VARIANCE * shares, RELEVANCE * shares])
    deviations = np.concatenate([log_deviations, np.repeat(PARAMETER_LOG_DEVIATIONS, len(shares))])
    return np.log(medians), deviations


def scaled(points: Points, hyperparameters: Hyperparameters, encoding: Encoding) -> Points:
    """Points in whose units the kernel needs no further hyperparameters of single parameters."""
    return Points(
        points.features * np.sqrt(np.append(hyperparameters.groups, HINT_VARIANCE))[encoding.feature_groups],
        points.coordinates * np.sqrt(hyperparameters.relevances)[encoding.coordinate_terms],
    )


def _distances(first: Floats, second: Floats) -> Floats:
    """Between scaled coordinates, times the root of 5 that Matérn's formulas have throughout."""
    squares = (-10 * first) @ second.T
    squares += 5 * (first**2).sum(axis=1)[:, None]
    squares += 5 * (second**2).sum(axis=1)
    return np.asarray(np.sqrt(np.maximum(squares, 0, out=squares), out=squares))


def correlation(first: Floats, second: Floats) -> Floats:
    """Matérn's kernel with smoothness 5/2 (Rasmussen and Williams, equation 4.17)."""
    distances = _distances(first, second)
    polynomial = _polynomial(distances)
    polynomial *= np.exp(np.negative(distances, out=distances), out=distances)
    return polynomial


def correlation_with_slope(coordinates: Floats) -> tuple[Floats, Floats]:
    """Among these points; and how fast it falls with half the squared distance."""
    distances = _distances(coordinates, coordinates)
    decay = np.exp(-distances)
    return _polynomial(distances) * decay, 5 / 3 * (1 + distances) * decay


def _polynomial(distances: Floats) -> Floats:
    polynomial = distances / 3
    polynomial += 1
    polynomial *= distances
    polynomial += 1
    return polynomial


def frequencies(dimensions: int, count: int, rng: np.random.Generator) -> Floats:
    """Draws from the kernel's spectral density, which is Student's with 5 degrees of freedom."""
    return rng.normal(size=(dimensions, count)) * np.sqrt(5 / rng.chisquare(5, count))


class Sharing(NamedTuple):
    """The places in a flattened matrix where two rows have the same configuration, instance or seed."""

    configuration: Ints
    instance: Ints
    seed: Ints

    @classmethod
    def among(cls, rows: Rows) -> "Sharing":
        columns = rows.configurations, rows.instances, rows.pairs
        return cls(*(np.flatnonzero((ids[:, None] == ids) & (ids >= 0)) for ids in columns))


def covariance(points: Points, correlations: Floats, sharing: Sharing, variances: Variances) -> Floats:
    """Of rows at scaled `points`, without the noise."""
    total = points.features @ points.features.T
    total += variances.joint * correlations
    total += 1.0  # the unknown mean
    flat = total.reshape(-1)
    on_same_instance = correlations.reshape(-1)[sharing.instance]
    flat[sharing.instance] += variances.instance + variances.joint_by_instance * on_same_instance
    flat[sharing.configuration] += variances.configuration
    flat[sharing.seed] += variances.seed
    return total
