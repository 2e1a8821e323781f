"""The covariance of two responses.

It sums an effect of each parameter alone; a smooth effect of all together, in part particular to the instance or to
instances like it; whatever is particular to the configuration, the instance, both, or the seed; and noise.
"""

from typing import NamedTuple

import numpy as np

from tuner.model.encoding import Encoding, Points
from tuner.model.population import Population
from tuner.model.rows import Rows
from tuner.statistics.arrays import Floats, Ints

# The variance of the factor on a history's prediction. A history of the same target would have the factor 1.
HINT_VARIANCE = 1.0


class Variances(NamedTuple):
    """Of the parts of a response that do not belong to one parameter."""

    joint: float
    joint_by_instance: float
    joint_by_features: float
    configuration: float
    instance: float
    cell: float  # a configuration on an instance: it is the same with every seed
    seed: float
    noise: float  # only repeats can tell it from the cell's


class Hyperparameters(NamedTuple):
    """What is learnt from the runs by marginal likelihood."""

    variances: Variances
    groups: Floats  # the variance of each parameter's trend, and then of each one's finer detail
    relevances: Floats  # each parameter's inverse squared length scale in the joint effect

    @classmethod
    def from_logs(cls, logs: Floats) -> "Hyperparameters":
        variances, by_parameter = np.split(np.exp(logs), [len(Variances._fields)])
        groups, relevances = np.split(by_parameter, [len(by_parameter) // 3 * 2])
        return cls(Variances(*variances), groups, relevances)


def scaled(points: Points, hyperparameters: Hyperparameters, encoding: Encoding) -> Points:
    """Points in whose units the kernel needs no further hyperparameters of single parameters."""
    return Points(
        points.features * np.sqrt(np.append(hyperparameters.groups, HINT_VARIANCE))[encoding.feature_groups],
        points.coordinates * np.sqrt(hyperparameters.relevances)[encoding.coordinate_terms],
    )


class Sharing(NamedTuple):
    """What rows have in common. All but the last are places in a flattened matrix."""

    configuration: Ints
    instance: Ints
    cell: Ints
    seed: Ints
    likeness: Floats | None  # of their instances

    @classmethod
    def among(cls, rows: Rows, population: Population) -> "Sharing":
        columns = rows.configurations, rows.instances, rows.pairs
        configuration, instance, seed = ((ids[:, None] == ids) & (ids >= 0) for ids in columns)
        return cls(
            configuration=np.flatnonzero(configuration),
            instance=np.flatnonzero(instance),
            cell=np.flatnonzero(configuration & instance),
            seed=np.flatnonzero(seed),
            likeness=population.likeness(rows.instances),
        )


def covariance(points: Points, correlations: Floats, sharing: Sharing, variances: Variances) -> Floats:
    """Of rows at scaled `points`, without the noise."""
    total = points.features @ points.features.T
    total += variances.joint * correlations
    if sharing.likeness is not None:
        total += variances.joint_by_features * sharing.likeness * correlations
    total += 1.0  # the unknown mean
    flat = total.reshape(-1)
    on_same_instance = correlations.reshape(-1)[sharing.instance]
    flat[sharing.instance] += variances.instance + variances.joint_by_instance * on_same_instance
    flat[sharing.configuration] += variances.configuration
    flat[sharing.cell] += variances.cell
    flat[sharing.seed] += variances.seed
    return total


def noise_of(rows: Rows, variances: Variances) -> Floats:
    """What each row shares with no other."""
    return variances.noise / rows.counts + variances.cell * rows.sampling_errors + rows.added_noise
