"""Keeps trials inside the box."""

import numpy as np
from numpy.typing import NDArray

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import WIDTH, Floats, Lanes, anywhere, load, store, where
from lshade.kernels.population import Population
from lshade.kernels.randomness import chance
from lshade.kernels.repairs import Repair


@inlined
def store_inside(population: Population, trial: int, first: int, point: Lanes, parent: Lanes, repair: int) -> None:
    """Write WIDTH coordinates of a trial, from `first` on. MIDPOINT is Eq. 4 of Tanabe and Fukunaga (2014)."""
    lower = load(population.lower, first)
    upper = load(population.upper, first)
    place = trial * population.trials.shape[1] + first
    if repair == Repair.MIDPOINT:
        below_upper = where(point > upper, 0.5 * (upper + parent), point)
        store(population.trials, place, where(point < lower, 0.5 * (lower + parent), below_upper))
    else:
        store(population.trials, place, point)
        if anywhere((point < lower) | (point > upper)):
            row = population.trials[trial]
            _bring_inside(row, population.lower, population.upper, first, repair, population.counter)


@kernel
def _bring_inside(
    point: Floats, lower: Floats, upper: Floats, first: int, repair: int, counter: NDArray[np.uint64]
) -> None:
    for j in range(first, first + WIDTH):
        if not lower[j] <= point[j] <= upper[j]:
            if repair == Repair.REFLECT:
                point[j] = 2.0 * (lower[j] if point[j] < lower[j] else upper[j]) - point[j]
            elif repair == Repair.NEARBY:
                bound = lower[j] if point[j] < lower[j] else upper[j]
                point[j] = bound + chance(counter) * (bound - point[j])
            elif repair == Repair.REDRAW:
                point[j] = lower[j] + chance(counter) * (upper[j] - lower[j])
            point[j] = min(max(point[j], lower[j]), upper[j])
