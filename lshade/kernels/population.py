"""What differential evolutions share: members, their ranking, crossover, and ways to shrink.

Equation numbers are those of Tanabe and Fukunaga (2014).
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import WIDTH, Floats, Lanes, aligned_zeros, load, padded, store
from lshade.kernels.randomness import fill

DRAWS_PER_TRIAL = 10  # 32-bit draws; each coordinate also gets a 16-bit coin
COIN_SIDES = 2.0**16
LARGEST = float(np.finfo(np.float64).max)

_TALLY = np.dtype([(name, np.int64) for name in ("size", "batch", "used", "generations", "budget", "dimension")])


class Population(NamedTuple):
    """Points are rows, padded with zeros to a multiple of WIDTH. Trial i is made for member `order[i]`."""

    tally: NDArray[Any]  # one record: live members, trials under way, evaluations used, ...
    lower: Floats
    upper: Floats
    coordinates: Floats  # 0, 1, 2, ...
    points: Floats  # members, the archive, and last the best so far, for methods that may lose it
    costs: Floats  # NaN is kept as infinity and infinity as LARGEST, so that NaN ranks worst; a vacated row has NaN
    order: NDArray[np.int64]  # rows of the live members; `rank` sorts the best to the front
    trials: Floats
    trial_costs: Floats
    counter: NDArray[np.uint64]
    words: NDArray[np.uint64]
    draws: NDArray[np.uint32]  # views of `words`
    coins: NDArray[np.uint16]


def new_population(first: Floats, lower: Floats, upper: Floats, archive: int, budget: int, seed: int) -> Population:
    """A population whose first batch of trials is the rows of `first`."""
    size, dimension = first.shape
    stride = padded(dimension)
    tally = np.array([(size, min(size, budget), 0, 0, budget, dimension)], dtype=_TALLY)
    box = aligned_zeros(3, stride)
    trials = aligned_zeros(size, stride)
    box[:, :dimension] = lower, upper, np.arange(dimension)
    trials[:, :dimension] = first
    words = np.zeros(size * (DRAWS_PER_TRIAL // 2 + dimension // 4 + 1) + WIDTH, np.uint64)
    return Population(
        tally=tally,
        lower=box[0],
        upper=box[1],
        coordinates=box[2],
        points=aligned_zeros(size + archive + 1, stride),
        costs=np.full(size + archive + 1, np.inf),
        order=np.arange(size, dtype=np.int64),
        trials=trials,
        trial_costs=aligned_zeros(padded(size)),
        counter=np.array([seed], np.uint64),
        words=words,
        draws=words.view(np.uint32),
        coins=words.view(np.uint16),
    )


@inlined
def begin_generation(population: Population) -> int:
    return begin_batch(population, population.tally[0].size)


@kernel
def begin_batch(population: Population, count: int) -> int:
    """Fix the number of trials and draw their random bits. Draw k of trial i is `draws[k * batch + i]`."""
    tally = population.tally[0]
    batch: int = min(count, tally.budget - tally.used)
    tally.batch = batch
    fill(population.counter, population.words[: (batch * (2 * DRAWS_PER_TRIAL + tally.dimension) + 3) // 4])
    return batch


@inlined
def copy_row(source: Floats, row: int, target: Floats, place: int) -> None:
    stride = source.shape[1]
    for j in range(0, stride, WIDTH):
        store(target, place * stride + j, load(source, row * stride + j))


@inlined
def best_row(population: Population) -> int:
    return len(population.costs) - 1


@inlined
def first_coin(population: Population, trial: int) -> int:
    """Where a trial's coins begin, one for each coordinate."""
    tally = population.tally[0]
    place: int = 2 * DRAWS_PER_TRIAL * tally.batch + trial * tally.dimension
    return place


@inlined
def crosses(coins: Lanes, rate: float, coordinates: Lanes, forced: int) -> Any:
    """Eq. 5: the coordinates that a trial takes from its mutant."""
    return (coins < rate * COIN_SIDES) | (coordinates == forced)


@inlined
def ranked_cost(value: float) -> float:
    return min(value, LARGEST) if value == value else np.inf


@kernel
def adopt_first_trials(population: Population) -> None:
    for i in range(population.tally[0].batch):
        population.costs[i] = ranked_cost(population.trial_costs[i])
        copy_row(population.trials, i, population.points, i)


@kernel
def rank(population: Population, count: int) -> None:
    """Bring the best `count` members to the front of `order`, sorted. The rest stay unsorted, which is cheaper."""
    order = population.order
    costs = population.costs
    for position in range(1, population.tally[0].size):
        member = order[position]
        hole = position
        if position >= count:
            if costs[member] >= costs[order[count - 1]]:
                continue
            hole = count - 1
            order[position] = order[hole]
        order[hole] = member
        if hole > 0 and costs[order[hole - 1]] > costs[member]:
            sort_last(order, hole, costs[member], costs)


@inlined
def sort_last(rows: NDArray[np.int64], last: int, cost: float, costs: Floats) -> None:
    """Move `rows[last]`, which has this cost, to its place among the sorted rows before it: after its equals.

    Unsigned positions spare numba its test for negative ones, so the search has no branches and the shift is a copy.
    """
    one = np.uint64(1)
    place = np.uint64(0)
    candidates = np.uint64(last + 1)
    while candidates > one:
        half = candidates >> one
        place += half if costs[np.uint64(rows[place + half - one])] <= cost else np.uint64(0)
        candidates -= half
    row = rows[last]
    position = np.uint64(last)
    while position > place:
        rows[position] = rows[position - one]
        position -= one
    rows[place] = row


@kernel
def drop_worst(population: Population, size: int) -> None:
    order = population.order
    costs = population.costs
    tally = population.tally[0]
    while tally.size > size:
        worst = 0
        highest = -np.inf
        for position in range(tally.size):
            if costs[order[position]] >= highest:
                worst = position
                highest = costs[order[position]]
        tally.size -= 1
        costs[order[worst]] = np.nan
        order[worst] = order[tally.size]


@kernel
def halve(population: Population, smallest: int) -> None:
    """Brest and Maučec (2008): of members i and i + M, the better stays."""
    costs = population.costs
    tally = population.tally[0]
    half = max((tally.size + 1) // 2, smallest)
    for i in range(half):
        if i + half < tally.size and costs[i + half] < costs[i]:
            costs[i] = costs[i + half]
            copy_row(population.points, i + half, population.points, i)
        population.order[i] = i
    for row in range(half, tally.size):
        costs[row] = np.nan
    tally.size = half
