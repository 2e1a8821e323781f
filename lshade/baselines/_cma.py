"""One run of CMA-ES, compiled. Equation numbers are those of Hansen's tutorial (2016).

A Cholesky factor stands in for the eigendecomposition, which would take most of the time. Krause, Arbonès and
Igel (2016) show that the search is as good with it.
"""

import math

import numpy as np

from lshade._evolution import Evolution
from lshade._job import Job
from lshade.baselines._best import take_batch, with_batch
from lshade.baselines._cma_products import add_steps, correlate, factorise
from lshade.baselines._cma_state import Cma, Rules, new_cma
from lshade.baselines._cma_stopping import should_stop
from lshade.kernels.compilation import kernel
from lshade.kernels.lanes import WIDTH, Floats, at_least, at_most, filled, load, store, where
from lshade.kernels.population import Population
from lshade.kernels.randomness import fill, normal, uniform

_WIDEST_DEVIATION = 0.5  # of the box, where samples outside it are only penalised


def run_cma(
    job: Job, books: Population, start: Floats, sigma: float, size: int, parents: int, generations: float, rules: Rules
) -> float:
    """Run until it stops, and return its best cost. `sigma` is a share of the box."""
    spans = job.upper - job.lower
    tally = books.tally[0]
    mean = np.divide(start - job.lower, spans, out=np.full(job.dimension, 0.5), where=spans > 0)
    generations = max(min(generations, (tally["budget"] - tally["used"]) // size + 1), 1)
    cma = new_cma(mean, sigma, size, parents, int(generations), rules)
    Evolution(job, "CMA-ES", _advance, with_batch(books, start[None], size), cma).run()
    return float(cma.numbers[0]["best"])


@kernel
def _sample(books: Population, cma: Cma, n: int) -> None:
    """Eq. 38 to 40."""
    numbers = cma.numbers[0]
    tally = books.tally[0]
    stride = cma.mean.size
    count = cma.normals.size
    tally.batch = min(numbers.size, tally.budget - tally.used)
    fill(books.counter, cma.words)
    for i in range(0, count, WIDTH):
        store(cma.normals, i, normal(uniform(cma.draws, i), uniform(cma.draws, count + i)))
    correlate(cma, n)
    for i in range(numbers.size):
        for j in range(0, stride, WIDTH):
            step = load(cma.steps, i * stride + j)
            mean = load(cma.mean, j)
            lower = load(books.lower, j)
            upper = load(books.upper, j)
            point = mean + numbers.sigma * step
            inside = at_most(at_least(point, 0.0), 1.0)
            if numbers.clamps:
                step = where(inside == point, step, (inside - mean) / numbers.sigma)
            store(cma.steps, i * stride + j, step)
            store(books.trials, i * stride + j, at_most(lower + inside * (upper - lower), upper))


@kernel
def _sort(cma: Cma) -> None:
    """Shell's sort: a kernel allocates nothing."""
    order = cma.order
    costs = cma.costs
    gap = cma.order.size
    while gap > 1:
        gap = gap // 3 if gap > 20 else 1
        for position in range(gap, order.size):
            sample = order[position]
            hole = position
            while hole >= gap and costs[order[hole - gap]] > costs[sample]:
                order[hole] = order[hole - gap]
                hole -= gap
            order[hole] = sample


@kernel
def _penalise(cma: Cma, n: int) -> None:
    """Hansen, Niederberger, Guzzella and Koumoutsakos (2009): a step of one deviation past the box costs as much
    as the costs usually spread, and more while the mean stays far outside."""
    numbers = cma.numbers[0]
    variance = 0.0
    size = cma.order.size
    for j in range(n):
        variance += numbers.sigma**2 * cma.covariance[j, j] / n
        outside = max(-cma.mean[j], cma.mean[j] - 1.0)
        if outside > 3.0 * numbers.sigma * math.sqrt(cma.covariance[j, j]) * max(1.0, math.sqrt(n) / numbers.mass):
            cma.penalty_growth[j] *= 1.2 ** min(1.0, numbers.mass / (10 * n))
    weight = 2.0 * (cma.costs[cma.order[3 * size // 4]] - cma.costs[cma.order[size // 4]]) / (n * variance)
    if 0.0 < weight < 1e300:
        numbers.penalty = numbers.penalty**0.9 * weight**0.1 if numbers.penalty > 0.0 else weight
    for i in range(size):
        total = 0.0
        for j in range(n):
            point = cma.mean[j] + numbers.sigma * cma.steps[i, j]
            if point < 0.0 or point > 1.0:
                total += cma.penalty_growth[j] * max(-point, point - 1.0) ** 2
        cma.costs[i] += numbers.penalty * total


@kernel
def _move(cma: Cma, n: int) -> float:
    """Eq. 41 to 45. Returns the variance that the evolution path has lost by stalling."""
    numbers = cma.numbers[0]
    stride = cma.mean.size
    path = cma.order.size
    for j in range(0, stride, WIDTH):
        shift = filled(0.0)
        for place in range(numbers.parents):
            shift = shift + cma.weights[place] * load(cma.steps, cma.order[place] * stride + j)
        store(cma.shift, j, shift)
        store(cma.whitened, j, shift)
        store(cma.mean, j, load(cma.mean, j) + numbers.sigma * shift)
    c = numbers.c_sigma
    square = 0.0
    for k in range(n):  # forward substitution turns the shift into a standard normal vector
        z = cma.whitened[k] / cma.factor[k, k]
        for j in range(k - k % WIDTH, stride, WIDTH):
            store(cma.whitened, j, load(cma.whitened, j) - z * load(cma.factor, k * stride + j))
        cma.sigma_path[k] = (1.0 - c) * cma.sigma_path[k] + math.sqrt(c * (2.0 - c) * numbers.mass) * z
        square += cma.sigma_path[k] ** 2
    length = math.sqrt(square / n) / (1.0 - 1.0 / (4 * n) + 1.0 / (21 * n * n))
    numbers.sigma *= math.exp(min(1.0, c / numbers.damping * (length - 1.0)))
    stalls = length / math.sqrt(1.0 - (1.0 - c) ** (2.0 * numbers.generation)) >= 1.4 + 2.0 / (n + 1)
    renewal = numbers.c_path * (2.0 - numbers.c_path)
    path_weight = 0.0 if stalls else math.sqrt(renewal * numbers.mass)
    for j in range(n):
        cma.steps[path, j] = (1.0 - numbers.c_path) * cma.steps[path, j] + path_weight * cma.shift[j]
    return float(renewal) if stalls else 0.0


@kernel
def _adapt(cma: Cma, n: int, lost: float) -> None:
    """Eq. 46 and 47."""
    numbers = cma.numbers[0]
    size = cma.order.size
    for place in range(size):
        sample = cma.order[place]
        weight = numbers.c_mu * cma.weights[place]
        if weight < 0.0:
            square = 0.0
            for k in range(n):
                square += cma.normals[sample * n + k] ** 2
            weight *= n / square
        cma.step_weights[sample] = weight
    cma.step_weights[size] = numbers.c_one
    kept = 1.0 + numbers.c_one * (lost - 1.0) - numbers.c_mu * numbers.weight_sum
    add_steps(cma, n, kept)
    if not numbers.clamps:
        for k in range(n):
            numbers.sigma = min(numbers.sigma, _WIDEST_DEVIATION / math.sqrt(cma.covariance[k, k]))


def _advance(books: Population, cma: Cma, goal: float, limit: int, address: int, data: Floats, work: Floats) -> None:
    """The first batch is the starting point alone."""
    numbers = cma.numbers[0]
    tally = books.tally[0]
    n = books.tally[0].dimension
    while take_batch(books, goal, address, data, work):
        numbers.generation += 1
        if numbers.generation > 0:
            for i in range(numbers.size):
                cma.costs[i] = books.trial_costs[i]
            _sort(cma)
            numbers.best = min(numbers.best, cma.costs[cma.order[0]])
            if not numbers.clamps:
                _penalise(cma, n)
                _sort(cma)
            _adapt(cma, n, _move(cma, n))
            factorise(cma, books.coordinates, n)
            if should_stop(cma, n):
                tally.batch = 0
                return
        _sample(books, cma, n)
        if not address or tally.used >= limit:
            return
