"""When a run of CMA-ES has nothing more to give (Hansen, 2009: Benchmarking a BI-population CMA-ES)."""

import math

from lshade.baselines._cma_state import Cma
from lshade.kernels.compilation import kernel
from lshade.kernels.lanes import Floats

# Hansen's limit of 1e14 on the covariance's condition number.
_LARGEST_AXIS_RATIO = 1e7
# In generations: the test sorts a long history, so it is not made in each.
_STAGNATION_PERIOD = 10


@kernel
def should_stop(cma: Cma, n: int) -> bool:
    numbers = cma.numbers[0]
    done = numbers.generation
    size = numbers.size
    best = cma.costs[cma.order[0]]
    bests = cma.history[0]
    bests[done - 1] = best
    cma.history[1, done - 1] = cma.costs[cma.order[size // 2]]
    is_flat = best == cma.costs[cma.order[min(int(1.1 + size / 4), size - 1)]]
    numbers.flat = numbers.flat + 2 if is_flat else max(numbers.flat - 1, 0)  # it grows if over a third are flat
    window = 10 + math.ceil(30 * n / size)
    lowest = best
    highest = best
    for generation in range(max(done - window, 0), done):
        lowest = min(lowest, bests[generation])
        highest = max(highest, bests[generation])
    return bool(
        done >= numbers.last_generation
        or numbers.flat > 4 + 2 * n / 3
        or (done > 2 and max(highest, cma.costs[cma.order[size - 1]]) - lowest <= numbers.tol_fun)
        or (done >= window and highest - lowest <= numbers.tol_history)
        or _has_collapsed(cma, n)
        or (numbers.watches_stagnation and done % _STAGNATION_PERIOD == 0 and _stagnates(cma, n))
    )


@kernel
def _has_collapsed(cma: Cma, n: int) -> bool:
    sigma = cma.numbers[0].sigma
    widest = 0.0
    narrowest = math.inf
    for j in range(n):
        deviation = math.sqrt(cma.covariance[j, j])
        if not cma.factor[j, j] > 0.0 or cma.mean[j] + 0.2 * sigma * deviation == cma.mean[j]:
            return True
        widest = max(widest, deviation)
        narrowest = min(narrowest, cma.factor[j, j])
    return not (sigma * widest > cma.numbers[0].tol_x and widest < _LARGEST_AXIS_RATIO * narrowest)


@kernel
def _stagnates(cma: Cma, n: int) -> bool:
    """Neither the best nor the median cost has improved from the first to the last third of a long window."""
    done = cma.numbers[0].generation
    size = cma.numbers[0].size
    window = 120 + 30 * n // size + done // 5
    if done <= max(window, n * (5 + 100 / size)):
        return False
    for row in range(2):
        older = _median(cma.history[row], done - window, window // 3, cma.scratch)
        if _median(cma.history[row], done - window // 3, window // 3, cma.scratch) < older:
            return False
    return True


@kernel
def _median(values: Floats, start: int, count: int, scratch: Floats) -> float:
    """Of an even sample of the stretch."""
    for i in range(scratch.size):
        value = values[start + i * count // scratch.size]
        hole = i
        while hole > 0 and scratch[hole - 1] > value:
            scratch[hole] = scratch[hole - 1]
            hole -= 1
        scratch[hole] = value
    return float(scratch[scratch.size // 2])
