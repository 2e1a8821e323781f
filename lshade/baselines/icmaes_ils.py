"""iCMAES-ILS (Liao and Stützle, 2013): IPOP-CMA-ES and an iterated local search compete, and the winner goes on.

The local search is MTS-LS1 (Tseng and Chen, 2008). The defaults are the authors' tuned settings.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lshade import _checks
from lshade._evolution import Evolution, progress
from lshade._job import Job, Progress
from lshade.baselines._best import goes_on, new_books, take_batch, with_batch
from lshade.baselines._cma import run_cma
from lshade.baselines._cma_state import Rules
from lshade.baselines._front import minimiser, target
from lshade.kernels.compilation import kernel
from lshade.kernels.lanes import Floats, aligned_zeros
from lshade.kernels.population import Population, copy_row
from lshade.kernels.randomness import chance

# These three are its authors' tuned settings.
_RULES = Rules(False, True, False, tol_fun=10**-9.023, tol_history=10**-10.82, tol_x=0.0)
_LARGEST_POPULATION = 200
_BIAS = 0.0191
# The rows of the local search's points.
_CURRENT, _BEST = range(2)
_START, _DOWN, _UP = range(3)  # what the point under evaluation is
_NUMBERS = np.dtype(
    [
        *((name, np.int64) for name in ("move", "coordinate", "sweeps", "improved")),
        *((name, np.float64) for name in ("first_step", "step", "cost", "best", "best_before")),
    ]
)


class _LocalSearch(NamedTuple):
    """The state of the iterated local search."""

    numbers: NDArray[Any]  # one record
    points: Floats  # the current one and the best


@minimiser
def minimize(
    job: Job,
    *,
    competition_share: float = 0.15,
    population_factor: float = 9.687,
    parent_divisor: float = 1.614,
    first_step: float = 0.6825,
    population_growth: float = 3.245,
    local_step: float = 0.6703,
) -> Progress:
    """Each side first gets `competition_share` of the budget. The two steps are shares of the box."""
    share = int(job.budget * _checks.number("competition_share", competition_share, 0, 0.5))
    first_size = 4 + int(_checks.number("population_factor", population_factor, 0) * math.log(job.dimension))
    divisor = _checks.number("parent_divisor", parent_divisor, 1.1)
    sigma = _checks.number("first_step", first_step, 1e-12)
    growth = _checks.number("population_growth", population_growth, 1)
    step = _checks.number("local_step", local_step, 0)
    books = new_books(job)

    def ipop(start: Floats, until: int) -> None:
        books.tally["budget"] = until
        size = first_size
        while goes_on(job, books):
            run_cma(job, books, start, sigma, size, max(int(size / divisor), 1), math.inf, _RULES)
            start = job.random.uniform(job.lower, job.upper)
            size = min(int(size * growth), _LARGEST_POPULATION)

    def local_search(start: Floats, until: int) -> None:
        books.tally["budget"] = until
        numbers = np.zeros(1, _NUMBERS)
        numbers["first_step"] = step
        numbers["best"] = math.inf
        numbers["best_before"] = math.inf
        if goes_on(job, books):
            state = _LocalSearch(numbers, aligned_zeros(2, books.points.shape[1]))
            Evolution(job, "MTS-LS1", _advance, with_batch(books, start[None], 1), state).run()

    first_points = with_batch(books, job.first_points(job.dimension), job.dimension)
    start = Evolution(job, "MTS-LS1", _evaluate, first_points, 0).run().x
    ipop(start, max(share, books.tally[0]["used"]))
    best_of_cma = books.costs[0]
    local_search(start, max(2 * share, books.tally[0]["used"]))
    (local_search if books.costs[0] < best_of_cma else ipop)(progress(books).x, job.budget)
    return progress(books)


def _evaluate(books: Population, _: int, goal: float, limit: int, address: int, data: Floats, work: Floats) -> None:
    take_batch(books, goal, address, data, work)
    books.tally[0].batch = 0


@kernel
def _take(books: Population, search: _LocalSearch) -> None:
    """Each coordinate tries a step down and, if that is worse, half a step up."""
    numbers = search.numbers[0]
    cost = books.trial_costs[0]
    worse = cost > numbers.cost
    if numbers.move == _START or cost < numbers.cost:
        numbers.cost = cost
        numbers.improved = numbers.move != _START
        copy_row(books.trials, 0, search.points, _CURRENT)
    if numbers.cost <= numbers.best:
        numbers.best = numbers.cost
        copy_row(search.points, _CURRENT, search.points, _BEST)
    if numbers.move == _START:
        numbers.move = _DOWN
        numbers.step = numbers.first_step
    elif numbers.move == _DOWN and worse:
        numbers.move = _UP
    else:
        numbers.move = _DOWN
        numbers.coordinate = numbers.coordinate + 1


@kernel
def _end_sweep(books: Population, search: _LocalSearch) -> None:
    """A sweep with no gain halves the step. After D sweeps it starts over, from elsewhere if they found no new best."""
    numbers = search.numbers[0]
    n = books.tally[0].dimension
    numbers.step *= 1.0 if numbers.improved else 0.5
    numbers.coordinate = 0
    numbers.improved = False
    numbers.sweeps = numbers.sweeps + 1
    if numbers.sweeps == n:
        if not numbers.best < numbers.best_before:
            numbers.move = _START
            for j in range(n):
                drawn = books.lower[j] + chance(books.counter) * (books.upper[j] - books.lower[j])
                best_weight = _BIAS + (1.0 - _BIAS) * chance(books.counter)
                search.points[_CURRENT, j] = min(
                    drawn + best_weight * (search.points[_BEST, j] - drawn), books.upper[j]
                )
        numbers.sweeps = 0
        numbers.step = numbers.first_step
        numbers.best_before = numbers.best


def _advance(
    books: Population, search: _LocalSearch, goal: float, limit: int, address: int, data: Floats, work: Floats
) -> None:
    numbers = search.numbers[0]
    while take_batch(books, goal, address, data, work):
        _take(books, search)
        if numbers.coordinate == books.tally[0].dimension:
            _end_sweep(books, search)
        copy_row(search.points, _CURRENT, books.trials, 0)
        if numbers.move != _START:
            j = numbers.coordinate
            step = (0.5 if numbers.move == _UP else -1.0) * numbers.step * (books.upper[j] - books.lower[j])
            books.trials[0, j] = min(max(books.trials[0, j] + step, books.lower[j]), books.upper[j])
        if not address or books.tally[0].used >= limit:
            return


run = target(minimize)
