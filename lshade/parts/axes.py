"""The population's principal axes. Crossing along them makes no difference between a function and its rotations.

The idea is Guo and Yang's (2015). The axes follow the covariance by one step of orthogonal iteration at a time,
which is far cheaper than decomposing it, and converges fastest where it matters: in narrow valleys.
"""

import math

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import WIDTH, Floats, filled, load, store
from lshade.kernels.population import Population
from lshade.parts.state import MEAN, Geometry, Status

# An update costs about D^3. Once in this many times D evaluations, that is as much as a trial's own rotation.
EVALUATIONS_PER_UPDATE = 10
# A covariance needs about this many times D points. A smaller population adds to the earlier estimate.
POINTS_PER_DIMENSION = 4
# Added to a covariance of trace 1, so that axes along which all members agree keep a direction.
RIDGE = 1e-10


@kernel
def combine(weights: Floats, rows: Floats, out: Floats) -> None:
    """out = the sum of weights[k] rows[k], over all of `rows`."""
    stride = rows.shape[1]
    for j in range(0, stride, 2 * WIDTH):
        # Each addition waits for the one before it, so a second sum comes for free. An odd block is summed twice.
        next_j = min(j + WIDTH, stride - WIDTH)
        total = filled(0.0)
        next_total = filled(0.0)
        for k in range(len(rows)):
            total += weights[k] * load(rows, k * stride + j)
            next_total += weights[k] * load(rows, k * stride + next_j)
        store(out, j, total)
        store(out, next_j, next_total)


@inlined
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for j in range(len(a)):
        total += a[j] * b[j]
    return total


@inlined
def _add_scaled(target: Floats, factor: float, source: Floats) -> None:
    for j in range(0, len(target), WIDTH):
        store(target, j, load(target, j) + factor * load(source, j))


@kernel
def update_axes(geometry: Geometry, population: Population, weights: Floats, status: Status) -> None:
    """If it is time. It overwrites `weights` and the trials, which are free between generations."""
    tally = population.tally[0]
    if len(geometry.axes) == 0 or tally.used < status.axes_due:
        return
    status.axes_due = tally.used + EVALUATIONS_PER_UPDATE * tally.dimension
    deviations = population.trials[: tally.size]
    if _find_deviations(deviations, population, geometry.guides[MEAN]):
        _add_covariance(geometry, deviations, weights)
        _iterate(geometry)


@inlined
def _find_deviations(deviations: Floats, population: Population, mean: Floats) -> bool:
    """The members less their mean, scaled so that all squares sum to 1. False if that cannot be done."""
    stride = deviations.shape[1]
    squares = 0.0
    for i in range(len(deviations)):
        for j in range(0, stride, WIDTH):
            store(deviations, i * stride + j, load(population.points, population.order[i] * stride + j) - load(mean, j))
        squares += _dot(deviations[i], deviations[i])
    if not 0.0 < squares < math.inf:
        return False
    scale = 1.0 / math.sqrt(squares)
    for start in range(0, deviations.size, WIDTH):
        store(deviations, start, scale * load(deviations, start))
    return True


@inlined
def _add_covariance(geometry: Geometry, deviations: Floats, weights: Floats) -> None:
    dimension = len(geometry.covariance)
    rate = min(1.0, len(deviations) / (POINTS_PER_DIMENSION * dimension))
    fresh = geometry.scratch[0]
    for a in range(dimension):
        for i in range(len(deviations)):
            weights[i] = deviations[i, a]
        combine(weights, deviations, fresh)
        _add_scaled(fresh, -1.0, geometry.covariance[a])
        _add_scaled(geometry.covariance[a], rate, fresh)


@inlined
def _iterate(geometry: Geometry) -> None:
    """Multiply each axis by the covariance, and make it orthogonal to the earlier ones (modified Gram-Schmidt)."""
    product = geometry.scratch[0]
    for a in range(len(geometry.axes)):
        combine(geometry.axes[a], geometry.covariance, product)
        _add_scaled(product, RIDGE, geometry.axes[a])
        for earlier in range(a):
            _add_scaled(product, -_dot(product, geometry.axes[earlier]), geometry.axes[earlier])
        length = math.sqrt(_dot(product, product))
        if length > 0.0:
            for j in range(len(geometry.axes)):
                geometry.axes[a, j] = geometry.axes_transposed[j, a] = product[j] / length
