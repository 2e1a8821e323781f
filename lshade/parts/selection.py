"""Decides which trials survive, and whose places they take."""

import math

from lshade.kernels.compilation import inlined, kernel
from lshade.kernels.lanes import Floats
from lshade.kernels.population import Population, best_row, copy_row, ranked_cost
from lshade.parts import archive
from lshade.parts.crossover import share_taken
from lshade.parts.design import Archive, CrLearnt, Replaces, Ties
from lshade.parts.state import EVICTED, State, Status

# An infinite gain outweighs the others in the memory's means, yet their sums stay finite.
LARGEST_GAIN = 1e290


@inlined
def _put(population: Population, trial: int, cost: float, row: int) -> None:
    population.costs[row] = cost
    copy_row(population.trials, trial, population.points, row)


@kernel
def select(population: Population, state: State) -> None:
    """Eq. 6 of the L-SHADE paper. It adds to the list of successes.

    A first population has no parents to beat: each of its points takes its own row.
    """
    design = state.design[0]
    status = state.status[0]
    costs = population.costs
    batch = population.tally[0].batch
    is_first = status.starting
    replaces_oldest = design.replaces == Replaces.OLDEST and not is_first
    for i in range(batch):
        cost = ranked_cost(population.trial_costs[i])
        parent = i if is_first else state.recipes[i].parent
        # Where the oldest is replaced, the parent's row may already hold another point.
        parent_cost = state.recipes[i].parent_cost if replaces_oldest else costs[parent]
        if cost > parent_cost or (cost == parent_cost and design.ties == Ties.LOSE and not is_first):
            continue
        if cost < costs[best_row(population)]:
            _put(population, i, cost, best_row(population))
        is_success = not is_first and (cost < parent_cost or design.ties == Ties.SUCCEED)
        if design.archive == Archive.BEST:
            if archive.is_among_best(cost, state.leaders, costs, status):
                _put(population, i, cost, archive.sorted_place(cost, state.leaders, costs, status))
        elif is_success and status.room > 0:
            place = archive.random_place(population.draws[EVICTED * batch + i], population.order.size, status)
            if design.archive == Archive.TRIALS:
                _put(population, i, cost, place)
            else:
                costs[place] = costs[parent]
                copy_row(population.points, parent, population.points, place)
        if is_success:
            success = state.successes[status.success_count]
            status.success_count += 1
            cr = state.controls.cr[i]
            success.f = state.controls.f[i]
            success.cr = share_taken(population, i, cr) if design.cr_learnt == CrLearnt.USED else cr
            success.is_second = state.controls.is_second[i] > 0.0
            success.is_along_axes = state.recipes[i].is_along_axes
            success.gain = min(parent_cost - cost, LARGEST_GAIN) if cost < parent_cost else 0.0
        _put(population, i, cost, _oldest(costs, population.order.size, status) if replaces_oldest else parent)


@inlined
def _oldest(costs: Floats, row_count: int, status: Status) -> int:
    """Members are replaced in the order of their rows, so the next live row holds the oldest."""
    while True:
        row: int = status.oldest
        status.oldest = row + 1 if row + 1 < row_count else 0
        if not math.isnan(costs[row]):
            return row
