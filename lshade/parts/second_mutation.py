"""RDEx's second mutation (Tao and others, 2026), which favours good points more than the first does.

It draws three points by rank. The best of them is the goal, and the difference points from the worst to the middle one.
"""

import math

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.population import Population
from lshade.kernels.randomness import chance
from lshade.parts.design import Archive
from lshade.parts.state import State

# One of the three is from this share of the best, which falls to half as much over the budget. RDEx's values.
FIRST_POOL = 0.17
POOL_DECAY = 0.5


@inlined
def choose_mutations(population: Population, state: State, batch: int) -> None:
    share = state.status[0].second_share
    for i in range(batch):
        state.controls.is_second[i] = chance(population.counter) < share


@kernel
def choose_ordered_points(population: Population, state: State, batch: int) -> None:
    """For the trials that take this mutation. All members must have been ranked."""
    status = state.status[0]
    size = population.tally[0].size
    leader_count = status.stored if state.design[0].archive == Archive.BEST else size
    pool = max(2, int(leader_count * FIRST_POOL * (1.0 - POOL_DECAY * status.spent)))
    costs = population.costs
    for i in range(batch):
        if not state.controls.is_second[i]:
            continue
        best = state.leaders[int(chance(population.counter) * pool)]
        rank = _rank(population, size)
        other_rank = _rank(population, leader_count - 1)
        other_rank += other_rank >= rank
        middle = population.order[rank]
        worst = state.leaders[other_rank]
        if costs[middle] < costs[best]:
            best, middle = middle, best
        if costs[worst] < costs[middle]:
            middle, worst = worst, middle
        if costs[middle] < costs[best]:
            best, middle = middle, best
        recipe = state.recipes[i]
        recipe.goal = best
        recipe.head = middle
        recipe.tail = worst


@inlined
def _rank(population: Population, count: int) -> int:
    """Rank r has a chance in proportion to count - r."""
    return int(count * (1.0 - math.sqrt(chance(population.counter))))
